#include "toolpath/relief/relief.h"

#include "model/picture.h"
#include "model/solid.h"
#include "toolpath/area/shapes.h"
#include "toolpath/relief/work.h"

/* Of the cut's tolerance for geometry. */
#define ERROR_SHARE 0.8

enum {
    FRAME_NODES = 5,
    LEVEL_LIMIT = 2000
};

/* In page coordinates, with its top at 0. */
static bool add_solid(struct relief *relief, const struct solid *solid, struct path frame)
{
    struct cutting *cutting = relief->cutting;
    const struct mesh *mesh = &solid->mesh;
    const struct transform map = solid_placement(solid, frame);
    const double scale = sqrt(fabs(transform_determinant(&map)));
    const double top = mesh_extent_of(mesh).max.z;
    if (!mesh_check(mesh, (double)relief->terrain.facets.count, cutting->diagnostics)) {
        return false;
    }
    for (size_t triangle = 0; triangle < mesh->triangles.count && cutting_is_sound(cutting);
         triangle++) {
        struct facet facet;
        for (size_t corner = 0; corner < 3; corner++) {
            const struct vector at = mesh_corner(mesh, triangle, corner);
            const struct point place =
                transform_point(&map, vector_xy(camera_project(&solid->camera, at)));
            facet.corners[corner] = (struct vector){place.x, place.y, scale * (at.z - top)};
        }
        (void)cutting_require(cutting, ARRAY_PUSH(&relief->terrain.facets, facet));
    }
    relief->has_parts |= mesh->part > 1;
    return true;
}

static bool add_solids(struct relief *relief, struct paths *frames)
{
    const struct drawing *drawing = &relief->cutting->plan->drawing;
    for (struct layer_shape shape = {0};
         layer_next_shape(drawing, relief->cutting->layer, &shape);) {
        const uint32_t number = drawing->shapes.items[shape.index].solid;
        const struct path frame = paths_get(shape.paths, shape.first_stroke);
        if (number == 0) {
            continue;
        }
        if (!(frame.count == FRAME_NODES ||
              FAIL(relief->cutting->diagnostics, "a relief cannot be clipped or hidden")) ||
            !add_solid(relief, drawing->solids.items[number - 1], frame)) {
            return false;
        }
        const struct transform placement = picture_placement(frame);
        paths_add_path(frames, frame, transform_determinant(&placement) < 0);
    }
    return relief->terrain.facets.count > 0 || !cutting_is_sound(relief->cutting) ||
           FAIL(relief->cutting->diagnostics, "the relief has lost its solid");
}

/* All of the tool stays inside a boundary. Without one, it goes just far enough round the solids'
 * extent to form their sides. */
static bool find_area(struct relief *relief, const struct paths *frames)
{
    struct cutting *cutting = relief->cutting;
    struct polygons *polygons = &cutting->polygons;
    const bool is_bounded = cutting->contours.strokes.count > 0;
    const struct paths *outlines = is_bounded ? &cutting->contours : frames;
    for (size_t index = 0; index < outlines->strokes.count; index++) {
        if (!path_is_closed(paths_get(outlines, index))) {
            return FAIL(cutting->diagnostics,
                        "the other shapes of a relief are its boundary, and must be closed");
        }
    }
    const double radius_mm = relief->tool.radius_mm;
    const double around_mm = radius_mm + cutting->cut->allowance_mm +
                             1.25 * cutting->cut->finish_mm + 4 * polygons->tolerance_mm;
    GEOSGeometry *whole = polygon_from_strokes(polygons, outlines, 0, outlines->strokes.count,
                                               is_bounded ? FILL_EVEN_ODD : FILL_NONZERO);
    GEOSGeometry *area = polygon_offset(polygons, whole, is_bounded ? -radius_mm : around_mm);
    struct paths rings = {0};
    polygon_add_rings(polygons, area, &rings);
    relief->area = region_create();
    const bool is_empty = rings.strokes.count == 0;
    (void)cutting_require(
        cutting, relief->area != NULL && !rings.failed &&
                     region_add(relief->area, &rings, 0, rings.strokes.count, FILL_NONZERO));
    polygon_free(polygons, whole);
    polygon_free(polygons, area);
    paths_free(&rings);
    return !is_empty || !cutting_is_sound(cutting) ||
           FAIL(cutting->diagnostics, "the tool does not fit into the relief's boundary");
}

