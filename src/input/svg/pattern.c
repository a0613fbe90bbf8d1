#include "input/svg/pattern.h"

#include "input/svg/clip.h"
#include "input/svg/scan.h"

enum {
    LONGEST_PATTERN_CHAIN = 16
};

/* As a part of a tile. Over the most tiles, it still adds up to little. */
#define EDGE_SLACK 1e-7
#define MOST_TILES_ACROSS 2e4

/* A <pattern> as it lies over one shape. */
struct tiling {
    uint32_t chain[LONGEST_PATTERN_CHAIN]; /* the pattern, and those that it takes the rest from */
    size_t chain_length;
    uint32_t shape;
    part_painter paint;
    struct paths outline; /* of the shape, in user units */
    struct box bounds;
    struct box cell;             /* the first tile, in the pattern's space */
    struct transform to_mm;      /* from that space */
    struct transform to_numbers; /* from mm to where that tile is the unit square */
    struct box numbers;          /* of the columns and rows that meet the shape */
    struct tile tile;
};

static void copy_strokes(struct paths *copy, const struct paths *paths, size_t first, size_t end)
{
    for (size_t index = first; index < end; index++) {
        paths_add_path(copy, paths_get(paths, index), false);
    }
}

bool tile_add(struct tile *tile, struct tile_part part, const struct paths *strokes,
              struct diagnostics *diagnostics)
{
    part.first_stroke = tile->strokes.strokes.count;
    copy_strokes(&tile->strokes, strokes, 0, strokes->strokes.count);
    part.end_stroke = tile->strokes.strokes.count;
    return paths_check(&tile->strokes, diagnostics) &&
           (ARRAY_PUSH(tile, part) || FAIL_MEMORY(diagnostics));
}

static void follow_chain(struct reader *reader, uint32_t pattern, struct tiling *tiling)
{
    while (pattern != NO_ELEMENT && tiling->chain_length < LONGEST_PATTERN_CHAIN) {
        const char *link = document_link(&reader->document, pattern);
        tiling->chain[tiling->chain_length++] = pattern;
        reader->work_left -= WORK_OF_ELEMENT + element_at(reader, pattern)->text_size;
        pattern =
            link == NULL ? NO_ELEMENT : reader_follow(reader, pattern, SVG_HREF, link, TAG_PATTERN);
    }
}

/* The first pattern of the chain that has an attribute, or else the last. */
static uint32_t owner_of(const struct reader *reader, const struct tiling *tiling,
                         enum svg_attribute name)
{
    size_t index = 0;
    while (index + 1 < tiling->chain_length &&
           attribute_of(reader, tiling->chain[index], name) == NULL) {
        index++;
    }
    return tiling->chain[index];
}

static const char *value_of(const struct reader *reader, const struct tiling *tiling,
                            enum svg_attribute name)
{
    return attribute_of(reader, owner_of(reader, tiling, name), name);
}

static uint32_t owner_of_content(const struct reader *reader, const struct tiling *tiling)
{
    size_t index = 0;
    while (index + 1 < tiling->chain_length &&
           element_at(reader, tiling->chain[index])->end == tiling->chain[index] + 1) {
        index++;
    }
    return tiling->chain[index];
}

/* The attribute patternTransform stands for the property `transform`, and so has its origin. */
static bool read_transform(struct reader *reader, const struct scope *shape, struct tiling *tiling)
{
    const uint32_t owner = owner_of(reader, tiling, SVG_PATTERN_TRANSFORM);
    struct scope scope = {.style = STYLE_DEFAULTS,
                          .transform = TRANSFORM_IDENTITY,
                          .viewport = shape->viewport,
                          .purpose = FOR_MEASURING};
    if (!style_apply(reader, owner, &scope)) {
        return false;
    }
    if (scope.own.transform == attribute_of(reader, owner, SVG_TRANSFORM)) {
        scope.own.transform = attribute_of(reader, owner, SVG_PATTERN_TRANSFORM);
    }
    scope.own.turns_in_own_box = false;
    if (!walk_transform(reader, owner, &scope)) {
        return false;
    }
    tiling->to_mm = transform_then(scope.transform, shape->transform);
    return true;
}

