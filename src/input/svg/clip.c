#include "input/svg/clip.h"

#include "input/svg/scan.h"

/* How far a point may lie outside a viewport through rounding, as a part of its size. */
#define VIEWPORT_SLACK 1e-9

static bool same_transform(const struct transform *first, const struct transform *second)
{
    return point_equal(first->x_axis, second->x_axis) &&
           point_equal(first->y_axis, second->y_axis) && point_equal(first->origin, second->origin);
}

struct region *clip_create_region(struct reader *reader)
{
    struct region *region = region_create();
    if (region != NULL) {
        region_set_budget(region, &reader->work_left);
    }
    return region;
}

/* Charts put the same clip on each of thousands of lines. */
bool clip_take_from_cache(struct reader *reader, struct clip *clip)
{
    struct cached_clip *cached = &reader->clips[clip->element % CLIP_CACHE_SIZE];
    if (cached->region == NULL || cached->element != clip->element ||
        !same_transform(&cached->transform, &clip->transform) ||
        !point_equal(cached->viewport, clip->viewport)) {
        return false;
    }
    clip->region = cached->region;
    clip->is_reusable = true;
    cached->region = NULL;
    return true;
}

/* `bounds` is the clipped element's box if the clip path is in units of that, or else NULL. */
static bool build_region(struct reader *reader, uint32_t user, const struct box *bounds,
                         struct clip *clip)
{
    clip->region = clip_create_region(reader);
    if (clip->region == NULL) {
        return FAIL_MEMORY(reader->diagnostics);
    }
    if (bounds != NULL && box_is_empty(*bounds)) {
        return true;
    }
    if (!walk_open(reader, clip->element, user)) {
        return false;
    }
    struct scope scope = {.transform = clip->transform,
                          .viewport = clip->viewport,
                          .purpose = FOR_CLIPPING,
                          .region = clip->region};
    struct clip own_clip = {0};
    bool succeeded = reader_spend(reader, user, WORK_OF_REGION, 0) &&
                     style_apply_in_place(reader, clip->element, &scope) &&
                     walk_transform(reader, clip->element, &scope) &&
                     clip_start_path(reader, clip->element, &scope, &own_clip);
    if (bounds != NULL) {
        scope.transform = transform_then(unit_box_transform(*bounds), scope.transform);
    }
    succeeded = succeeded && walk_children(reader, clip->element, &scope);
    clip->is_reusable = bounds == NULL;
    clip_end(reader, &own_clip);
    walk_close(reader, clip->element, user);
    return succeeded;
}

bool clip_start_path(struct reader *reader, uint32_t element, struct scope *scope,
                     struct clip *clip)
{
    const char *reference = scope->own.clip_path;
    if (reference == NULL || scope->purpose == FOR_MEASURING || is_keyword(reference, "")) {
        return true;
    }
    if (skip_word(skip_space(reference), "url(") == NULL) {
        reader_note_value(reader, element, "clips other than url(#id) are not applied",
                          SVG_CLIP_PATH, reference);
        return true;
    }
    const uint32_t path = reader_follow(reader, element, SVG_CLIP_PATH, reference, TAG_CLIP_PATH);
    if (path == NO_ELEMENT) {
        return true;
    }
    *clip = (struct clip){.outer = scope->clip,
                          .transform = scope->transform,
                          .element = path,
                          .viewport = scope->viewport};
    scope->clip = clip;
    reader->work_left -= element_at(reader, path)->text_size;
    if (!is_keyword(attribute_of(reader, path, SVG_CLIP_PATH_UNITS), "objectboundingbox")) {
        return clip_take_from_cache(reader, clip) || build_region(reader, element, NULL, clip);
    }
    struct box bounds;
    return walk_measure(reader, element, scope, &bounds) &&
           build_region(reader, element, &bounds, clip);
}

void clip_start_viewport(struct scope *scope, struct box box, struct clip *clip)
{
    if (!scope->own.shows_overflow && scope->purpose != FOR_MEASURING) {
        *clip = (struct clip){
            .outer = scope->clip, .transform = scope->transform, .box = box, .is_viewport = true};
        scope->clip = clip;
    }
}

void clip_end(struct reader *reader, struct clip *clip)
{
    if (clip->is_reusable) {
        struct cached_clip *cached = &reader->clips[clip->element % CLIP_CACHE_SIZE];
        struct region *kept = clip->region;
        clip->region = cached->region;
        *cached = (struct cached_clip){clip->element, clip->transform, clip->viewport, kept};
    }
    region_free(clip->region);
}

/* Most viewports hold all their content, and then need no region. */
static bool is_within_viewport(const struct clip *clip, const struct paths *paths)
{
    struct transform inverse;
    if (!clip->is_viewport || !transform_invert(&clip->transform, &inverse)) {
        return false;
    }
    struct box hull = BOX_EMPTY;
    for (size_t index = 0; index < paths->nodes.count; index++) {
        hull = box_include(hull, transform_point(&inverse, paths->nodes.items[index].at));
    }
    return box_contains(box_widen(clip->box, VIEWPORT_SLACK * point_length(box_size(clip->box))),
                        hull);
}

