/* G-code has no pen. This finds what stands for it in a file. */
#ifndef PROGRAM_GCODE_PEN_RULE_H
#define PROGRAM_GCODE_PEN_RULE_H

#include "program/findings.h"
#include "program/gcode/lines.h"

enum pen_signal {
    PEN_BY_FEED,    /* G0 travels, and every other move draws */
    PEN_BY_PLUNGE,  /* the same, in a file that lowers Z to heights of its own */
    PEN_BY_HEIGHT,  /* Z */
    PEN_BY_SWITCH,  /* M3 or M4 against M5, in a file without S */
    PEN_BY_SPINDLE, /* S, or 0 after M5 */
    PEN_BY_SERVO,   /* M280's angle */
    PEN_BY_LINES,   /* the machine's own G-code for up and down */
};

/* The pen is down when the signal is at the threshold or beyond it, in the direction given. */
struct pen_rule {
    enum pen_signal signal;
    double threshold;
    double down_direction; /* 1 or -1 */
    bool is_beam;          /* a laser's, which is off in all but feed moves */
};

struct pen_rule pen_rule_find(const struct source *source, const struct machine *machine);

bool pen_rule_is_down(const struct pen_rule *rule, double level);

/* The signal that a spindle or servo effect gives. */
double pen_level_of(const struct gcode_effect *effect);

/* 1 if the line is one that only the machine's G-code for pen down has, -1 for up, or 0. */
int pen_line_meaning(const struct gcode_lines *lines, const struct pen_lift *pen);

void pen_rule_describe(const struct pen_rule *rule, char text[FINDING_CAPACITY]);

#endif
