/* What the writer and the reader of stored plots agree on. Stored files depend on all of it. */
#ifndef DEVICE_PLOT_STORE_FORMAT_H
#define DEVICE_PLOT_STORE_FORMAT_H

#include <string.h>

#include "motion/step_stream.h"

#define STORE_MAGIC "\x89INKPLT\n"
/* A real number is coded as whole tenths of a micrometre, give or take its last bit, if it can be.
 */
#define STORE_UNITS 1e4
#define STORE_LARGEST_REAL 1e9
#define STORE_MILLION 1e6

enum {
    STORE_MAGIC_LENGTH = 8,
    STORE_VERSION = 1,
    STORE_LAST_BIT_CODES = 3,
    STORE_KIND_COUNT = 16
};

enum store_form {
    FORM_MOVES,
    FORM_STEPS,
    FORM_GCODE,
    FORM_HPGL,
};

enum store_tag {
    TAG_END = 1,
    TAG_LAYER,
    TAG_LINE,
    TAG_BLANK_LINE,
    TAG_PAUSE,           /* after the line before */
    TAG_INSTRUCTION,     /* of HP-GL */
    TAG_STEPS = 0x40,    /* plus the event's kind */
    TAG_PEN_DOWN = 0x10, /* added to that */
    TAG_ACTION = 0x80,   /* plus its kind, plus 16 times one more than its move's kind */
};

_Static_assert(ACTION_END == 9 && MOVE_ARC_ANTICLOCKWISE == 3 && STEP_END == 6 &&
                   PAUSE_REQUESTED == 2 && CUT_VCARVE == 7 && TIP_V == 2,
               "stored plots hold these numbers, so add new ones at the end");

/* The numbers of an action, in the order in which they are stored. */
enum action_value {
    VALUE_START_X,
    VALUE_START_Y,
    VALUE_START_Z,
    VALUE_LEVEL,
    VALUE_WAIT,
    VALUE_FEED,
    VALUE_CENTER_X,
    VALUE_CENTER_Y,
    VALUE_END_X,
    VALUE_END_Y,
    VALUE_END_Z,
    VALUE_COUNT,
};

/* Only the values that differ from a guess are stored. All zero at the start of a file. */
struct guesses {
    double position[MOTOR_COUNT];
    double center[2];
    double settings[STORE_KIND_COUNT][3]; /* of the last action of each kind */
    double step_levels[2];                /* up and down */
    uint64_t time_us;                     /* at the end of the last item */
};

/* Each value then takes the place of its guess. */
static inline double *guess_for(struct guesses *guesses, enum action_kind kind, int value)
{
    return value >= VALUE_END_X      ? &guesses->position[value - VALUE_END_X]
           : value >= VALUE_CENTER_X ? &guesses->center[value - VALUE_CENTER_X]
           : value >= VALUE_LEVEL    ? &guesses->settings[kind][value - VALUE_LEVEL]
                                     : &guesses->position[value];
}

/* In the number that says which values are stored. The usual ones fit its first byte. */
static inline uint64_t value_bit(int value)
{
    return UINT64_C(1) << (VALUE_COUNT - 1 - value);
}

static inline uint64_t bits_of_real(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif
