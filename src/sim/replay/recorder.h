/* Keeps as much of a replay as the dry run's `recording` asks for. All return false without
 * memory. */
#ifndef SIM_REPLAY_RECORDER_H
#define SIM_REPLAY_RECORDER_H

#include "motion/step_stream.h"
#include "sim/dry_run.h"

/* The bits of a tick that move the pen across the paper. */
#define PAPER_MOTORS 3U

/* Starts a trace, to which vertices and ticks are then added. */
bool record_trace(struct dry_run *run, struct trace trace);
bool record_vertex(struct dry_run *run, struct point at_mm, uint64_t time_us);
bool record_ticks(struct dry_run *run, const struct step_event *event);

bool record_curves(struct dry_run *run, struct path path, uint32_t layer);

#endif
