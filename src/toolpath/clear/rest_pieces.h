/* What is left for a smaller tool: the rings of an ordinary pocket, but only where that tool sticks
 * out of what the larger one has cleared. */
#ifndef TOOLPATH_CLEAR_REST_PIECES_H
#define TOOLPATH_CLEAR_REST_PIECES_H

#include "toolpath/cut/waste.h"

/* All zero is empty. */
struct rest_pieces {
    /* In the direction of the cut. One that is not closed starts and ends in cleared space. The
     * `shape` of each is the number of its ring, which is 0 along the wall. */
    struct paths paths;
    struct region *room;
    struct region *cleared; /* where the tool's centre can be without cutting */
};

void rest_pieces_find(struct cutting *cutting, const struct waste *waste,
                      struct rest_pieces *pieces);
void rest_pieces_free(struct rest_pieces *pieces);

#endif
