/* G-code has no pen. A rule says what stands for it in a file. */
#ifndef PROGRAM_GCODE_PEN_RULE_H
#define PROGRAM_GCODE_PEN_RULE_H

#include "program/findings.h"
#include "program/gcode/pen_signals.h"

/* The pen is down when the signal is at the threshold or beyond it, in the direction given. */
struct pen_rule {
    enum pen_signal signal;
    double threshold;
    double down_direction; /* 1 or -1, or 0 for the threshold alone */
    bool is_strict;        /* only beyond the threshold */
    bool only_feeds;       /* G0 never draws, as with a laser */
    bool rests_up;         /* level 0 lets go of a servo, and does not lower it */
};

bool pen_rule_is_down(const struct pen_rule *rule, double level);

/* Whether a move draws as it ends, once the signals have followed it. Not for PEN_BY_LINES. */
bool pen_rule_draws(const struct pen_rule *rule, const struct pen_signals *signals,
                    const struct move *move);

/* 1 if the line is one that only the machine's G-code for pen down has, -1 for up, or 0. */
int pen_line_meaning(const struct gcode_lines *lines, const struct pen_lift *pen);

void pen_rule_describe(const struct pen_rule *rule, char text[FINDING_CAPACITY]);

/* Whether the machine runs G-code itself, so that no rule changes what its pen does. */
bool pen_follows_gcode(const struct machine *machine);

#endif
