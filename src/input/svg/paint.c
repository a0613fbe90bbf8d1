#include <string.h>

#include "base/units.h"
#include "input/svg/dashes.h"
#include "input/svg/mask.h"
#include "input/svg/pattern.h"
#include "input/svg/scan.h"

/* An open stroke that encloses less than this part of its box's diagonal squared is a line. */
#define THINNEST_AREA 1e-9

/* White shows against a stroke of this width. */
#define BROAD_STROKE_MM 2.0

/* What one shape puts into the drawing. */
struct painting {
    uint32_t element;
    const struct scope *scope;
    struct ink ink;
    bool is_filled;
    bool is_background;
    uint32_t fill_color;
};

static bool map_outline(struct reader *reader, uint32_t element, const struct scope *scope)
{
    paths_transform(&reader->outline, 0, &scope->transform);
    return reader_check(reader, element, &reader->outline);
}

static bool add_to_region(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const struct paths *outline = &reader->outline;
    enum fill_rule rule = scope->style.clip_rule;
    if (scope->clip != NULL) {
        if (!clip_area(reader, element, scope->clip, outline, rule)) {
            return false;
        }
        outline = &reader->area;
        rule = FILL_NONZERO;
    }
    return reader_spend(reader, element, outline->nodes.count * WORK_OF_CLIPPED_POINT, 0) &&
           (region_add(scope->region, outline, 0, outline->strokes.count, rule) ||
            FAIL_MEMORY(reader->diagnostics));
}

static bool has_pen_for_fill(const struct reader *reader, const struct painting *painting)
{
    return reader->options->pens == PENS_BY_COLOR && reader->options->wants_fills &&
           painting->fill_color != painting->ink.color && !paper_is_white(painting->fill_color);
}

static bool add_shape(struct reader *reader, const struct painting *painting,
                      const struct paths *strokes, struct shape shape)
{
    if (strokes->strokes.count == 0) {
        reader->clipped_count += painting->scope->clip != NULL;
        return true;
    }
    if (painting->scope->tile != NULL) {
        const struct tile_part part = {painting->ink, painting->fill_color, .shape = shape};
        return tile_add(painting->scope->tile, part, strokes, reader->diagnostics);
    }
    const struct ink ink = shape.is_area_only && has_pen_for_fill(reader, painting)
                               ? (struct ink){painting->fill_color, 0}
                               : painting->ink;
    struct layer *layer = layers_choose(reader, painting->element, painting->scope, ink);
    shape.is_blank = paper_is_white(painting->fill_color);
    shape.rule = painting->scope->style.fill_rule;
    if (layer == NULL || !drawing_start_shape(reader->drawing, layer, shape, reader->diagnostics)) {
        return false;
    }
    for (size_t index = 0; index < strokes->strokes.count; index++) {
        paths_add_path(&layer->paths, paths_get(strokes, index), false);
    }
    return paths_check(&layer->paths, reader->diagnostics);
}

static bool encloses_area(struct path path)
{
    const struct point start = path_start(path);
    const struct point chord = point_subtract(path_end(path), start);
    for (size_t index = 1; index + 1 < path.count; index++) {
        const struct point offset = point_subtract(path.nodes[index].at, start);
        if (fabs(point_cross(chord, offset)) > THINNEST_AREA * point_dot(offset, offset)) {
            return true;
        }
    }
    return false;
}

static bool is_open_area(const struct paths *paths)
{
    for (size_t index = 0; index < paths->strokes.count; index++) {
        if (encloses_area(paths_get(paths, index))) {
            return true;
        }
    }
    return false;
}

/* Gives reader->outline with every inside closed off, as a fill closes it. */
static const struct paths *closed_outline(struct reader *reader)
{
    if (!is_open_area(&reader->outline)) {
        return &reader->outline;
    }
    paths_truncate(&reader->area, 0);
    for (size_t index = 0; index < reader->outline.strokes.count; index++) {
        const struct path path = paths_get(&reader->outline, index);
        paths_add_path(&reader->area, path, false);
        if (encloses_area(path)) {
            paths_close(&reader->area);
        }
    }
    return &reader->area;
}

/* Whether nothing of the fill's edge is a bare line or dot, which clipping the area would lose. */
static bool is_all_closed(const struct paths *paths)
{
    for (size_t index = 0; index < paths->strokes.count; index++) {
        if (!path_is_closed(paths_get(paths, index))) {
            return false;
        }
    }
    return true;
}

