#include "program/gcode/actions.h"

#include "motion/position.h"
#include "program/gcode/pen_rule.h"

/* For what the step timer has no move for: splines, spirals and arcs in other planes. */
#define CHORD_DEVIATION_STEPS 0.05
#define MOST_CHORDS 100000.0
/* Beyond this the centre of an arc is out of the core's range. */
#define LARGEST_RADIUS_STEPS 1e6

struct gcode_file {
    struct file_plot *plot;
    struct gcode_lines lines;
    struct pen_rule rule;
    bool knows_height;   /* until Z is given, the pen counts as up */
    bool output_is_down; /* by the spindle or the servo */
    bool has_begun;
    bool is_wrapped; /* in % lines */
    bool has_ended;
    uint32_t part;
};

static void set_pen(struct file_plot *plot, bool down)
{
    if (plot->pen_down != down) {
        file_plot_set_pen(plot, down, NULL, 0);
    }
}

/* The part of an effect between two fractions, as one move. */
static struct move part_of(const struct gcode_effect *effect, bool as_arc, double from, double to)
{
    struct move move = effect->move;
    move.kind = as_arc || move.kind == MOVE_RAPID ? move.kind : MOVE_LINE;
    move.start_mm = gcode_effect_point(effect, from);
    move.end_mm = gcode_effect_point(effect, to);
    return move;
}

static void run_span(struct file_plot *plot, const struct gcode_effect *effect, double from,
                     double to)
{
    const double step_mm =
        1 / greater(plot->machine->steps_per_mm[0], plot->machine->steps_per_mm[1]);
    const double radius_mm = position_distance(effect->move.start_mm, effect->center_mm);
    const double end_radius_mm = point_distance(effect->move.end_mm.xy, effect->center_mm.xy);
    const double sweep = fabs(effect->sweep_radians);
    const bool as_arc = sweep > 0 && effect->plane == GCODE_PLANE_XY &&
                        fabs(end_radius_mm - radius_mm) < step_mm / 2 && radius_mm > step_mm &&
                        radius_mm < LARGEST_RADIUS_STEPS * step_mm;
    /* A chord over a fraction f strays by at most f^2 / 8 times the second derivative. */
    double bend_mm = sweep * sweep * radius_mm;
    for (int index = 2; effect->kind == GCODE_CURVE && index <= effect->curve.degree; index++) {
        const struct point *points = &effect->curve.points[index - 2];
        const struct point middle = point_between(points[0], points[2], 0.5);
        bend_mm = greater(bend_mm, 12 * point_distance(middle, points[1]));
    }
    const double pieces =
        as_arc ? sweep / M_PI : sqrt(bend_mm / (8 * CHORD_DEVIATION_STEPS * step_mm));
    const int count = (int)clamp(ceil(pieces * (to - from)), 1, MOST_CHORDS);
    for (int index = 0; index < count && to > from && !plot->failed; index++) {
        const double end = index + 1 < count ? from + (to - from) * (index + 1) / count : to;
        file_plot_move(plot, part_of(effect, as_arc, from + (to - from) * index / count, end));
    }
}

static bool draws_every_feed(const struct gcode_file *file)
{
    return file->rule.signal == PEN_BY_FEED || file->rule.signal == PEN_BY_PLUNGE;
}

static void run_move(struct gcode_file *file, const struct gcode_effect *effect)
{
    struct file_plot *plot = file->plot;
    const struct move *move = &effect->move;
    file->knows_height |= effect->gives_z;
    if (draws_every_feed(file)) {
        set_pen(plot, move->kind != MOVE_RAPID);
    } else if (file->rule.is_beam) {
        set_pen(plot, file->output_is_down && move->kind != MOVE_RAPID);
    }
    const bool ends_down = file->knows_height && pen_rule_is_down(&file->rule, move->end_mm.z);
    if (file->rule.signal != PEN_BY_HEIGHT || ends_down == plot->pen_down) {
        run_span(plot, effect, 0, 1);
    } else if (effect->kind != GCODE_CURVE && effect->sweep_radians == 0 &&
               point_equal(move->start_mm.xy, move->end_mm.xy)) {
        file_plot_set_pen(plot, ends_down, move, 0);
    } else {
        const double rise = move->end_mm.z - move->start_mm.z;
        const double crossing =
            rise != 0 ? clamp((file->rule.threshold - move->start_mm.z) / rise, 0, 1) : 0;
        run_span(plot, effect, 0, crossing);
        set_pen(plot, ends_down);
        run_span(plot, effect, crossing, 1);
    }
}

