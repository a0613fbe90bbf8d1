/* What a file does at each level of each signal: the evidence for a pen rule. */
#ifndef PROGRAM_GCODE_PEN_SURVEY_H
#define PROGRAM_GCODE_PEN_SURVEY_H

#include "program/gcode/pen_rule.h"

/* The time that a signal stays at one level. Only moves across the bed are counted. */
struct pen_stay {
    double level;
    struct point from_mm;
    struct point to_mm;
    uint32_t rapids;
    uint32_t feeds;
    bool has_curve;
    bool is_ramped;      /* a height that was reached by a feed across the bed */
    bool is_fed;         /* a height that was reached by any feed */
    bool follows_travel; /* the file has moved across the bed before it */
    bool follows_gap;    /* the level before it was unknown */
};

struct pen_stays {
    struct pen_stay *items;
    size_t count;
};

/* How far a stroke has come in the pattern: feed down, feed across, leave by a rapid. */
enum plunge_stage {
    STAGE_LIFTED,
    STAGE_PLUNGED,
    STAGE_DRAWING,
    STAGE_OTHER_PATTERN, /* for good */
};

struct pen_survey {
    const struct machine *machine;
    ARRAY(struct pen_stay) stays[PEN_SIGNAL_COUNT];
    bool is_known[PEN_SIGNAL_COUNT];
    bool is_assumed[PEN_SIGNAL_COUNT]; /* to be off, as nothing has set it yet */
    enum plunge_stage stage;
    bool has_crossed;
    bool has_own_lines;
    bool has_spindle;       /* it is switched on */
    bool has_spindle_level; /* with an S above 0 */
    bool has_m4;            /* as a laser's programs ask for power that follows the speed */
    bool has_inline_power;  /* S changes on the line of a move, which no servo could follow */
};

/* False without memory. Free the survey in either case. */
bool pen_survey_file(struct pen_survey *survey, const struct source *source,
                     const struct machine *machine);

struct pen_stays pen_survey_stays(const struct pen_survey *survey, enum pen_signal signal);

void pen_survey_free(struct pen_survey *survey);

/* Travel takes a straight line or two. */
static inline bool pen_stay_is_figure(const struct pen_stay *stay)
{
    return stay->has_curve || stay->feeds > 2;
}

static inline bool pen_stay_moves(const struct pen_stay *stay)
{
    return stay->rapids > 0 || stay->feeds > 0;
}

#endif
