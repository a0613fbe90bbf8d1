#include "toolpath/solids.h"

#include <stdio.h>
#include <string.h>

#include "base/utf8.h"
#include "input/svg/dashes.h"
#include "solid/line_art.h"
#include "toolpath/area/chain.h"
#include "toolpath/area/shapes.h"

/* In widths of the pen. */
#define DASH_LENGTH 6.0
#define DASH_GAP 4.0
#define SHADING_SPACING 2.0
#define SHORTEST_SHADING 1.5
#define SHORTEST_EDGE 0.5

#define CHAIN_REACH_MM 0.002
#define HIDDEN_COLOR 0x808080

enum {
    MOST_MEETING = 16,
    LONGEST_NAME = 200,
    DASH_LIMIT = 5000000
};

struct developer {
    struct plan *plan;
    struct diagnostics *diagnostics;
    struct paths result;       /* of the current layer */
    struct drawing new_layers; /* only its layers are used */

    /* What was drawn last, which serves its copies too. */
    const struct solid *solid;
    double spacing;
    struct line_art art;
};

/* A stroke that is shorter than `shortest_mm` would only be a blot. */
static void add_chained(const struct paths *pieces, const struct transform *map, double shortest_mm,
                        struct paths *strokes)
{
    const struct chain_rules rules = {CHAIN_REACH_MM, true, true, MOST_MEETING};
    struct paths placed = {0};
    struct paths chains = {0};
    for (size_t index = 0; index < pieces->strokes.count; index++) {
        paths_add_path(&placed, paths_get(pieces, index), false);
    }
    paths_transform(&placed, 0, map);
    chain_pieces(&placed, &rules, &chains);
    for (size_t index = 0; index < chains.strokes.count; index++) {
        if (path_length(paths_get(&chains, index)) >= shortest_mm) {
            paths_add_path(strokes, paths_get(&chains, index), false);
        }
    }
    strokes->failed |= placed.failed || chains.failed;
    paths_free(&placed);
    paths_free(&chains);
}

static bool add_hidden(const struct developer *developer, const struct transform *map,
                       double pen_mm, struct paths *strokes)
{
    const double lengths[] = {DASH_LENGTH * pen_mm, DASH_GAP * pen_mm};
    const struct dash_pattern pattern = {lengths, COUNT_OF(lengths), lengths[0] + lengths[1], 0};
    const bool is_dashed = developer->solid->hidden == HIDDEN_DASHED;
    struct paths whole = {0};
    double count = 0;
    add_chained(&developer->art.hidden, map, SHORTEST_EDGE * pen_mm, is_dashed ? &whole : strokes);
    for (size_t index = 0; index < whole.strokes.count && count <= DASH_LIMIT; index++) {
        count += dashes_most(&pattern, dashes_measure(paths_get(&whole, index)));
        if (count <= DASH_LIMIT) {
            dashes_add(&pattern, paths_get(&whole, index), strokes);
        }
    }
    strokes->failed |= whole.failed;
    paths_free(&whole);
    return (count <= DASH_LIMIT ||
            FAIL(developer->diagnostics, "the hidden lines are over the limit of %d dashes",
                 DASH_LIMIT)) &&
           paths_check(strokes, developer->diagnostics);
}

static struct paths *paths_for_hidden(struct developer *developer, const struct layer *layer)
{
    struct drawing *others = &developer->new_layers;
    struct layer_settings settings = layer->settings;
    char name[LONGEST_NAME + sizeof " hidden"];
    settings.pen = developer->solid->hidden_pen;
    settings.color = HIDDEN_COLOR;
    if (settings.pen == 0) {
        return &developer->result;
    }
    (void)snprintf(name, sizeof name, "%.*s hidden", utf8_excerpt_length(layer->name, LONGEST_NAME),
                   layer->name);
    const bool goes_on = others->layers.count > 0 &&
                         ARRAY_LAST(&others->layers).settings.pen == settings.pen &&
                         strcmp(ARRAY_LAST(&others->layers).name, name) == 0;
    if (!goes_on && drawing_add_layer(others, name, &settings, developer->diagnostics) == NULL) {
        return NULL;
    }
    ARRAY_LAST(&others->layers).paths.shape = developer->result.shape;
    return &ARRAY_LAST(&others->layers).paths;
}

