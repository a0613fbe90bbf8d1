/* Where a field crosses a level, by marching squares. */
#ifndef PICTURE_TRACE_ISOLINES_H
#define PICTURE_TRACE_ISOLINES_H

#include "picture/field.h"
#include "picture/trace/chain.h"

/* Returns false to stop. */
typedef bool isoline_visitor(const struct point_chain *loop, void *user);

/* Visits each closed loop round what is above the level, which is on its left. Where that reaches
 * the field's edge, the loop runs exactly along the edge. False without memory, or if stopped. */
bool isolines_trace(const struct field *field, double level, isoline_visitor *visit, void *user);

/* Positive if it goes anticlockwise. */
double isoline_area(const struct point_chain *loop);

#endif
