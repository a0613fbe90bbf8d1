#include "program/gcode/pen_guess.h"

#include "program/gcode/pen_levels.h"

#define LEVEL_GAP (10 * PEN_LEVEL_SLACK)
/* A ramp may start this much of the whole depth above the surface. */
#define APPROACH_FRACTION 0.1

enum {
    OWN_LEVEL_VOTES = 3,
    MOST_SERVO_POSITIONS = 4
};

static bool visits(struct pen_stays stays, double level)
{
    for (size_t index = 0; index < stays.count; index++) {
        if (fabs(stays.items[index].level - level) <= PEN_LEVEL_SLACK) {
            return true;
        }
    }
    return false;
}

/* Whether the signal is the one that moves this machine's pen. */
static bool is_own(const struct machine *machine, enum pen_signal signal)
{
    const enum pen_signal servo =
        machine->controller == CONTROLLER_MARLIN ? PEN_BY_SERVO : PEN_BY_SPINDLE;
    return pen_follows_gcode(machine) &&
           (signal == PEN_BY_HEIGHT ? machine->pen.lift == LIFT_Z
                                    : machine->pen.lift == LIFT_SERVO && signal == servo);
}

static double own_direction(const struct pen_lift *pen)
{
    return pen->down > pen->up ? 1 : -1;
}

static bool has_own_levels(const struct pen_survey *survey, enum pen_signal signal)
{
    const struct pen_lift *pen = &survey->machine->pen;
    const struct pen_stays stays = pen_survey_stays(survey, signal);
    return is_own(survey->machine, signal) && visits(stays, pen->up) && visits(stays, pen->down);
}

/* `custom` is the direction that most files have, or 0. */
static int votes_for(const struct pen_survey *survey, enum pen_signal signal,
                     struct pen_stays stays, int custom)
{
    const int votes = pen_direction_votes(stays);
    if (has_own_levels(survey, signal)) {
        return votes + OWN_LEVEL_VOTES * (int)own_direction(&survey->machine->pen);
    }
    /* Custom settles a file that says nothing against it, and else casts one vote. */
    return votes + custom * (votes * custom >= 0 ? PEN_CLEAR_VOTES : 1);
}

static struct pen_rule depth_rule(enum pen_signal signal, double depth, double direction)
{
    return (struct pen_rule){
        .signal = signal, .threshold = depth * direction, .down_direction = direction};
}

static struct pen_rule rise_rule(double direction)
{
    return (struct pen_rule){.signal = PEN_BY_RISE, .threshold = direction > 0};
}

/* The paper is where the profile says or at zero, unless the file never gets there or never leaves
 * it. A stroke nearer down than up moves it. */
static double paper_depth(const struct pen_survey *survey, const struct pen_depths *depths,
                          double direction)
{
    const struct pen_lift *pen = &survey->machine->pen;
    const bool is_profiles = pen->lift == LIFT_Z && own_direction(pen) == direction;
    const double paper = is_profiles ? pen->down * direction : direction < 0 ? 0 : depths->deepest;
    return greater(lesser(paper, depths->deepest), depths->shallowest + LEVEL_GAP);
}

/* A pen that follows an uneven surface, or presses less in one layer, has no one height. */
static bool only_plunges(const struct pen_survey *survey, const struct pen_depths *depths,
                         double paper)
{
    return survey->stage != STAGE_OTHER_PATTERN && !survey->has_spindle &&
           isfinite(depths->deepest_rapid) &&
           depths->shallowest_feed > depths->deepest_rapid + LEVEL_GAP &&
           depths->shallowest_feed < paper - PEN_LEVEL_SLACK && depths->has_relief;
}