static void run_output(struct gcode_file *file, const struct gcode_effect *effect)
{
    const enum pen_signal signal = effect->kind == GCODE_SERVO ? PEN_BY_SERVO : PEN_BY_SPINDLE;
    const double level = pen_level_of(effect);
    const bool is_switch = file->rule.signal == PEN_BY_SWITCH && signal == PEN_BY_SPINDLE;
    if (is_switch || file->rule.signal == signal) {
        file->output_is_down = is_switch ? effect->is_on : pen_rule_is_down(&file->rule, level);
        if (!file->output_is_down || !file->rule.is_beam) {
            set_pen(file->plot, file->output_is_down);
        }
    } else if (signal == PEN_BY_SPINDLE) {
        file_plot_emit(file->plot, (struct action){.kind = ACTION_SPINDLE, .level = level});
    }
}

static void run_effect(struct gcode_file *file, const struct gcode_effect *effect)
{
    struct file_plot *plot = file->plot;
    switch (effect->kind) {
    case GCODE_MOVE:
    case GCODE_CURVE:
        run_move(file, effect);
        break;
    case GCODE_HOME:
        /* Where Z ends up then says nothing about the pen. */
        if (file->rule.signal == PEN_BY_HEIGHT || draws_every_feed(file)) {
            set_pen(plot, false);
        }
        file->knows_height &= effect->move.end_mm.z != 0;
        file_plot_move(plot, effect->move);
        break;
    case GCODE_DWELL:
        file_plot_emit(plot, (struct action){.kind = ACTION_DWELL, .wait_s = effect->value});
        break;
    case GCODE_SPINDLE:
    case GCODE_SERVO:
        run_output(file, effect);
        break;
    case GCODE_TOOL:
        file_plot_select(plot, "tool", effect->index > 0 ? effect->index : 1);
        break;
    case GCODE_PAUSE:
        file_plot_emit(plot, (struct action){.kind = ACTION_PAUSE, .pause = PAUSE_REQUESTED});
        file_plot_select(plot, "part", ++file->part);
        break;
    case GCODE_END:
        file->has_ended = true;
        break;
    case GCODE_OFFSETS:
    case GCODE_STORE:
        break;
    }
}

static void run_line(struct gcode_file *file)
{
    struct file_plot *plot = file->plot;
    const struct gcode_outcome *outcome = &file->lines.outcome;
    const int pen_meaning = pen_line_meaning(&file->lines, &plot->machine->pen);
    if (outcome->error != GCODE_OK && plot->machine->controller == CONTROLLER_GRBL) {
        findings_add(plot->findings, FINDING_REJECTED, plot->line, "error:%d, %s",
                     (int)outcome->error, outcome->message);
    } else if (outcome->error != GCODE_OK) {
        findings_add(plot->findings, FINDING_REJECTED, plot->line, "%s", outcome->message);
    } else if (outcome->remark != GCODE_NO_REMARK && pen_meaning == 0) {
        findings_add(plot->findings,
                     outcome->remark == GCODE_MISREAD ? FINDING_WARNING : FINDING_NOT_MODELLED,
                     plot->line, "%s", outcome->message);
    }
    if (pen_meaning < 0 && file->rule.signal == PEN_BY_LINES) {
        set_pen(plot, false);
    }
    for (size_t index = 0; index < outcome->effect_count; index++) {
        run_effect(file, &outcome->effects[index]);
    }
    if (pen_meaning > 0) {
        set_pen(plot, true);
    }
    file->has_ended |= outcome->is_percent && file->is_wrapped;
    file->is_wrapped |= outcome->is_percent && !file->has_begun;
    file->has_begun |= !outcome->is_blank;
}

bool gcode_file_run(struct file_plot *plot)
{
    const bool is_linuxcnc = plot->machine->controller == CONTROLLER_LINUXCNC;
    struct gcode_file file = {.plot = plot,
                              .lines = gcode_lines_start(plot->source, plot->machine),
                              .rule = pen_rule_find(plot->source, plot->machine),
                              .part = 1};
    pen_rule_describe(&file.rule, plot->pen_rule);
    file_plot_emit(plot, (struct action){.kind = ACTION_START});
    while (!plot->failed && gcode_lines_next(&file.lines)) {
        plot->line = file.lines.number;
        /* A controller that is sent its lines goes on after the end. */
        if (!(is_linuxcnc && file.has_ended)) {
            run_line(&file);
        } else if (!file.lines.outcome.is_blank && !file.lines.outcome.is_percent) {
            findings_add(plot->findings, FINDING_WARNING, plot->line,
                         "LinuxCNC does not run what follows the program's end");
        }
    }
    if (is_linuxcnc && !file.has_ended) {
        findings_add(plot->findings, FINDING_REJECTED, plot->line,
                     "LinuxCNC needs M2 or M30 at the end, or a %% line at both ends");
    }
    file_plot_emit(plot, (struct action){.kind = ACTION_END});
    return !plot->failed;
}
