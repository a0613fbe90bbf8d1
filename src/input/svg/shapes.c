#include "base/utf8.h"
#include "input/svg/reader.h"
#include "input/svg/scan.h"

enum {
    PATH_EXCERPT_BYTES = 16
};

static void trace_data(struct reader *reader, uint32_t element, enum path_syntax syntax,
                       struct path_vertices *vertices)
{
    const char *data = attribute_of(reader, element, syntax == PATH_COMMANDS ? SVG_D : SVG_POINTS);
    struct path_data_error error;
    if (data == NULL || path_data_trace(data, syntax, &reader->outline, vertices, &error) ||
        is_keyword(data, "none")) {
        return;
    }
    const char *rest = data + error.offset;
    reader->work_left -= WORK_OF_WARNING;
    notes_add(&reader->notes, "shapes are drawn only up to the error in their data",
              element_at(reader, element)->offset,
              *rest == '\0' ? "%s at the end%.*s" : "%s at \"%.*s\"", error.reason,
              utf8_excerpt_length(rest, PATH_EXCERPT_BYTES), rest);
}

static void trace_line(struct reader *reader, uint32_t element, const struct scope *scope,
                       struct path_vertices *vertices)
{
    const struct point from = reader_point(reader, element, scope, SVG_X1, SVG_Y1);
    const struct point to = reader_point(reader, element, scope, SVG_X2, SVG_Y2);
    paths_move_to(&reader->outline, from);
    paths_line_to(&reader->outline, to);
    if (vertices != NULL) {
        const struct point direction = point_normalize(point_subtract(to, from));
        if (!ARRAY_PUSH(vertices, (struct path_vertex){.at = from, .outgoing = direction}) ||
            !ARRAY_PUSH(vertices, (struct path_vertex){.at = to, .incoming = direction})) {
            reader->outline.failed = true;
        }
    }
}

/* Either radius stands for both. They are negative if neither is given. */
static struct point read_radii(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const double x = reader_length(reader, element, scope, SVG_RX, -1);
    const double y = reader_length(reader, element, scope, SVG_RY, -1);
    return (struct point){x < 0 ? y : x, y < 0 ? x : y};
}

/* These two return false for a shape without a size. */
static bool trace_ellipse(struct reader *reader, uint32_t element, const struct scope *scope,
                          struct point radii)
{
    const struct point center = reader_point(reader, element, scope, SVG_CX, SVG_CY);
    if (radii.x == 0 && radii.y == 0) {
        paths_move_to(&reader->outline, center);
        return true;
    }
    if (radii.x <= 0 || radii.y <= 0) {
        return false;
    }
    /* Starts at the right and turns towards +y, which is where dashes count from. */
    static const struct point corners[] = {{1, 1},   {0, 1},  {-1, 1}, {-1, 0},
                                           {-1, -1}, {0, -1}, {1, -1}, {1, 0}};
    const struct transform frame = {{radii.x, 0}, {0, radii.y}, center};
    paths_move_to(&reader->outline, transform_point(&frame, corners[COUNT_OF(corners) - 1]));
    for (size_t index = 0; index < COUNT_OF(corners); index += 2) {
        const struct curve quarter = {2,
                                      {center, transform_point(&frame, corners[index]),
                                       transform_point(&frame, corners[index + 1])},
                                      {1, M_SQRT1_2, 1, 1}};
        paths_curve_to(&reader->outline, &quarter);
    }
    return true;
}

static bool trace_rectangle(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const struct point corner = reader_point(reader, element, scope, SVG_X, SVG_Y);
    const struct point size = reader_point(reader, element, scope, SVG_WIDTH, SVG_HEIGHT);
    if (size.x <= 0 || size.y <= 0) {
        return false;
    }
    const struct box box = {corner, point_add(corner, size)};
    paths_add_rectangle(&reader->outline, box, read_radii(reader, element, scope));
    return true;
}

static bool trace_by_tag(struct reader *reader, uint32_t element, const struct scope *scope,
                         struct path_vertices *vertices)
{
    switch (element_at(reader, element)->tag) {
    case TAG_CIRCLE: {
        const double radius = reader_length(reader, element, scope, SVG_R, -1);
        return trace_ellipse(reader, element, scope, (struct point){radius, radius});
    }
    case TAG_ELLIPSE:
        return trace_ellipse(reader, element, scope, read_radii(reader, element, scope));
    case TAG_RECT:
        return trace_rectangle(reader, element, scope);
    case TAG_LINE:
        trace_line(reader, element, scope, vertices);
        return true;
    case TAG_POLYLINE:
        trace_data(reader, element, PATH_OPEN_POINTS, vertices);
        return true;
    case TAG_POLYGON:
        trace_data(reader, element, PATH_CLOSED_POINTS, vertices);
        return true;
    default:
        trace_data(reader, element, PATH_COMMANDS, vertices);
        return true;
    }
}

bool shape_is_one(enum svg_tag tag)
{
    return tag == TAG_PATH || tag == TAG_LINE || tag == TAG_POLYLINE || tag == TAG_POLYGON ||
           tag == TAG_CIRCLE || tag == TAG_ELLIPSE || tag == TAG_RECT;
}

void shape_trace(struct reader *reader, uint32_t element, const struct scope *scope,
                 struct path_vertices *vertices)
{
    paths_truncate(&reader->outline, 0);
    if (!trace_by_tag(reader, element, scope, vertices)) {
        reader_note(reader, element, "shapes without a size are left out");
    }
}

bool shape_draw(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const struct style *style = &scope->style;
    if (style->is_hidden && scope->purpose != FOR_MEASURING) {
        reader->hidden_count++;
        return true;
    }
    const bool has_markers =
        scope->purpose == FOR_DRAWING &&
        (style->markers[MARKER_START] != NULL || style->markers[MARKER_MID] != NULL ||
         style->markers[MARKER_END] != NULL);
    struct path_vertices vertices = {0};
    shape_trace(reader, element, scope, has_markers ? &vertices : NULL);
    if (has_markers && vertices.count == 0 && reader->outline.strokes.count > 0) {
        reader_note(reader, element, "markers are not drawn on rectangles, circles and ellipses");
    }
    const bool is_line = element_at(reader, element)->tag == TAG_LINE;
    /* A path without paint is a common way to place markers, and deserves no warning. */
    const bool only_places_markers = vertices.count > 0 && !reader->outline.failed &&
                                     style_stroke(scope).kind == PAINT_NONE &&
                                     (is_line || style_fill(scope).kind == PAINT_NONE);
    const bool succeeded =
        (only_places_markers ||
         paint_outline(reader, element, scope, is_line ? OUTLINE_OF_LINE : OUTLINE_OF_AREA)) &&
        (vertices.count == 0 || markers_draw(reader, element, scope, &vertices));
    ARRAY_FREE(&vertices);
    return succeeded;
}
