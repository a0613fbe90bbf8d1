#include "input/dxf/depth.h"

/* Of a width to a length, below which something counts as a line. */
#define THINNEST 1e-6

static void remark(struct remarks *remarks, const struct record *record, struct point along)
{
    const char *plane = "an upright plane";
    if (fabs(along.y) < THINNEST * fabs(along.x)) {
        plane = "the XZ plane";
    } else if (fabs(along.x) < THINNEST * fabs(along.y)) {
        plane = "the YZ plane";
    }
    remarks_add(
        remarks, record,
        "a sketch lies in %s, so it is seen edge-on and becomes a line; turn it into the XY "
        "plane in your CAD program",
        plane);
}

static void note_height(struct depth_watch *watch, const struct record *record, double z)
{
    if (watch->first == NULL) {
        watch->first = record;
        watch->first_z = z;
    }
    watch->has_depth = watch->has_depth || fabs(z - watch->first_z) > THINNEST;
}

static void note_heights(struct depth_watch *watch, const struct record *record)
{
    if (record_is(record, "LINE")) {
        note_height(watch, record, record_vector(record, CODE_POINT).z);
        note_height(watch, record, record_vector(record, CODE_SECOND_POINT).z);
        return;
    }
    const int last_code = record_is(record, "3DFACE") ? CODE_POINT + 3 : CODE_SECOND_POINT;
    for (size_t index = 1; index < record->count; index++) {
        if (record->groups[index].code >= CODE_POINT && record->groups[index].code <= last_code) {
            note_height(watch, record, record_vector_at(record, index).z);
        }
    }
}

void depth_watch_entity(struct depth_watch *watch, const struct entity *entity)
{
    const struct record *record = entity->record;
    const bool is_in_world = record_is(record, "LINE") || record_is(record, "SPLINE") ||
                             record_is(record, "3DFACE") || record_is(record, "POINT");
    if (is_in_world && !watch->has_depth) {
        note_heights(watch, record);
    }
    for (const struct record *vertex = record + 1; !watch->has_depth && record_is(vertex, "VERTEX");
         vertex++) {
        note_height(watch, record, record_vector(vertex, CODE_POINT).z);
    }
    const struct transform plane = is_in_world
                                       ? entity->view->plane
                                       : view_of_object(entity->view, record_normal(record)).plane;
    const struct point along =
        point_dot(plane.x_axis, plane.x_axis) > point_dot(plane.y_axis, plane.y_axis)
            ? plane.x_axis
            : plane.y_axis;
    if (fabs(transform_determinant(&plane)) < THINNEST * point_dot(along, along)) {
        remark(entity->remarks, record, along);
        watch->has_remarked = true;
    }
}

void depth_watch_drawing(const struct depth_watch *watch, const struct drawing *drawing,
                         struct remarks *remarks)
{
    if (!watch->has_depth || watch->has_remarked || drawing->layers.count == 0) {
        return;
    }
    const struct box bounds = drawing_bounds(drawing);
    const struct point rising = box_size(bounds);
    const struct point falling = {rising.x, -rising.y};
    const double slack = THINNEST * point_dot(rising, rising);
    bool is_rising = true;
    bool is_falling = true;
    for (size_t layer = 0; layer < drawing->layers.count; layer++) {
        const struct paths *paths = &drawing->layers.items[layer].paths;
        for (size_t index = 0; index < paths->nodes.count && (is_rising || is_falling); index++) {
            const struct point at =
                point_subtract(paths->nodes.items[index].at, box_center(bounds));
            is_rising = is_rising && fabs(point_cross(rising, at)) <= slack;
            is_falling = is_falling && fabs(point_cross(falling, at)) <= slack;
        }
    }
    if (is_rising || is_falling) {
        remark(remarks, watch->first, rising);
    }
}
