/* The time that an HP-GL plotter spends waiting for its serial line. */
#ifndef OUTPUT_HPGL_PACING_H
#define OUTPUT_HPGL_PACING_H

#include "model/plan.h"
#include "motion/action.h"

/* What it takes to send so many bytes of instructions, with the driver's own questions. */
double hpgl_sending_time_s(const struct machine *machine, size_t byte_count);

/* As program_run. On an HP-GL machine, each action starts later by what has been waited for by its
 * end. */
bool program_run_paced(const struct plan *plan, struct action_sink sink,
                       struct diagnostics *diagnostics);

#endif
