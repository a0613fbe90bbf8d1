/* Putting the drawing on its page, and the page on the machine. */
#ifndef TOOLPATH_PLACE_H
#define TOOLPATH_PLACE_H

#include "model/plan.h"

/* Settles the page, sets plan->placement and arranges the drawing as the job asks. The drawing
 * stays in page coordinates. */
bool place_on_page(struct plan *plan, struct diagnostics *diagnostics);

/* Whether a page of this size would be laid on the machine's sheet. Any other page is only a frame
 * for the drawing, and one with an offset has been placed by the user. */
bool place_takes_for_sheet(const struct plan *plan, struct point page_size_mm);

/* The page less its margins, once placed. */
struct box place_margin_box(const struct plan *plan);

/* Where `bounds`, in machine coordinates, would be with a quarter turn or an alignment. The plan
 * must have had neither, and no fit, clip or tiles. */
struct box place_otherwise(const struct plan *plan, struct box bounds, bool turns,
                           enum alignment alignment);

#endif
