/* Follows everything in a G-code file that could stand for a pen. */
#ifndef PROGRAM_GCODE_PEN_SIGNALS_H
#define PROGRAM_GCODE_PEN_SIGNALS_H

#include "program/gcode/lines.h"

/* Levels that differ by less are the same, written with other rounding. */
#define PEN_LEVEL_SLACK 1e-4

enum pen_signal {
    PEN_BY_HEIGHT,  /* Z in mm, from the work zero */
    PEN_BY_SPINDLE, /* S, or 0 after M5 */
    PEN_BY_SWITCH,  /* M3 or M4 against M5 */
    PEN_BY_POWER,   /* S, in a file without M3 or M4 */
    PEN_BY_SERVO,   /* M280's angle */
    PEN_BY_TONE,    /* M300's S, which is a servo's angle on many small plotters */
    PEN_BY_PIN,     /* M42's S */
    /* From here on they more often mean what they say. */
    PEN_BY_FAN,       /* M106's S, or 0 after M107 */
    PEN_BY_FLOOD,     /* M8 against M9 */
    PEN_BY_MIST,      /* M7 against M9 */
    PEN_BY_DIRECTION, /* M4 against M3 */
    /* Never guessed. */
    PEN_BY_RISE, /* whether the last move of Z alone was upward, for relative lifts that drift */
    PEN_SIGNAL_COUNT,
    /* These have no level. */
    PEN_BY_FEED = PEN_SIGNAL_COUNT, /* G0 travels, and every other move draws */
    PEN_BY_PLUNGE,                  /* the same, in a file that lowers Z to heights of its own */
    PEN_BY_LINES,                   /* the machine's own G-code for up and down */
};

struct pen_code {
    const char *name; /* as it is written before a level, or alone for a switch that is on */
    int on;           /* its M number, or 0 */
    int off;          /* likewise */
    bool has_level;
};

const struct pen_code *pen_code_of(enum pen_signal signal);

struct pen_signals {
    double levels[PEN_SIGNAL_COUNT]; /* NaN while unknown, and then the pen is up */
    double work_zero_mm;             /* of Z */
    double spindle_word;
    bool has_two_tones;

    /* Of the line that was read last. */
    unsigned given;   /* a bit for each signal, other than the height, that it sets */
    bool leaves;      /* for a place of the machine's own: by G28, G30, $H or a rapid under G53 */
    bool leaves_in_z; /* so that Z then says nothing about the pen */
};

struct pen_signals pen_signals_start(void);

/* Call this for each line, and then the next for each of its effects. */
void pen_signals_read_line(struct pen_signals *signals, const struct gcode_lines *lines);
void pen_signals_follow(struct pen_signals *signals, const struct gcode_effect *effect);

static inline bool pen_signals_give(const struct pen_signals *signals, enum pen_signal signal)
{
    return (signals->given >> signal & 1U) != 0;
}

/* Whether it is a move, and more than a change of height. */
bool pen_effect_crosses(const struct gcode_effect *effect);

#endif
