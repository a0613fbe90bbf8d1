#include "program/gcode/pen_rule.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Heights that differ by less are the same, written with other rounding. */
#define LEVEL_SLACK 1e-4

/* What a file does with one signal. */
struct signal_survey {
    size_t changes;
    size_t rises_from_zero;
    double first;
    double least; /* for the spindle, of the levels above 0 */
    double most;
    double last;
    bool has_machine_level; /* the profile's up or down value */
};

/* The signal's range while the machine crosses the bed, as depths that grow towards the paper. */
struct crossings {
    double deepest_rapid;
    double shallowest_feed;
};

#define NO_CROSSINGS ((struct crossings){-HUGE_VAL, HUGE_VAL})

/* How far a stroke has come in the pattern: feed down, feed across, leave by a rapid. */
enum stage {
    STAGE_LIFTED,
    STAGE_PLUNGED,
    STAGE_DRAWING,
    STAGE_OTHER_PATTERN, /* for good */
};

struct survey {
    const struct pen_lift *pen;
    double depth_sign; /* a height times this grows towards the paper */
    struct signal_survey depth;
    struct signal_survey spindle;
    struct signal_survey servo;
    size_t lowerings;
    size_t switchings; /* of the spindle, to on */
    size_t own_lines;
    double shallowest_drawing; /* of the feed moves that are nearer down than up */
    enum stage stage;
    struct crossings heights;
    struct crossings levels; /* of a servo */
    bool has_seen_m4;
};

double pen_level_of(const struct gcode_effect *effect)
{
    return effect->kind == GCODE_SERVO || effect->is_on ? effect->value : 0;
}

static bool has_line(const char *code, const char *text, size_t length)
{
    while (code != NULL && *code != '\0') {
        const size_t code_length = strcspn(code, "\n");
        if (code_length == length && strncasecmp(code, text, length) == 0) {
            return true;
        }
        code += code_length + (code[code_length] == '\n');
    }
    return false;
}

int pen_line_meaning(const struct gcode_lines *lines, const struct pen_lift *pen)
{
    if (pen->lift != LIFT_GCODE || lines->outcome.error != GCODE_OK) {
        return 0;
    }
    return has_line(pen->down_gcode, lines->text, lines->length) -
           has_line(pen->up_gcode, lines->text, lines->length);
}

static void note_level(struct signal_survey *signal, double level)
{
    if (signal->changes++ == 0) {
        signal->first = signal->least = signal->most = level;
    }
    signal->least = lesser(signal->least, level);
    signal->most = greater(signal->most, level);
}

static void note_output(struct signal_survey *signal, const struct gcode_effect *effect,
                        const struct pen_lift *pen)
{
    const double level = pen_level_of(effect);
    if (level != 0 || effect->kind == GCODE_SERVO) {
        note_level(signal, level);
        signal->rises_from_zero += signal->last == 0;
        signal->has_machine_level |=
            pen->lift == LIFT_SERVO && (level == pen->up || level == pen->down);
    }
    signal->last = level;
}

static void note_crossing(struct crossings *crossings, const struct move *move, double depth)
{
    if (move->kind == MOVE_RAPID) {
        crossings->deepest_rapid = greater(crossings->deepest_rapid, depth);
    } else {
        crossings->shallowest_feed = lesser(crossings->shallowest_feed, depth);
    }
}

/* Whether G0 travels and every feed is lower, so that the feeds must be what draws. */
static bool feeds_are_deeper(struct crossings crossings)
{
    return isfinite(crossings.deepest_rapid) &&
           crossings.shallowest_feed > crossings.deepest_rapid + 10 * LEVEL_SLACK;
}

static enum stage next_stage(enum stage stage, const struct move *move, bool crosses, bool sinks)
{
    if (stage == STAGE_OTHER_PATTERN || move->kind == MOVE_RAPID) {
        return stage == STAGE_OTHER_PATTERN ? stage : STAGE_LIFTED;
    }
    if (crosses) {
        return stage == STAGE_LIFTED ? STAGE_OTHER_PATTERN : STAGE_DRAWING;
    }
    return sinks && stage == STAGE_LIFTED ? STAGE_PLUNGED : STAGE_OTHER_PATTERN;
}

