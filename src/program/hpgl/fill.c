#include "program/hpgl/fill.h"

#include "output/hpgl.h"
#include "program/hpgl/carriage.h"
#include "program/hpgl/frame.h"
#include "program/hpgl/line_type.h"
#include "toolpath/area/hatch.h"

#define DEFAULT_THICKNESS_MM 0.3
#define LEAST_THICKNESS_MM 0.1
#define MOST_THICKNESS_MM 5.0
/* Closer lines than a plotter unit fall on each other. */
#define LEAST_SPACING 1.0
/* A region's units of work that take about as long as making one line. */
#define REGION_WORK_PER_LINE 100.0

enum fill_type_number {
    TYPE_SOLID = 1,
    TYPE_SOLID_ONE_WAY = 2,
    TYPE_HATCHED = 3,
    TYPE_CROSSED = 4,
    TYPE_SHADED = 10,
};

static void draw_paths(struct hpgl_call *call, const struct paths *paths, struct point shift)
{
    const bool is_solid = call->state->fill.kind == HPGL_FILL_SOLID;
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        const struct path path = paths_get(paths, stroke);
        call->state->line.phase = 0;
        (void)hpgl_spend(call, path_length(path) / HPGL_UNITS_PER_LINE);
        for (size_t node = 1; node < path.count && hpgl_goes_on(call); node++) {
            (is_solid ? hpgl_ink : hpgl_stroke)(call, point_add(path.nodes[node - 1].at, shift),
                                                point_add(path.nodes[node].at, shift));
        }
    }
}

static double count_crossings(const struct paths *rings, struct point direction, double spacing)
{
    double count = 0;
    for (size_t stroke = 0; stroke < rings->strokes.count; stroke++) {
        const struct path ring = paths_get(rings, stroke);
        for (size_t node = 1; node < ring.count; node++) {
            const struct point edge = point_subtract(ring.nodes[node].at, ring.nodes[node - 1].at);
            count += 1 + fabs(point_cross(direction, edge)) / spacing;
        }
    }
    return count;
}

/* One line passes through the anchor, which the hatching's own grid would put between two. */
static void hatch(struct hpgl_call *call, const struct paths *rings, struct hatch_settings settings)
{
    const struct point direction = transform_rotation(settings.angle_degrees).x_axis;
    const struct point shift =
        point_subtract(call->state->fill.anchor,
                       point_scale(point_perpendicular(direction), settings.spacing_mm / 2));
    const struct transform to_grid = transform_translation(point_scale(shift, -1));
    struct paths shifted = {0};
    struct paths lines = {0};
    if (!hpgl_spend(call, count_crossings(rings, direction, settings.spacing_mm))) {
        return;
    }
    for (size_t stroke = 0; stroke < rings->strokes.count; stroke++) {
        paths_add_path(&shifted, paths_get(rings, stroke), false);
    }
    paths_transform(&shifted, 0, &to_grid);
    hatch_rings(&shifted, &settings, &lines);
    if (hpgl_check_memory(call, !lines.failed)) {
        draw_paths(call, &lines, shift);
    }
    paths_free(&shifted);
    paths_free(&lines);
}

static double spacing_of(const struct hpgl_state *state)
{
    const struct hpgl_fill_type *fill = &state->fill;
    if (fill->kind == HPGL_FILL_SOLID) {
        return HPGL_UNITS_PER_MM *
               (fill->pen_thickness_mm > 0 ? fill->pen_thickness_mm : DEFAULT_THICKNESS_MM);
    }
    return greater(LEAST_SPACING,
                   fill->spacing > 0 ? fill->spacing : point_length(hpgl_span(state)) / 100);
}

/* A solid area is edged too, or its parts that are thinner than the pen could vanish. */
static void fill_rings(struct hpgl_call *call, const struct paths *rings)
{
    const struct hpgl_fill_type *fill = &call->state->fill;
    struct hatch_settings settings = {spacing_of(call->state), fill->angle_degrees,
                                      .link = fill->kind == HPGL_FILL_SOLID};
    hatch(call, rings, settings);
    if (fill->kind == HPGL_FILL_CROSSED) {
        settings.angle_degrees += 90;
        hatch(call, rings, settings);
    } else if (fill->kind == HPGL_FILL_SOLID) {
        draw_paths(call, rings, (struct point){0, 0});
    }
    hpgl_lift(call);
}

