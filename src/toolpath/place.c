#include "toolpath/place.h"

#include "model/origin.h"

/* Far beyond any drawing, and small enough that products of coordinates stay finite. */
#define LARGEST_COORDINATE_MM 1e12

/* An extent below this is a dot's rounding error, and must not be blown up to fill the page. */
#define SMALLEST_EXTENT_MM 1e-9

/* Drawings state their paper in whole pixels or points, or in rounded inches. */
#define SHEET_SLACK_MM 1.0

static struct point settle_page_size(const struct plan *plan)
{
    struct point size_mm = plan->machine.travel_mm;
    if (plan->page.has_size) {
        size_mm = plan->page.size_mm;
    } else if (plan->drawing.has_page) {
        size_mm = plan->drawing.page_size_mm;
    }
    const bool must_turn =
        (plan->page.orientation == ORIENTATION_LANDSCAPE && size_mm.x < size_mm.y) ||
        (plan->page.orientation == ORIENTATION_PORTRAIT && size_mm.x > size_mm.y);
    return must_turn ? (struct point){size_mm.y, size_mm.x} : size_mm;
}

bool place_takes_for_sheet(const struct plan *plan, struct point page_size_mm)
{
    const struct point misfit = point_subtract(page_size_mm, plan->machine.sheet.size_mm);
    return machine_has_sheet(&plan->machine) && (plan->page.has_size || plan->drawing.has_page) &&
           !plan->page.has_offset && greater(fabs(misfit.x), fabs(misfit.y)) <= SHEET_SLACK_MM;
}

/* An axis that starts from the top or the right runs against the page's. Reversing it about the
 * page, never about the drawing, keeps the picture upright and in the same place for any job. */
static struct transform page_to_machine(const struct plan *plan)
{
    struct transform map =
        corner_from_bottom_left(plan->machine.origin, plan->placement.page_size_mm);
    map.origin = point_add(map.origin, plan->placement.offset_mm);
    return map;
}

struct box place_margin_box(const struct plan *plan)
{
    return box_widen((struct box){{0, 0}, plan->placement.page_size_mm}, -plan->page.margin_mm);
}

static bool check_coordinates(const struct drawing *drawing, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        for (size_t node = 0; node < layer->paths.nodes.count; node++) {
            const struct point at = layer->paths.nodes.items[node].at;
            if (!(fabs(at.x) + fabs(at.y) <= LARGEST_COORDINATE_MM)) {
                return FAIL(diagnostics, "layer \"%.60s\" has a coordinate beyond %g mm",
                            layer->name, LARGEST_COORDINATE_MM);
            }
        }
    }
    return true;
}

static bool leaves_ink(const struct drawing *drawing, const struct layer *layer,
                       const struct stroke *stroke)
{
    const struct shape *shape = &drawing->shapes.items[stroke->shape];
    const struct fill_settings *fill =
        shape->fill != 0 ? &drawing->fills.items[shape->fill - 1] : &layer->settings.fill;
    return !shape->is_area_only || fill->pattern != PATTERN_NONE;
}

/* Leaves out shapes that are only there to hide others. */
static struct box drawn_extent(const struct drawing *drawing)
{
    bool has_areas = false;
    for (size_t index = 0; index < drawing->shapes.count; index++) {
        has_areas = has_areas || drawing->shapes.items[index].is_area_only;
    }
    if (!has_areas) {
        return drawing_bounds(drawing);
    }
    struct box extent = BOX_EMPTY;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
            if (leaves_ink(drawing, layer, &layer->paths.strokes.items[stroke])) {
                extent = box_union(extent, path_bounds(paths_get(&layer->paths, stroke)));
            }
        }
    }
    return extent;
}

static void fit_into(struct plan *plan, struct box room)
{
    const struct box extent = drawn_extent(&plan->drawing);
    if (box_is_empty(extent)) {
        return;
    }
    const struct point size = box_size(extent);
    if (greater(size.x, size.y) > SMALLEST_EXTENT_MM) {
        plan->placement.scale = 1 / greater(size.x / box_size(room).x, size.y / box_size(room).y);
    }
    struct transform map = transform_scaling(plan->placement.scale, plan->placement.scale);
    map.origin = point_subtract(box_center(room), transform_vector(&map, box_center(extent)));
    drawing_transform(&plan->drawing, &map);
}

bool place_on_page(struct plan *plan, struct diagnostics *diagnostics)
{
    const struct point size_mm = settle_page_size(plan);
    const bool is_sheet = place_takes_for_sheet(plan, size_mm);
    plan->placement = (struct placement){.page_size_mm = size_mm,
                                         .is_sheet = is_sheet,
                                         .offset_mm = is_sheet ? plan->machine.sheet.offset_mm
                                                               : plan->page.offset_mm,
                                         .scale = 1};
    plan->placement.page_to_machine = page_to_machine(plan);
    if (!(size_mm.x + size_mm.y <= LARGEST_COORDINATE_MM)) {
        return FAIL(diagnostics, "the page is larger than %g mm", LARGEST_COORDINATE_MM);
    }
    if (plan->page.margin_mm > 0 && 2 * plan->page.margin_mm >= lesser(size_mm.x, size_mm.y)) {
        return FAIL(diagnostics, "a margin of %g mm leaves no room on a page of %g x %g mm",
                    plan->page.margin_mm, size_mm.x, size_mm.y);
    }
    if (!check_coordinates(&plan->drawing, diagnostics)) {
        return false;
    }
    if (plan->page.y_down) {
        const struct transform lift = transform_translation((struct point){0, size_mm.y});
        drawing_transform(&plan->drawing, &lift);
    }
    if (plan->page.fit) {
        fit_into(plan, place_margin_box(plan));
    }
    return true;
}