static void note_stroke(struct survey *survey, const struct gcode_effect *effect)
{
    const struct move *move = &effect->move;
    const double depth = move->end_mm.z * survey->depth_sign;
    const bool crosses = effect->kind == GCODE_CURVE || effect->sweep_radians != 0 ||
                         !point_equal(move->start_mm.xy, move->end_mm.xy);
    const bool knows_height = survey->depth.changes > 0;
    if (!crosses && move->start_mm.z == move->end_mm.z) {
        return;
    }
    survey->stage =
        next_stage(survey->stage, move, crosses, knows_height && depth > survey->depth.last);
    if (knows_height && (crosses || move->kind != MOVE_RAPID)) {
        note_crossing(&survey->heights, move, depth);
    }
    const struct signal_survey *output =
        survey->servo.changes > 0 ? &survey->servo : &survey->spindle;
    if (crosses && output->changes > 0) {
        note_crossing(&survey->levels, move,
                      survey->pen->down > survey->pen->up ? output->last : -output->last);
    }
}

static void note_move(struct survey *survey, const struct gcode_effect *effect)
{
    const struct move *move = &effect->move;
    const double depth = move->end_mm.z * survey->depth_sign;
    if (effect->gives_z) {
        survey->lowerings += survey->depth.changes > 0 && depth > survey->depth.last;
        note_level(&survey->depth, depth);
        survey->depth.last = depth;
    }
    const double middle = (survey->pen->up + survey->pen->down) / 2 * survey->depth_sign;
    if (survey->pen->lift == LIFT_Z && survey->depth.changes > 0 && depth > middle &&
        move->kind != MOVE_RAPID && !point_equal(move->start_mm.xy, move->end_mm.xy)) {
        survey->shallowest_drawing = lesser(survey->shallowest_drawing, depth);
    }
}

static struct survey survey_file(const struct source *source, const struct machine *machine)
{
    const struct pen_lift *pen = &machine->pen;
    struct survey survey = {.pen = pen,
                            .depth_sign = pen->lift == LIFT_Z && pen->down > pen->up ? 1 : -1,
                            .shallowest_drawing = HUGE_VAL,
                            .heights = NO_CROSSINGS,
                            .levels = NO_CROSSINGS};
    struct gcode_lines lines = gcode_lines_start(source, machine);
    while (gcode_lines_next(&lines)) {
        survey.own_lines += pen_line_meaning(&lines, pen) > 0;
        for (size_t index = 0; index < lines.outcome.effect_count; index++) {
            const struct gcode_effect *effect = &lines.outcome.effects[index];
            if (effect->kind == GCODE_MOVE || effect->kind == GCODE_CURVE) {
                note_stroke(&survey, effect);
                note_move(&survey, effect);
            } else if (effect->kind == GCODE_SPINDLE) {
                survey.switchings += effect->is_on;
                note_output(&survey.spindle, effect, pen);
            } else if (effect->kind == GCODE_SERVO) {
                note_output(&survey.servo, effect, pen);
            }
        }
    }
    survey.has_seen_m4 = lines.state.has_seen_m4;
    return survey;
}

static struct pen_rule level_rule(enum pen_signal signal, double threshold, double down_direction)
{
    return (struct pen_rule){
        .signal = signal, .threshold = threshold, .down_direction = down_direction};
}

/* The paper is where the profile says, unless the file never gets there or never leaves it. */
static struct pen_rule height_rule(const struct survey *survey)
{
    const struct signal_survey *depth = &survey->depth;
    const double paper = survey->pen->lift == LIFT_Z ? survey->pen->down * survey->depth_sign : 0;
    double threshold = lesser(paper, depth->most);
    if (survey->shallowest_drawing > (depth->least + threshold) / 2) {
        threshold = lesser(threshold, survey->shallowest_drawing);
    }
    threshold = greater(threshold, depth->least + 10 * LEVEL_SLACK);
    /* A pen that follows an uneven surface, or presses less in one layer, has no one height. */
    if (survey->stage != STAGE_OTHER_PATTERN && survey->switchings == 0 &&
        feeds_are_deeper(survey->heights) &&
        survey->heights.shallowest_feed < threshold - LEVEL_SLACK) {
        return (struct pen_rule){.signal = PEN_BY_PLUNGE};
    }
    return level_rule(PEN_BY_HEIGHT, threshold * survey->depth_sign, survey->depth_sign);
}