/* Hatching goes by the even-odd rule, so it is given the outline of what is wound round. */
static void fill_wound(struct hpgl_call *call, const struct paths *rings)
{
    const int64_t allowed = (int64_t)(HPGL_MOST_LINES * REGION_WORK_PER_LINE);
    int64_t work_left = allowed;
    struct paths outline = {0};
    struct region *region = region_create();
    outline.failed = region == NULL;
    if (region != NULL) {
        region_set_budget(region, &work_left);
        outline.failed = !region_add(region, rings, 0, rings->strokes.count, FILL_NONZERO);
    }
    if (!outline.failed) {
        region_intersect(region, region, &outline);
    }
    if (hpgl_spend(call, (double)(allowed - work_left) / REGION_WORK_PER_LINE) &&
        hpgl_check_memory(call, !outline.failed)) {
        fill_rings(call, &outline);
    }
    region_free(region);
    paths_free(&outline);
}

void hpgl_fill(struct hpgl_call *call, enum fill_rule rule)
{
    const struct hpgl_workspace *workspace = call->state->workspace;
    struct paths rings = {0};
    if (call->state->fill.kind == HPGL_FILL_PATTERNED) {
        hpgl_report(call, HPGL_OMITTED, "fills with a shade or a pattern, which is left out");
        return;
    }
    if (workspace == NULL || !hpgl_spend(call, (double)workspace->polygon.count)) {
        return;
    }
    for (size_t index = 0; index < workspace->polygon.count; index++) {
        const struct hpgl_vertex *vertex = &workspace->polygon.items[index];
        if (vertex->edge == HPGL_EDGE_NONE) {
            paths_move_to(&rings, vertex->at);
        } else {
            paths_line_to(&rings, vertex->at);
        }
    }
    if (hpgl_check_memory(call, !rings.failed) && rings.strokes.count > 0) {
        (rule == FILL_NONZERO ? fill_wound : fill_rings)(call, &rings);
    }
    paths_free(&rings);
}

void hpgl_fill_polygon(struct hpgl_call *call)
{
    hpgl_fill(call, hpgl_choice(call, 0) == 1 ? FILL_NONZERO : FILL_EVEN_ODD);
}

/* The spacing and the angle stay unless they are given. */
void hpgl_set_fill_type(struct hpgl_call *call)
{
    struct hpgl_fill_type *fill = &call->state->fill;
    const int type = hpgl_count(call) > 0 ? hpgl_choice(call, 0) : TYPE_SOLID;
    if (type < TYPE_SOLID || type > TYPE_CROSSED) {
        fill->kind = type == TYPE_SHADED && hpgl_choice(call, 1) >= 100 ? HPGL_FILL_SOLID
                                                                        : HPGL_FILL_PATTERNED;
    } else if (hpgl_require(call, hpgl_parameter(call, 1, 0) >= 0)) {
        fill->kind = type == TYPE_HATCHED   ? HPGL_FILL_HATCHED
                     : type == TYPE_CROSSED ? HPGL_FILL_CROSSED
                                            : HPGL_FILL_SOLID;
        fill->angle_degrees =
            fmod(hpgl_parameter(call, 2, hpgl_count(call) > 0 ? fill->angle_degrees : 0), 360);
        if (hpgl_count(call) > 1 && type > TYPE_SOLID_ONE_WAY) {
            fill->spacing =
                lesser(hpgl_parameter(call, 1, 0) * fabs(hpgl_user_scale(call).x), INT32_MAX);
        }
    }
}

void hpgl_set_pen_thickness(struct hpgl_call *call)
{
    call->state->fill.pen_thickness_mm =
        clamp(hpgl_parameter(call, 0, DEFAULT_THICKNESS_MM), LEAST_THICKNESS_MM, MOST_THICKNESS_MM);
}

void hpgl_set_fill_anchor(struct hpgl_call *call)
{
    const struct point anchor =
        hpgl_count(call) > 0 ? hpgl_place(call, hpgl_pair(call, 0), false) : (struct point){0, 0};
    if (hpgl_check_range(call, anchor)) {
        call->state->fill.anchor = anchor;
    }
}
