/* The way into a G-code, HP-GL or .steps file, for dry runs and plots alike: open it, prepare it,
 * then run it as often as needed. */
#ifndef PROGRAM_FILE_H
#define PROGRAM_FILE_H

#include "pipeline/request.h"
#include "program/file_kind.h"
#include "program/file_plot.h"
#include "program/gcode/cleaning.h"
#include "program/steps/reader.h"

enum program_use {
    PROGRAM_FOR_PLOT,
    PROGRAM_FOR_DRY_RUN, /* which takes the file as it is written */
};

/* The caller sets the first three members, and zeroes the others. The file must not be moved. Free
 * it also on failure. */
struct program_file {
    struct source text; /* owned */
    enum file_kind kind;
    enum program_use use;

    const struct machine *machine;  /* G-code or HP-GL that is given one need not be opened */
    struct program_options options; /* from the request */
    struct machine profile;         /* the one that was loaded, if any */
    struct steps_file steps;        /* of a .steps file, for steps_file_play */

    /* Only for a plot. */
    struct findings findings;
    struct line_notes notes; /* of native G-code */
    /* If there are any, `text` is HP-GL as it was sent, with a zero byte after each instruction. */
    ARRAY(uint32_t) instruction_lines;
};

/* Finds the machine: the request's, or else a .steps file's own, or else the default. A .steps file
 * is checked from end to end, and against the machine. */
bool program_file_open(struct program_file *file, const struct request *request,
                       struct diagnostics *diagnostics);

/* Decodes G-code or HP-GL. For a plot it also cleans native G-code, and reads the whole file: what
 * a dry run would object to is left in `findings`, for the caller to judge. */
bool program_file_prepare(struct program_file *file, struct diagnostics *diagnostics);

/* Whether it is G-code or HP-GL that the machine's controller can be sent. */
bool program_file_is_native(const struct program_file *file);

/* Passes the unplanned actions of prepared G-code or HP-GL, from ACTION_START to ACTION_END. Of
 * `plot` the caller sets the findings, the sink and the diagnostics, and nothing is left to free.
 * What is wrong with the file becomes findings; false is for failures that end the run. */
bool program_file_run(const struct program_file *file, struct file_plot *plot);

/* Leaves it all zero. */
void program_file_free(struct program_file *file);

#endif
