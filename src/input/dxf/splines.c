/* Splines, by their control points or else by the points that they pass through. */
#include "input/dxf/entities.h"

#include "geom/nurbs.h"
#include "geom/spline.h"

enum {
    CODE_FIT_POINT = 11,
    CODE_START_TANGENT = 12,
    CODE_END_TANGENT = 13,
    CODE_KNOT = 40,
    CODE_WEIGHT = 41,
    CODE_DEGREE = 71,
    SPLINE_CLOSED_OR_PERIODIC = 1 | 2,
};

/* A closed spline's ends differ by rounding error if the gap is under this share of its size. */
#define CLOSING_SHARE 1e-7

/* A spline that is marked as closed, and whose gap is over this share, was not written as a loop.
 */
#define UNWRAPPED_SHARE 1e-3

struct spline_data {
    ARRAY(struct point) controls;
    ARRAY(struct point) fit_points;
    ARRAY(double) knots;
    ARRAY(double) weights;         /* in the file's order */
    ARRAY(double) nearest_weights; /* for each control point, the weight written after it, or 1 */
};

static bool take_group(struct spline_data *data, const struct spline_source *source, size_t index,
                       const struct view *view)
{
    const struct group *group = &source->groups.groups[index];
    if (group->code == CODE_POINT) {
        return ARRAY_PUSH(&data->controls,
                          view_point(view, record_vector_at(&source->groups, index))) &&
               ARRAY_PUSH(&data->nearest_weights, 1);
    }
    if (group->code == CODE_FIT_POINT) {
        const struct point at = view_point(view, record_vector_at(&source->groups, index));
        return (data->fit_points.count > 0 && point_equal(ARRAY_LAST(&data->fit_points), at)) ||
               ARRAY_PUSH(&data->fit_points, at);
    }
    if (group->code == source->weight_code) {
        if (data->nearest_weights.count > 0) {
            ARRAY_LAST(&data->nearest_weights) = group->number;
        }
        return ARRAY_PUSH(&data->weights, group->number);
    }
    return group->code != CODE_KNOT || ARRAY_PUSH(&data->knots, group->number);
}

/* LibreCAD writes a closed spline as its control points alone, with the knots of an open one. What
 * it shows is the even, periodic spline of those points. */
static void replace_by_loop(struct entity *entity, const struct nurbs *nurbs, struct paths *paths)
{
    const struct spline loop = {.points = nurbs->points,
                                .count = nurbs->count,
                                .degree = nurbs->degree,
                                .ends = SPLINE_PERIODIC};
    bool is_polynomial = true;
    for (size_t index = 1; nurbs->weights != NULL && index < nurbs->count; index++) {
        is_polynomial = is_polynomial && nurbs->weights[index] == nurbs->weights[0];
    }
    if (is_polynomial && (loop.degree == 2 || loop.degree == 3) &&
        loop.count >= spline_fewest_points(&loop)) {
        paths_truncate(paths, paths->strokes.count - 1);
        paths_add_spline(paths, &loop);
        return;
    }
    paths_close(paths);
    if (loop.degree > 1) {
        remarks_add(entity->remarks, entity->record,
                    "a closed spline's ends do not meet, and are joined by a line");
    }
}

static void settle_ends(struct entity *entity, const struct nurbs *nurbs, bool is_closed,
                        struct paths *paths)
{
    const struct path path = paths_get(paths, paths->strokes.count - 1);
    const double size = point_length(box_size(path_bounds(path)));
    const double gap = point_distance(path_start(path), path_end(path));
    if (gap <= CLOSING_SHARE * size) {
        ARRAY_LAST(&paths->nodes).at = path_start(path);
    } else if (is_closed && gap <= UNWRAPPED_SHARE * size) {
        paths_close(paths);
    } else if (is_closed) {
        replace_by_loop(entity, nurbs, paths);
    }
}

