/* A HATCH's pattern is families of parallel lines, stored already scaled and turned. For each, the
 * boundary is turned so that the lines are level and the first runs through the origin. */
#include "input/dxf/line_types.h"

enum {
    CODE_BASE_X = 43,
    CODE_BASE_Y = 44,
    CODE_OFFSET_X = 45,
    CODE_OFFSET_Y = 46,
    CODE_FAMILY_ANGLE = 53, /* which starts a family */
    /* In a region's units. */
    NODE_WORK = 100,
    LINE_WORK = 50,
};

struct family {
    struct transform to_plane;
    struct point offset; /* from line to line: along them, and across, which is positive */
    struct dash_list dashes;
};

struct hatcher {
    struct entity *entity;
    struct paths boundary; /* as turned */
    struct paths chords;
    bool is_too_dense;
};

static bool read_family(struct family *family, const struct record *groups)
{
    family->to_plane = transform_rotation(groups->groups[0].number);
    family->to_plane.origin = (struct point){record_number(groups, CODE_BASE_X, 0),
                                             record_number(groups, CODE_BASE_Y, 0)};
    const struct point offset = {record_number(groups, CODE_OFFSET_X, 0),
                                 record_number(groups, CODE_OFFSET_Y, 0)};
    const struct point turned = {point_dot(offset, family->to_plane.x_axis),
                                 point_dot(offset, family->to_plane.y_axis)};
    family->offset = point_scale(turned, turned.y < 0 ? -1 : 1);
    return dash_list_read(&family->dashes, groups, 1);
}

static void add_chord(struct hatcher *hatcher, const struct family *family, struct path chord,
                      double start_x)
{
    struct entity *entity = hatcher->entity;
    const struct dash_pattern pattern =
        dash_list_pattern(&family->dashes, path_start(chord).x - start_x - family->dashes.lead);
    const double length = path_end(chord).x - path_start(chord).x;
    const double count = family->dashes.has_gaps ? dashes_most(&pattern, length) : 1;
    if (!(count <= entity->budget->marks)) {
        hatcher->is_too_dense = true;
        return;
    }
    entity->budget->marks -= count;
    if (family->dashes.has_gaps) {
        dashes_add(&pattern, chord, entity->marks);
    } else {
        paths_add_path(entity->marks, chord, false);
    }
}

static void add_lines(struct hatcher *hatcher, const struct family *family, struct region *region)
{
    struct pattern_budget *budget = hatcher->entity->budget;
    const struct box box = region_box(region);
    const double first = ceil(box.min.y / family->offset.y);
    const double count = floor(box.max.y / family->offset.y) - first + 1;
    hatcher->is_too_dense = !(count <= budget->marks);
    for (size_t line = 0; !hatcher->is_too_dense && (double)line < count; line++) {
        const struct point start = point_scale(family->offset, first + (double)line);
        const struct node ends[] = {{{box.min.x, start.y}, 0}, {{box.max.x, start.y}, 0}};
        paths_truncate(&hatcher->chords, 0);
        region_cut(region, (struct path){ends, 2}, REGION_INSIDE, &hatcher->chords);
        budget->work -= LINE_WORK;
        hatcher->is_too_dense = budget->work < 0;
        for (size_t index = 0; index < hatcher->chords.strokes.count && !hatcher->chords.failed;
             index++) {
            add_chord(hatcher, family, paths_get(&hatcher->chords, index), start.x);
        }
    }
}

/* False without memory. */
static bool add_family(struct hatcher *hatcher, const struct record *groups)
{
    struct entity *entity = hatcher->entity;
    struct family family;
    struct transform to_level;
    entity->budget->work -= NODE_WORK * (int64_t)entity->paths->nodes.count;
    hatcher->is_too_dense = entity->budget->work < 0 || !read_family(&family, groups) ||
                            !transform_invert(&family.to_plane, &to_level);
    if (hatcher->is_too_dense || (family.dashes.has_gaps && family.dashes.count == 0)) {
        return true;
    }
    struct paths *boundary = &hatcher->boundary;
    paths_truncate(boundary, 0);
    for (size_t index = 0; index < entity->paths->strokes.count; index++) {
        paths_add_path(boundary, paths_get(entity->paths, index), false);
    }
    paths_transform(boundary, 0, &to_level);
    struct region *region = region_create();
    const bool is_made = region != NULL && !boundary->failed &&
                         region_add(region, boundary, 0, boundary->strokes.count, FILL_EVEN_ODD);
    if (is_made && !box_is_empty(region_box(region))) {
        const size_t first_mark = entity->marks->strokes.count;
        region_set_budget(region, &entity->budget->work);
        add_lines(hatcher, &family, region);
        paths_transform(entity->marks, first_mark, &family.to_plane);
    }
    region_free(region);
    return is_made && (!hatcher->chords.failed || hatcher->is_too_dense);
}

bool dxf_add_pattern(struct entity *entity)
{
    const struct record *record = entity->record;
    struct hatcher hatcher = {.entity = entity};
    bool has_memory = true;
    for (size_t first = 1, end = 2; first < record->count && has_memory && !hatcher.is_too_dense;
         first = end++) {
        while (end < record->count && record->groups[end].code != CODE_FAMILY_ANGLE) {
            end++;
        }
        has_memory = record->groups[first].code != CODE_FAMILY_ANGLE ||
                     add_family(&hatcher, &(struct record){record->groups + first, end - first});
    }
    const bool is_defined = record_find(record, CODE_FAMILY_ANGLE) != NULL;
    if (hatcher.is_too_dense || !is_defined) {
        paths_truncate(entity->marks, 0);
        remarks_add(entity->remarks, record,
                    "the HATCH pattern \"%.60s\" is left out: %s; --fill hatch draws lines in its "
                    "place",
                    record_text(record, CODE_NAME, ""),
                    is_defined ? "it is too dense" : "the file gives only its name");
    }
    paths_free(&hatcher.boundary);
    paths_free(&hatcher.chords);
    return has_memory;
}
