/* From a request to another program's file that is ready to be run as it stands. */
#ifndef PIPELINE_FILES_H
#define PIPELINE_FILES_H

#include "pipeline/request.h"
#include "program/file.h"

/* Whether a file of this kind is planned, and so is for pipeline_run. */
bool pipeline_plans(const struct request *request, enum file_kind kind);

/* Finds the machine of a file whose text and kind are set, and prepares it. The machine is the
 * request's, or else a .steps file's own, or else the default. A .steps file is checked from end to
 * end, and against the machine. */
bool pipeline_prepare_file(const struct request *request, struct program_file *file,
                           struct diagnostics *diagnostics);

#endif
