/* Reads HP-GL a byte at a time, as a plotter takes it from its buffer: a long list of points is
 * drawn as it arrives. Dry runs and the virtual plotter share it. Coordinates are plotter units. */
#ifndef PROGRAM_HPGL_INTERPRETER_H
#define PROGRAM_HPGL_INTERPRETER_H

#include <stddef.h>
#include <stdint.h>

#include "program/hpgl/settings.h"
#include "program/hpgl/workspace.h"

enum {
    HPGL_MOST_PARAMETERS = 24,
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
    HPGL_MOVE,   /* a line from `from` to the state's carriage; curves come as their chords */
    HPGL_PEN,    /* the carriage's is_down has changed */
    HPGL_SELECT, /* SP; the pen is up, and the state's pen is new, or 0 for none */
    HPGL_QUERY,  /* an output instruction, such as OA or OE, which the caller may answer */
    HPGL_ERROR,  /* the instruction, or its rest, is dropped; the state's error is its number */
    HPGL_NOT_MODELLED, /* it is left out, and cannot change the drawing */
    HPGL_OMITTED,      /* it is left out, and would change the drawing */
    HPGL_MISREAD,      /* it is carried out, but not as written, or by a guess */
    HPGL_UNCHARTED,    /* after it, a real plotter may be elsewhere than the state says */
};

struct hpgl_state;

/* Valid only during the call that passes it. */
struct hpgl_effect {
    enum hpgl_effect_kind kind;
    const struct hpgl_state *state;
    const char *instruction; /* two capitals, or "PCL" */
    struct point from;
    bool is_absolute; /* the move ends at a point that does not depend on earlier ones */
    const char
        *message; /* for what is dropped or misread: plain words that follow the instruction */
};

/* `accept` returns false to stop. */
struct hpgl_sink {
    bool (*accept)(const struct hpgl_effect *effect, void *user);
    void *user;
};

#define HPGL_NO_SINK ((struct hpgl_sink){NULL, NULL})

struct hpgl_instruction;

enum hpgl_scanner_mode {
    HPGL_BETWEEN_INSTRUCTIONS, /* also in the numbers of a faulty one */
    HPGL_IN_NAME,
    HPGL_IN_PARAMETERS,
    HPGL_IN_QUOTES,
    HPGL_IN_LABEL,
    HPGL_IN_ENCODED,
    HPGL_BEFORE_CHARACTER,
    HPGL_BEFORE_COMMENT,
    HPGL_SKIPPING, /* up to a semicolon */
    /* The others are outside HP-GL. */
    HPGL_AFTER_ESCAPE,
    HPGL_AFTER_ESCAPE_POINT,
    HPGL_IN_DEVICE_CONTROL,
    HPGL_IN_PRINTER_CONTROL,
    HPGL_IN_PRINTER_DATA,
    HPGL_IN_PRINTER_TEXT,
    HPGL_IN_JOB_LINE,
};

/* Within PE. */
struct hpgl_decoder {
    char awaited; /* the flag whose number comes next, or 0 for a coordinate */
    bool is_seven_bit;
    bool is_pen_up;
    bool is_absolute;
    int fraction_bits;
    double value;
    int value_bits;
};

/* Within PCL or PJL. */
struct hpgl_printer_control {
    char family;
    char group;
    bool is_negative;
    bool is_fraction;
    bool continues; /* after its data */
    uint32_t value; /* then the bytes of data that are left; in PJL, the bytes read */
};

/* Where the reader is within an instruction. Zero it to drop a half-read one. */
struct hpgl_scanner {
    enum hpgl_scanner_mode mode;
    char name[4];
    const struct hpgl_instruction *instruction;
    double parameters[HPGL_MOST_PARAMETERS];
    size_t count;
    char number[HPGL_NUMBER_CAPACITY];
    size_t number_length;
    struct hpgl_decoder decoder;
    struct hpgl_printer_control control;
};

/* The pen as it really moves, in the sheet's unrotated units. Dashes, windows, labels and polygons
 * part it from the pen that the instructions speak of. */
struct hpgl_carriage {
    struct point position;
    bool is_down;
};

/* Plain data, but for the workspace. */
struct hpgl_state {
    /* As a pen plotter: no HP-GL/2, whole units from -32768 to 32767, and whole degrees. */
    bool is_strict;
    struct box limits; /* the hard-clip limits, which stand in for the default P1 and P2 */
    /* The caller's. Without one, labels, polygons, fills and dashes are read but not drawn. */
    struct hpgl_workspace *workspace;
    struct hpgl_carriage carriage;
    struct point position; /* as RO has turned the axes */
    bool pen_down;
    uint32_t pen;
    double speed_mm_s;     /* with the pen down; 0 for the plotter's default */
    enum hpgl_error error; /* the last; whoever answers OE clears it */
    bool is_initialized;   /* by starting or by IN; whoever answers OS clears it */
    bool relative;
    bool is_scaled;
    bool is_in_polygon;
    bool chords_are_deviations;
    char label_end;
    struct hpgl_frame frame;
    struct hpgl_line_type line;
    struct hpgl_fill_type fill;
    struct hpgl_lettering lettering;
    struct hpgl_document document;
    struct hpgl_scanner scanner;
};

/* As at power-up: at 0,0 without a pen. Moves beyond the limits are passed on unclipped. */
struct hpgl_state hpgl_state_start(struct box limits, bool is_strict);

/* For a pen that has come to a place on the sheet by other means than instructions. */
void hpgl_state_put_pen(struct hpgl_state *state, struct point position, bool is_down);

/* Takes any byte. Device controls (ESC . and so on), PCL and PJL are skipped. An instruction takes
 * effect at its semicolon or at the next one's first letter. False if the sink has asked to stop,
 * or the workspace has a failure. */
bool hpgl_interpret(struct hpgl_state *state, char byte, struct hpgl_sink sink);

/* Completes an instruction that the end of a file has cut off. */
bool hpgl_finish(struct hpgl_state *state, struct hpgl_sink sink);

#endif
