/* Gives each area of loose outlines the loops that they form. */
#include "toolpath/area/area.h"
#include "toolpath/area/outlines.h"

/* An open contour whose ends are nearer than this share of its length was meant to be closed. */
#define LARGEST_GAP_SHARE 0.02
#define NO_SHAPE UINT32_MAX

struct gatherer {
    struct drawing *drawing;
    double join_mm;

    /* Of the current layer. */
    const struct paths *strokes;
    struct paths result;
    size_t gap_count;
    struct point first_gap_mm;

    /* Of the current area. Each piece keeps its shape. */
    uint32_t area;
    struct paths pieces;
    struct paths contours;
    bool *is_open;
};

static uint32_t area_of(const struct drawing *drawing, const struct stroke *stroke)
{
    const uint32_t area = stroke->shape + drawing->shapes.items[stroke->shape].area_ahead;
    const struct shape *shape = &drawing->shapes.items[area];
    return shape->role == ROLE_GATHERING && shape->is_filled ? area : NO_SHAPE;
}

/* The dashes of a piece that is part of a loop and is drawn in dashes, or NO_SHAPE. */
static uint32_t find_dashed_edge(const struct gatherer *gatherer)
{
    for (size_t index = 0; index < gatherer->pieces.strokes.count; index++) {
        const uint32_t number = gatherer->pieces.strokes.items[index].shape;
        const struct shape *shape = &gatherer->drawing->shapes.items[number];
        if (!gatherer->is_open[index] && shape->role == ROLE_UNDASHED && shape->is_area_only) {
            return number + 1;
        }
    }
    return NO_SHAPE;
}

/* Loops take the place of their pieces, unless one is dashed: then the pieces stay as they are,
 * and the loops only bound the area. */
static void keep_pieces(struct gatherer *gatherer, size_t first, size_t end)
{
    struct shape *shapes = gatherer->drawing->shapes.items;
    const uint32_t dashes =
        shapes[gatherer->area].is_area_only ? NO_SHAPE : find_dashed_edge(gatherer);
    size_t piece = 0;
    bool is_kept = true;
    for (size_t index = first; index < end; index++) {
        const uint32_t shape = gatherer->strokes->strokes.items[index].shape;
        if (shapes[shape].role != ROLE_DASHES) {
            is_kept = gatherer->is_open[piece++] || dashes != NO_SHAPE;
        }
        if (is_kept) {
            gatherer->result.shape = shape == gatherer->area && dashes != NO_SHAPE ? dashes : shape;
            paths_add_path(&gatherer->result, paths_get(gatherer->strokes, index), false);
        }
    }
    shapes[gatherer->area].is_area_only |= dashes != NO_SHAPE;
}

static void keep_loops(struct gatherer *gatherer)
{
    gatherer->result.shape = gatherer->area;
    for (size_t index = 0; index < gatherer->contours.strokes.count; index++) {
        const struct path contour = paths_get(&gatherer->contours, index);
        if (path_is_closed(contour)) {
            paths_add_path(&gatherer->result, contour, false);
        } else if (point_distance(path_start(contour), path_end(contour)) <
                       LARGEST_GAP_SHARE * path_length(contour) &&
                   gatherer->gap_count++ == 0) {
            gatherer->first_gap_mm = path_end(contour);
        }
    }
}

static void gather_area(struct gatherer *gatherer, size_t first, size_t end)
{
    paths_truncate(&gatherer->pieces, 0);
    paths_truncate(&gatherer->contours, 0);
    for (size_t index = first; index < end; index++) {
        gatherer->pieces.shape = gatherer->strokes->strokes.items[index].shape;
        if (gatherer->drawing->shapes.items[gatherer->pieces.shape].role != ROLE_DASHES) {
            paths_add_path(&gatherer->pieces, paths_get(gatherer->strokes, index), false);
        }
    }
    gatherer->is_open = calloc(end - first + 1, sizeof *gatherer->is_open);
    if (gatherer->is_open != NULL) {
        outlines_find(&gatherer->pieces, gatherer->join_mm, &gatherer->contours, gatherer->is_open);
    }
    if (gatherer->is_open == NULL || gatherer->contours.failed) {
        gatherer->result.failed = true;
    } else {
        keep_pieces(gatherer, first, end);
        keep_loops(gatherer);
    }
    free(gatherer->is_open);
}

static bool has_loose_outlines(const struct drawing *drawing, const struct layer *layer)
{
    const struct cut_settings *cut = &layer->settings.cut;
    for (size_t index = 0; index < layer->paths.strokes.count; index++) {
        if (area_of(drawing, &layer->paths.strokes.items[index]) != NO_SHAPE) {
            return cut->operation == CUT_NONE || cut_follows_lines(cut);
        }
    }
    return false;
}

static bool gather_layer(struct gatherer *gatherer, struct layer *layer,
                         struct diagnostics *diagnostics)
{
    const struct stroke *strokes = layer->paths.strokes.items;
    const size_t count = layer->paths.strokes.count;
    gatherer->strokes = &layer->paths;
    gatherer->gap_count = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        gatherer->area = area_of(gatherer->drawing, &strokes[first]);
        if (gatherer->area == NO_SHAPE) {
            gatherer->result.shape = strokes[first].shape;
            paths_add_path(&gatherer->result, paths_get(&layer->paths, first), false);
            continue;
        }
        while (end < count && area_of(gatherer->drawing, &strokes[end]) == gatherer->area) {
            end++;
        }
        gather_area(gatherer, first, end);
    }
    paths_free(&layer->paths);
    layer->paths = gatherer->result;
    gatherer->result = (struct paths){0};
    if (gatherer->gap_count > 0) {
        warn_at(diagnostics, NO_PLACE,
                "layer \"%s\": %zu %s not filled for a gap, the first at %.2f, %.2f on the page; "
                "close it, or raise \"join\"",
                layer->name, gatherer->gap_count,
                gatherer->gap_count == 1 ? "outline is" : "outlines are", gatherer->first_gap_mm.x,
                gatherer->first_gap_mm.y);
    }
    return paths_check(&layer->paths, diagnostics);
}

bool gather_outlines(struct drawing *drawing, double join_mm, struct diagnostics *diagnostics)
{
    struct gatherer gatherer = {.drawing = drawing, .join_mm = join_mm};
    bool done = true;
    for (size_t index = 0; index < drawing->layers.count && done; index++) {
        struct layer *layer = &drawing->layers.items[index];
        done = !has_loose_outlines(drawing, layer) || gather_layer(&gatherer, layer, diagnostics);
    }
    paths_free(&gatherer.pieces);
    paths_free(&gatherer.contours);
    return done;
}