static struct pen_rule output_rule(enum pen_signal signal, const struct signal_survey *output,
                                   const struct survey *survey, bool is_beam)
{
    const struct pen_lift *pen = survey->pen;
    if (output->has_machine_level) {
        const double direction = pen->down > pen->up ? 1 : -1;
        const double middle = (pen->up + pen->down) / 2 * direction;
        const double lightest =
            feeds_are_deeper(survey->levels) && survey->levels.shallowest_feed > pen->up * direction
                ? survey->levels.shallowest_feed
                : middle;
        return level_rule(signal, lesser(middle, lightest) * direction, direction);
    }
    if (output->most > output->least && !is_beam &&
        (signal == PEN_BY_SERVO || output->rises_from_zero == 1)) {
        /* A servo between two positions. Programs lift the pen first. */
        const double middle = (output->least + output->most) / 2;
        return level_rule(signal, middle, output->first < middle ? 1 : -1);
    }
    return (struct pen_rule){signal, output->least, 1, is_beam};
}

struct pen_rule pen_rule_find(const struct source *source, const struct machine *machine)
{
    const struct survey survey = survey_file(source, machine);
    const bool has_height = survey.depth.most - survey.depth.least > 10 * LEVEL_SLACK;
    const bool has_servo = survey.servo.changes > 0;
    const struct signal_survey *output = has_servo ? &survey.servo : &survey.spindle;
    const size_t changes = output->changes > 0 ? output->changes : survey.switchings;
    if (survey.own_lines > 0) {
        return (struct pen_rule){.signal = PEN_BY_LINES};
    }
    /* A router starts its spindle once and lifts often, and a laser is focused once and switched
     * often. Where neither stands out, the machine's own lift decides. */
    const bool prefers_height = machine->pen.lift == LIFT_Z ? survey.lowerings > 1 || changes <= 1
                                                            : survey.lowerings > 1 && changes <= 1;
    if (has_height && (prefers_height || changes == 0) && machine->pen.lift != LIFT_LASER) {
        return height_rule(&survey);
    }
    /* M4 is how a laser's programs ask for power that follows the speed. */
    const bool is_beam = machine->pen.lift == LIFT_LASER ||
                         (survey.has_seen_m4 && !has_servo && machine->pen.lift != LIFT_SERVO);
    if (output->changes > 0) {
        return output_rule(has_servo ? PEN_BY_SERVO : PEN_BY_SPINDLE, output, &survey, is_beam);
    }
    if (changes > 0 || machine->pen.lift == LIFT_LASER) {
        return (struct pen_rule){.signal = PEN_BY_SWITCH, .is_beam = is_beam};
    }
    /* The pen is raised and stays there. */
    if (machine->pen.lift == LIFT_Z && survey.depth.changes > 0 &&
        survey.depth.most * survey.depth_sign == machine->pen.up) {
        return level_rule(PEN_BY_HEIGHT, machine->pen.down, survey.depth_sign);
    }
    return (struct pen_rule){.signal = PEN_BY_FEED};
}

bool pen_rule_is_down(const struct pen_rule *rule, double level)
{
    return (level - rule->threshold) * rule->down_direction >= -LEVEL_SLACK;
}

void pen_rule_describe(const struct pen_rule *rule, char text[FINDING_CAPACITY])
{
    static const char *const signals[] = {
        [PEN_BY_HEIGHT] = "Z", [PEN_BY_SPINDLE] = "M3 S", [PEN_BY_SERVO] = "M280 S"};
    if (rule->signal == PEN_BY_FEED) {
        (void)snprintf(text, FINDING_CAPACITY,
                       "the file lifts none, so all but G0 counts as drawn");
    } else if (rule->signal == PEN_BY_PLUNGE) {
        (void)snprintf(text, FINDING_CAPACITY, "down from each plunge until the next G0");
    } else if (rule->signal == PEN_BY_LINES) {
        (void)snprintf(text, FINDING_CAPACITY, "down after the machine's own G-code for it");
    } else if (rule->signal == PEN_BY_SWITCH) {
        (void)snprintf(text, FINDING_CAPACITY, "down from M3 or M4 until M5");
    } else {
        (void)snprintf(text, FINDING_CAPACITY, "down at %s%g and %s", signals[rule->signal],
                       rule->threshold + 0.0, rule->down_direction > 0 ? "above" : "below");
    }
}
