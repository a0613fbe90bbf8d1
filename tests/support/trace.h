/* Polylines that stand for true curves and for what a machine was told, to compare the two. None of
 * the product's geometry is used. Free a trace with ARRAY_FREE. */
#ifndef SUPPORT_TRACE_H
#define SUPPORT_TRACE_H

#include "geom/paths.h"

/* How far a trace may be from its curve. */
#define TRACE_ERROR_MM 0.0002

struct trace {
    ARRAY_OF(struct point);
};

void trace_add(struct trace *trace, struct point point);
void trace_add_path(struct trace *trace, struct path path);

/* Continues the trace. `turn` is 1 for anticlockwise and -1 for clockwise, and an arc that ends at
 * its start is a full turn. */
void trace_add_arc(struct trace *trace, struct point center, struct point end, int turn);

double trace_length(const struct trace *trace);

/* Fails the test if a point of either trace is further than `limit_mm` from the other. */
void assert_traces_match(const struct trace *first, const struct trace *second, double limit_mm);

#endif