static struct pen_guess height_guess(const struct pen_survey *survey, double direction)
{
    const struct pen_depths depths =
        pen_depths_of(pen_survey_stays(survey, PEN_BY_HEIGHT), direction);
    const double paper = paper_depth(survey, &depths, direction);
    /* A feed under the surface that rises and sinks again goes over a tab. */
    const bool has_tabs = depths.deepest_travel > paper + PEN_LEVEL_SLACK &&
                          depths.shallowest < paper - 2 * LEVEL_GAP &&
                          (survey->has_spindle || depths.shallowest_hop < paper);
    const double travel = has_tabs ? depths.deepest_rapid : depths.deepest_travel;
    const bool draws_above = paper - depths.shallowest_drawing >
                             greater(PEN_LEVEL_SLACK, (depths.deepest - paper) * APPROACH_FRACTION);
    const bool never_gets_there = depths.has_relief && depths.deepest <= paper && travel < paper;
    struct pen_guess guess = {.rule = depth_rule(PEN_BY_HEIGHT, paper, direction)};
    if (only_plunges(survey, &depths, paper)) {
        guess.rule = (struct pen_rule){.signal = PEN_BY_PLUNGE};
    } else if (isfinite(depths.shallowest_drawing) &&
               (draws_above || (never_gets_there && survey->has_spindle) ||
                travel >= paper - PEN_LEVEL_SLACK)) {
        const bool is_relief = depths.has_relief && isfinite(travel);
        guess.rival = rise_rule(direction);
        guess.rule =
            depth_rule(PEN_BY_HEIGHT, is_relief ? travel : depths.shallowest_drawing, direction);
        guess.rule.is_strict = is_relief;
        guess.rule.only_feeds = depths.has_sunken_rapid || is_relief;
        guess.is_unclear = depths.has_sunken_hop && !survey->has_spindle;
        guess.is_unclear |= depths.has_sunken_rapid && !isfinite(depths.shallowest_feed);
    }
    return guess;
}

static struct pen_guess guess_height(const struct pen_survey *survey)
{
    const struct pen_stays stays = pen_survey_stays(survey, PEN_BY_HEIGHT);
    const struct pen_lift *pen = &survey->machine->pen;
    const int custom = pen->lift == LIFT_Z ? (int)own_direction(pen) : -1;
    const int votes = votes_for(survey, PEN_BY_HEIGHT, stays, custom);
    const double direction = votes == 0 ? custom : votes > 0 ? 1 : -1;
    const struct pen_depths depths = pen_depths_of(stays, direction);
    if (!(depths.deepest - depths.shallowest > LEVEL_GAP)) {
        return (struct pen_guess){0};
    }
    struct pen_guess guess = height_guess(survey, direction);
    const struct pen_rule counted =
        guess.rule.signal == PEN_BY_PLUNGE
            ? depth_rule(PEN_BY_HEIGHT, depths.shallowest_feed, direction)
            : guess.rule;
    const struct pen_tally tally = pen_tally_of(stays, &counted);
    guess.lowerings = tally.lowerings;
    guess.draws_rapids = tally.has_rapids_down && tally.has_feeds_down && !counted.only_feeds;
    if (abs(votes) < PEN_CLEAR_VOTES) {
        const struct pen_guess other = height_guess(survey, -direction);
        const bool drifts = guess.is_unclear || other.is_unclear;
        guess.is_unclear = true;
        guess.rule = drifts ? rise_rule(direction) : guess.rule;
        guess.rival = drifts ? rise_rule(-direction) : other.rule;
    } else if (tally.lifted_figures > 1 && tally.lifted_figures > tally.drawn_figures) {
        guess.is_unclear = true;
        guess.rival = (struct pen_rule){.signal = PEN_BY_FEED};
    } else if (guess.draws_rapids && tally.lifted_travels == 0 && !guess.is_unclear) {
        /* A height that is set once may as well focus a laser. */
        guess.is_unclear = !is_own(survey->machine, PEN_BY_HEIGHT);
        guess.rival = (struct pen_rule){.signal = PEN_BY_FEED};
    }
    return guess;
}

/* Without the stays at level 0 that open and close the file. */
static struct pen_stays while_on(struct pen_stays stays)
{
    if (stays.count > 0 && stays.items[0].level == 0) {
        stays = (struct pen_stays){stays.items + 1, stays.count - 1};
    }
    stays.count -= stays.count > 0 && stays.items[stays.count - 1].level == 0;
    return stays;
}

