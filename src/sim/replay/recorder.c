#include "sim/replay/recorder.h"

static bool wants_close_up(const struct dry_run *run)
{
    return run->recording == RECORD_PLAYBACK && !run->close_up.is_cut_short &&
           run->traces.count > 0;
}

bool record_trace(struct dry_run *run, struct trace trace)
{
    trace.first_vertex = run->vertices.count;
    trace.first_tick = run->close_up.ticks.count;
    return run->recording == RECORD_FIGURES || ARRAY_PUSH(&run->traces, trace);
}

bool record_vertex(struct dry_run *run, struct point at_mm, uint64_t time_us)
{
    if (run->traces.count == 0) {
        return true;
    }
    if (!ARRAY_PUSH(&run->vertices, (struct trace_vertex){at_mm, (double)time_us * 1e-6})) {
        return false;
    }
    ARRAY_LAST(&run->traces).vertex_count++;
    return true;
}

bool record_ticks(struct dry_run *run, const struct step_event *event)
{
    struct close_up *close_up = &run->close_up;
    for (size_t index = 0; index < event->tick_count && wants_close_up(run); index++) {
        if (close_up->ticks.count == CLOSE_UP_TICKS) {
            close_up->is_cut_short = true;
        } else if ((event->ticks[index] & PAPER_MOTORS) != 0) {
            if (!ARRAY_PUSH(&close_up->ticks, event->ticks[index])) {
                return false;
            }
            ARRAY_LAST(&run->traces).tick_count++;
            close_up->end_s = (double)event->tick_times_us[index] * 1e-6;
        }
    }
    return true;
}

bool record_curves(struct dry_run *run, struct path path, uint32_t layer)
{
    struct paths *curves = &run->close_up.curves;
    if (!wants_close_up(run)) {
        return true;
    }
    if (curves->nodes.count + path.count > CLOSE_UP_NODES) {
        run->close_up.is_cut_short = true;
        return true;
    }
    curves->shape = layer;
    paths_add_path(curves, path, false);
    return !curves->failed;
}
