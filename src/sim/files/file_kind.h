/* Tells the files that can be plotted apart. */
#ifndef SIM_FILES_FILE_KIND_H
#define SIM_FILES_FILE_KIND_H

#include "base/source.h"

enum file_kind {
    FILE_JOB, /* a YAML job or a drawing, and whatever is none of the others */
    FILE_GCODE,
    FILE_HPGL,
    FILE_STEPS,
};

/* By the name's extension, or else by how the file starts. */
enum file_kind file_kind_of(const struct source *source);

#endif
