/* The rule that one signal would have, if it were the pen. */
#ifndef PROGRAM_GCODE_PEN_GUESS_H
#define PROGRAM_GCODE_PEN_GUESS_H

#include "program/gcode/pen_survey.h"

struct pen_guess {
    struct pen_rule rule;
    size_t lowerings;  /* 0 if the signal is no pen */
    bool draws_rapids; /* as well as feeds */
    bool is_unclear;
    struct pen_rule rival; /* if it is unclear */
};

struct pen_guess pen_guess_from(const struct pen_survey *survey, enum pen_signal signal);

#endif
