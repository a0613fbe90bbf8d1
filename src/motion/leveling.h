/* A stage that makes Z follow a height map. */
#ifndef MOTION_LEVELING_H
#define MOTION_LEVELING_H

#include "model/plan.h"
#include "motion/fitter.h"

/* The members are private. */
struct leveling {
    const struct plan *plan;
    struct action_sink next;
    struct motor_frame frame;
    double narrowest_cell_mm;
    double z_mm; /* where the corrected moves have left the tool */
    struct moves moves;
};

/* Returns the sink to pass unplanned actions to, which is `next` itself if the job has no map. The
 * tool follows the surface while it is down, and its moves are then the truth, so actions lose
 * their path. Travel stays level, at a pen.up that preparing the job has raised above the whole
 * map. */
struct action_sink leveling_start(struct leveling *leveling, const struct plan *plan,
                                  struct action_sink next);
void leveling_free(struct leveling *leveling);

#endif