static bool is_unseen(const struct reader *reader, const struct painting *painting,
                      const struct paths *strokes)
{
    return paper_is_white(painting->ink.color) && painting->scope->tile == NULL &&
           strokes->strokes.count > 0 &&
           (!painting->is_filled || paper_is_white(painting->fill_color)) &&
           paper_is_bare(reader, strokes);
}

static void tint_paper(struct reader *reader, const struct painting *painting)
{
    const bool is_broad =
        painting->ink.width_mm > BROAD_STROKE_MM && !paper_is_white(painting->ink.color);
    if (painting->scope->tile == NULL &&
        (is_broad || (painting->is_filled && !paper_is_white(painting->fill_color)))) {
        paper_tint(reader, &reader->outline, painting->ink.width_mm / 2);
    }
}

static bool paint_area(struct reader *reader, const struct painting *painting, bool draws_edge)
{
    const struct scope *scope = painting->scope;
    return clip_area(reader, painting->element, scope->clip, &reader->outline,
                     scope->style.fill_rule) &&
           add_shape(reader, painting, scope->clip != NULL ? &reader->area : closed_outline(reader),
                     (struct shape){.is_filled = true, .is_area_only = !draws_edge});
}

/* A white inside still hides the lines under it, and for that any layer will do. */
static bool leave_out_white(struct reader *reader, const struct painting *painting)
{
    reader->white_count++;
    if (!painting->is_filled || !reader->options->wants_areas || reader->layers.count == 0) {
        return true;
    }
    struct painting hiding = *painting;
    hiding.ink = (struct ink){reader->drawing->layers.items[0].settings.color, 0};
    return paint_area(reader, &hiding, false);
}

/* Clears *is_whole if a clip that misses a shape's edge makes holes in it. Looking for them takes
 * reader->area, so *edge is made again if it was that. */
static bool keeps_inside(struct reader *reader, const struct painting *painting,
                         const struct paths **edge, bool *is_whole)
{
    const struct scope *scope = painting->scope;
    bool has_holes = false;
    if ((painting->ink.width_mm == 0 || reader->options->wants_areas) &&
        !clip_find_holes(reader, painting->element, scope->clip, &reader->outline,
                         scope->style.fill_rule, &has_holes)) {
        return false;
    }
    *edge = *edge == &reader->area ? closed_outline(reader) : *edge;
    *is_whole = !has_holes;
    return paths_check(*edge, reader->diagnostics);
}

/* Draws `strokes`, which are reader->outline or made from it, as far as they are visible. */
static bool paint_strokes(struct reader *reader, const struct painting *painting,
                          const struct paths *strokes, bool is_whole)
{
    const struct scope *scope = painting->scope;
    tint_paper(reader, painting);
    const struct paths *visible =
        paths_check(strokes, reader->diagnostics)
            ? clip_strokes(reader, painting->element, scope->clip, strokes)
            : NULL;
    if (visible == NULL) {
        return false;
    }
    if (is_unseen(reader, painting, visible)) {
        if (reader->options->skips_white) {
            return leave_out_white(reader, painting);
        }
        if (!painting->is_background) {
            reader_note(reader, painting->element,
                        "white shapes on white are drawn in ink like any other; --no-white leaves "
                        "them out");
        }
    }
    const bool is_closed = painting->is_filled && is_all_closed(strokes);
    bool is_one_shape = is_whole && visible == strokes && scope->tile == NULL &&
                        !has_pen_for_fill(reader, painting);
    if (is_one_shape && painting->is_filled && scope->clip != NULL &&
        !keeps_inside(reader, painting, &visible, &is_one_shape)) {
        return false;
    }
    if (!painting->is_filled || is_one_shape) {
        return add_shape(reader, painting, visible,
                         (struct shape){.is_filled = painting->is_filled});
    }
    /* Where a clip cuts through a bare fill, the cut is part of the edge that one sees. */
    const bool draws_area_edge = painting->ink.width_mm == 0 && is_closed;
    if (!draws_area_edge && !reader->options->wants_areas) {
        return add_shape(reader, painting, visible, (struct shape){0});
    }
    return paint_area(reader, painting, draws_area_edge) &&
           (draws_area_edge || add_shape(reader, painting, visible, (struct shape){0}));
}

