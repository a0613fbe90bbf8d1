#include "program/gcode/pen_choice.h"

#include "program/gcode/pen_guess.h"
#include "program/gcode/pen_levels.h"
#include "program/gcode/pen_option.h"

/* Which of two rules has a move that it alone draws, and whether they share one. */
struct difference {
    bool by_first;
    bool by_second;
    bool by_both;
};

static struct difference compare(const struct file_plot *plot, const struct pen_rule *first,
                                 const struct pen_rule *second)
{
    struct gcode_lines lines = gcode_lines_start(plot->source, plot->machine);
    struct pen_signals signals = pen_signals_start();
    struct difference difference = {false, false, false};
    while (gcode_lines_next(&lines)) {
        pen_signals_read_line(&signals, &lines);
        for (size_t index = 0; index < lines.outcome.effect_count; index++) {
            const struct gcode_effect *effect = &lines.outcome.effects[index];
            pen_signals_follow(&signals, effect);
            if (pen_effect_crosses(effect)) {
                const bool first_draws = pen_rule_draws(first, &signals, &effect->move);
                const bool second_draws = pen_rule_draws(second, &signals, &effect->move);
                difference.by_first |= first_draws && !second_draws;
                difference.by_second |= second_draws && !first_draws;
                difference.by_both |= first_draws && second_draws;
            }
        }
    }
    return difference;
}

static bool is_height(const struct pen_rule *rule)
{
    return rule->signal == PEN_BY_HEIGHT || rule->signal == PEN_BY_PLUNGE;
}

static bool is_spindle(const struct pen_rule *rule)
{
    return rule->signal >= PEN_BY_SPINDLE && rule->signal <= PEN_BY_POWER;
}

/* A router starts its spindle once and lifts often, and a laser is focused once and switched often.
 */
static bool outnumbers(const struct pen_guess *guess, const struct pen_guess *other)
{
    return other->lowerings == 0 || (other->lowerings == 1 && guess->lowerings > 1) ||
           guess->lowerings > 2 * other->lowerings;
}

static struct pen_guess in_doubt(struct pen_guess guess, struct pen_guess rival)
{
    guess.is_unclear = true;
    guess.rival = rival.rule;
    return guess;
}

/* A laser's Z may focus it, or sink with each pass, and a knife's may turn it. */
static struct pen_guess beam_or_height(const struct file_plot *plot, struct pen_guess beam,
                                       struct pen_guess height)
{
    const bool lifts = height.lowerings > 1 && plot->machine->pen.lift != LIFT_LASER;
    if (lifts && compare(plot, &beam.rule, &height.rule).by_first) {
        return in_doubt(beam, height);
    }
    return lifts && plot->machine->pen.lift == LIFT_Z && !height.draws_rapids && !height.is_unclear
               ? height
               : beam;
}

/* Of two rules that agree on every move. An output is exact where Z changes on a slope. */
static bool prefers_second(const struct machine *machine, const struct pen_guess *first,
                           const struct pen_guess *second)
{
    const struct pen_lift *pen = &machine->pen;
    const bool lifts_by_z = pen_follows_gcode(machine) && pen->lift == LIFT_Z &&
                            first->rule.down_direction * (pen->down - pen->up) >= 0;
    return first->is_unclear || (is_height(&first->rule) && !lifts_by_z && !second->is_unclear &&
                                 !second->rule.only_feeds && first->lowerings <= second->lowerings);
}

/* All that `inner` draws, `outer` draws too. A tool leaves a mark only where it is both low and on,
 * but an output that goes on once may be no more than coolant that came late. */
static struct pen_guess inner_or_outer(struct pen_guess inner, struct pen_guess outer,
                                       bool inner_draws)
{
    if (inner.lowerings > 1) {
        return inner;
    }
    if (!inner_draws) {
        return outer;
    }
    return inner.rule.signal >= PEN_BY_FAN && !outer.draws_rapids ? in_doubt(inner, outer) : inner;
}

/* `first` has the earlier signal. */
static struct pen_guess better_of(const struct file_plot *plot, const struct pen_survey *survey,
                                  struct pen_guess first, struct pen_guess second)
{
    const bool is_beam = plot->machine->pen.lift == LIFT_LASER || survey->has_m4 ||
                         (second.rule.only_feeds && first.draws_rapids && first.lowerings == 1);
    if (first.lowerings > 0 && second.lowerings > 0 && is_height(&first.rule) &&
        is_spindle(&second.rule) && is_beam) {
        return beam_or_height(plot, second, first);
    }
    if (outnumbers(&first, &second) || outnumbers(&second, &first)) {
        return outnumbers(&first, &second) ? first : second;
    }
    const struct difference difference = compare(plot, &first.rule, &second.rule);
    if (difference.by_first && difference.by_second) {
        return in_doubt(first, second);
    }
    if (difference.by_first || difference.by_second) {
        return difference.by_first ? inner_or_outer(second, first, difference.by_both)
                                   : inner_or_outer(first, second, difference.by_both);
    }
    return prefers_second(plot->machine, &first, &second) ? second : first;
}

/* A pen that is raised once and stays there draws nothing. */
static bool stays_raised(const struct pen_survey *survey)
{
    const struct pen_lift *pen = &survey->machine->pen;
    const struct pen_stays heights = pen_survey_stays(survey, PEN_BY_HEIGHT);
    return pen->lift == LIFT_Z && heights.count > 0 && heights.items[0].level == pen->up;
}

