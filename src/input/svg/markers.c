#include "input/svg/clip.h"
#include "input/svg/scan.h"

#define DEFAULT_MARKER_SIZE 3.0

enum marker_turn {
    TURN_FIXED,
    TURN_WITH_PATH,
    TURN_AGAINST_PATH,
};

/* A <marker>, ready to be put on the vertices of one shape. */
struct marker {
    uint32_t element;
    struct scope scope;
    struct box viewport;
    struct transform content_to_viewport;
    struct transform viewport_to_vertex; /* before it is turned */
    enum marker_turn turn;
    struct point direction; /* for TURN_FIXED */
};

static void read_orientation(struct reader *reader, enum marker_position position,
                             struct marker *marker)
{
    const char *text = attribute_of(reader, marker->element, SVG_ORIENT);
    double angle_degrees = 0;
    if (is_keyword(text, "auto")) {
        marker->turn = TURN_WITH_PATH;
    } else if (is_keyword(text, "auto-start-reverse")) {
        marker->turn = position == MARKER_START ? TURN_AGAINST_PATH : TURN_WITH_PATH;
    } else if (text != NULL && scan_angle(skip_space(text), &angle_degrees) == NULL) {
        reader_note_value(reader, marker->element, NOTE_BAD_VALUE, SVG_ORIENT, text);
    }
    marker->direction = transform_rotation(angle_degrees).x_axis;
}

/* False if the marker has no area. */
static bool read_placement(struct reader *reader, const struct scope *shape, struct marker *marker)
{
    const uint32_t element = marker->element;
    struct scope *scope = &marker->scope;
    struct point size = {
        reader_length(reader, element, scope, SVG_MARKER_WIDTH, DEFAULT_MARKER_SIZE), 0};
    size.y = reader_length(reader, element, scope, SVG_MARKER_HEIGHT, DEFAULT_MARKER_SIZE);
    if (!(size.x > 0 && size.y > 0)) {
        return false;
    }
    marker->viewport = (struct box){{0, 0}, size};
    struct box view_box;
    if (!reader_view_box(reader, element, &view_box)) {
        view_box = marker->viewport;
    }
    marker->content_to_viewport = view_box_transform(
        view_box, attribute_of(reader, element, SVG_PRESERVE_ASPECT_RATIO), marker->viewport);
    const struct point tip = transform_point(
        &marker->content_to_viewport, reader_point(reader, element, scope, SVG_REF_X, SVG_REF_Y));
    const double scale =
        is_keyword(attribute_of(reader, element, SVG_MARKER_UNITS), "userspaceonuse")
            ? 1
            : shape->style.stroke_width;
    marker->viewport_to_vertex =
        (struct transform){{scale, 0}, {0, scale}, point_scale(tip, -scale)};
    return true;
}

static struct point direction_at(const struct marker *marker, const struct path_vertex *vertex)
{
    if (marker->turn == TURN_FIXED) {
        return marker->direction;
    }
    struct point direction = point_normalize(point_add(vertex->incoming, vertex->outgoing));
    if (point_length(direction) == 0) {
        direction = point_length(vertex->incoming) > 0 ? point_perpendicular(vertex->incoming)
                                                       : (struct point){1, 0};
    }
    return point_scale(direction, marker->turn == TURN_AGAINST_PATH ? -1 : 1);
}

static bool place_marker(struct reader *reader, const struct marker *marker,
                         const struct path_vertex *vertex)
{
    const struct point direction = direction_at(marker, vertex);
    const struct transform frame = {direction, point_perpendicular(direction), vertex->at};
    struct scope scope = marker->scope;
    struct clip clip = {0};
    scope.transform =
        transform_then(transform_then(marker->viewport_to_vertex, frame), scope.transform);
    clip_start_viewport(&scope, marker->viewport, &clip);
    scope.transform = transform_then(marker->content_to_viewport, scope.transform);
    const bool succeeded = reader_spend(reader, marker->element, WORK_OF_ELEMENT, 0) &&
                           walk_children(reader, marker->element, &scope);
    clip_end(reader, &clip);
    return succeeded;
}

static bool draw_position(struct reader *reader, uint32_t element, const struct scope *scope,
                          const struct path_vertices *vertices, enum marker_position position)
{
    const size_t last = vertices->count - 1;
    const size_t starts[MARKER_POSITIONS] = {0, 1, last};
    const size_t ends[MARKER_POSITIONS] = {1, last, last + 1};
    const char *reference = scope->style.markers[position];
    if (reference == NULL || starts[position] >= ends[position]) {
        return true;
    }
    struct marker marker = {.element = reader_follow(reader, element, SVG_MARKER_START + position,
                                                     reference, TAG_MARKER),
                            .scope = *scope};
    if (marker.element == NO_ELEMENT) {
        return true;
    }
    marker.scope.context_fill = style_fill(scope);
    marker.scope.context_stroke = style_stroke(scope);
    if (!style_apply_in_place(reader, marker.element, &marker.scope)) {
        return false;
    }
    read_orientation(reader, position, &marker);
    if (marker.scope.own.is_transparent || !read_placement(reader, scope, &marker)) {
        return true;
    }
    if (!walk_open(reader, marker.element, element)) {
        return false;
    }
    bool succeeded = true;
    for (size_t index = starts[position]; succeeded && index < ends[position]; index++) {
        succeeded = place_marker(reader, &marker, &vertices->items[index]);
    }
    walk_close(reader, marker.element, element);
    return succeeded;
}

bool markers_draw(struct reader *reader, uint32_t element, const struct scope *scope,
                  const struct path_vertices *vertices)
{
    return draw_position(reader, element, scope, vertices, MARKER_START) &&
           draw_position(reader, element, scope, vertices, MARKER_MID) &&
           draw_position(reader, element, scope, vertices, MARKER_END);
}