static bool paint_tile_part(struct reader *reader, uint32_t element, const struct scope *scope,
                            const struct tile_part *part)
{
    const struct painting painting = {element, scope, part->ink, part->shape.is_filled,
                                      .fill_color = part->fill_color};
    return part->shape.is_area_only
               ? paint_area(reader, &painting, false)
               : paint_strokes(reader, &painting, &reader->outline, part->is_apart);
}

/* Leaves pattern->count at 0 if the stroke is solid. */
static bool read_dash_pattern(struct reader *reader, const struct painting *painting, double scale,
                              struct dash_pattern *pattern)
{
    const char *list = painting->scope->style.dash_array;
    const struct length_basis basis = reader_basis(reader, painting->scope, ALONG_DIAGONAL);
    *pattern = (struct dash_pattern){.offset = painting->scope->style.dash_offset * scale};
    reader->dash_lengths.count = 0;
    do {
        for (const char *text = skip_space(list); *text != '\0'; text = skip_separator(text)) {
            double length = 0;
            text = scan_length(text, &basis, &length, NULL);
            if (text == NULL || length < 0) {
                reader_note_value(reader, painting->element, NOTE_BAD_VALUE, SVG_STROKE_DASHARRAY,
                                  list);
                return true;
            }
            if (!ARRAY_PUSH(&reader->dash_lengths, length * scale)) {
                return FAIL_MEMORY(reader->diagnostics);
            }
            pattern->period += length * scale;
        }
    } while (reader->dash_lengths.count % 2 != 0);
    pattern->lengths = reader->dash_lengths.items;
    if (pattern->period > 0 && isfinite(pattern->period) && isfinite(pattern->offset)) {
        pattern->count = reader->dash_lengths.count;
    }
    return true;
}

/* How long a unit of the dash pattern is in the outline's present coordinates. */
static double dash_scale(struct reader *reader, const struct painting *painting)
{
    const double stated =
        reader_length(reader, painting->element, painting->scope, SVG_PATH_LENGTH, 0);
    if (stated <= 0) {
        return painting->scope->own.has_fixed_stroke ? MM_PER_INCH / reader->dpi : 1;
    }
    double length = 0;
    for (size_t index = 0; index < reader->outline.strokes.count; index++) {
        length += dashes_measure(paths_get(&reader->outline, index));
    }
    reader->work_left -= (int64_t)reader->outline.nodes.count * WORK_OF_DASH;
    return length / stated;
}

static bool cut_dashes(struct reader *reader, uint32_t element, const struct dash_pattern *pattern)
{
    paths_truncate(&reader->dashes, 0);
    for (size_t index = 0; index < reader->outline.strokes.count; index++) {
        const struct path path = paths_get(&reader->outline, index);
        /* Past this many, the exact number no longer matters. */
        const size_t count = (size_t)lesser(dashes_most(pattern, dashes_measure(path)), UINT32_MAX);
        size_t controls = 0;
        for (size_t node = 0; node < path.count; node++) {
            controls += !node_is_anchor(&path.nodes[node]);
        }
        const size_t work = controls > 0 ? (count + 3 * controls) * WORK_OF_DASH : 0;
        if (!reader_spend(reader, element, work, (controls > 0 ? 3 : 2) * count)) {
            return false;
        }
        dashes_add(pattern, path, &reader->dashes);
    }
    return true;
}

static bool paint_dashed(struct reader *reader, const struct painting *painting)
{
    const struct scope *scope = painting->scope;
    const uint32_t element = painting->element;
    /* Dashes are measured in user units, unless the stroke is not to be scaled. */
    const bool is_mapped = scope->own.has_fixed_stroke;
    struct dash_pattern pattern;
    if (!(is_mapped ? map_outline(reader, element, scope)
                    : reader_check(reader, element, &reader->outline)) ||
        !reader_spend(reader, element, 2 * strlen(scope->style.dash_array), 0) ||
        !read_dash_pattern(reader, painting, dash_scale(reader, painting), &pattern) ||
        (pattern.count > 0 && !cut_dashes(reader, element, &pattern)) ||
        (!is_mapped && !map_outline(reader, element, scope))) {
        return false;
    }
    if (pattern.count == 0) {
        return paint_strokes(reader, painting, &reader->outline, true);
    }
    if (!is_mapped) {
        paths_transform(&reader->dashes, 0, &scope->transform);
    }
    return reader_check(reader, element, &reader->dashes) &&
           paint_strokes(reader, painting, &reader->dashes, false);
}