static struct pen_guess find_rule(const struct file_plot *plot, const struct pen_survey *survey)
{
    const struct pen_lift *pen = &plot->machine->pen;
    struct pen_guess best = {0};
    if (survey->has_own_lines) {
        return (struct pen_guess){.rule.signal = PEN_BY_LINES};
    }
    for (enum pen_signal signal = 0; signal < PEN_SIGNAL_COUNT; signal++) {
        if (signal < PEN_BY_FAN || best.lowerings < 2) {
            best = better_of(plot, survey, best, pen_guess_from(survey, signal));
        }
    }
    if (best.lowerings > 0) {
        return best;
    }
    if (stays_raised(survey)) {
        return (struct pen_guess){.rule = {.signal = PEN_BY_HEIGHT,
                                           .threshold = pen->down,
                                           .down_direction = pen->down > pen->up ? 1 : -1}};
    }
    if (pen->lift == LIFT_LASER) {
        return (struct pen_guess){.rule = {PEN_BY_SWITCH, 1, 1, .only_feeds = true}};
    }
    return (struct pen_guess){.rule.signal = PEN_BY_FEED};
}

static void report_doubt(struct file_plot *plot, const struct pen_guess *guess)
{
    char likely[PEN_OPTION_CAPACITY];
    char other[PEN_OPTION_CAPACITY];
    pen_option_write(&guess->rule, likely);
    pen_option_write(&guess->rival, other);
    findings_add(plot->findings,
                 pen_follows_gcode(plot->machine) ? FINDING_WARNING : FINDING_OMITTED, 0,
                 "it is unclear what lowers the %s: give --pen-down %s or --pen-down %s",
                 machine_tool_word(plot->machine), likely, other);
}

/* The rule says what the file means, which a machine that is sent it need not do. */
static void check_lift(struct file_plot *plot, const struct pen_rule *rule)
{
    const struct pen_lift *pen = &plot->machine->pen;
    const bool is_marlin = plot->machine->controller == CONTROLLER_MARLIN;
    const bool fits = pen->lift == LIFT_Z                    ? is_height(rule)
                      : pen->lift == LIFT_SERVO && is_marlin ? rule->signal == PEN_BY_SERVO
                                                             : is_spindle(rule);
    if (!pen_follows_gcode(plot->machine) || pen->lift == LIFT_GCODE ||
        rule->signal >= PEN_SIGNAL_COUNT) {
        return;
    }
    if (!fits || pen_rule_is_down(rule, copysign(HUGE_VAL, pen->up - pen->down)) ||
        (rule->down_direction == 0 && rule->threshold == 0 && pen->down > pen->up)) {
        findings_add(plot->findings, FINDING_WARNING, 0,
                     "the file's %s is %s, but the profile's is not; \"inkstep gcode\" converts it",
                     machine_tool_word(plot->machine), plot->pen_rule);
    }
}

/* M3, M4 and S name whichever of the spindle's signals the file has. */
static void fit_option(struct pen_rule *rule, const struct pen_survey *survey)
{
    if (rule->signal == PEN_BY_DIRECTION && survey->stays[PEN_BY_DIRECTION].count < 3) {
        *rule = (struct pen_rule){PEN_BY_SPINDLE, 0, 1, .is_strict = true, .only_feeds = true};
    }
    if (rule->signal == PEN_BY_SPINDLE && !survey->has_spindle) {
        rule->signal = PEN_BY_POWER;
    } else if (rule->signal == PEN_BY_SPINDLE && !survey->has_spindle_level &&
               rule->threshold == 0) {
        rule->signal = PEN_BY_SWITCH;
    }
    rule->rests_up = rule->signal == PEN_BY_SPINDLE && rule->threshold > 0;
}

static void check_option(struct file_plot *plot, const struct pen_rule *rule,
                         const struct pen_survey *survey)
{
    if (rule->signal < PEN_SIGNAL_COUNT &&
        pen_tally_of(pen_survey_stays(survey, rule->signal), rule).lowerings == 0) {
        const struct pen_guess guess = find_rule(plot, survey);
        char likely[PEN_OPTION_CAPACITY];
        pen_option_write(&guess.rule, likely);
        findings_add(plot->findings, FINDING_OMITTED, 0,
                     "with this --pen-down the %s never goes down; the file suggests %s",
                     machine_tool_word(plot->machine), likely);
    }
}

bool pen_rule_choose(struct file_plot *plot, struct pen_rule *rule)
{
    const char *option = plot->options.pen_down;
    struct pen_survey survey;
    if (option != NULL && !pen_option_read(option, rule, plot->diagnostics)) {
        return false;
    }
    if (!pen_survey_file(&survey, plot->source, plot->machine)) {
        pen_survey_free(&survey);
        return FAIL_MEMORY(plot->diagnostics);
    }
    if (option != NULL) {
        fit_option(rule, &survey);
        check_option(plot, rule, &survey);
        pen_rule_describe(rule, plot->pen_rule);
    } else {
        const struct pen_guess guess = find_rule(plot, &survey);
        *rule = guess.rule;
        pen_rule_describe(rule, plot->pen_rule);
        if (guess.is_unclear) {
            report_doubt(plot, &guess);
        } else if (guess.lowerings > 0) {
            check_lift(plot, rule);
        }
    }
    pen_survey_free(&survey);
    return true;
}
