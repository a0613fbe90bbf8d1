#include "input/svg/mask.h"

#include "input/svg/scan.h"

/* Of a colour, from 0 to 1. Printers' blacks, such as #231f20, lie between the two. */
#define BLACK_LUMINANCE 0.02
#define LEAST_SHOWING_LUMINANCE 0.15

#define NOTE_FADING "a line cannot fade, so these parts of masks show all or nothing"

struct mask {
    struct region *shown;
    struct region *covered; /* by dark shapes since the last light one; or NULL */
    bool is_by_alpha;
    bool is_unknown; /* something that is not an area shows part of the drawing */
};

/* An element with a mask, which may itself have a mask. */
struct masked {
    uint32_t element;
    const struct scope *scope;
};

static bool add_to(struct reader *reader, struct region *region, const struct paths *outline,
                   enum fill_rule rule)
{
    return region != NULL && !outline->failed && reader->work_left >= 0 &&
           region_add(region, outline, 0, outline->strokes.count, rule);
}

/* Takes what is covered out of what is shown, by keeping what is also between it and a frame. */
static bool settle(struct reader *reader, uint32_t element, struct mask *mask)
{
    if (mask->covered == NULL) {
        return true;
    }
    const struct box all = box_union(region_box(mask->shown), region_box(mask->covered));
    struct region *clear = clip_create_region(reader);
    struct region *rest = clip_create_region(reader);
    struct paths outline = {0};
    region_intersect(mask->covered, mask->covered, &outline);
    paths_add_rectangle(&outline, box_widen(all, point_length(box_size(all))),
                        (struct point){0, 0});
    bool is_made = add_to(reader, clear, &outline, FILL_EVEN_ODD);
    paths_truncate(&outline, 0);
    if (is_made) {
        region_intersect(mask->shown, clear, &outline);
        is_made = add_to(reader, rest, &outline, FILL_NONZERO);
    }
    const size_t work = WORK_OF_REGION + outline.nodes.count * WORK_OF_CLIPPED_POINT;
    paths_free(&outline);
    region_free(clear);
    region_free(mask->covered);
    region_free(mask->shown);
    mask->covered = NULL;
    mask->shown = rest;
    return reader_spend(reader, element, work, 0) && (is_made || FAIL_MEMORY(reader->diagnostics));
}

static double luminance(uint32_t color)
{
    return (0.2126 * (color >> 16) + 0.7152 * (color >> 8 & 0xFF) + 0.0722 * (color & 0xFF)) / 0xFF;
}

static bool is_light(const struct mask *mask, struct paint paint)
{
    return mask->is_by_alpha || paint.kind == PAINT_PATTERN || paint.is_gradient ||
           luminance(paint.color) >= LEAST_SHOWING_LUMINANCE;
}

static bool paint_fill(struct reader *reader, uint32_t element, const struct scope *scope,
                       struct paint fill)
{
    struct mask *mask = scope->mask;
    const bool shows = is_light(mask, fill);
    const bool is_faint =
        fill.is_translucent || scope->style.is_translucent || scope->style.fill_opacity < 1;
    if (fill.is_gradient || (!shows && (is_faint || luminance(fill.color) > BLACK_LUMINANCE))) {
        reader_note(reader, element, NOTE_FADING);
    }
    if (!shows && is_faint) {
        return true;
    }
    if (!clip_area(reader, element, scope->clip, &reader->outline, scope->style.fill_rule)) {
        return false;
    }
    if (reader->area.strokes.count == 0) {
        return true;
    }
    if (shows && !settle(reader, element, mask)) {
        return false;
    }
    if (!shows && mask->covered == NULL) {
        mask->covered = clip_create_region(reader);
    }
    return add_to(reader, shows ? mask->shown : mask->covered, &reader->area, FILL_NONZERO) ||
           FAIL_MEMORY(reader->diagnostics);
}

bool mask_paint(struct reader *reader, uint32_t element, const struct scope *scope,
                enum outline_kind kind)
{
    struct mask *mask = scope->mask;
    const struct paint fill = style_fill(scope);
    const struct paint stroke = style_stroke(scope);
    const bool is_filled = kind == OUTLINE_OF_AREA && fill.kind != PAINT_NONE;
    const struct paint line =
        kind == OUTLINE_OF_STROKE_FONT && stroke.kind == PAINT_NONE ? fill : stroke;
    if (line.kind != PAINT_NONE) {
        const bool is_all_that_shows = is_light(mask, line) && !(is_filled && is_light(mask, fill));
        mask->is_unknown |= is_all_that_shows;
        if (!is_all_that_shows) {
            reader_note(reader, element, "strokes in masks are ignored");
        }
    }
    mask->is_unknown |= is_filled && fill.kind == PAINT_PATTERN;
    return !is_filled || paint_fill(reader, element, scope, fill);
}

