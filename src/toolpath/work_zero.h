/* Jobs whose zero is a corner or the centre of the stock, which is their page. */
#ifndef TOOLPATH_WORK_ZERO_H
#define TOOLPATH_WORK_ZERO_H

#include "model/plan.h"

static inline bool page_has_work_zero(const struct page_settings *page)
{
    return page->zero.is_given || page->origin.is_given;
}

/* In page coordinates, on a page of this size: where the job's own coordinates count from. */
struct point work_zero_job_origin(const struct page_settings *page, struct point size_mm);

/* Shifts a map from the page to the machine, so that the zero that the job asks for is 0,0. */
void work_zero_move_map(const struct plan *plan, struct transform *map);

/* For a drawing in machine coordinates. If it goes below a zero that the job has asked for, only
 * its size can be checked, and the plan's machine gets a bed that lies under it. */
bool work_zero_lay_bed(struct plan *plan, struct diagnostics *diagnostics);

#endif