static bool need_region(struct reader *reader, uint32_t element, struct clip *clip)
{
    if (clip->region != NULL) {
        return true;
    }
    struct paths edge = {0};
    paths_add_rectangle(&edge, clip->box, (struct point){0, 0});
    paths_transform(&edge, 0, &clip->transform);
    clip->region = clip_create_region(reader);
    const bool succeeded =
        reader_spend(reader, element, WORK_OF_REGION, 0) && reader_check(reader, element, &edge) &&
        ((clip->region != NULL && region_add(clip->region, &edge, 0, 1, FILL_NONZERO)) ||
         FAIL_MEMORY(reader->diagnostics));
    paths_free(&edge);
    return succeeded;
}

static bool same_strokes(const struct paths *first, const struct paths *second)
{
    if (first->strokes.count != second->strokes.count ||
        first->nodes.count != second->nodes.count) {
        return false;
    }
    for (size_t index = 0; index < first->nodes.count; index++) {
        if (!point_equal(first->nodes.items[index].at, second->nodes.items[index].at)) {
            return false;
        }
    }
    return true;
}

const struct paths *clip_strokes(struct reader *reader, uint32_t element, struct clip *clip,
                                 const struct paths *strokes)
{
    for (; clip != NULL && strokes->strokes.count > 0; clip = clip->outer) {
        reader->work_left -= (int64_t)strokes->nodes.count;
        if (is_within_viewport(clip, strokes)) {
            continue;
        }
        struct paths *kept = &reader->cuts[strokes == &reader->cuts[0]];
        paths_truncate(kept, 0);
        if (!need_region(reader, element, clip)) {
            return NULL;
        }
        for (size_t index = 0; index < strokes->strokes.count; index++) {
            const struct path path = paths_get(strokes, index);
            const size_t before = kept->nodes.count;
            region_cut(clip->region, path, REGION_INSIDE, kept);
            const size_t made = kept->nodes.count - before;
            /* A cut also fails when the work runs out, and that is then the error to give. */
            if (!reader_spend(reader, element, (path.count + made) * WORK_OF_CLIPPED_POINT,
                              made > path.count ? made - path.count : 0) ||
                !paths_check(kept, reader->diagnostics)) {
                return NULL;
            }
        }
        strokes = same_strokes(strokes, kept) ? strokes : kept;
    }
    return strokes;
}

bool clip_area(struct reader *reader, uint32_t element, struct clip *clip,
               const struct paths *outline, enum fill_rule rule)
{
    struct paths *area = &reader->area;
    for (; clip != NULL; clip = clip->outer) {
        if (!need_region(reader, element, clip)) {
            return false;
        }
        struct region *inside = clip_create_region(reader);
        const bool is_built =
            inside != NULL && region_add(inside, outline, 0, outline->strokes.count, rule);
        const size_t given = outline->nodes.count;
        paths_truncate(area, 0);
        if (is_built) {
            region_intersect(inside, clip->region, area);
        }
        region_free(inside);
        if (!(is_built || FAIL_MEMORY(reader->diagnostics)) ||

            !reader_spend(reader, element,
                          WORK_OF_REGION + (given + area->nodes.count) * WORK_OF_CLIPPED_POINT,
                          area->nodes.count) ||
            !paths_check(area, reader->diagnostics)) {
            return false;
        }
        outline = area;
        rule = FILL_NONZERO;
    }
    return true;
}

static bool may_have_holes(struct clip *clip, const struct paths *outline)
{
    for (; clip != NULL; clip = clip->outer) {
        if (!clip->is_viewport && region_has_edge_in(clip->region, paths_bounds(outline))) {
            return true;
        }
    }
    return false;
}

bool clip_find_holes(struct reader *reader, uint32_t element, struct clip *clip,
                     const struct paths *outline, enum fill_rule rule, bool *has_holes)
{
    *has_holes = false;
    if (!may_have_holes(clip, outline)) {
        return true;
    }
    /* A box that takes nothing away gives the number of loops to compare with. */
    const struct box bounds = paths_bounds(outline);
    struct clip wide = {.transform = TRANSFORM_IDENTITY,
                        .box = box_widen(bounds, point_length(box_size(bounds))),
                        .is_viewport = true};
    const bool is_counted = clip_area(reader, element, &wide, outline, rule);
    const size_t loops = reader->area.strokes.count;
    clip_end(reader, &wide);
    if (!is_counted || !clip_area(reader, element, clip, outline, rule)) {
        return false;
    }
    *has_holes = reader->area.strokes.count > loops;
    return true;
}
