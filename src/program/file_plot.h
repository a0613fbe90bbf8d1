/* Turns the moves of a file from another program into actions, and checks them against the
 * machine's travel. */
#ifndef PROGRAM_FILE_PLOT_H
#define PROGRAM_FILE_PLOT_H

#include "base/source.h"
#include "motion/action.h"
#include "program/bed.h"
#include "program/gcode/cleaning.h"

/* What the user says about a file. All zero says nothing. */
struct program_options {
    const char *pen_down; /* the text of --pen-down, or NULL; borrowed */
    bool has_offset;
    struct point offset_mm; /* where the file's zero lies, in machine coordinates */
    bool is_drawing;        /* so it is placed, and checked against the travel, later */
};

/* Where a file goes on the bed. The boxes may be empty. */
struct file_extent {
    struct box reach_mm; /* without the place where the machine starts */
    struct box ink_mm;
    struct point first_ink_mm;
    double drawn_mm;
};

/* The caller sets the first six members, may set the next three, and zeroes the others. The readers
 * see positions without the offset, which is added as actions are passed on. After a failure, which
 * `failed` records, further calls do nothing. */
struct file_plot {
    const struct source *source;
    const struct machine *machine;
    struct findings *findings;
    struct action_sink sink; /* takes unplanned actions */
    struct diagnostics *diagnostics;
    struct program_options options;
    enum bed_check bed_check;
    const struct line_notes *notes; /* of cleaned G-code, for the pauses that have left its text */
    double travel_z_mm;             /* if not 0, the machine follows the file's heights */

    char pen_rule[FINDING_CAPACITY]; /* how a G-code file's pen was told */
    bool failed;
    uint32_t line; /* the one being read */
    uint32_t last_outside_line;
    struct position position_mm;
    bool pen_down;
    bool pen_flows;  /* the current line changes it without a stop */
    bool has_worked; /* by moving, or by lowering the pen */
    double steps;    /* so far, roughly */
    struct file_extent extent;
    struct box fitted_mm; /* the zero, and the moves that have been found to fit */
    bool has_height;      /* likewise for Z */
    double least_z_mm;
    double most_z_mm;
    bool is_placed;      /* the machine has gone from its own origin to a place of the file */
    uint32_t noted_line; /* the last whose pause has been passed on */
    uint32_t pause_count;
    const struct layer *layer;
    ARRAY(struct layer *) layers;
};

/* The layers of the actions stay valid until this is called. */
void file_plot_free(struct file_plot *plot);

/* The rest is for the readers of each language. */

/* Fills in the position and the layer. */
void file_plot_emit(struct file_plot *plot, struct action action);

/* An arc may be at most half a turn. */
void file_plot_move(struct file_plot *plot, struct move move);

/* `lift` is the Z move that does it, or NULL. */
void file_plot_set_pen(struct file_plot *plot, bool down, const struct move *lift, double wait_s);

/* For a servo that is sent to another level than the profile's `up`. */
void file_plot_raise_to(struct file_plot *plot, double level);

/* Starts, or goes back to, the layer for a pen. A `noun` such as "tool" names it "tool 2";
 * NULL leaves it nameless. */
void file_plot_select(struct file_plot *plot, const char *noun, uint32_t pen);

#endif
