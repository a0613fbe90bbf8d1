/* Tells ink from paper. */
#ifndef PICTURE_TRACE_MARKS_H
#define PICTURE_TRACE_MARKS_H

#include "picture/style.h"

enum mark_kind {
    MARKS_LINES,
    MARKS_AREAS,
};

struct marks {
    /* Positive in ink, and 0 at its edge. It has the picture's cells, each 1 by 1 in size. */
    struct field excess;
    double sure_excess; /* a mark that nowhere reaches this is dirt or grain */
    double blur;        /* the sigma that has taken out the noise */
    double softness;    /* of an area's edges, as the sigma of the blur that would give it */
    double jitter;      /* how far pixels and noise still move an edge */
};

/* False without memory. Free `excess` also then. */
bool marks_find(const struct style_input *input, enum mark_kind kind, struct marks *marks);

#endif
