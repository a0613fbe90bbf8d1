#include "toolpath/cut/choice.h"

#include "toolpath/cut/nest.h"

enum {
    /* Measuring across so many directions falls short by under 0.004%. */
    WIDTH_DIRECTIONS = 180
};

struct choosing {
    const struct cutting *cutting;
    struct point directions[WIDTH_DIRECTIONS];
};

static double greatest_width(const struct choosing *choosing, struct path contour)
{
    double width_mm = 0;
    for (size_t direction = 0; direction < WIDTH_DIRECTIONS; direction++) {
        double low = HUGE_VAL;
        double high = -HUGE_VAL;
        for (size_t node = 0; node < contour.count; node++) {
            const double along = point_dot(contour.nodes[node].at, choosing->directions[direction]);
            low = lesser(low, along);
            high = greater(high, along);
        }
        width_mm = greater(width_mm, high - low);
    }
    return width_mm;
}

static bool is_of_kind(const struct cutting *cutting, enum contour_kind kind, struct path contour,
                       uint32_t depth)
{
    const bool is_closed = path_is_closed(contour);
    /* A hole that is hollowed out keeps its islands. */
    const enum cut_operation operation = cutting->cut->operation;
    const bool is_hole =
        operation == CUT_POCKET || operation == CUT_VCARVE ? depth > 0 : depth % 2 == 1;
    switch (kind) {
    case CONTOURS_CIRCLES:
        return contour_is_circle(cutting, contour, &(struct point){0, 0}, &(double){0});
    case CONTOURS_POINTS:
        return contour.count == 1;
    case CONTOURS_OPEN:
        return contour.count > 1 && !is_closed;
    case CONTOURS_CLOSED:
        return is_closed;
    case CONTOURS_HOLES:
        return is_closed && is_hole;
    case CONTOURS_OUTLINES:
        return is_closed && !is_hole;
    case CONTOURS_ALL:
        break;
    }
    return true;
}

/* A circle of 6 mm is neither under nor over 6, however it was flattened. */
static bool matches(const struct choosing *choosing, const struct contour_choice *choice,
                    struct path contour, uint32_t depth)
{
    if (!is_of_kind(choosing->cutting, choice->kind, contour, depth)) {
        return false;
    }
    if (choice->under_mm == 0 && choice->over_mm == 0) {
        return true;
    }
    const double slack_mm = choosing->cutting->polygons.tolerance_mm;
    const double width_mm = greatest_width(choosing, contour);
    return (choice->under_mm == 0 || width_mm < choice->under_mm - slack_mm) &&
           (choice->over_mm == 0 || width_mm > choice->over_mm + slack_mm);
}

static bool is_chosen(const struct choosing *choosing, struct path contour, uint32_t depth)
{
    const struct cut_settings *cut = choosing->cutting->cut;
    return (!cut->only.is_given || matches(choosing, &cut->only, contour, depth)) &&
           (!cut->except.is_given || !matches(choosing, &cut->except, contour, depth));
}

/* Without the contour around it, a hole would be taken for a part. That is right if the one around
 * it was only the edge of the sheet, so the job has to say. */
static bool check_sides(struct cutting *cutting, const uint32_t *former_depths)
{
    const struct cut_settings *cut = cutting->cut;
    if (!cut_keeps_to_a_side(cut) ||
        (cut->operation != CUT_PROFILE && cut->operation != CUT_LASER)) {
        return true;
    }
    uint32_t *depths = nest_depths(cutting, &cutting->contours);
    if (depths == NULL) {
        return FAIL_MEMORY(cutting->diagnostics);
    }
    struct spots turned = {0};
    struct spots kept = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        if (path_is_closed(contour)) {
            spots_add(depths[index] % 2 == former_depths[index] % 2 ? &kept : &turned, cutting,
                      box_center(path_bounds(contour)));
        }
    }
    free(depths);
    if (turned.count > 0 && !cut->has_side) {
        return FAIL(cutting->diagnostics,
                    "layer \"%.60s\": the contour around the one at %s is left out, so say which "
                    "\"side\" to cut on: inside for a hole, outside for a part",
                    cutting->layer->name, turned.text);
    }
    if (kept.count > 0 && turned.count > 0) {
        spots_warn(cut->side == SIDE_INSIDE ? &kept : &turned, cutting,
                   "both holes and parts are chosen, and the tool is on the other side of the line",
                   " than in the whole drawing; cut them in separate layers");
    }
    return true;
}

bool choose_contours(struct cutting *cutting)
{
    const struct cut_settings *cut = cutting->cut;
    if (!cut->only.is_given && !cut->except.is_given) {
        return true;
    }
    uint32_t *depths = nest_depths(cutting, &cutting->contours);
    if (depths == NULL) {
        return FAIL_MEMORY(cutting->diagnostics);
    }
    struct choosing choosing = {.cutting = cutting};
    for (int index = 0; index < WIDTH_DIRECTIONS; index++) {
        choosing.directions[index] = transform_rotation(180.0 * index / WIDTH_DIRECTIONS).x_axis;
    }
    struct paths chosen = {0};
    size_t tab_count = 0;
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        const bool is_tab = contour.count == 1 && cut->tabs.at_points;
        if (is_tab || is_chosen(&choosing, contour, depths[index])) {
            tab_count += is_tab;
            depths[chosen.strokes.count] = depths[index];
            paths_add_path(&chosen, contour, false);
        }
    }
    paths_free(&cutting->contours);
    cutting->contours = chosen;
    const bool done =
        paths_check(&chosen, cutting->diagnostics) &&
        (chosen.strokes.count > tab_count ||
         FAIL(cutting->diagnostics, "layer \"%.60s\": \"%s\" leaves no contour to cut",
              cutting->layer->name, cut->only.is_given ? "only" : "except")) &&
        check_sides(cutting, depths);
    free(depths);
    return done;
}
