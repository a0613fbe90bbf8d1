/* Cutting strokes into dashes, each a part of the same curves. */
#ifndef INPUT_SVG_DASHES_H
#define INPUT_SVG_DASHES_H

#include "geom/paths.h"

struct dash_pattern {
    const double *lengths; /* dash, gap, dash, gap; none negative */
    size_t count;          /* even */
    double period;         /* their sum, above 0 */
    double offset;         /* how far into the pattern each stroke starts */
};

/* The length of a stroke, exactly as dashes_add will measure it. */
double dashes_measure(struct path path);

/* At least as many dashes as a stroke of this length gives. It may be infinite. */
double dashes_most(const struct dash_pattern *pattern, double length);

/* A dash of no length is a dot. The caller checks dashes_most first, and dashes->failed after. */
void dashes_add(const struct dash_pattern *pattern, struct path path, struct paths *dashes);

#endif