static bool draw_outline(struct reader *reader, uint32_t element, const struct scope *scope,
                         enum outline_kind kind)
{
    const struct paint stroke = style_stroke(scope);
    const struct paint fill = style_fill(scope);
    const bool is_stroked = stroke.kind != PAINT_NONE;
    if (!is_stroked && (fill.kind == PAINT_NONE || (kind == OUTLINE_OF_LINE && stroke.is_given))) {
        reader->unpainted_count++;
        reader_note(reader, element, "shapes with no visible stroke or fill are left out");
        return true;
    }
    if (stroke.kind == PAINT_PATTERN ||
        (fill.kind == PAINT_PATTERN && kind == OUTLINE_OF_STROKE_FONT)) {
        reader_note(reader, element, "patterns in lines are not drawn, only the lines of");
    }
    struct painting painting = {.element = element,
                                .scope = scope,
                                .ink = {is_stroked ? stroke.color : fill.color, 0},
                                .is_filled = kind == OUTLINE_OF_AREA && fill.kind != PAINT_NONE,
                                .fill_color = fill.kind == PAINT_COLOR ? fill.color : 0};
    if (is_stroked) {
        const double unit_mm = scope->own.has_fixed_stroke
                                   ? MM_PER_INCH / reader->dpi
                                   : sqrt(fabs(transform_determinant(&scope->transform)));
        painting.ink.width_mm = scope->style.stroke_width * unit_mm;
    }
    if (is_stroked && scope->style.dash_array != NULL) {
        return paint_dashed(reader, &painting);
    }
    /* A file with no styles at all is a list of paths to follow, and is not closed up. */
    const bool is_bare_fill = !is_stroked && painting.is_filled && fill.is_given;
    if (!map_outline(reader, element, scope)) {
        return false;
    }
    /* Processing strokes its background in the same colour. */
    const bool is_plain =
        is_stroked ? painting.is_filled && fill.is_given && stroke.color == painting.fill_color
                   : is_bare_fill;
    painting.is_background =
        is_plain && scope->tile == NULL && paper_is_background(reader, element, &reader->outline);
    if (painting.is_background && reader->options->skips_background) {
        tint_paper(reader, &painting);
        reader->hidden_count++;
        return true;
    }
    if (painting.is_background &&
        !(reader->options->skips_white && paper_is_white(painting.fill_color))) {
        reader_note(reader, element,
                    "the page's background is outlined like any filled shape; --no-background "
                    "leaves it out");
    }
    return paint_strokes(reader, &painting,
                         is_bare_fill ? closed_outline(reader) : &reader->outline, true);
}

static bool draw_patterned(struct reader *reader, uint32_t element, const struct scope *scope)
{
    bool is_drawn = false;
    if (!pattern_fill(reader, element, scope, paint_tile_part, &is_drawn)) {
        return false;
    }
    struct scope rest = *scope;
    rest.style.fill.kind = is_drawn ? PAINT_NONE : rest.style.fill.kind;
    return (is_drawn && style_stroke(scope).kind == PAINT_NONE) ||
           draw_outline(reader, element, &rest, OUTLINE_OF_AREA);
}

bool paint_outline(struct reader *reader, uint32_t element, const struct scope *scope,
                   enum outline_kind kind)
{
    if (!paths_check(&reader->outline, reader->diagnostics) ||
        !reader_spend(reader, element, 0, reader->outline.nodes.count)) {
        return false;
    }
    if (reader->outline.strokes.count == 0) {
        return true;
    }
    if (scope->purpose == FOR_DRAWING) {
        return kind == OUTLINE_OF_AREA && style_fill(scope).kind == PAINT_PATTERN
                   ? draw_patterned(reader, element, scope)
                   : draw_outline(reader, element, scope, kind);
    }
    if (!map_outline(reader, element, scope)) {
        return false;
    }
    if (scope->purpose == FOR_MEASURING) {
        *scope->bounds = box_union(*scope->bounds, paths_bounds(&reader->outline));
        return true;
    }
    return scope->purpose == FOR_MASKING ? mask_paint(reader, element, scope, kind)
                                         : add_to_region(reader, element, scope);
}
