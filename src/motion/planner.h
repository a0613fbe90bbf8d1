/* Look-ahead speed planning: a stage that fills in the speeds and times of actions. */
#ifndef MOTION_PLANNER_H
#define MOTION_PLANNER_H

#include "motion/action.h"

struct planner;

/* Returns NULL on failure. The machine must outlive the planner. */
struct planner *planner_create(const struct machine *machine, struct action_sink next,
                               struct diagnostics *diagnostics);

/* Takes unplanned actions, from ACTION_START to ACTION_END. Motion flows on from one action into
 * the next where the controller would not stop, so an action may reach `next` some calls later,
 * and its layer and path must stay valid until the end. One with a course goes on at once. */
struct action_sink planner_input(struct planner *planner);

void planner_free(struct planner *planner);

#endif
