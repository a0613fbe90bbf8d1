/* Mirroring, scaling, turning and aligning a drawing on its page. */
#ifndef TOOLPATH_ARRANGE_H
#define TOOLPATH_ARRANGE_H

#include "model/plan.h"

/* The extent of what leaves ink, without shapes that are only there to hide others. */
struct box arrange_extent(const struct drawing *drawing);

/* Mirrors, scales and turns the drawing as the page's settings say. The lower left corner of its
 * extent stays in place. The page's size is turned too, if that goes with the drawing. */
void arrange_in_place(struct plan *plan, struct point *page_size_mm);

/* Whether a page that the drawing has brought along goes round with a quarter turn, which has
 * left the drawing at `extent`. `is_moved_later` says that it will be fitted or aligned. */
bool arrange_turns_page(const struct plan *plan, struct point page_size_mm, struct box extent,
                        bool is_moved_later);

/* What moves `extent` to that part of `room`. */
struct point arrange_shift(struct box extent, struct box room, enum alignment alignment);

/* Scales the drawing to fill `room` if the job asks for that, and aligns it there. */
void arrange_in_room(struct plan *plan, struct box room);

#endif