static bool check_size(const struct relief *relief)
{
    const struct cut_settings *cut = relief->cutting->cut;
    const struct point size = box_size(region_box(relief->area));
    const double levels = cut->depth_mm / cut->step_down_mm;
    const double points = size.x * size.y / lesser(cut->tool_mm / 4, 0.5) *
                          (1 / cut->stepover_mm + levels / cut->tool_mm);
    return (levels <= LEVEL_LIMIT && points <= MOST_TOOLPATH_NODES) ||
           FAIL(relief->cutting->diagnostics,
                "a relief of %.0f x %.0f x %.0f mm is over the limit of %d million points or %d "
                "levels "
                "with this tool; give it a larger tool or stepover, or check its \"units\"",
                size.x, size.y, cut->depth_mm, MOST_TOOLPATH_NODES / 1000000, LEVEL_LIMIT);
}

/* Reliefs before this one have their toolpaths already. Returns whether one has cut here. */
static bool cut_earlier_layers(struct relief *relief)
{
    const struct cutting *cutting = relief->cutting;
    bool has_any = false;
    for (const struct layer *layer = cutting->plan->drawing.layers.items; layer < cutting->layer;
         layer++) {
        if (layer->settings.cut.operation == CUT_RELIEF &&
            box_overlaps(paths_bounds(&layer->paths), region_box(relief->area))) {
            block_cut_layer(&relief->block, layer);
            has_any = true;
        }
    }
    return has_any;
}

static bool is_last_here(const struct cutting *cutting)
{
    const struct layer *last = &ARRAY_LAST(&cutting->plan->drawing.layers);
    bool is_last = true;
    for (const struct layer *layer = cutting->layer + 1; is_last && layer <= last; layer++) {
        is_last = layer->settings.cut.operation != CUT_RELIEF ||
                  !box_overlaps(paths_bounds(&layer->paths), paths_bounds(&cutting->layer->paths));
    }
    return is_last;
}

static void carve(struct relief *relief)
{
    struct cutting *cutting = relief->cutting;
    const struct relief_settings *settings = &cutting->cut->relief;
    const struct offset_surface surface = offset_surface_of(
        relief, cutting->cut->allowance_mm, ERROR_SHARE * cutting->polygons.tolerance_mm);
    const bool is_roughed = cut_earlier_layers(relief);
    const bool roughs = settings->has_roughing
                            ? settings->roughs
                            : !is_roughed || settings->finishing == FINISHING_NONE;
    relief->knows_block = roughs || is_roughed;
    if (!relief->knows_block) {
        warn_at(
            cutting->diagnostics, cut_place(cutting->plan, cutting->layer),
            "layer \"%.60s\" goes to its full depth at once, so all of it must have been roughed",
            cutting->layer->name);
    }
    if (roughs) {
        relief_rough(relief);
    }
    if (settings->finishing == FINISHING_CONTOURS) {
        relief_finish_walls(relief, &surface);
    }
    if (settings->finishing != FINISHING_NONE) {
        relief_finish_in_rows(relief, &surface);
    }
    if (settings->finishing != FINISHING_NONE && relief_is_sound(relief) && is_last_here(cutting)) {
        relief_warn_of_rest(relief);
    }
}

bool cut_relief(struct cutting *cutting)
{
    struct relief relief = {.cutting = cutting, .tool = cutter_of(cutting->cut, 0)};
    struct paths frames = {0};
    bool is_done = add_solids(&relief, &frames) && paths_check(&frames, cutting->diagnostics) &&
                   find_area(&relief, &frames) &&
                   (!cutting_is_sound(cutting) || check_size(&relief));
    if (is_done && cutting_is_sound(cutting) &&
        cutting_require(cutting,
                        terrain_index(&relief.terrain) &&
                            block_create(&relief.block,
                                         box_widen(region_box(relief.area), relief.tool.radius_mm),
                                         relief.tool.radius_mm))) {
        carve(&relief);
        is_done = relief_is_sound(&relief) || !cutting_is_sound(cutting) ||
                  FAIL(cutting->diagnostics,
                       "the relief has too much detail for this tool and tolerance; simplify the "
                       "solid, or give it a larger stepover");
    }
    paths_free(&frames);
    terrain_free(&relief.terrain);
    region_free(relief.area);
    block_free(&relief.block);
    return is_done;
}
