#include "input/svg/pattern.h"

#include "input/svg/clip.h"
#include "input/svg/scan.h"

enum {
    LONGEST_PATTERN_CHAIN = 16
};

/* A <pattern> as it lies over one shape. */
struct tiling {
    uint32_t chain[LONGEST_PATTERN_CHAIN]; /* the pattern, and those that it takes the rest from */
    size_t chain_length;
    uint32_t shape;
    struct paths outline; /* of the shape, in user units */
    struct box bounds;
    struct box cell;          /* the first tile, in the pattern's space */
    struct transform to_user; /* from that space */
    struct transform to_mm;
    struct box numbers; /* of the columns and rows that meet the shape */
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
    tiling->to_user = scope.transform;
    tiling->to_mm = transform_then(scope.transform, shape->transform);
    return true;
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

    const struct transform from_numbers =
        transform_then(unit_box_transform(tiling->cell), tiling->to_user);
    struct transform to_numbers;
    if (!(values[2] > 0 && values[3] > 0) || !transform_invert(&from_numbers, &to_numbers)) {
        return false;
    }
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

/* A pattern may take half of what is left, so that the rest of the file can still be drawn. */
static bool is_affordable(const struct reader *reader, const struct tiling *tiling)
{
    const double tiles =
        greater(box_size(tiling->numbers).x, 1) * greater(box_size(tiling->numbers).y, 1);
    double work = 0;
    for (size_t index = 0; index < tiling->tile.count; index++) {
        const struct tile_part *part = &tiling->tile.items[index];
        for (size_t stroke = part->first_stroke; stroke < part->end_stroke; stroke++) {
            work += (double)paths_get(&tiling->tile.strokes, stroke).count *
                    (part->shape.is_filled ? WORK_OF_TILED_AREA : WORK_OF_TILED_LINE);
        }
    }
    return isfinite(point_length(box_size(tiling->numbers))) &&
           tiles * work <= (double)reader->work_left / 2 &&
           tiles * (double)tiling->tile.strokes.nodes.count <= (double)reader->points_left / 4;
}

/* Sets reader->outline. */
static bool copy_part(struct reader *reader, const struct tiling *tiling,
                      const struct tile_part *part)
{
    const struct transform from_numbers =
        transform_then(unit_box_transform(tiling->cell), tiling->to_mm);
    const size_t columns = (size_t)box_size(tiling->numbers).x;
    const size_t rows = (size_t)box_size(tiling->numbers).y;
    struct paths *copies = &reader->outline;
    paths_truncate(copies, 0);
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++) {
            const struct point number =
                point_add(tiling->numbers.min, (struct point){(double)column, (double)row});
            const struct transform shift =
                transform_translation(transform_vector(&from_numbers, number));
            const size_t first_stroke = copies->strokes.count;
            copy_strokes(copies, &tiling->tile.strokes, part->first_stroke, part->end_stroke);
            paths_transform(copies, first_stroke, &shift);
        }
    }
    return reader_spend(reader, tiling->shape, 0, copies->nodes.count) &&
           reader_check(reader, tiling->shape, copies);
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
        const struct tile_part *part = &tiling->tile.items[index];
        succeeded =
            copy_part(reader, tiling, part) && paint_tile_part(reader, tiling->shape, &scope, part);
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
                  bool *is_drawn)
{
    const uint32_t pattern = style_fill(scope).pattern;
    *is_drawn = pattern != NO_ELEMENT;
    if (!*is_drawn) {
        reader_note(reader, element,
                    "patterns from context-fill are not drawn, only the outlines of");
        return true;
    }
    /* Drawing the tile needs the reader's work space. */
    struct tiling tiling = {.shape = element, .outline = reader->outline};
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
