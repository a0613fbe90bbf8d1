/* An INSERT's own dictionary leads to a SPATIAL_FILTER. That has the boundary as it was drawn, and
 * ends in two matrices from the world of that time: to the block, and to the boundary's plane. */
#include "input/dxf/clips.h"

#include <strings.h>

enum {
    CODE_ENTRY_NAME = 3,
    CODE_MATRIX = 40,
    CODE_IS_ENABLED = 71,
    CODE_HAS_FRONT = 72,
    CODE_HAS_BACK = 73,
    CODE_SECTION_NAME = 102,
    CODE_DICTIONARY = 360,
    MATRIX_VALUES = 12,
    /* In a region's units. */
    GROUP_WORK = 50,
    NODE_WORK = 100,
};

static const struct record *find_object(const struct dxf_document *document, const char *handle)
{
    return dxf_document_record(document, &document->object_handles, handle);
}

static const struct record *find_entry(const struct dxf_document *document,
                                       const struct record *dictionary, const char *name)
{
    /* An object's own dictionary has a few entries. */
    enum {
        MOST_GROUPS = 200
    };
    for (size_t index = 1;
         dictionary != NULL && index + 1 < dictionary->count && index < MOST_GROUPS; index++) {
        const struct group *group = &dictionary->groups[index];
        if (group->code == CODE_ENTRY_NAME && strcasecmp(group->text, name) == 0 &&
            !group[1].is_number) {
            return find_object(document, group[1].text);
        }
    }
    return NULL;
}

static const struct record *find_own_entry(const struct dxf_document *document,
                                           const struct record *owner, const char *name)
{
    return find_entry(document, find_object(document, record_text(owner, CODE_DICTIONARY, "")),
                      name);
}

const struct record *block_clip_find(const struct dxf_document *document,
                                     const struct record *insert, struct remarks *remarks)
{
    const struct record *filter =
        find_entry(document, find_own_entry(document, insert, "ACAD_FILTER"), "SPATIAL");
    if (filter == NULL || record_integer(filter, CODE_IS_ENABLED, 1) == 0) {
        return NULL;
    }
    if (record_integer(filter, CODE_HAS_FRONT, 0) != 0 ||
        record_integer(filter, CODE_HAS_BACK, 0) != 0) {
        remarks_add(remarks, insert, "a block is clipped without its front and back planes");
    }
    if (document->plots_clip_frames) {
        remarks_add(remarks, insert, "the frame of a clipped block is left out");
    }
    return filter;
}

/* The part of a 3 by 4 matrix that stays in the plane. */
static struct transform flat_matrix(const double *rows)
{
    return (struct transform){{rows[0], rows[4]}, {rows[1], rows[5]}, {rows[3], rows[7]}};
}

static struct transform boundary_to_block(const struct record *filter)
{
    double values[2 * MATRIX_VALUES];
    size_t missing = COUNT_OF(values);
    for (size_t index = filter->count; index-- > 1 && missing > 0;) {
        if (filter->groups[index].code == CODE_MATRIX) {
            values[--missing] = filter->groups[index].number;
        }
    }
    if (missing > 0) {
        return TRANSFORM_IDENTITY;
    }
    const struct transform to_boundary = flat_matrix(values + MATRIX_VALUES);
    struct transform to_world;
    return transform_invert(&to_boundary, &to_world) ? transform_then(to_world, flat_matrix(values))
                                                     : flat_matrix(values);
}

/* Adds the points from the group `first` to the end of their list as a loop. Two are the corners of
 * a rectangle. */
static void add_boundary(const struct record *record, size_t first, struct paths *loops)
{
    size_t count = 0;
    for (size_t index = first; index < record->count; index++) {
        const int code = record->groups[index].code;
        if (code == CODE_POINT) {
            (count++ == 0 ? paths_move_to
                          : paths_line_to)(loops, vector_xy(record_vector_at(record, index)));
        } else if (code == CODE_SECTION_NAME && count > 0) {
            break;
        }
    }
    if (count == 2 && !loops->failed) {
        const struct box box = path_bounds(paths_get(loops, loops->strokes.count - 1));
        paths_truncate(loops, loops->strokes.count - 1);
        paths_add_rectangle(loops, box, (struct point){0, 0});
    }
}

/* For programs that know no inverted clips, AutoCAD also writes a frame around the block with a cut
 * that leads to the hole. Either list may be that frame. */
