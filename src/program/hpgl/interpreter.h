/* Reads HP-GL a byte at a time, as a plotter takes it from its buffer: a long list of points is
 * drawn as it arrives. Dry runs and the virtual plotter share it. Coordinates are plotter units. */
#ifndef PROGRAM_HPGL_INTERPRETER_H
#define PROGRAM_HPGL_INTERPRETER_H

#include <stddef.h>
#include <stdint.h>

#include "geom/point.h"

enum {
    HPGL_MOST_PARAMETERS = 8,
    HPGL_NUMBER_CAPACITY = 24
};

/* As OE reports them. */
enum hpgl_error {
    HPGL_OK = 0,
    HPGL_ERROR_UNKNOWN = 1,
    HPGL_ERROR_PARAMETER_COUNT = 2,
    HPGL_ERROR_RANGE = 3,
};

enum hpgl_effect_kind {
    HPGL_MOVE,   /* a line from `from` to the state's position; arcs come as their chords */
    HPGL_PEN,    /* the state's pen_down has changed */
    HPGL_SELECT, /* SP; the pen is up, and the state's pen is new, or 0 for none */
    HPGL_QUERY,  /* an output instruction, such as OA or OE, which the caller may answer */
    HPGL_ERROR,  /* the instruction, or its rest, is dropped; the state's error is its number */
    HPGL_NOT_MODELLED,
    HPGL_MISREAD, /* it is carried out, but not as written */
};

struct hpgl_state;

/* Valid only during the call that passes it. */
struct hpgl_effect {
    enum hpgl_effect_kind kind;
    const struct hpgl_state *state;
    const char *instruction; /* two capitals */
    struct point from;
    const char *message; /* for the last three kinds: plain words that follow the instruction */
};

/* `accept` returns false to stop. */
struct hpgl_sink {
    bool (*accept)(const struct hpgl_effect *effect, void *user);
    void *user;
};

struct hpgl_instruction;

/* Where the reader is within an instruction. Zero it to drop a half-read one. */
struct hpgl_scanner {
    int mode;
    char name[3];
    const struct hpgl_instruction *instruction;
    double parameters[HPGL_MOST_PARAMETERS];
    size_t count;
    char number[HPGL_NUMBER_CAPACITY];
    size_t number_length;
};

/* Plain data. */
struct hpgl_state {
    bool is_strict;    /* whole units from -32768 to 32767, and whole degrees */
    struct box limits; /* the hard-clip limits, which stand in for the default P1 and P2 */
    struct point position;
    bool pen_down;
    uint32_t pen;
    double speed_mm_s;     /* with the pen down; 0 for the plotter's default */
    enum hpgl_error error; /* the last; whoever answers OE clears it */
    bool is_initialized;   /* by starting or by IN; whoever answers OS clears it */
    bool relative;
    bool is_scaled;
    struct box scale_points; /* P1 and P2, in either order */
    struct box scale_values; /* what SC calls them */
    char label_end;
    struct hpgl_scanner scanner;
};

/* As at power-up: at 0,0 without a pen. Moves beyond the limits are passed on unclipped. */
struct hpgl_state hpgl_state_start(struct box limits, bool is_strict);

/* Takes any byte. Device controls (ESC . and so on) are skipped. An instruction takes effect at its
 * semicolon or at the next one's first letter. False if the sink has asked to stop. */
bool hpgl_interpret(struct hpgl_state *state, char byte, struct hpgl_sink sink);

/* Completes an instruction that the end of a file has cut off. */
bool hpgl_finish(struct hpgl_state *state, struct hpgl_sink sink);

#endif
