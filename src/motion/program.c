#include "motion/program.h"

#include "motion/blend/blender.h"
#include "motion/fitter.h"
#include "motion/hop.h"
#include "motion/leveling.h"
#include "motion/mill.h"
#include "motion/move.h"
#include "motion/planner.h"
#include "motion/sweeps.h"

enum {
    MOST_SLOTS = 32
};

struct program {
    const struct plan *plan;
    const struct machine *machine;
    struct action_sink sink;
    struct diagnostics *diagnostics;
    struct fitter fitter;
    struct blender blender;
    const struct layer *layer;
    struct position position_mm;
    bool has_travelled; /* until then, the machine is only assumed to be at the origin */
    double drawn_mm;    /* since the last pause */
    uint32_t slot_pens[MOST_SLOTS + 1]; /* 0 until a slot has been used */
};

/* Only HP-GL has a way to ask for a pen. */
static uint32_t slot_count(const struct machine *machine)
{
    return machine->controller == CONTROLLER_HPGL
               ? (uint32_t)clamp(machine->pen.carousel, 1, MOST_SLOTS)
               : 1;
}

uint32_t program_pen_slot(const struct machine *machine, uint32_t pen)
{
    return (pen - 1) % slot_count(machine) + 1;
}

static bool emit(struct program *program, struct action *action)
{
    action->position_mm = program->position_mm;
    action->layer = program->layer;
    if (action->move_count > 0) {
        program->position_mm = action->moves[action->move_count - 1].end_mm;
    }
    return program->sink.accept(action, program->sink.user, program->diagnostics);
}

static struct position on_step(const struct program *program, struct position position_mm)
{
    const struct motor_frame *frame = &program->fitter.frame;
    return motor_frame_position(frame, motor_frame_round(frame, position_mm));
}

static bool set_pen(struct program *program, enum action_kind kind, double level, double wait_s)
{
    const struct pen_lift *pen = &program->machine->pen;
    struct action action = {.kind = kind, .level = level, .wait_s = wait_s};
    struct move move = {.kind = kind == ACTION_PEN_UP ? MOVE_RAPID : MOVE_LINE,
                        .start_mm = program->position_mm,
                        .end_mm = program->position_mm,
                        .feed_mm_s = pen->z.speed_mm_s};
    if (pen->lift == LIFT_Z) {
        move.end_mm.z = on_step(program, (struct position){.z = level}).z;
        action.moves = &move;
        action.move_count = 1;
    }
    return emit(program, &action);
}

static bool raise_pen(struct program *program)
{
    const struct pen_lift *pen = &program->machine->pen;
    return set_pen(program, ACTION_PEN_UP, pen->up, pen->up_delay_s);
}

static bool lower_pen(struct program *program)
{
    const struct pen_lift *pen = &program->machine->pen;
    const struct layer_settings *settings = &program->layer->settings;
    return set_pen(program, ACTION_PEN_DOWN,
                   settings->has_pen_down ? settings->pen_down : pen->down, pen->down_delay_s);
}

static bool travel_to(struct program *program, struct point target_mm)
{
    const struct move move = {
        .kind = MOVE_RAPID,
        .start_mm = program->position_mm,
        .end_mm = {on_step(program, (struct position){target_mm, 0}).xy, program->position_mm.z},
        .feed_mm_s = program->machine->move.speed_mm_s,
    };
    if (program->has_travelled && point_equal(move.start_mm.xy, move.end_mm.xy)) {
        return true;
    }
    program->has_travelled = true;
    return emit(program, &(struct action){.kind = ACTION_TRAVEL, .moves = &move, .move_count = 1});
}

static bool park_and_pause(struct program *program, enum pause_reason reason)
{
    program->drawn_mm = 0;
    return travel_to(program, program->machine->park_mm) &&
           emit(program, &(struct action){.kind = ACTION_PAUSE, .pause = reason});
}

static double drawing_speed_mm_s(const struct program *program)
{
    const double layer_speed = program->layer->settings.speed_mm_s;
    return layer_speed > 0 ? layer_speed : program->machine->draw.speed_mm_s;
}

/* `action` says what the moves stand for. */
static bool draw_fitted(struct program *program, const struct moves *moves, struct action *action)
{
    for (size_t index = 0; index < moves->count; index++) {
        struct move *move = &moves->items[index];
        move->start_mm.z = move->end_mm.z = program->position_mm.z;
        move->feed_mm_s = drawing_speed_mm_s(program);
        if (program->plan->refill_after_mm > 0) {
            program->drawn_mm += move_length(move);
        }
    }
    action->kind = ACTION_DRAW;
    action->moves = moves->items;
    action->move_count = moves->count;
    return moves->count == 0 || emit(program, action);
}

static struct path path_after(struct path path, struct path start)
{
    return (struct path){path.nodes + start.count - 1, path.count - start.count + 1};
}

static bool draw_exactly(struct program *program, struct path path,
                         const struct implicit_curve *implicit)
{
    for (struct path part; path.count > 1; path = path_after(path, part)) {
        if (!fitter_fit_part(&program->fitter, path, implicit, &part, program->diagnostics) ||
            !draw_fitted(program, &program->fitter.moves,
                         &(struct action){.path = part, .implicit = implicit})) {
            return false;
        }
    }
    return true;
}

static bool draw_blended(struct program *program, const struct blended_part *part)
{
    struct action action = {.kind = ACTION_DRAW,
                            .path = part->path,
                            .blend_mm = program->plan->blend_mm,
                            .course = part->course};
    if (part->course == NULL) {
        return draw_fitted(program, part->moves, &action);
    }
    if (program->plan->refill_after_mm > 0) {
        program->drawn_mm += path_length(part->path);
    }
    const bool succeeded = emit(program, &action);
    program->position_mm.xy = on_step(program, (struct position){path_end(part->path), 0}).xy;
    return succeeded;
}