/* Whether the output goes to and fro between a few levels above 0, of which one is for travel. */
static bool has_positions(struct pen_stays stays)
{
    double positions[MOST_SERVO_POSITIONS + 1];
    size_t count = 0;
    size_t direct_changes = 0;
    size_t rests = 0;
    bool travels_off = false;
    bool travels_on = false;
    for (size_t index = 0; index < stays.count && count <= MOST_SERVO_POSITIONS; index++) {
        const struct pen_stay *stay = &stays.items[index];
        size_t known = 0;
        while (known < count && positions[known] != stay->level) {
            known++;
        }
        if (known == count && stay->level != 0 && pen_stay_moves(stay)) {
            positions[count++] = stay->level;
        }
        direct_changes += index > 0 && stay->level != 0 && stay[-1].level != 0;
        rests += stay->level == 0 && index > 0 && index + 1 < stays.count && pen_stay_moves(stay);
        travels_off |= stay->level == 0 && stay->rapids > 0;
        travels_on |= stay->level != 0 && stay->rapids > 0 && stay->feeds == 0;
    }
    return count <= MOST_SERVO_POSITIONS && direct_changes > 2 * rests &&
           (travels_on || (!travels_off && rests == 0));
}

/* Halfway between the levels that travel and those that draw. */
static struct pen_rule position_rule(enum pen_signal signal, struct pen_stays stays,
                                     double direction)
{
    const struct pen_depths depths = pen_depths_of(stays, direction);
    const double up = isfinite(depths.deepest_travel) ? depths.deepest_travel : depths.shallowest;
    const double down = isfinite(depths.shallowest_drawing) && depths.shallowest_drawing > up
                            ? depths.shallowest_drawing
                            : depths.deepest;
    return depth_rule(signal, (up + down) / 2, direction);
}

static struct pen_rule on_rule(enum pen_signal signal, struct pen_stays stays, bool is_on_down)
{
    double least = HUGE_VAL;
    for (size_t index = 0; index < stays.count; index++) {
        least = stays.items[index].level > 0 ? lesser(least, stays.items[index].level) : least;
    }
    return is_on_down ? depth_rule(signal, least, 1) : (struct pen_rule){.signal = signal};
}

static struct pen_guess with_tally(struct pen_guess guess, struct pen_stays stays)
{
    const struct pen_tally tally = pen_tally_of(stays, &guess.rule);
    guess.lowerings = tally.lowerings;
    guess.draws_rapids = tally.has_rapids_down && tally.has_feeds_down && !guess.rule.only_feeds;
    return guess;
}

/* More often than the odd long journey would explain. */
static bool lifts_figures(const struct pen_tally *tally)
{
    return 4 * tally->lifted_figures > tally->drawn_figures;
}

static struct pen_guess guess_servo(const struct pen_survey *survey, enum pen_signal signal,
                                    struct pen_stays stays)
{
    /* MakerBot's pen, from which the others with M300 descend, goes down as S falls. */
    const int votes = votes_for(survey, signal, stays, signal == PEN_BY_TONE ? -1 : 0);
    const double direction = votes >= 0 ? 1 : -1;
    struct pen_guess guess = {.rule = position_rule(signal, stays, direction),
                              .is_unclear = abs(votes) < PEN_CLEAR_VOTES,
                              .rival = position_rule(signal, stays, -direction)};
    guess.rule.rests_up = pen_code_of(signal)->off != 0 && !has_own_levels(survey, signal);
    const struct pen_tally tally = pen_tally_of(stays, &guess.rule);
    if (lifts_figures(&tally) && !has_own_levels(survey, signal)) {
        guess.is_unclear = true;
        guess.rival = on_rule(signal, stays, true);
        guess.rival.only_feeds = true;
    }
    return with_tally(guess, stays);
}

/* A spindle starts before the first travel, which says nothing against it. */
static bool is_plainly_on_for_work(enum pen_signal signal, struct pen_stays stays, int votes)
{
    const struct pen_rule on = on_rule(signal, stays, true);
    const struct pen_rule off = on_rule(signal, stays, false);
    const struct pen_tally tally = pen_tally_of(stays, &on);
    return !pen_tally_of(stays, &off).has_feeds_down && tally.has_feeds_down &&
           (tally.lowerings < 2 || votes > -PEN_CLEAR_VOTES);
}

