#include "program/gcode/pen_survey.h"

static struct pen_stay *last_stay(struct pen_survey *survey, enum pen_signal signal)
{
    return survey->is_known[signal] ? &survey->stays[signal].items[survey->stays[signal].count - 1]
                                    : NULL;
}

static bool note_level(struct pen_survey *survey, enum pen_signal signal, double level,
                       bool is_ramped)
{
    const struct pen_stay *last = last_stay(survey, signal);
    if (isnan(level) || (last != NULL && fabs(last->level - level) <= PEN_LEVEL_SLACK)) {
        survey->is_known[signal] = !isnan(level);
        return true;
    }
    const struct pen_stay stay = {.level = level,
                                  .is_ramped = is_ramped,
                                  .follows_travel = survey->has_crossed,
                                  .follows_gap = last == NULL};
    survey->is_known[signal] = ARRAY_PUSH(&survey->stays[signal], stay);
    return survey->is_known[signal];
}

/* What can be switched off starts so. */
static bool assume_off(struct pen_survey *survey, enum pen_signal signal)
{
    survey->is_assumed[signal] = !survey->is_known[signal] && signal != PEN_BY_DIRECTION &&
                                 (pen_code_of(signal)->off != 0 || signal == PEN_BY_POWER);
    return !survey->is_assumed[signal] || note_level(survey, signal, 0, false);
}

/* A file that travels first and then switches off did not count on its being off. */
static bool note_output(struct pen_survey *survey, enum pen_signal signal, double level)
{
    if (survey->is_assumed[signal] && level == 0) {
        survey->stays[signal].count = 0;
        survey->is_known[signal] = false;
    }
    survey->is_assumed[signal] = false;
    return note_level(survey, signal, level, false);
}

static void note_crossing(struct pen_stay *stay, const struct gcode_effect *effect)
{
    if (!pen_stay_moves(stay)) {
        stay->from_mm = effect->move.start_mm.xy;
    }
    stay->to_mm = effect->move.end_mm.xy;
    stay->rapids += effect->move.kind == MOVE_RAPID;
    stay->feeds += effect->move.kind != MOVE_RAPID;
    stay->has_curve |= effect->kind == GCODE_CURVE ||
                       (effect->sweep_radians != 0 && effect->plane == GCODE_PLANE_XY);
}

static enum plunge_stage next_stage(enum plunge_stage stage, const struct move *move, bool crosses)
{
    if (stage == STAGE_OTHER_PATTERN || move->kind == MOVE_RAPID) {
        return stage == STAGE_OTHER_PATTERN ? stage : STAGE_LIFTED;
    }
    if (crosses) {
        return stage == STAGE_LIFTED ? STAGE_OTHER_PATTERN : STAGE_DRAWING;
    }
    return stage == STAGE_LIFTED ? STAGE_PLUNGED : STAGE_OTHER_PATTERN;
}

static bool note_move(struct pen_survey *survey, const struct pen_signals *signals,
                      const struct gcode_effect *effect)
{
    const struct move *move = &effect->move;
    const bool crosses = pen_effect_crosses(effect) && !signals->leaves;
    const bool climbs = fabs(move->end_mm.z - move->start_mm.z) > PEN_LEVEL_SLACK;
    const bool is_ramp = crosses && climbs && survey->is_known[PEN_BY_HEIGHT];
    /* Where a rapid first gives Z, it arrives at that height. */
    const bool is_level = !is_ramp && (survey->is_known[PEN_BY_HEIGHT] || move->kind != MOVE_RAPID);
    if (crosses || climbs) {
        survey->stage = next_stage(survey->stage, move, crosses);
    }
    if (!note_level(survey, PEN_BY_HEIGHT, signals->levels[PEN_BY_HEIGHT],
                    is_ramp && move->kind != MOVE_RAPID) ||
        !note_level(survey, PEN_BY_RISE, signals->levels[PEN_BY_RISE], false)) {
        return false;
    }
    if (survey->is_known[PEN_BY_HEIGHT] && climbs && move->kind != MOVE_RAPID) {
        last_stay(survey, PEN_BY_HEIGHT)->is_fed = true;
    }
    for (enum pen_signal signal = 0; crosses && signal < PEN_SIGNAL_COUNT; signal++) {
        if (!survey->has_crossed && !assume_off(survey, signal)) {
            return false;
        }
        if (survey->is_known[signal] && (is_level || signal != PEN_BY_HEIGHT)) {
            note_crossing(last_stay(survey, signal), effect);
        }
    }
    survey->has_crossed |= crosses;
    survey->has_inline_power |= crosses && pen_signals_give(signals, PEN_BY_POWER);
    return true;
}

static bool note_line(struct pen_survey *survey, struct pen_signals *signals,
                      const struct gcode_lines *lines)
{
    bool has_memory = true;
    pen_signals_read_line(signals, lines);
    survey->has_own_lines |= pen_line_meaning(lines, &survey->machine->pen) > 0;
    survey->has_spindle |= signals->levels[PEN_BY_SWITCH] > 0;
    survey->has_spindle_level |= signals->levels[PEN_BY_SPINDLE] > 0;
    for (enum pen_signal signal = 0; has_memory && signal < PEN_SIGNAL_COUNT; signal++) {
        has_memory = !pen_signals_give(signals, signal) ||
                     note_output(survey, signal, signals->levels[signal]);
    }
    for (size_t index = 0; has_memory && index < lines->outcome.effect_count; index++) {
        const struct gcode_effect *effect = &lines->outcome.effects[index];
        pen_signals_follow(signals, effect);
        if (effect->kind == GCODE_MOVE || effect->kind == GCODE_CURVE ||
            effect->kind == GCODE_HOME) {
            has_memory = note_move(survey, signals, effect);
        }
    }
    return has_memory;
}

bool pen_survey_file(struct pen_survey *survey, const struct source *source,
                     const struct machine *machine)
{
    struct gcode_lines lines = gcode_lines_start(source, machine);
    struct pen_signals signals = pen_signals_start();
    bool has_memory = true;
    *survey = (struct pen_survey){.machine = machine};
    while (has_memory && gcode_lines_next(&lines)) {
        has_memory = note_line(survey, &signals, &lines);
    }
    gcode_lines_stop(&lines);
    survey->has_m4 = lines.state.has_seen_m4;
    return has_memory;
}

struct pen_stays pen_survey_stays(const struct pen_survey *survey, enum pen_signal signal)
{
    return (struct pen_stays){survey->stays[signal].items, survey->stays[signal].count};
}

void pen_survey_free(struct pen_survey *survey)
{
    for (int signal = 0; signal < PEN_SIGNAL_COUNT; signal++) {
        ARRAY_FREE(&survey->stays[signal]);
    }
}
