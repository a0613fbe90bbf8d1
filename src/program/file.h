/* The way into a G-code, HP-GL or .steps file, for dry runs and plots alike: give it its machine,
 * prepare it, then run it as often as needed. */
#ifndef PROGRAM_FILE_H
#define PROGRAM_FILE_H

#include "program/file_kind.h"
#include "program/file_plot.h"
#include "program/steps/reader.h"

/* The caller sets the first four members, and zeroes the others. The file must not be moved. Free
 * it also on failure. */
struct program_file {
    struct source text; /* owned */
    enum file_kind kind;
    const struct machine *machine;
    struct program_options options;

    struct machine profile;  /* the machine, if one was loaded for this file */
    struct steps_file steps; /* of a .steps file, for steps_file_play */

    /* Set by preparing. */
    struct findings findings;
    char pen_rule[FINDING_CAPACITY]; /* how a G-code file's pen was told; otherwise empty */
    struct file_extent extent;
    struct line_notes notes; /* of native G-code */
    /* If there are any, `text` is HP-GL as it was sent, with a zero byte after each instruction. */
    ARRAY(uint32_t) instruction_lines;
};

/* Decodes G-code or HP-GL, makes native G-code into the lines that are sent, and reads the whole
 * file. What is wrong with it is left in `findings`. */
bool program_file_prepare(struct program_file *file, struct diagnostics *diagnostics);

/* Whether it is G-code or HP-GL that the machine's controller is sent. */
bool program_file_is_native(const struct program_file *file);

/* Whether only where it draws is kept. LinuxCNC's G-code is neither this nor native: LinuxCNC reads
 * the file by itself. */
bool program_file_is_redrawn(const struct program_file *file);

/* Passes the unplanned actions of prepared G-code or HP-GL, from ACTION_START to ACTION_END. Of
 * `plot` the caller sets the findings, the sink and the diagnostics, and nothing is left to free.
 * What is wrong with the file becomes findings; false is for failures that end the run. */
bool program_file_run(const struct program_file *file, struct file_plot *plot);

/* Leaves it all zero. */
void program_file_free(struct program_file *file);

#endif
