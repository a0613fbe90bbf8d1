/* Reads from one signal's stays which way is down, and at which levels the file draws. */
#ifndef PROGRAM_GCODE_PEN_LEVELS_H
#define PROGRAM_GCODE_PEN_LEVELS_H

#include "program/gcode/pen_survey.h"

enum {
    PEN_CLEAR_VOTES = 2 /* a smaller majority decides nothing */
};

/* Above 0 if the pen seems to go down as the level rises, and below 0 if as it falls. */
int pen_direction_votes(struct pen_stays stays);

/* Levels times a direction, so that they grow towards the paper. Where there is none, the
 * shallowest is infinite, and the deepest is minus that. */
struct pen_depths {
    double shallowest;
    double deepest;
    double shallowest_drawing;
    double deepest_rapid;  /* of those above all drawing */
    double deepest_travel; /* likewise, by a rapid or a feed */
    double shallowest_hop; /* of the travel between two strokes */
    double shallowest_feed;
    bool has_relief;       /* it draws on slopes */
    bool has_sunken_rapid; /* between two strokes, no higher than some drawing */
    bool has_sunken_hop;   /* the same by a feed */
};

struct pen_depths pen_depths_of(struct pen_stays stays, double direction);

/* What a rule makes of the stays. */
struct pen_tally {
    size_t lowerings;
    size_t lifted_travels; /* between two strokes */
    size_t lifted_figures;
    size_t drawn_figures;
    bool has_rapids;
    bool has_feeds_down;
    bool has_rapids_down; /* whether or not the rule lets them draw */
};

struct pen_tally pen_tally_of(struct pen_stays stays, const struct pen_rule *rule);

#endif