static struct transform from_numbers(const struct tiling *tiling)
{
    return transform_then(unit_box_transform(tiling->cell), tiling->to_mm);
}

/* False if the tiles have no area. */
static bool lay_out(struct reader *reader, const struct scope *scope, struct tiling *tiling)
{
    static const enum svg_attribute names[] = {SVG_X, SVG_Y, SVG_WIDTH, SVG_HEIGHT};
    const bool is_in_user_units =
        is_keyword(value_of(reader, tiling, SVG_PATTERN_UNITS), "userspaceonuse");
    double values[COUNT_OF(names)];
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        values[index] = (is_in_user_units ? reader_length : reader_fraction)(
            reader, owner_of(reader, tiling, names[index]), scope, names[index], 0);
    }
    const struct transform units =
        is_in_user_units ? TRANSFORM_IDENTITY : unit_box_transform(tiling->bounds);
    tiling->cell =
        transform_box(&units, (struct box){{values[0], values[1]},
                                           {values[0] + values[2], values[1] + values[3]}});

    const struct transform to_mm = from_numbers(tiling);
    if (!(values[2] > 0 && values[3] > 0) || !transform_invert(&to_mm, &tiling->to_numbers)) {
        return false;
    }
    const struct transform to_numbers = transform_then(scope->transform, tiling->to_numbers);
    const struct box reach = transform_box(&to_numbers, paths_bounds(&tiling->outline));
    tiling->numbers = (struct box){{floor(reach.min.x), floor(reach.min.y)},
                                   {ceil(reach.max.x), ceil(reach.max.y)}};
    return true;
}

static struct transform content_transform(struct reader *reader, const struct tiling *tiling)
{
    struct box view_box;
    if (reader_view_box(reader, owner_of(reader, tiling, SVG_VIEW_BOX), &view_box)) {
        return view_box_transform(view_box, value_of(reader, tiling, SVG_PRESERVE_ASPECT_RATIO),
                                  tiling->cell);
    }
    struct transform transform =
        is_keyword(value_of(reader, tiling, SVG_PATTERN_CONTENT_UNITS), "objectboundingbox")
            ? unit_box_transform(tiling->bounds)
            : TRANSFORM_IDENTITY;
    transform.origin = tiling->cell.min;
    return transform;
}

static bool draw_tile(struct reader *reader, const struct scope *shape, struct tiling *tiling)
{
    const uint32_t content = owner_of_content(reader, tiling);
    struct scope scope = {.transform = tiling->to_mm,
                          .viewport = shape->viewport,
                          .is_clone = true,
                          .tile = &tiling->tile};
    if (!style_apply_in_place(reader, content, &scope) ||
        !walk_open(reader, content, tiling->shape)) {
        return false;
    }
    if (scope.own.shows_overflow) {
        reader_note(reader, content, "tiles are cut off at their edges, whatever the overflow of");
    }
    struct clip edge = {0};
    scope.own.shows_overflow = false;
    clip_start_viewport(&scope, tiling->cell, &edge);
    scope.transform = transform_then(content_transform(reader, tiling), scope.transform);
    const bool succeeded = walk_children(reader, content, &scope);
    clip_end(reader, &edge);
    walk_close(reader, content, tiling->shape);
    return succeeded;
}

static bool is_on_edge(double number)
{
    return fabs(number) < EDGE_SLACK || fabs(number - 1) < EDGE_SLACK;
}

/* Whether each line of a part goes straight across the tile along x, or closes an area at an edge.
 */
static bool runs_across(const struct tile *tile, const struct tile_part *part,
                        const struct transform *to_unit)
{
    for (size_t stroke = part->first_stroke; stroke < part->end_stroke; stroke++) {
        const struct path path = paths_get(&tile->strokes, stroke);
        struct point before = {0, 0};
        for (size_t index = 0; index < path.count; index++) {
            const struct point at = transform_point(to_unit, path.nodes[index].at);
            const bool is_along = fabs(at.y - before.y) < EDGE_SLACK;
            const bool is_end = part->shape.is_filled && fabs(at.x - before.x) < EDGE_SLACK;
            if (path.count == 1 || !node_is_anchor(&path.nodes[index]) || !is_on_edge(at.x) ||
                (index > 0 && !is_along && !is_end)) {
                return false;
            }
            before = at;
        }
    }
    return true;
}