static bool add_inverted_boundary(const struct dxf_document *document, const struct record *filter,
                                  struct block_clip *clip, struct paths *loops)
{
    const struct record *extra = find_own_entry(document, filter, "ACAD_XREC_ROUNDTRIP");
    *clip->work_left -= extra != NULL ? GROUP_WORK * (int64_t)extra->count : 0;
    for (size_t index = 1; extra != NULL && index < extra->count; index++) {
        if (extra->groups[index].code == CODE_SECTION_NAME &&
            strcasecmp(extra->groups[index].text, "ACAD_INVERTEDCLIP_ROUNDTRIP") == 0) {
            add_boundary(extra, index + 1, loops);
            return true;
        }
    }
    return false;
}

static double extent_area(struct path path)
{
    const struct point size = box_size(path_bounds(path));
    return size.x * size.y;
}

bool block_clip_place(struct block_clip *clip, const struct dxf_document *document,
                      const struct record *filter, const struct view *view)
{
    struct paths loops = {0};
    *clip->work_left -= GROUP_WORK * (int64_t)filter->count;
    add_boundary(filter, 1, &loops);
    clip->is_inverted = add_inverted_boundary(document, filter, clip, &loops);
    const struct transform to_page = transform_then(boundary_to_block(filter), view->plane);
    paths_transform(&loops, 0, &to_page);
    const bool is_second = !loops.failed && loops.strokes.count == 2 &&
                           extent_area(paths_get(&loops, 1)) < extent_area(paths_get(&loops, 0));
    /* A boundary that is missing or no number hides nothing. */
    bool is_sound = loops.strokes.count > 0;
    for (size_t index = 0; index < loops.nodes.count; index++) {
        is_sound = is_sound && point_is_finite(loops.nodes.items[index].at);
    }
    clip->is_inverted = clip->is_inverted || !is_sound;
    clip->region = region_create();
    const bool is_made = clip->region != NULL && !loops.failed &&
                         region_add(clip->region, &loops, is_second, is_sound, FILL_EVEN_ODD);
    if (is_made) {
        region_set_budget(clip->region, clip->work_left);
    }
    paths_free(&loops);
    return is_made && *clip->work_left >= 0;
}

/* All that is outside the clip's boundary, as far as it matters to something in `box`. */
static struct region *invert(const struct block_clip *clip, struct box box)
{
    const struct paths *hole = region_outlines(clip->region);
    const struct box both = box_union(box, region_box(clip->region));
    struct paths edges = {0};
    paths_add_rectangle(&edges, box_widen(both, point_length(box_size(both))),
                        (struct point){0, 0});
    for (size_t index = 0; index < hole->strokes.count; index++) {
        paths_add_path(&edges, paths_get(hole, index), false);
    }
    *clip->work_left -= NODE_WORK * (int64_t)edges.nodes.count;
    struct region *region = region_create();
    if (region != NULL &&
        (edges.failed || !region_add(region, &edges, 0, edges.strokes.count, FILL_EVEN_ODD))) {
        region_free(region);
        region = NULL;
    }
    paths_free(&edges);
    return region;
}

static void clip_area(const struct block_clip *clip, const struct paths *strokes,
                      enum fill_rule rule, struct paths *kept)
{
    struct region *area = region_create();
    struct region *outside = clip->is_inverted ? invert(clip, paths_bounds(strokes)) : NULL;
    struct region *shown = clip->is_inverted ? outside : clip->region;
    *clip->work_left -= NODE_WORK * (int64_t)strokes->nodes.count;
    if (area != NULL && shown != NULL &&
        region_add(area, strokes, 0, strokes->strokes.count, rule)) {
        region_set_budget(area, clip->work_left);
        region_set_budget(shown, clip->work_left);
        region_intersect(area, shown, kept);
    } else {
        kept->failed = true;
    }
    region_free(area);
    region_free(outside);
}

void block_clip_strokes(const struct block_clip *clip, const struct shape *shape,
                        struct paths *strokes)
{
    for (; clip != NULL && strokes->strokes.count > 0 && !strokes->failed; clip = clip->outer) {
        struct paths kept = {0};
        *clip->work_left -= GROUP_WORK + (int64_t)strokes->nodes.count;
        if (shape->is_filled) {
            clip_area(clip, strokes, shape->rule, &kept);
        }
        for (size_t index = 0; index < strokes->strokes.count && !shape->is_filled; index++) {
            region_cut(clip->region, paths_get(strokes, index),
                       clip->is_inverted ? REGION_OUTSIDE_OR_BOUNDARY : REGION_INSIDE, &kept);
        }
        kept.failed = kept.failed || *clip->work_left < 0;
        paths_free(strokes);
        *strokes = kept;
    }
}
