/* Peels ink down to lines of one cell, keeping its holes, its pieces and the tips of its lines. */
#ifndef PICTURE_TRACE_THINNING_H
#define PICTURE_TRACE_THINNING_H

#include "picture/trace/mask.h"

/* The mask has been measured. Replaces `left` by the cells that stay. False without memory. */
bool thin_mask(struct mask *mask, struct cell_list *left);

/* For when cells of those lines have been removed from the mask. */
void thin_again(struct mask *mask, struct cell_list *left);

#endif
