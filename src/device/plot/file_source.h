/* G-code and HP-GL from other programs, as sources. A file in the controller's own language is sent
 * as it stands, less what would upset the link. Any other is redrawn with the machine's pen. */
#ifndef DEVICE_PLOT_FILE_SOURCE_H
#define DEVICE_PLOT_FILE_SOURCE_H

#include "device/plot/source.h"
#include "program/file_kind.h"
#include "program/file_plot.h"

struct line_note {
    float duration_s;
    float drawn_mm;
    bool pauses; /* the session waits for the user after it */
    enum pause_reason pause;
};

/* The caller sets the first three members, and zeroes the others. */
struct program_file {
    struct source text; /* owned */
    enum file_kind kind;
    const struct machine *machine;

    struct findings findings;
    ARRAY(struct line_note) notes; /* of G-code, by line number */
    /* If there are any, `text` is HP-GL as it was sent, with a zero byte after each instruction. */
    ARRAY(uint32_t) instruction_lines;
};

/* Reads the whole file. What a dry run would object to is left in `findings`, for the caller to
 * judge. The file must outlive the source, and be freed also on failure. */
bool program_file_open(struct program_file *file, bool as_steps, struct plot_source *source,
                       struct diagnostics *diagnostics);
void program_file_free(struct program_file *file);

/* The rest is for the three kinds of source. */

/* Passes the file's unplanned actions, and points *line at the number of the line being read. */
bool program_file_read(const struct program_file *file, struct findings *findings,
                       struct action_sink sink, const uint32_t **line,
                       struct diagnostics *diagnostics);

struct plot_source hpgl_source_of(const struct program_file *file);
struct plot_source redrawn_source_of(const struct program_file *file, bool as_steps);

#endif
