/* .steps files: a plot's timed steps and the machine they are for. The format is in
 * docs/internals/formats.md. */
#ifndef OUTPUT_STEPS_WRITER_H
#define OUTPUT_STEPS_WRITER_H

#include "base/writer.h"
#include "model/plan.h"

bool steps_file_write_plan(const struct plan *plan, struct writer *writer,
                           struct diagnostics *diagnostics);

#endif