static struct pen_guess guess_switch(const struct pen_survey *survey, enum pen_signal signal,
                                     struct pen_stays stays, bool is_laser)
{
    const int votes = is_laser ? PEN_CLEAR_VOTES : votes_for(survey, signal, stays, 1);
    const bool is_plain = is_plainly_on_for_work(signal, stays, votes);
    struct pen_guess guess = {.rule = on_rule(signal, stays, votes >= 0 || is_plain),
                              .is_unclear = abs(votes) < PEN_CLEAR_VOTES && !is_plain,
                              .rival = on_rule(signal, stays, votes < 0)};
    const struct pen_tally tally = pen_tally_of(stays, &guess.rule);
    const bool is_mixed = tally.has_rapids_down && tally.has_feeds_down;
    if (signal >= PEN_BY_FAN && (is_mixed || lifts_figures(&tally))) {
        /* It is a fan or a pump, unless nothing else tells travel from drawing. */
        guess.is_unclear = true;
        return tally.has_rapids ? (struct pen_guess){0} : with_tally(guess, stays);
    }
    /* With G0 and G1 both under it, it is a beam or a spindle, unless it also lifts for travel. */
    const bool holds_pen =
        is_own(survey->machine, signal == PEN_BY_SWITCH ? PEN_BY_SPINDLE : signal);
    const bool is_beam =
        is_laser && (tally.has_feeds_down || survey->machine->pen.lift == LIFT_LASER);
    guess.rule.only_feeds = is_beam || (is_mixed && !holds_pen && tally.lifted_travels == 0);
    if (is_mixed && !holds_pen && !guess.rule.only_feeds && !guess.is_unclear) {
        guess.is_unclear = true;
        guess.rival = guess.rule;
        guess.rival.only_feeds = true;
    }
    return with_tally(guess, stays);
}

static struct pen_guess guess_output(const struct pen_survey *survey, enum pen_signal signal)
{
    const struct pen_stays stays = pen_survey_stays(survey, signal);
    const bool is_spindle = signal <= PEN_BY_POWER;
    if (!is_spindle && pen_code_of(signal)->off == 0) {
        return stays.count > 1 ? guess_servo(survey, signal, stays) : (struct pen_guess){0};
    }
    const bool is_beam = is_spindle && survey->machine->pen.lift == LIFT_LASER;
    const bool is_laser = is_spindle && (survey->has_m4 || survey->has_inline_power);
    if (has_own_levels(survey, signal) || (!is_laser && has_positions(stays))) {
        const struct pen_guess guess = guess_servo(survey, signal, while_on(stays));
        /* A figure at every level is a laser that changes its power. */
        const bool is_power = guess.is_unclear && guess.rival.only_feeds && guess.draws_rapids;
        if (!is_power && !(is_beam && (guess.is_unclear || guess.draws_rapids))) {
            return guess;
        }
    }
    const struct pen_guess guess = guess_switch(survey, signal, stays, is_laser);
    const bool lifts_when_on = !guess.is_unclear && pen_rule_is_down(&guess.rule, 0);
    return is_beam && !lifts_when_on ? guess_switch(survey, signal, stays, true) : guess;
}

struct pen_guess pen_guess_from(const struct pen_survey *survey, enum pen_signal signal)
{
    const enum pen_signal spindle = survey->has_spindle_level ? PEN_BY_SPINDLE
                                    : survey->has_spindle     ? PEN_BY_SWITCH
                                                              : PEN_BY_POWER;
    if (signal == PEN_BY_HEIGHT) {
        return guess_height(survey);
    }
    /* Of the spindle's three signals one counts. What runs beside a beam is its air or its fan. */
    if (signal == PEN_BY_RISE || (signal <= PEN_BY_POWER && signal != spindle) ||
        (signal >= PEN_BY_FAN && survey->has_inline_power)) {
        return (struct pen_guess){0};
    }
    return guess_output(survey, signal);
}
