/* A stage that steps planned actions through the core and gives each tick its time. */
#ifndef MOTION_STEP_TIMER_H
#define MOTION_STEP_TIMER_H

#include "model/plan.h"
#include "motion/step_stream.h"

struct step_timer;

/* Returns NULL on failure. The machine must outlive the timer. */
struct step_timer *step_timer_create(const struct machine *machine, struct step_sink next,
                                     struct diagnostics *diagnostics);
struct action_sink step_timer_input(struct step_timer *timer);
void step_timer_free(struct step_timer *timer);

/* Runs a prepared job through a step timer. */
bool step_timer_run_plan(const struct plan *plan, struct step_sink sink,
                         struct diagnostics *diagnostics);

#endif
