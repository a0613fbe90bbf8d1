/* The runs of a scanned picture, which are straight strokes in the order of burning. */
#ifndef MODEL_SCAN_H
#define MODEL_SCAN_H

#include "geom/paths.h"

static inline struct point scan_heading(struct path run)
{
    return point_normalize(point_subtract(path_end(run), path_start(run)));
}

/* Whether the next run lies further on in the same row. */
static inline bool scan_goes_on(struct path run, struct path next)
{
    const double slack_mm = 1e-4;
    const struct point heading = scan_heading(run);
    const struct point gap = point_subtract(path_start(next), path_end(run));
    return point_dot(heading, gap) > -slack_mm && fabs(point_cross(heading, gap)) < slack_mm &&
           point_dot(heading, scan_heading(next)) > 1 - slack_mm * slack_mm;
}

#endif