/* Only a part that reaches two opposite edges can meet a copy of itself. */
static bool is_apart(const struct tile *tile, const struct tile_part *part,
                     const struct transform *to_unit)
{
    struct box hull = BOX_EMPTY;
    for (size_t stroke = part->first_stroke; stroke < part->end_stroke; stroke++) {
        const struct path path = paths_get(&tile->strokes, stroke);
        struct curve curve;
        for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
            curve = curve_transformed(&curve, to_unit);
            hull = box_union(hull, curve_bounds(&curve));
        }
    }
    return (part->spans_row || box_size(hull).x < 1 - EDGE_SLACK) &&
           (part->spans_column || box_size(hull).y < 1 - EDGE_SLACK);
}

static void classify_parts(struct tiling *tiling)
{
    const struct transform mirror = {{0, 1}, {1, 0}, {0, 0}};
    const struct transform mirrored = transform_then(tiling->to_numbers, mirror);
    for (size_t index = 0; index < tiling->tile.count; index++) {
        struct tile_part *part = &tiling->tile.items[index];
        part->spans_row = runs_across(&tiling->tile, part, &tiling->to_numbers);
        part->spans_column = runs_across(&tiling->tile, part, &mirrored);
        part->is_apart = part->shape.is_filled && !part->shape.is_area_only &&
                         is_apart(&tiling->tile, part, &tiling->to_numbers);
    }
}

/* How many columns and rows of copies a part needs. */
static struct point copies_of(const struct tiling *tiling, const struct tile_part *part)
{
    const struct point size = box_size(tiling->numbers);
    return (struct point){part->spans_row ? 1 : greater(size.x, 1),
                          part->spans_column ? 1 : greater(size.y, 1)};
}

/* A pattern may take half of what is left, so that the rest of the file can still be drawn. */
static bool is_affordable(const struct reader *reader, const struct tiling *tiling)
{
    double work = 0;
    double points = 0;
    for (size_t index = 0; index < tiling->tile.count; index++) {
        const struct tile_part *part = &tiling->tile.items[index];
        const struct point copies = copies_of(tiling, part);
        for (size_t stroke = part->first_stroke; stroke < part->end_stroke; stroke++) {
            const double count =
                copies.x * copies.y * (double)paths_get(&tiling->tile.strokes, stroke).count;
            work += count * (part->shape.is_filled && !part->is_apart ? WORK_OF_TILED_AREA
                                                                      : WORK_OF_TILED_LINE);
            points += count;
        }
    }
    return point_length(box_size(tiling->numbers)) <= MOST_TILES_ACROSS &&
           work <= (double)reader->work_left / 2 && points <= (double)reader->points_left / 4;
}

/* Sets reader->outline to some of a part's copies, which are numbered row by row. */
static bool copy_part(struct reader *reader, const struct tiling *tiling,
                      const struct tile_part *part, size_t first, size_t end)
{
    const struct point size = box_size(tiling->numbers);
    const size_t columns = (size_t)copies_of(tiling, part).x;
    struct transform place =
        transform_scaling(part->spans_row ? size.x : 1, part->spans_column ? size.y : 1);
    struct paths *copies = &reader->outline;
    paths_truncate(copies, 0);
    for (size_t index = first; index < end; index++) {
        const size_t row = index / columns;
        const size_t first_stroke = copies->strokes.count;
        place.origin =
            point_add(tiling->numbers.min, (struct point){(double)(index % columns), (double)row});
        const struct transform shift =
            transform_then(transform_then(tiling->to_numbers, place), from_numbers(tiling));
        copy_strokes(copies, &tiling->tile.strokes, part->first_stroke, part->end_stroke);
        paths_transform(copies, first_stroke, &shift);
    }
    return reader_spend(reader, tiling->shape, 0, copies->nodes.count) &&
           reader_check(reader, tiling->shape, copies);
}

