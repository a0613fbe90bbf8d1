/* Putting the drawing on its page, and the page on the machine. */
#ifndef TOOLPATH_PLACE_H
#define TOOLPATH_PLACE_H

#include "model/job.h"

/* Settles the page, sets job->placement and fits the drawing if the job asks for that. The drawing
 * stays in page coordinates. */
bool place_on_page(struct job *job, struct diagnostics *diagnostics);

/* The page less its margins, once placed. */
struct box place_margin_box(const struct job *job);

#endif
