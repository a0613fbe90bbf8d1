#include "toolpath/cut/cut.h"

#include "toolpath/area/chain.h"
#include "toolpath/area/outlines.h"
#include "toolpath/carve/vcarve.h"
#include "toolpath/clear/clear.h"
#include "toolpath/cut/choice.h"
#include "toolpath/cut/cutting.h"
#include "toolpath/cut/settle.h"
#include "toolpath/cut/sheet.h"
#include "toolpath/relief/relief.h"

/* The share of the job's tolerance for flattening and offsetting. The fitter needs the larger part,
 * or it could not see the arcs in the polylines. */
#define GEOMETRY_SHARE 0.4

static cut_operation_run *const operations[] = {
    [CUT_ENGRAVE] = cut_engrave, [CUT_PROFILE] = cut_profile, [CUT_POCKET] = cut_pocket,
    [CUT_DRILL] = cut_drill,     [CUT_KNIFE] = cut_knife,     [CUT_LASER] = cut_laser,
    [CUT_VCARVE] = cut_vcarve,   [CUT_RELIEF] = cut_relief,
};

static cut_operation_run *operation_of(const struct cut_settings *cut)
{
    if (cut->is_floor || cut->rest.is_given) {
        return cut->is_floor ? cut_vcarve_floor : cut_rest;
    }
    return cut->clearing == CLEARING_ADAPTIVE ? cut_adaptive : operations[cut->operation];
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
        if (cutting->plan->drawing.shapes.items[layer->paths.strokes.items[index].shape].solid ==
            0) {
            polygon_flatten(&cutting->polygons, paths_get(&layer->paths, index), &pieces);
        }
    }
    if (cut_follows_lines(cutting->cut)) {
        const struct chain_rules rules = {.reach_mm = cutting->plan->join_mm,
                                          .reverses_to_close = !layer->settings.keep_direction};
        chain_pieces(&pieces, &rules, &cutting->contours);
    } else {
        outlines_find(&pieces, cutting->plan->join_mm, &cutting->contours, NULL);
    }
    paths_free(&pieces);
    return paths_check(&cutting->contours, cutting->diagnostics) && choose_contours(cutting);
}

static bool check_size(const struct cutting *cutting)
{
    return cutting->result.paths.nodes.count <= MOST_TOOLPATH_NODES ||
           FAIL(cutting->diagnostics,
                "layer \"%.60s\" would have over %d million points; give it fewer passes",
                cutting->layer->name, MOST_TOOLPATH_NODES / 1000000);
}

static bool cut_layer(struct plan *plan, struct layer *layer, struct point *heading,
                      struct sheet *sheet, struct diagnostics *diagnostics)
{
    struct cutting cutting = {.plan = plan,
                              .layer = layer,
                              .cut = &layer->settings.cut,
                              .diagnostics = diagnostics,
                              .sheet = sheet,
                              .heading = heading};
    /* A shape of its own keeps the toolpath from being stepped along an equation. */
    const bool done =
        cut_settle(layer, &plan->machine, diagnostics) &&
        drawing_start_shape(&plan->drawing, &cutting.result, (struct shape){0}, diagnostics) &&
        polygons_open(&cutting.polygons, GEOMETRY_SHARE * plan->tolerance_mm, diagnostics) &&
        find_contours(&cutting) && operation_of(cutting.cut)(&cutting) && check_size(&cutting) &&
        paths_check(&cutting.result.paths, diagnostics) &&
        polygons_check(&cutting.polygons, diagnostics);
    if (done) {
        spots_warn(&cutting.steep, &cutting, "there is no room for a ramp",
                   ", so the tool goes almost straight down; it must be one that can plunge");
    }
    polygons_close(&cutting.polygons);
    paths_free(&cutting.seams);
    paths_free(&cutting.contours);
    paths_free(&layer->paths);
    layer->paths = cutting.result.paths;
    layer->cuts = cutting.result.cuts;
    layer->heights_mm = cutting.result.heights_mm;
    diagnostics_locate(diagnostics, cut_place(plan, layer));
    return done;
}

/* The user is told once what to fit, and a twist drill would snap in a sideways cut. */
static void note_shared_drills(struct layer *layers, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        const struct layer_settings *settings = &layers[first].settings;
        bool cuts_sideways = false;
        for (; end < count && layers[end].settings.pen == settings->pen &&
               cuts_share_tool(&settings->cut, &layers[end].settings.cut);
             end++) {
            cuts_sideways = cuts_sideways || layers[end].settings.cut.operation != CUT_DRILL;
        }
        for (size_t index = first; index < end; index++) {
            layers[index].settings.cut.drills_with_cutter = cuts_sideways;
        }
    }
}

bool cut_find_outlines(const struct plan *plan, struct paths *outlines,
                       struct diagnostics *diagnostics)
{
    const struct drawing *drawing = &plan->drawing;
    bool has_leads = false;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct cut_settings *cut = &drawing->layers.items[index].settings.cut;
        has_leads = has_leads || cut->lead_in_mm > 0 || cut->lead_out_mm > 0;
    }
    for (size_t index = 0; index < drawing->layers.count && has_leads; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        const enum cut_operation operation = layer->settings.cut.operation;
        for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
            if ((operation == CUT_PROFILE || operation == CUT_LASER) &&
                drawing->shapes.items[layer->paths.strokes.items[stroke].shape].power == 0) {
                paths_add_path(outlines, paths_get(&layer->paths, stroke), false);
            }
        }
    }
    return paths_check(outlines, diagnostics);
}

bool cut_plan(struct plan *plan, const struct paths *outlines, struct diagnostics *diagnostics)
{
    bool has_cuts = false;
    bool done = true;
    struct point heading = {1, 0};
    struct sheet sheet = {.outlines = outlines};
    for (size_t index = 0; index < plan->drawing.layers.count && done; index++) {
        struct layer *layer = &plan->drawing.layers.items[index];
        if (layer->settings.cut.operation != CUT_NONE && !layer->settings.scan.is_only_runs) {
            has_cuts = true;
            done = cut_layer(plan, layer, &heading, &sheet, diagnostics);
        }
    }
    done = done && sheet_check(&sheet, plan, GEOMETRY_SHARE * plan->tolerance_mm, diagnostics);
    sheet_free(&sheet);
    note_shared_drills(plan->drawing.layers.items, plan->drawing.layers.count);
    plan->tolerance_mm *= has_cuts ? 1 - GEOMETRY_SHARE : 1;
    return done;
}