static bool spread_part(struct reader *reader, const struct scope *scope,
                        const struct tiling *tiling, const struct tile_part *part)
{
    const struct point copies = copies_of(tiling, part);
    const size_t count = (size_t)(copies.x * copies.y);
    const size_t at_once = part->is_apart ? 1 : count;
    for (size_t first = 0; first < count; first += at_once) {
        if (!copy_part(reader, tiling, part, first, first + at_once) ||
            !tiling->paint(reader, tiling->shape, scope, part)) {
            return false;
        }
    }
    return true;
}

static bool spread_tile(struct reader *reader, const struct scope *shape,
                        const struct tiling *tiling)
{
    struct clip inside = {.outer = shape->clip, .region = clip_create_region(reader)};
    struct scope scope = *shape;
    struct paths *edge = &reader->outline;
    scope.clip = &inside;
    scope.style.fill_rule = FILL_NONZERO;
    paths_truncate(edge, 0);
    copy_strokes(edge, &tiling->outline, 0, tiling->outline.strokes.count);
    paths_transform(edge, 0, &shape->transform);
    bool succeeded =
        reader_check(reader, tiling->shape, edge) &&
        ((inside.region != NULL &&
          region_add(inside.region, edge, 0, edge->strokes.count, shape->style.fill_rule)) ||
         FAIL_MEMORY(reader->diagnostics));
    for (size_t index = 0; succeeded && index < tiling->tile.count; index++) {
        succeeded = spread_part(reader, &scope, tiling, &tiling->tile.items[index]);
    }
    clip_end(reader, &inside);
    return succeeded;
}

static bool fill_with_tiles(struct reader *reader, const struct scope *scope, struct tiling *tiling,
                            bool *is_drawn)
{
    const size_t pictures_before = reader->picture_count;
    const uint32_t content = owner_of_content(reader, tiling);
    if (element_at(reader, content)->is_open) {
        reader_note(reader, content, NOTE_CIRCLE);
        return true;
    }
    if (!read_transform(reader, scope, tiling) ||
        (lay_out(reader, scope, tiling) && !draw_tile(reader, scope, tiling))) {
        return false;
    }
    classify_parts(tiling);
    if (reader->picture_count > pictures_before) {
        *is_drawn = false;
        reader_note(reader, tiling->shape,
                    "patterns of pictures are not drawn, only the outlines of");
    } else if (tiling->tile.count == 0) {
        reader_note(reader, tiling->chain[0], "patterns without a size or content draw nothing");
    } else if (!is_affordable(reader, tiling)) {
        *is_drawn = false;
        reader_note(reader, tiling->shape,
                    "patterns with too many tiles are not drawn, only the outlines of");
    } else {
        return spread_tile(reader, scope, tiling);
    }
    return true;
}

bool pattern_fill(struct reader *reader, uint32_t element, const struct scope *scope,
                  part_painter paint, bool *is_drawn)
{
    const uint32_t pattern = style_fill(scope).pattern;
    *is_drawn = pattern != NO_ELEMENT;
    if (!*is_drawn) {
        reader_note(reader, element,
                    "patterns from context-fill are not drawn, only the outlines of");
        return true;
    }
    /* Drawing the tile needs the reader's work space. */
    struct tiling tiling = {.shape = element, .paint = paint, .outline = reader->outline};
    reader->outline = (struct paths){0};
    tiling.bounds = scope->bounds != NULL ? *scope->bounds : paths_bounds(&tiling.outline);
    follow_chain(reader, pattern, &tiling);
    const bool succeeded = reader_check(reader, element, &tiling.outline) &&
                           fill_with_tiles(reader, scope, &tiling, is_drawn);
    paths_free(&reader->outline);
    reader->outline = tiling.outline;
    paths_free(&tiling.tile.strokes);
    ARRAY_FREE(&tiling.tile);
    return succeeded;
}
