/* Reads G-code one line at a time, as a given controller would. Dry runs and the virtual
 * controllers share it. It knows nothing of links, buffers, real-time commands or time. */
#ifndef PROGRAM_GCODE_INTERPRETER_H
#define PROGRAM_GCODE_INTERPRETER_H

#include "motion/action.h"

enum {
    GCODE_WORK_SYSTEMS = 9, /* G54 to G59.3 */
    GCODE_MOST_EFFECTS = 8,
    GCODE_MESSAGE_CAPACITY = 160
};

/* Why a line is rejected, by GRBL's numbers in every dialect. */
enum gcode_error {
    GCODE_OK = 0,
    GCODE_ERROR_NO_LETTER = 1,
    GCODE_ERROR_BAD_NUMBER = 2,
    GCODE_ERROR_NEGATIVE = 4,
    GCODE_ERROR_LINE_TOO_LONG = 11,
    GCODE_ERROR_BAD_JOG = 16,
    GCODE_ERROR_UNSUPPORTED = 20, /* Marlin's "Unknown command" */
    GCODE_ERROR_MODAL_CLASH = 21,
    GCODE_ERROR_NO_FEED = 22,
    GCODE_ERROR_NOT_INTEGER = 23,
    GCODE_ERROR_AXIS_CLASH = 24,
    GCODE_ERROR_WORD_REPEATED = 25,
    GCODE_ERROR_NO_AXIS_WORDS = 26,
    GCODE_ERROR_BAD_LINE_NUMBER = 27,
    GCODE_ERROR_VALUE_MISSING = 28,
    GCODE_ERROR_BAD_WORK_SYSTEM = 29,
    GCODE_ERROR_G53_MOTION = 30,
    GCODE_ERROR_UNWANTED_AXIS_WORDS = 31,
    GCODE_ERROR_NO_AXIS_IN_PLANE = 32,
    GCODE_ERROR_BAD_TARGET = 33,
    GCODE_ERROR_RADIUS_TOO_SMALL = 34,
    GCODE_ERROR_NO_OFFSET_IN_PLANE = 35,
    GCODE_ERROR_UNUSED_WORD = 36,
    GCODE_ERROR_TOO_LARGE = 38,
};

/* The rules of one controller. */
struct gcode_dialect;

/* A controller that takes no G-code gets a forgiving dialect, for files that are translated. */
const struct gcode_dialect *gcode_dialect_of(enum controller controller);

/* In order of their G numbers, from G17. */
enum gcode_plane {
    GCODE_PLANE_XY,
    GCODE_PLANE_ZX,
    GCODE_PLANE_YZ,
};

/* LinuxCNC's @ and ^ as written; 0 if not given. */
struct gcode_polar {
    bool has_radius;
    bool has_angle;
    double radius;
    double angle_degrees;
};

enum gcode_cycle_stage {
    CYCLE_FIRST_HOLE,
    CYCLE_NEXT_HOLE,
    CYCLE_IN_HOLE,
};

struct gcode_cycle {
    /* What a series of drilling lines keeps. */
    int motion;             /* of its last line; 0 before the first */
    double first_height_mm; /* above the work zero */
    double r_word_mm;
    double z_word_mm;
    double peck_mm;
    double dwell_s;

    /* The line that is being drilled. */
    uint32_t holes_left;
    enum gcode_cycle_stage stage;
    bool rises_first;
    struct point hole_mm;
    struct point stride_mm;
    struct gcode_polar polar;
    double retract_mm;
    double clear_mm;
    double bottom_mm;
    double reached_mm;
    int stop; /* its M0, M2 or the like, which waits for the last hole */
};

/* Plain data: copy it to try a line without keeping the result. Positions are in machine
 * coordinates; a program's are those less gcode_work_offset(). */
struct gcode_state {
    const struct gcode_dialect *dialect;
    enum reversal reverse;       /* the axes whose words are negated as they are read */
    struct position position_mm; /* after the last accepted move; set it after an abrupt stop */
    int motion;                  /* ten times the G number: 0, 10, 20, 30, 51, 800... */
    enum gcode_plane plane;
    bool inches;
    bool relative;
    bool absolute_centers; /* G90.1 */
    bool inverse_time;     /* G93 */
    double feed_mm_s;      /* 0: never set */
    bool spindle_on;
    bool has_seen_m4;
    double spindle_level; /* the last S, also while off */
    uint32_t tool;
    uint32_t work_system; /* 0 for G54 */
    struct position work_offsets_mm[GCODE_WORK_SYSTEMS];
    struct position shift_mm;      /* G92 */
    struct position stored_mm[2];  /* G28 and G30 */
    struct position kept_shift_mm; /* what G92.3 brings back */
    bool retracts_fully;           /* G98 */
    struct gcode_cycle cycle;
    bool follows_spline;
    struct point spline_lead_mm; /* the I and J that a G5 after another G5 may leave out */
};

