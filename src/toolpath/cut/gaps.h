/* Outlines that are open by a little. A beam frees them all the same, or nearly. */
#ifndef TOOLPATH_CUT_GAPS_H
#define TOOLPATH_CUT_GAPS_H

#include "toolpath/cut/cutting.h"

struct loose_nesting {
    uint32_t *depths;
    bool *is_nearly_closed; /* the contour is such an outline, or a piece of one */
};

/* As nest_depths, but a nearly closed outline holds what is inside it too. False without memory;
 * the caller frees the result either way. */
bool nest_across_gaps(struct cutting *cutting, const struct paths *contours,
                      struct loose_nesting *nesting);
void loose_nesting_free(struct loose_nesting *nesting);

#endif
