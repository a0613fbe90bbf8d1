/* The tables that set the controllers apart. Private to the interpreter. */
#ifndef PROGRAM_GCODE_DIALECT_H
#define PROGRAM_GCODE_DIALECT_H

#include "program/gcode/interpreter.h"

enum {
    LONGEST_LINE = 255
};

enum syntax {
    SYNTAX_WORDS,   /* any words in any order; blanks and case mean nothing */
    SYNTAX_COMMAND, /* one command in capitals, then its parameters; the rest is ignored */
};

struct gcode_dialect {
    const char *name;
    unsigned family; /* its bit in the table of codes */
    enum syntax syntax;
    const char *letters; /* those that may carry a value */
    size_t longest_line;
    bool counts_comments;  /* whether blanks and comments count towards that length */
    int digits_read;       /* 0: all */
    bool single_precision; /* which decides whether a half circle's R is large enough */
    bool has_percent_lines;
    bool has_real_time_bytes;
    bool has_dollar_commands;
    bool has_expressions; /* and parameters, O words and polar words */
    bool is_lenient;      /* it reads exponents, nested comments and Marlin's messages */
    bool checks_comments;
    bool is_fussy;       /* about what others let pass: K in an XY arc, G53 under G91, a late N */
    bool checks_words;   /* whether a word that no code uses is an error */
    bool arcs_need_axes; /* even a full circle */
    bool arcs_have_turns;
    bool has_tool_table; /* and so more forms of G10 */
    bool g80_gives_way;  /* to another motion code on its line, as in "G0 G80" */
    int work_systems;
    int highest_tool;        /* 0: no limit */
    int highest_line_number; /* likewise */
    int first_motion;
    double first_feed_mm_s;
    double dwell_unit_s;        /* of the P word */
    double radius_allowance_mm; /* end radii may always differ by this, and never by 100 times it */
    double radius_slack_mm;     /* how much R may lack of half the chord */
};

/* A line may hold one code of each group. */
enum code_group {
    GROUP_ACTION, /* the codes that set no mode */
    GROUP_MOTION,
    GROUP_PLANE,
    GROUP_DISTANCE,
    GROUP_CENTERS,
    GROUP_FEED_MODE,
    GROUP_UNITS,
    GROUP_CUTTER,
    GROUP_TOOL_LENGTH,
    GROUP_WORK_SYSTEM,
    GROUP_BLENDING,
    GROUP_RETRACT,
    GROUP_SPINDLE_MODE,
    GROUP_STOP,
    GROUP_TOOL,
    GROUP_SPINDLE,
    GROUP_COOLANT,
    GROUP_OTHER,
    GROUP_COUNT
};

/* Numbers are ten times those written. A row stands for those from `first` to `last`: every whole
 * code if `first` is whole, and every tenth otherwise. */
struct code_range {
    char letter;
    int first;
    int last;
    enum code_group group;
    unsigned families;
    bool takes_axes;
    const char *not_modelled; /* what it does, if a dry run leaves that out */
};

enum {
    G0 = 0,
    G1 = 10,
    G2 = 20,
    G3 = 30,
    G4 = 40,
    G5 = 50,
    G5_1 = 51,
    G10 = 100,
    G17 = 170,
    G20 = 200,
    G28 = 280,
    G28_1 = 281,
    G30 = 300,
    G30_1 = 301,
    G52 = 520,
    G53 = 530,
    G54 = 540,
    G59 = 590,
    G73 = 730,
    G74 = 740,
    G80 = 800,
    G81 = 810,
    G82 = 820,
    G83 = 830,
    G84 = 840,
    G85 = 850,
    G86 = 860,
    G89 = 890,
    G90_1 = 901,
    G91 = 910,
    G92 = 920,
    G92_1 = 921,
    G92_2 = 922,
    G92_3 = 923,
    G93 = 930,
    G98 = 980,
    M0 = 0,
    M1 = 10,
    M2 = 20,
    M4 = 40,
    M5 = 50,
    M6 = 60,
    M30 = 300,
    M73 = 730,
    M280 = 2800,
    M400 = 4000,
};

/* NULL if the dialect has no such code. A NULL dialect stands for any. */
const struct code_range *dialect_find_code(const struct gcode_dialect *dialect, char letter,
                                           int number);

/* Whether leaving out this code, which is not modelled, would change the drawing. */
bool dialect_code_draws(const struct code_range *range);

#endif