/* As at power-up, at the origin. */
struct gcode_state gcode_state_start(const struct gcode_dialect *dialect);

/* The same for the lines that a machine is sent. They hold its controller's numbers, whereas the
 * state and the effects are in machine coordinates. */
struct gcode_state gcode_state_for(const struct machine *machine);

/* A soft reset: keeps the position and what is stored for good, and drops modes, feed and G92. */
void gcode_state_reset(struct gcode_state *state);

struct position gcode_work_offset(const struct gcode_state *state);

enum gcode_effect_kind {
    GCODE_MOVE,    /* `move`: a rapid, a line, or an arc or helix in `plane` */
    GCODE_CURVE,   /* `curve`; `move` holds its chord and feed */
    GCODE_HOME,    /* $H or Marlin's G28; `move` is a rapid to where it ends */
    GCODE_DWELL,   /* motion ends first, then `value` seconds pass, as asked for; M400 has 0 */
    GCODE_SPINDLE, /* it is switched, or its S changes while on: `is_on`, and S in `value` */
    GCODE_SERVO,   /* M280: servo `index` goes to `value` degrees, without waiting for motion */
    GCODE_TOOL,    /* M6: a change to tool `index` */
    GCODE_PAUSE,   /* M0 */
    GCODE_END,     /* M2 or M30; the state's modes have been restored */
    GCODE_OFFSETS, /* the work offset may have changed */
    GCODE_STORE,   /* a write to lasting memory: G10, G28.1 or G30.1 */
};

struct gcode_effect {
    enum gcode_effect_kind kind;
    struct move move; /* unplanned. A rapid's feed is 0, except on Marlin, where it is the last F */
    enum gcode_plane plane;
    struct position center_mm; /* of an arc; in the XY plane `move` has it too */
    double sweep_radians;      /* of an arc: positive if anticlockwise; may be several turns */
    struct curve curve;
    double value;
    bool gives_z; /* whether the line of a move gives Z */
    bool is_on;
    uint32_t index;
};

/* The point at a fraction, from 0 to 1, of a move, curve or homing effect; exact at both ends. */
struct position gcode_effect_point(const struct gcode_effect *effect, double fraction);

enum gcode_remark {
    GCODE_NO_REMARK,
    GCODE_NOT_MODELLED, /* the controller accepts a code that cannot change the drawing */
    GCODE_MISREAD,      /* it accepts the line, but not as meant: cut short, or a part ignored */
    GCODE_OMITTED, /* it accepts a code that would change the drawing, and has no effect here */
};

struct gcode_outcome {
    enum gcode_error error; /* if not GCODE_OK, the state is unchanged and there are no effects */
    enum gcode_remark remark;
    char message[GCODE_MESSAGE_CAPACITY]; /* the error or remark in plain words; ASCII */
    bool is_blank;                        /* nothing but blanks and comments */
    bool is_percent;                      /* a % line, in a dialect that has them */
    bool is_jog;                          /* GRBL's $J=, which changes only the position */
    struct gcode_effect effects[GCODE_MOST_EFFECTS]; /* in the order in which they happen */
    size_t effect_count;
};

/* Checks a whole line, and only then applies it to `state`. The text has no line end, need not be
 * terminated and may hold any bytes. Marlin's N word and checksum are skipped unchecked. Of GRBL's
 * $ commands it models $H and $J=, and accepts the others as not modelled. */
void gcode_interpret(struct gcode_state *state, const char *text, size_t length,
                     struct gcode_outcome *outcome);

/* The same within a file, whose parameters the line may read and set. */
struct parameters;
void gcode_interpret_with(struct gcode_state *state, struct parameters *parameters,
                          const char *text, size_t length, struct gcode_outcome *outcome);

/* A line with a drilling cycle gives its moves here, a few at a time. False when none are left. */
bool gcode_continue(struct gcode_state *state, struct gcode_outcome *outcome);

#endif