/* Beyond this a mask shows nothing. `bounds` is NULL if it is given in user units. */
static struct box read_extent(struct reader *reader, uint32_t element, const struct scope *scope,
                              const struct box *bounds)
{
    static const enum svg_attribute names[] = {SVG_X, SVG_Y, SVG_WIDTH, SVG_HEIGHT};
    double values[] = {-0.1, -0.1, 1.2, 1.2};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const double whole = index % 2 == 0 ? scope->viewport.x : scope->viewport.y;
        values[index] =
            bounds != NULL
                ? reader_fraction(reader, element, scope, names[index], values[index])
                : reader_length(reader, element, scope, names[index], values[index] * whole);
    }
    if (!(values[2] > 0 && values[3] > 0)) {
        return BOX_EMPTY;
    }
    const struct box extent = {{values[0], values[1]},
                               {values[0] + values[2], values[1] + values[3]}};
    const struct transform units =
        bounds != NULL ? unit_box_transform(*bounds) : TRANSFORM_IDENTITY;
    return transform_box(&units, extent);
}

static bool start_named(struct reader *reader, const struct masked *masked, struct scope *scope,
                        struct clip *clip);

static bool paint_content(struct reader *reader, const struct masked *masked, struct clip *clip,
                          struct mask *mask)
{
    const uint32_t element = clip->element;
    const bool has_own_extent =
        is_keyword(attribute_of(reader, element, SVG_MASK_UNITS), "userspaceonuse");
    const bool has_own_units =
        !is_keyword(attribute_of(reader, element, SVG_MASK_CONTENT_UNITS), "objectboundingbox");
    struct scope scope = {.transform = clip->transform,
                          .viewport = clip->viewport,
                          .purpose = FOR_MASKING,
                          .mask = mask};
    struct box bounds = {{0, 0}, {1, 1}};
    if (!style_apply_in_place(reader, element, &scope) ||
        (!(has_own_extent && has_own_units) &&
         !walk_measure(reader, masked->element, masked->scope, &bounds))) {
        return false;
    }
    const bool has_area = box_size(bounds).x > 0 && box_size(bounds).y > 0;
    const struct box extent =
        has_area ? read_extent(reader, element, &scope, has_own_extent ? NULL : &bounds)
                 : BOX_EMPTY;
    if (box_is_empty(extent)) {
        return true;
    }
    clip->is_reusable = has_own_extent && has_own_units && scope.own.mask == NULL;
    mask->is_by_alpha = scope.own.masks_by_alpha;
    scope.style.is_translucent = scope.own.shows_overflow = false;
    struct clip edge = {0};
    struct clip own_mask = {0};
    clip_start_viewport(&scope, extent, &edge);
    bool succeeded = start_named(reader, masked, &scope, &own_mask);
    if (!has_own_units) {
        scope.transform = transform_then(unit_box_transform(bounds), scope.transform);
    }
    succeeded =
        succeeded && walk_children(reader, element, &scope) && settle(reader, element, mask);
    clip_end(reader, &own_mask);
    clip_end(reader, &edge);
    return succeeded;
}

/* Leaves the clip without a region if the mask is not one of shapes. */
static bool build_region(struct reader *reader, const struct masked *masked, struct clip *clip)
{
    if (!reader_spend(reader, masked->element, WORK_OF_REGION, 0) ||
        !walk_open(reader, clip->element, masked->element)) {
        return false;
    }
    struct mask mask = {.shown = clip_create_region(reader)};
    const size_t pictures_before = reader->picture_count;
    const bool succeeded = (mask.shown != NULL || FAIL_MEMORY(reader->diagnostics)) &&
                           paint_content(reader, masked, clip, &mask);
    walk_close(reader, clip->element, masked->element);
    region_free(mask.covered);
    if (succeeded && !mask.is_unknown && reader->picture_count == pictures_before) {
        clip->region = mask.shown;
        return true;
    }
    region_free(mask.shown);
    clip->is_reusable = false;
    reader_note(reader, masked->element,
                "masks of pictures, patterns or strokes are not applied, so these are drawn whole");
    return succeeded;
}

static bool start_named(struct reader *reader, const struct masked *masked, struct scope *scope,
                        struct clip *clip)
{
    const char *reference = scope->own.mask;
    if (reference == NULL || is_keyword(reference, "")) {
        return true;
    }
    const uint32_t element = reader_follow(reader, masked->element, SVG_MASK, reference, TAG_MASK);
    if (element == NO_ELEMENT) {
        return true;
    }
    *clip = (struct clip){.outer = scope->clip,
                          .transform = scope->transform,
                          .element = element,
                          .viewport = scope->viewport};
    if (!clip_take_from_cache(reader, clip) && !build_region(reader, masked, clip)) {
        return false;
    }
    scope->clip = clip->region != NULL ? clip : scope->clip;
    return true;
}

bool mask_start(struct reader *reader, uint32_t element, struct scope *scope, struct clip *clip)
{
    return !scope_is_painted(scope) ||
           start_named(reader, &(struct masked){element, scope}, scope, clip);
}
