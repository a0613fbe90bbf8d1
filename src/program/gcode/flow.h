/* Which line comes next: LinuxCNC's subroutines, conditions and loops. */
#ifndef PROGRAM_GCODE_FLOW_H
#define PROGRAM_GCODE_FLOW_H

#include "program/gcode/cursor.h"
#include "program/gcode/parameters.h"

struct flow;

/* NULL without memory. */
struct flow *flow_create(void);
void flow_free(struct flow *flow);

struct parameters *flow_parameters(const struct flow *flow);

/* Whether an O word has steered yet. */
bool flow_has_steered(const struct flow *flow);

/* Runs the cursor's line, which is an O word, and moves the cursor to where the program goes on.
 * False if it is rejected, after which nothing says where that is. */
bool flow_run(struct flow *flow, struct line_cursor *cursor, const struct gcode_state *state,
              struct gcode_outcome *outcome);

#endif