static void add_by_controls(struct entity *entity, const struct spline_source *source,
                            const struct spline_data *data, struct paths *paths)
{
    const struct nurbs nurbs = {
        .degree = record_integer(&source->groups, source->degree_code, 3),
        .points = data->controls.items,
        .weights = data->weights.count == data->controls.count || data->weights.count == 0
                       ? data->weights.items
                       : data->nearest_weights.items,
        .count = data->controls.count,
        .knots = data->knots.items,
        .knot_count = data->knots.count,
    };
    const size_t first_stroke = paths->strokes.count;
    const enum nurbs_fault fault = paths_add_nurbs(paths, &nurbs, 0);
    if (fault != NURBS_FINE) {
        remarks_add(entity->remarks, entity->record, "a spline is left out: %s",
                    nurbs_fault_text(fault));
    } else if (!paths->failed && paths->strokes.count == first_stroke + 1) {
        settle_ends(entity, &nurbs, source->is_closed, paths);
    }
}

static void add_through_points(const struct spline_source *source, const struct spline_data *data,
                               const struct view *view, struct paths *paths)
{
    const struct record *groups = &source->groups;
    struct spline spline = {
        .points = data->fit_points.items,
        .count = data->fit_points.count,
        .degree = 3,
        .ends = source->is_closed ? SPLINE_PERIODIC : SPLINE_NATURAL,
        .is_through = true,
        .spacing = SPLINE_CHORD,
        .start_tangent =
            point_normalize(view_vector(view, record_vector(groups, CODE_START_TANGENT))),
        .end_tangent = point_normalize(view_vector(view, record_vector(groups, CODE_END_TANGENT))),
    };
    if (spline.count < spline_fewest_points(&spline)) {
        spline.ends = SPLINE_NATURAL;
    }
    if (spline.count >= spline_fewest_points(&spline)) {
        paths_add_spline(paths, &spline);
    } else {
        paths_move_to(paths, spline.points[0]);
    }
}

bool dxf_add_spline(struct entity *entity, const struct spline_source *source,
                    const struct view *view, struct paths *paths)
{
    struct spline_data data = {0};
    bool has_memory = true;
    for (size_t index = 1; has_memory && index < source->groups.count; index++) {
        has_memory = take_group(&data, source, index, view);
    }
    if (has_memory && data.controls.count == 0 && data.fit_points.count > 0) {
        add_through_points(source, &data, view, paths);
    } else if (has_memory) {
        add_by_controls(entity, source, &data, paths);
    }
    ARRAY_FREE(&data.controls);
    ARRAY_FREE(&data.fit_points);
    ARRAY_FREE(&data.knots);
    ARRAY_FREE(&data.weights);
    ARRAY_FREE(&data.nearest_weights);
    return has_memory;
}

static bool is_level(const struct record *record, double elevation)
{
    for (size_t index = 1; index < record->count; index++) {
        if (record->groups[index].code == CODE_FIT_POINT + CODE_Z_OFFSET &&
            record->groups[index].number != elevation) {
            return false;
        }
    }
    return true;
}

/* The curve through fit points depends on their distances, so it is found before a block's uneven
 * scale changes them. */
bool dxf_draw_spline(struct entity *entity, struct diagnostics *diagnostics)
{
    const struct record *record = entity->record;
    const struct spline_source source = {
        *record, CODE_DEGREE, CODE_WEIGHT,
        (record_integer(record, CODE_FLAGS, 0) & SPLINE_CLOSED_OR_PERIODIC) != 0};
    const double elevation = record_vector(record, CODE_FIT_POINT).z;
    const bool is_fitted_flat = !record_find(record, CODE_POINT) && is_level(record, elevation);
    const struct view from_above = {.plane = TRANSFORM_IDENTITY};
    if (!dxf_add_spline(entity, &source, is_fitted_flat ? &from_above : entity->view,
                        entity->paths)) {
        return FAIL_MEMORY(diagnostics);
    }
    if (is_fitted_flat) {
        const struct transform plane = view_plane_at(entity->view, elevation);
        paths_transform(entity->paths, 0, &plane);
    }
    return true;
}
