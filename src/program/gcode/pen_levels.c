#include "program/gcode/pen_levels.h"

/* Passes over one path meet within this. */
#define SAME_PLACE_MM 0.01

enum {
    LONGEST_JOURNEY = 4, /* in moves */
    KIND_VOTES = 4,      /* rapids are on one side, and feeds on the other */
    SHAPE_VOTES = 3,     /* figures are on one side, and single lines on the other */
};

struct mean {
    double sum;
    double weight;
};

static void add_to(struct mean *mean, double level, double weight)
{
    mean->sum += level * weight;
    mean->weight += weight;
}

/* 1 or -1 if `down` is clearly above or below `up`, and 0 if not, or if either is empty. */
static int side_of(struct mean down, struct mean up, double margin)
{
    if (down.weight == 0 || up.weight == 0) {
        return 0;
    }
    const double difference = down.sum / down.weight - up.sum / up.weight;
    return (difference > margin) - (difference < -margin);
}

static int side_of_level(struct mean down, double up_level)
{
    return side_of(down, (struct mean){up_level, 1}, PEN_LEVEL_SLACK);
}

/* Which side the feeds are on, unless the rarer kind of move is outnumbered on its own side. */
static int side_of_feeds(struct pen_stays stays, double margin)
{
    struct mean feeds = {0};
    struct mean rapids = {0};
    for (size_t index = 0; index < stays.count; index++) {
        const struct pen_stay *stay = &stays.items[index];
        add_to(&feeds, stay->level, stay->feeds > 0 || stay->is_ramped);
        add_to(&rapids, stay->level, stay->rapids > 0);
    }
    const int side = side_of(feeds, rapids, margin);
    double rapids_among_feeds = 0;
    for (size_t index = 0; side != 0 && index < stays.count; index++) {
        const struct pen_stay *stay = &stays.items[index];
        rapids_among_feeds += stay->rapids > 0 && side_of_level(feeds, stay->level) != side;
    }
    return rapids_among_feeds < feeds.weight ? side : 0;
}

static int votes_of_shapes(struct pen_stays stays, double margin)
{
    struct mean figures = {0};
    struct mean singles = {0};
    bool is_plain = false;
    for (size_t index = 0; index < stays.count; index++) {
        const struct pen_stay *stay = &stays.items[index];
        const uint64_t moves = (uint64_t)stay->feeds + stay->rapids;
        add_to(&figures, stay->level, stay->has_curve || moves > 2);
        add_to(&singles, stay->level, !stay->has_curve && moves < 2);
        is_plain |= stay->has_curve || stay->feeds > LONGEST_JOURNEY;
    }
    /* One odd journey, such as to a parking place, is no habit. */
    return side_of(figures, singles, margin) * (is_plain || figures.weight > 1 ? SHAPE_VOTES : 1);
}

/* A program lifts the pen first and last, and travels before it draws. */
static int votes_of_manners(struct pen_stays stays)
{
    struct mean all = {0};
    const struct pen_stay *first_moving = NULL;
    for (size_t index = 0; index < stays.count; index++) {
        const struct pen_stay *stay = &stays.items[index];
        add_to(&all, stay->level, 1);
        first_moving = first_moving == NULL && pen_stay_moves(stay) ? stay : first_moving;
    }
    const int closing = side_of_level(all, stays.items[stays.count - 1].level);
    if (stays.items[0].follows_travel) {
        return closing;
    }
    return closing + side_of_level(all, stays.items[0].level) +
           (first_moving != NULL ? side_of_level(all, first_moving->level) : 0);
}

int pen_direction_votes(struct pen_stays stays)
{
    double swing = 0;
    if (stays.count < 2) {
        return 0;
    }
    for (size_t index = 1; index < stays.count; index++) {
        swing += fabs(stays.items[index].level - stays.items[index - 1].level);
    }
    const double margin = swing / (double)(stays.count - 1) / 4;
    return side_of_feeds(stays, margin) * KIND_VOTES + votes_of_shapes(stays, margin) +
           votes_of_manners(stays);
}

enum role {
    ROLE_NONE,
    ROLE_DRAWING,
    ROLE_DOT,
    ROLE_TRAVEL,
    ROLE_HOP, /* travel that has deeper levels before and after it */
};

/* Whether the stay ends where it began, or the next one goes back there. */
static bool is_pass(const struct pen_stay *stay, const struct pen_stay *next)
{
    return point_distance(stay->from_mm, stay->to_mm) < SAME_PLACE_MM ||
           (next != NULL && next->feeds > 0 && next->feeds == stay->feeds &&
            point_distance(stay->from_mm, next->to_mm) < SAME_PLACE_MM);
}