static bool draw_solid(struct developer *developer, const struct layer *layer,
                       const struct solid *solid, struct path frame)
{
    const struct transform map = solid_placement(solid, frame);
    const double pen_mm = layer->settings.width_mm;
    const double spacing_mm =
        solid->shading.spacing_mm > 0 ? solid->shading.spacing_mm : SHADING_SPACING * pen_mm;
    const double spacing = spacing_mm / transform_largest_scale(&map);
    if (solid != developer->solid || fabs(spacing / developer->spacing - 1) > 1e-6) {
        developer->solid = solid;
        developer->spacing = spacing;
        line_art_free(&developer->art);
        if (!line_art_make(&developer->art, solid, spacing, developer->diagnostics)) {
            return false;
        }
    }
    add_chained(&developer->art.edges, &map, SHORTEST_EDGE * pen_mm, &developer->result);
    add_chained(&developer->art.shading, &map, SHORTEST_SHADING * pen_mm, &developer->result);
    struct paths *hidden = paths_for_hidden(developer, layer);
    return hidden != NULL && add_hidden(developer, &map, pen_mm, hidden);
}

/* The depth is that of the thickest solid, unless the job gives one. */
static bool measure_relief(const struct drawing *drawing, struct layer *layer,
                           struct diagnostics *diagnostics)
{
    double thickness_mm = -1;
    for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
        const uint32_t number = drawing->shapes.items[shape.index].solid;
        const struct solid *solid = number != 0 ? drawing->solids.items[number - 1] : NULL;
        if (solid != NULL && !solid->is_for_milling) {
            return FAIL(diagnostics,
                        "a solid for a relief must stand in the \"shapes\" of that layer");
        }
        if (solid != NULL) {
            const struct transform map =
                solid_placement(solid, paths_get(shape.paths, shape.first_stroke));
            const struct mesh_extent extent = mesh_extent_of(&solid->mesh);
            thickness_mm = greater(thickness_mm, (extent.max.z - extent.min.z) *
                                                     sqrt(fabs(transform_determinant(&map))));
        }
    }
    struct cut_settings *cut = &layer->settings.cut;
    cut->depth_mm = cut->depth_mm > 0 ? cut->depth_mm : thickness_mm;
    return (thickness_mm >= 0 && cut->depth_mm > 0) ||
           FAIL(diagnostics, "layer \"%.60s\" is a relief, and needs a \"solid\" that is not flat",
                layer->name);
}

static bool draw_layer(struct developer *developer, struct layer *layer)
{
    const struct plan *plan = developer->plan;
    struct drawing *drawing = &developer->plan->drawing;
    const struct cut_settings *cut = &layer->settings.cut;
    for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
        struct shape *source = &drawing->shapes.items[shape.index];
        const struct solid *solid =
            source->solid != 0 ? drawing->solids.items[source->solid - 1] : NULL;
        developer->result.shape = shape.index;
        for (size_t index = 0; solid == NULL && index < shape.stroke_count; index++) {
            paths_add_path(&developer->result, paths_get(shape.paths, shape.first_stroke + index),
                           false);
        }
        if (solid == NULL) {
            continue;
        }
        const bool is_suited =
            !solid->is_for_milling && (cut->operation == CUT_NONE || cut_follows_lines(cut));
        if (!(is_suited ||
              FAIL(developer->diagnostics,
                   "a solid is drawn, engraved, or milled by \"operation: relief\"")) ||
            !draw_solid(developer, layer, solid, paths_get(shape.paths, shape.first_stroke))) {
            diagnostics_locate(developer->diagnostics,
                               (struct place){plan->name, solid->line, solid->column});
            return false;
        }
        *source = (struct shape){0};
    }
    paths_free(&layer->paths);
    layer->paths = developer->result;
    developer->result = (struct paths){0};
    return paths_check(&layer->paths, developer->diagnostics);
}

bool draw_solids(struct plan *plan, struct diagnostics *diagnostics)
{
    struct drawing *drawing = &plan->drawing;
    struct developer developer = {.plan = plan, .diagnostics = diagnostics};
    bool is_done = true;
    for (size_t index = 0; is_done && index < drawing->layers.count; index++) {
        struct layer *layer = &drawing->layers.items[index];
        is_done = layer->settings.cut.operation == CUT_RELIEF
                      ? measure_relief(drawing, layer, diagnostics)
                      : drawing->solids.count == 0 || draw_layer(&developer, layer);
    }
    for (size_t index = 0; is_done && index < developer.new_layers.layers.count; index++) {
        struct layer *layer = &developer.new_layers.layers.items[index];
        is_done = ARRAY_PUSH(&drawing->layers, *layer) || FAIL_MEMORY(diagnostics);
        *layer = is_done ? (struct layer){0} : *layer;
    }
    drawing_free(&developer.new_layers);
    paths_free(&developer.result);
    line_art_free(&developer.art);
    return is_done;
}