static bool draw(struct program *program, struct path path, const struct implicit_curve *implicit)
{
    for (struct blended_part part; path.count > 1; path = path_after(path, part.path)) {
        if (!blender_blend_part(&program->blender, path, drawing_speed_mm_s(program), &part,
                                program->diagnostics) ||
            !(part.course != NULL || part.moves != NULL
                  ? draw_blended(program, &part)
                  : draw_exactly(program, part.path, implicit))) {
            return false;
        }
    }
    return true;
}

static bool hop_to(struct program *program, struct point target_mm)
{
    struct hop hop;
    hop_plan(&hop, program->machine, &program->layer->settings, program->position_mm,
             on_step(program, (struct position){target_mm, 0}).xy);
    return emit(program, &hop.rise) && (hop.travel.move_count == 0 || emit(program, &hop.travel)) &&
           emit(program, &hop.fall);
}

/* The pen is down before all but a layer's first stroke. */
static bool go_to_stroke(struct program *program, struct point start_mm, bool is_first)
{
    const struct plan *plan = program->plan;
    const bool refills = plan->refill_after_mm > 0 && program->drawn_mm >= plan->refill_after_mm;
    if (!is_first && !refills && program->machine->pen.has_clear &&
        program->layer->settings.has_pen_clear) {
        return hop_to(program, start_mm);
    }
    return (is_first || raise_pen(program)) &&
           (!refills || park_and_pause(program, PAUSE_REFILL)) && travel_to(program, start_mm) &&
           lower_pen(program);
}

static bool run_stroke(struct program *program, size_t index)
{
    const struct paths *paths = &program->layer->paths;
    const struct path path = paths_get(paths, index);
    return go_to_stroke(program, path_start(path), index == 0) &&
           draw(program, path,
                drawing_implicit(&program->plan->drawing, &paths->strokes.items[index])) &&
           (index + 1 < paths->strokes.count || raise_pen(program));
}

/* The plot starts with its first pen fitted, or with pens 1, 2 and so on in the carousel. */
static bool fetch_pen(struct program *program, uint32_t pen, bool is_other_tool)
{
    const uint32_t slot = program_pen_slot(program->machine, pen);
    uint32_t held = program->slot_pens[slot];
    if (held == 0) {
        held = slot_count(program->machine) > 1 ? slot : pen;
    }
    program->slot_pens[slot] = pen;
    if (held != pen || is_other_tool) {
        return park_and_pause(program, PAUSE_PEN_CHANGE);
    }
    return !program->layer->settings.pauses || park_and_pause(program, PAUSE_LAYER);
}

static bool run_layer(struct program *program, const struct layer *layer)
{
    if (layer->paths.strokes.count == 0) {
        return true;
    }
    const bool is_other_tool =
        program->layer != NULL &&
        !cuts_share_tool(&program->layer->settings.cut, &layer->settings.cut);
    const bool is_other_sheet =
        program->layer != NULL && program->layer->settings.sheet != layer->settings.sheet;
    program->layer = layer;
    bool succeeded = emit(program, &(struct action){.kind = ACTION_LAYER}) &&
                     (!is_other_sheet || park_and_pause(program, PAUSE_SHEET)) &&
                     fetch_pen(program, layer->settings.pen, is_other_tool);
    if (succeeded && layer->settings.scan.is_only_runs) {
        program->has_travelled = true;
        return sweep_layer(program->plan, layer, &program->position_mm, program->sink,
                           program->diagnostics) &&
               raise_pen(program);
    }
    if (succeeded && cut_is_milling(&layer->settings.cut)) {
        program->has_travelled = true;
        return mill_layer(program->plan, layer, &program->position_mm, program->sink,
                          program->diagnostics);
    }
    for (size_t index = 0; succeeded && index < layer->paths.strokes.count; index++) {
        succeeded = run_stroke(program, index);
    }
    return succeeded;
}

static bool run_plan(const struct plan *plan, bool needs_moves, struct action_sink sink,
                     struct diagnostics *diagnostics)
{
    struct leveling leveling;
    struct program program = {.plan = plan,
                              .machine = &plan->machine,
                              .sink = leveling_start(&leveling, plan, sink),
                              .diagnostics = diagnostics,
                              .fitter = fitter_for(&plan->machine, plan->tolerance_mm),
                              .blender = blender_for(plan, needs_moves)};
    bool succeeded = emit(&program, &(struct action){.kind = ACTION_START}) && raise_pen(&program);
    for (size_t index = 0; succeeded && index < plan->drawing.layers.count; index++) {
        succeeded = run_layer(&program, &plan->drawing.layers.items[index]);
    }
    succeeded = succeeded && travel_to(&program, plan->machine.park_mm) &&
                emit(&program, &(struct action){.kind = ACTION_END});
    fitter_free(&program.fitter);
    blender_free(&program.blender);
    leveling_free(&leveling);
    return succeeded;
}

bool program_run_unplanned(const struct plan *plan, struct action_sink sink,
                           struct diagnostics *diagnostics)
{
    return run_plan(plan, true, sink, diagnostics);
}

bool program_run(const struct plan *plan, struct action_sink sink, struct diagnostics *diagnostics)
{
    struct planner *planner = planner_create(&plan->machine, sink, diagnostics);
    const bool succeeded =
        planner != NULL && run_plan(plan, false, planner_input(planner), diagnostics);
    planner_free(planner);
    return succeeded;
}
