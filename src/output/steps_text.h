/* Timed steps as CSV. */
#ifndef OUTPUT_STEPS_TEXT_H
#define OUTPUT_STEPS_TEXT_H

#include "base/writer.h"
#include "model/plan.h"

/* Writes "time_us,m1,m2,m3,pen", then a row for the start and one for each tick or pen change. */
bool steps_text_write_plan(const struct plan *plan, struct writer *writer,
                           struct diagnostics *diagnostics);

#endif
