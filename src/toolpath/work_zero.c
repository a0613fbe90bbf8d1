#include "toolpath/work_zero.h"

#include "model/origin.h"

/* Keeps arcs from being fitted as if they ran along the end of the travel. */
#define BED_MARGIN_MM 1.0
#define BELOW_ZERO_MM 0.001

static struct point spot_on(enum page_spot spot, struct point size_mm)
{
    return spot == SPOT_CENTER ? point_scale(size_mm, 0.5)
                               : corner_from_bottom_left((enum corner)spot, size_mm).origin;
}

static enum page_spot zero_of(const struct page_settings *page)
{
    return page->zero.is_given ? page->zero.spot : page->origin.spot;
}

struct point work_zero_job_origin(const struct page_settings *page, struct point size_mm)
{
    return spot_on(page->origin.is_given ? page->origin.spot
                   : page->y_down        ? SPOT_TOP_LEFT
                                         : SPOT_BOTTOM_LEFT,
                   size_mm);
}

void work_zero_move_map(const struct plan *plan, struct transform *map)
{
    if (page_has_work_zero(&plan->page)) {
        const struct point zero_mm = spot_on(zero_of(&plan->page), plan->placement.page_size_mm);
        map->origin = point_subtract(map->origin, transform_point(map, zero_mm));
    }
}

/* A page without a size is as large as the travel, which says nothing about the stock. */
static bool check_stock_is_known(const struct plan *plan, struct diagnostics *diagnostics)
{
    const struct page_settings *page = &plan->page;
    const enum page_spot own =
        page->origin.is_given ? page->origin.spot : (enum page_spot)plan->machine.origin;
    return page->has_size || plan->drawing.has_page || zero_of(page) == own ||
           FAIL(diagnostics,
                "a zero at the stock's %s needs the stock's size, as the page's; or give the job "
                "\"page: {origin: %s}\" if its coordinates count from there",
                page_spot_names[zero_of(page)], page_spot_names[zero_of(page)]);
}

/* Under the stock too, as far as that goes. */
static struct point room_below(const struct plan *plan, struct box used_mm)
{
    const struct box stock_mm = transform_box(&plan->placement.page_to_machine,
                                              (struct box){{0, 0}, plan->placement.page_size_mm});
    const struct point least_mm = box_union(box_widen(used_mm, BED_MARGIN_MM), stock_mm).min;
    const struct point spare_mm = point_subtract(plan->machine.travel_mm, used_mm.max);
    return (struct point){lesser(ceil(-least_mm.x), spare_mm.x),
                          lesser(ceil(-least_mm.y), spare_mm.y)};
}

bool work_zero_lay_bed(struct plan *plan, struct diagnostics *diagnostics)
{
    struct machine *machine = &plan->machine;
    if (!page_has_work_zero(&plan->page) || !check_stock_is_known(plan, diagnostics)) {
        return !page_has_work_zero(&plan->page);
    }
    const struct point travel_mm = machine->travel_mm;
    const struct box used_mm = box_include(
        box_include(drawing_bounds(&plan->drawing), (struct point){0, 0}), machine->park_mm);
    const struct point size_mm = box_size(used_mm);
    if (machine_has_own_zero(machine) || lesser(used_mm.min.x, used_mm.min.y) > -BELOW_ZERO_MM) {
        return true;
    }
    if (size_mm.x > travel_mm.x || size_mm.y > travel_mm.y) {
        return FAIL(diagnostics,
                    "the job takes %.1f x %.1f mm with its zero and the place to park, which is "
                    "more than the travel of %.60s (%g x %g mm)",
                    size_mm.x, size_mm.y, machine->name, travel_mm.x, travel_mm.y);
    }
    machine->below_zero_mm = room_below(plan, used_mm);
    warn_at(diagnostics, (struct place){plan->name, 0, 0},
            "the job goes below zero, so only its size is checked, unless the machine has homed; "
            "its zero must lie at X %.1f to %.1f and Y %.1f to %.1f on the bed",
            0 - used_mm.min.x, travel_mm.x - used_mm.max.x, 0 - used_mm.min.y,
            travel_mm.y - used_mm.max.y);
    return true;
}
