/* Tells the files that can be plotted apart. */
#ifndef PROGRAM_FILE_KIND_H
#define PROGRAM_FILE_KIND_H

#include "base/source.h"

enum file_kind {
    FILE_JOB, /* a YAML job or a drawing, and whatever is none of the others */
    FILE_GCODE,
    FILE_HPGL,
    FILE_STEPS,
};

/* By the name's extension, or else by how the file starts. */
enum file_kind file_kind_of(const struct source *source);

/* Turns G-code or HP-GL that was saved as UTF-16 or UTF-32 into the bytes that a controller reads,
 * and drops a byte-order mark. Any other file keeps its bytes, which the controller would get. */
bool file_decode_program(struct source *source, struct diagnostics *diagnostics);

#endif