static enum role role_of(struct pen_stays stays, size_t index, double direction, bool feeds_draw)
{
    const struct pen_stay *stay = &stays.items[index];
    const struct pen_stay *next = index + 1 < stays.count && !stay[1].follows_gap ? stay + 1 : NULL;
    const bool has_risen = !stay->follows_gap && (stay[-1].level - stay->level) * direction > 0;
    const bool has_sunk = !stay->follows_gap && !has_risen;
    const bool will_sink = next != NULL && (next->level - stay->level) * direction > 0;
    const bool is_lowest = !has_risen && !will_sink && (has_sunk || next != NULL);
    if (!pen_stay_moves(stay)) {
        return !is_lowest                                                  ? ROLE_NONE
               : stay->is_ramped                                           ? ROLE_DRAWING
               : has_sunk && next != NULL && (stay->is_fed || !feeds_draw) ? ROLE_DOT
                                                                           : ROLE_NONE;
    }
    if (stay->feeds > 0 || !feeds_draw) {
        const bool is_cut = stay->feeds > 0 && !has_risen &&
                            ((has_sunk && pen_stay_is_figure(stay)) || is_pass(stay, next));
        if (is_lowest || is_cut) {
            return ROLE_DRAWING;
        }
    }
    return has_risen && will_sink ? ROLE_HOP : ROLE_TRAVEL;
}

static void find_drawing(struct pen_depths *depths, struct pen_stays stays, double direction,
                         bool feeds_draw)
{
    double deepest_hop = -HUGE_VAL;
    for (size_t index = 0; index < stays.count; index++) {
        const struct pen_stay *stay = &stays.items[index];
        const double depth = stay->level * direction;
        const enum role role = role_of(stays, index, direction, feeds_draw);
        depths->shallowest = lesser(depths->shallowest, depth);
        depths->deepest = greater(depths->deepest, depth);
        if (stay->feeds > 0 || stay->is_ramped) {
            depths->shallowest_feed = lesser(depths->shallowest_feed, depth);
        }
        if (role == ROLE_DRAWING) {
            depths->shallowest_drawing = lesser(depths->shallowest_drawing, depth);
            depths->has_relief |= !pen_stay_moves(stay);
        } else if (role == ROLE_HOP || role == ROLE_TRAVEL) {
            deepest_hop = greater(deepest_hop, depth);
        }
    }
    for (size_t index = 0; index < stays.count; index++) {
        const double depth = stays.items[index].level * direction;
        if (depth > deepest_hop + PEN_LEVEL_SLACK &&
            role_of(stays, index, direction, feeds_draw) == ROLE_DOT) {
            depths->shallowest_drawing = lesser(depths->shallowest_drawing, depth);
        }
    }
}

static void note_travel(struct pen_depths *depths, const struct pen_stay *stay, double depth,
                        bool is_hop, bool is_last)
{
    if (is_hop) {
        depths->shallowest_hop = lesser(depths->shallowest_hop, depth);
    }
    if (depth < depths->shallowest_drawing - PEN_LEVEL_SLACK) {
        depths->deepest_travel = greater(depths->deepest_travel, depth);
        depths->deepest_rapid =
            greater(depths->deepest_rapid, stay->rapids > 0 ? depth : -HUGE_VAL);
    } else {
        depths->has_sunken_rapid |= is_hop && stay->feeds == 0;
        depths->has_sunken_hop |=
            (is_hop || is_last) && stay->feeds == 1 && !stay->has_curve && !stay->is_ramped;
    }
}

struct pen_depths pen_depths_of(struct pen_stays stays, double direction)
{
    const struct pen_depths none = {.shallowest = HUGE_VAL,
                                    .deepest = -HUGE_VAL,
                                    .shallowest_drawing = HUGE_VAL,
                                    .deepest_rapid = -HUGE_VAL,
                                    .deepest_travel = -HUGE_VAL,
                                    .shallowest_hop = HUGE_VAL,
                                    .shallowest_feed = HUGE_VAL};
    struct pen_depths depths = none;
    bool feeds_draw = true;
    find_drawing(&depths, stays, direction, feeds_draw);
    if (!isfinite(depths.shallowest_feed) || !isfinite(depths.shallowest_drawing)) {
        depths = none;
        feeds_draw = false;
        find_drawing(&depths, stays, direction, feeds_draw);
    }
    for (size_t index = 0; index < stays.count; index++) {
        const enum role role = role_of(stays, index, direction, feeds_draw);
        if (role == ROLE_HOP || role == ROLE_TRAVEL) {
            const struct pen_stay *stay = &stays.items[index];
            note_travel(&depths, stay, stay->level * direction, role == ROLE_HOP,
                        index + 1 == stays.count);
        }
    }
    return depths;
}

struct pen_tally pen_tally_of(struct pen_stays stays, const struct pen_rule *rule)
{
    struct pen_tally tally = {0};
    bool was_down = false;
    bool has_travelled = false;
    for (size_t index = 0; index < stays.count; index++) {
        const struct pen_stay *stay = &stays.items[index];
        const bool is_down = pen_rule_is_down(rule, stay->level);
        if (is_down) {
            tally.lifted_travels += has_travelled && tally.lowerings > 0;
            tally.lowerings += !was_down || stay->follows_gap;
            tally.drawn_figures += pen_stay_is_figure(stay);
            tally.has_feeds_down |= stay->feeds > 0 || stay->is_ramped;
            tally.has_rapids_down |= stay->rapids > 0;
        } else {
            tally.lifted_figures += pen_stay_is_figure(stay);
        }
        tally.has_rapids |= stay->rapids > 0;
        has_travelled = !is_down && (has_travelled || pen_stay_moves(stay));
        was_down = is_down;
    }
    return tally;
}
