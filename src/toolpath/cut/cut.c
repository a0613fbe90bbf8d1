#include "toolpath/cut/cut.h"

#include "toolpath/area/shapes.h"
#include "toolpath/cut/chain.h"
#include "toolpath/cut/cutting.h"
#include "toolpath/cut/settle.h"

/* The share of the job's tolerance for flattening and offsetting. The fitter needs the larger part,
 * or it could not see the arcs in the polylines. */
#define GEOMETRY_SHARE 0.4

static const struct operation {
    cut_operation_run *run;
    bool follows_lines; /* so a fill can give it more, and their direction is the user's */
} operations[] = {
    [CUT_ENGRAVE] = {cut_engrave, true}, [CUT_PROFILE] = {cut_profile, false},
    [CUT_POCKET] = {cut_pocket, false},  [CUT_DRILL] = {cut_drill, false},
    [CUT_KNIFE] = {cut_knife, true},     [CUT_LASER] = {cut_laser, true},
};

/* The key that a layer should not have, or NULL. */
static const char *find_contradiction(const struct drawing *drawing, const struct layer *layer)
{
    const struct layer_settings *settings = &layer->settings;
    if (cut_is_milling(&settings->cut) && (settings->passes > 1 || settings->has_pen_down)) {
        return settings->has_pen_down ? "pen_down" : "passes";
    }
    for (struct layer_shape shape = {0}; !operations[settings->cut.operation].follows_lines &&
                                         layer_next_shape(drawing, layer, &shape);) {
        if (settings->hide || shape.fill.pattern != PATTERN_NONE) {
            return settings->hide ? "hide" : "fill";
        }
    }
    return NULL;
}

bool cut_check_layers(const struct job *job, bool merges_layers, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < job->drawing.layers.count; index++) {
        const struct layer *layer = &job->drawing.layers.items[index];
        if (layer->settings.cut.operation == CUT_NONE) {
            continue;
        }
        if (merges_layers && job->drawing.layers.count > 1) {
            return FAIL_AT(diagnostics, cut_place(job, layer),
                           "--single-layer would give every shape the same cut; use --layer");
        }
        const char *key = find_contradiction(&job->drawing, layer);
        if (key != NULL) {
            return FAIL_AT(diagnostics, cut_place(job, layer),
                           "layer \"%.60s\" cannot have both \"%s\" and this cut", layer->name,
                           key);
        }
    }
    return true;
}

static bool find_contours(struct cutting *cutting)
{
    const struct layer *layer = cutting->layer;
    const struct point size = box_size(paths_bounds(&layer->paths));
    if (greater(size.x, size.y) > POLYGON_REACH_MM) {
        return FAIL(cutting->diagnostics, "layer \"%.60s\" is over %.0f m across", layer->name,
                    POLYGON_REACH_MM / 1000);
    }
    struct paths pieces = {0};
    for (size_t index = 0; index < layer->paths.strokes.count; index++) {
        polygon_flatten(&cutting->polygons, paths_get(&layer->paths, index), &pieces);
    }
    const bool follows_lines = operations[cutting->cut->operation].follows_lines;
    const struct chain_rules rules = {
        .reach_mm = cutting->job->join_mm,
        .reverses_to_close = !follows_lines || !layer->settings.keep_direction,
        .reverses_to_extend = !follows_lines,
    };
    chain_pieces(&pieces, &rules, &cutting->contours);
    paths_free(&pieces);
    return paths_check(&cutting->contours, cutting->diagnostics);
}

static bool cut_layer(struct job *job, struct layer *layer, struct diagnostics *diagnostics)
{
    struct cutting cutting = {
        .job = job, .layer = layer, .cut = &layer->settings.cut, .diagnostics = diagnostics};
    /* A shape of its own keeps the toolpath from being stepped along an equation. */
    const bool done =
        cut_settle(layer, &job->machine, diagnostics) &&
        drawing_start_shape(&job->drawing, &cutting.result, (struct shape){0}, diagnostics) &&
        polygons_open(&cutting.polygons, GEOMETRY_SHARE * job->tolerance_mm, diagnostics) &&
        find_contours(&cutting) && operations[cutting.cut->operation].run(&cutting) &&
        paths_check(&cutting.result.paths, diagnostics) &&
        polygons_check(&cutting.polygons, diagnostics);
    polygons_close(&cutting.polygons);
    paths_free(&cutting.contours);
    paths_free(&layer->paths);
    layer->paths = cutting.result.paths;
    layer->cuts = cutting.result.cuts;
    diagnostics_locate(diagnostics, cut_place(job, layer));
    return done;
}

bool cut_job(struct job *job, struct diagnostics *diagnostics)
{
    bool has_cuts = false;
    double safe_height_mm = 0;
    for (size_t index = 0; index < job->drawing.layers.count; index++) {
        struct layer *layer = &job->drawing.layers.items[index];
        if (layer->settings.cut.operation == CUT_NONE) {
            continue;
        }
        if (!cut_layer(job, layer, diagnostics)) {
            return false;
        }
        has_cuts = true;
        safe_height_mm = greater(safe_height_mm, layer->settings.cut.safe_height_mm);
    }
    /* A clamp that is in the way of one layer is in the way of all. */
    if (safe_height_mm > 0) {
        job->machine.pen.up = safe_height_mm;
    }
    job->tolerance_mm *= has_cuts ? 1 - GEOMETRY_SHARE : 1;
    return true;
}

bool cut_allow_for_height_map(struct job *job, struct diagnostics *diagnostics)
{
    if (job->height_map.row_count == 0) {
        return true;
    }
    if (job->machine.pen.lift != LIFT_Z) {
        return FAIL(diagnostics, "a height map needs a Z axis, which %.60s lacks",
                    job->machine.name);
    }
    struct pen_lift *pen = &job->machine.pen;
    const double upwards = pen->up > pen->down ? 1 : -1;
    double highest_mm = 0;
    for (size_t index = 0; index < job->height_map.row_count * job->height_map.column_count;
         index++) {
        highest_mm = greater(highest_mm, upwards * job->height_map.heights_mm[index]);
    }
    pen->up += upwards * highest_mm;
    const struct box probed = height_map_bounds(&job->height_map);
    const struct box used = drawing_bounds(&job->drawing);
    if (!box_contains(box_widen(probed, job->tolerance_mm), used)) {
        warn_at(
            diagnostics, (struct place){job->name, 0, 0},
            "the height map covers (%g, %g) to (%g, %g), but the tool goes from (%.1f, %.1f) to "
            "(%.1f, %.1f); beyond the map, the height of its edge is used",
            probed.min.x, probed.min.y, probed.max.x, probed.max.y, used.min.x, used.min.y,
            used.max.x, used.max.y);
    }
    return true;
}
