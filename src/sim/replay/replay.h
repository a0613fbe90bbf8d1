/* Replays a step stream into a dry run. It keeps its own count of each motor's position. */
#ifndef SIM_REPLAY_REPLAY_H
#define SIM_REPLAY_REPLAY_H

#include "motion/step_stream.h"
#include "sim/dry_run.h"

struct replay;

/* Returns NULL on failure. `run` is complete once STEP_END has been accepted. A fault in the
 * stream becomes a finding, and does not end it. */
struct replay *replay_create(struct dry_run *run, struct diagnostics *diagnostics);
struct step_sink replay_input(struct replay *replay);
void replay_free(struct replay *replay);

#endif
