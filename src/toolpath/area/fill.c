#include "toolpath/area/fill.h"

#include "toolpath/area/concentric.h"
#include "toolpath/area/hatch.h"

/* At a fifth of a second for each, this many would take over ten days to plot. */
#define MOST_LINES 5e6
#define MOST_RINGS_IN_A_SHAPE 5e3
/* What a ring costs to work out, in lines. */
#define RING_COST 25

static bool check_shape_size(const struct layer *layer, const struct layer_shape *shape,
                             double *line_count, struct diagnostics *diagnostics)
{
    const struct box bounds = layer_shape_bounds(shape);
    if (!box_contains(box_widen((struct box){{0, 0}, {0, 0}}, POLYGON_REACH_MM), bounds)) {
        return FAIL(diagnostics, "layer \"%s\": a filled shape reaches over %.0f m from the page",
                    layer->name, POLYGON_REACH_MM / 1000);
    }
    const double spacing_mm = shape->fill.spacing_mm;
    double ring_count = 0;
    if (shape->fill.pattern == PATTERN_CONCENTRIC) {
        ring_count = lesser(box_size(bounds).x, box_size(bounds).y) / 2 / spacing_mm;
        *line_count += RING_COST * ring_count;
    }
    /* Each line meets the edge twice, and the edge crosses them at any angle. */
    const double directions = shape->fill.pattern == PATTERN_CROSS_HATCH ? 2 : 1;
    for (size_t index = 0; index < shape->stroke_count; index++) {
        const double edge_mm = path_length(paths_get(shape->paths, shape->first_stroke + index));
        *line_count += directions * edge_mm / spacing_mm / M_PI;
    }
    return (*line_count <= MOST_LINES && ring_count <= MOST_RINGS_IN_A_SHAPE) ||
           FAIL(diagnostics,
                "layer \"%s\": filling at a spacing of %g mm would take too many lines (the limits "
                "are %.0f million in all and %.0f rings in a shape); give a wider `spacing`",
                layer->name, spacing_mm, MOST_LINES / 1e6, MOST_RINGS_IN_A_SHAPE);
}

bool fill_check_size(const struct drawing *drawing, struct diagnostics *diagnostics)
{
    double line_count = 0;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
            if (shape.fill.pattern != PATTERN_NONE &&
                !check_shape_size(layer, &shape, &line_count, diagnostics)) {
                return false;
            }
        }
    }
    return true;
}

static void fill_area(struct polygons *polygons, const GEOSGeometry *area,
                      const struct fill_settings *fill, struct paths *lines)
{
    if (fill->pattern == PATTERN_CONCENTRIC) {
        concentric_fill(polygons, area, fill->spacing_mm, fill->link, lines);
        return;
    }
    struct paths rings = {0};
    polygon_add_rings(polygons, area, &rings);
    struct hatch_settings hatch = {fill->spacing_mm, fill->angle_degrees, fill->link};
    hatch_rings(&rings, &hatch, lines);
    if (fill->pattern == PATTERN_CROSS_HATCH) {
        hatch.angle_degrees += 90;
        hatch_rings(&rings, &hatch, lines);
    }
    paths_free(&rings);
}

/* An outline is itself the first ring of a concentric fill, unless the user says otherwise. */
static double inset_of(const struct layer_shape *shape)
{
    const struct fill_settings *fill = &shape->fill;
    const bool follows_outline =
        fill->pattern == PATTERN_CONCENTRIC && shape->is_outlined && !fill->has_inset;
    return follows_outline ? fill->spacing_mm : fill->inset_mm;
}

bool fill_shape(struct polygons *polygons, const struct layer_shape *shape, struct thin_parts *thin,
                struct paths *lines)
{
    GEOSGeometry *area = polygon_from_strokes(polygons, shape->paths, shape->first_stroke,
                                              shape->stroke_count, shape->fill.rule);
    const size_t part_count = polygon_part_count(polygons, area);
    const double inset_mm = inset_of(shape);
    for (size_t index = 0; index < part_count && !polygons->failed; index++) {
        const GEOSGeometry *part = polygon_part(polygons, area, index);
        const size_t before = lines->strokes.count;
        GEOSGeometry *inner = inset_mm == 0 ? NULL : polygon_offset(polygons, part, -inset_mm);
        fill_area(polygons, inset_mm == 0 ? part : inner, &shape->fill, lines);
        polygon_free(polygons, inner);
        if (lines->strokes.count > before) {
            continue;
        }
        if (thin->count++ == 0) {
            thin->first_mm = polygon_inner_point(polygons, part);
        }
        if (!shape->is_outlined) {
            polygon_add_rings(polygons, part, lines);
        }
    }
    polygon_free(polygons, area);
    return part_count > 0;
}
