#include "input/dxf/blocks.h"

#include <string.h>

enum {
    CODE_DIMENSION_SHIFT = 12,
    CODE_X_SCALE = 41,
    CODE_Y_SCALE = 42,
    CODE_Z_SCALE = 43,
    CODE_COLUMN_PITCH = 44,
    CODE_ROW_PITCH = 45,
    CODE_COLUMNS = 70,
    CODE_ROWS = 71,
    CODE_DEGREE = 71,
    CODE_EDGE_DEGREE = 94,
    CODE_LINE_WEIGHT = 370,
    /* What things cost in time and memory, in values of the file. */
    ENTITY_COST = 8,
    LETTER_COST = 40,
    HIGH_DEGREE_COST = 100,
};

/* No drawing is this large, and products of a few such numbers are still finite. */
#define LARGEST_VALUE 1e30

static bool is_dimension(const struct record *record)
{
    return record_is(record, "DIMENSION") || record_is(record, "ARC_DIMENSION") ||
           record_is(record, "LARGE_RADIAL_DIMENSION");
}

bool record_refers_to_block(const struct record *record)
{
    return record_is(record, "INSERT") || record_is(record, "ACAD_TABLE") || is_dimension(record);
}

/* Copies without a distance between them count once. */
static size_t copies_along(const struct record *reference, int count_code, int pitch_code)
{
    const int32_t count = record_integer(reference, count_code, 1);
    return count > 1 && record_number(reference, pitch_code, 0) != 0 ? (size_t)count : 1;
}

size_t reference_copy_count(const struct record *reference)
{
    if (!record_is(reference, "INSERT")) {
        return 1;
    }
    const double count = (double)copies_along(reference, CODE_COLUMNS, CODE_COLUMN_PITCH) *
                         (double)copies_along(reference, CODE_ROWS, CODE_ROW_PITCH);
    return (size_t)lesser(count, UINT32_MAX);
}

static double scale_of(const struct record *insert, int code)
{
    const double scale = record_number(insert, code, 1);
    return scale != 0 ? scale : 1;
}

/* An array's rows and columns turn with the block, but are not scaled with it. */
static struct view insert_view(const struct record *insert, const struct dxf_block *block,
                               size_t copy, const struct view *outer)
{
    const size_t columns = copies_along(insert, CODE_COLUMNS, CODE_COLUMN_PITCH);
    const size_t row = copy / columns;
    const struct vector at = record_vector(insert, CODE_POINT);
    struct transform placement =
        transform_scaling(scale_of(insert, CODE_X_SCALE), scale_of(insert, CODE_Y_SCALE));
    placement.origin =
        (struct point){(double)(copy % columns) * record_number(insert, CODE_COLUMN_PITCH, 0),
                       (double)row * record_number(insert, CODE_ROW_PITCH, 0)};
    placement = transform_then(placement, transform_rotation(record_number(insert, CODE_ANGLE, 0)));
    placement.origin = point_add(placement.origin, vector_xy(at));
    const struct view object = view_of_object(outer, record_normal(insert));
    struct view view = {transform_then(placement, view_plane_at(&object, at.z)),
                        point_scale(object.z_axis, scale_of(insert, CODE_Z_SCALE))};
    view.plane.origin = point_subtract(view.plane.origin, view_vector(&view, block->base));
    return view;
}

struct view reference_view(const struct record *reference, const struct dxf_block *block,
                           size_t copy, const struct view *outer)
{
    if (record_is(reference, "INSERT")) {
        return insert_view(reference, block, copy, outer);
    }
    struct view view = *outer;
    if (is_dimension(reference)) {
        const struct view object = view_of_object(outer, record_normal(reference));
        view.plane.origin = view_point(&object, record_vector(reference, CODE_DIMENSION_SHIFT));
        return view;
    }
    const struct point along = vector_xy(
        vector_unit(record_vector(reference, CODE_SECOND_POINT), (struct vector){1, 0, 0}));
    const struct vector at = record_vector(reference, CODE_POINT);
    view.plane =
        transform_then((struct transform){along, point_perpendicular(along), vector_xy(at)},
                       view_plane_at(outer, at.z));
    return view;
}

struct view attribute_view(const struct record *insert, size_t copy, const struct view *outer)
{
    struct view view = *outer;
    if (copy > 0) {
        const struct dxf_block any = {0};
        view.plane.origin = point_add(
            view.plane.origin, point_subtract(insert_view(insert, &any, copy, outer).plane.origin,
                                              insert_view(insert, &any, 0, outer).plane.origin));
    }
    return view;
}

struct survey {
    const struct dxf_document *document;
    const char *file;
    double limit;
    struct diagnostics *diagnostics;
};

static struct place place_of(const struct survey *survey, const struct group *group)
{
    return (struct place){survey->file, group->line, 0};
}

/* Some programs write BYLAYER for these, which is also what a value that is no number gives. */
static bool is_only_looks(const struct group *group)
{
    return group->code == CODE_COLOR || group->code == CODE_LINE_WEIGHT;
}

/* Adds what the record itself costs beyond its length in the file. */
static bool check_record(const struct survey *survey, const struct record *record, double *cost)
{
    const bool is_spline = record_is(record, "SPLINE");
    const bool is_text = record_is(record, "TEXT") || record_is(record, "MTEXT") ||
                         record_is(record, "ATTRIB") || record_is(record, "ATTDEF");
    bool has_high_degree = false;
    for (size_t index = 1; index < record->count; index++) {
        const struct group *group = &record->groups[index];
        if (!group->is_number) {
            const bool is_drawn = is_text && group->code % CODE_EMBEDDED <= CODE_MORE_TEXT;
            *cost += (double)strlen(group->text) * (is_drawn ? LETTER_COST : 1.0 / ENTITY_COST);
        } else if (!(fabs(group->number) <= LARGEST_VALUE) && !is_only_looks(group) &&
                   (is_text || group->code < CODE_EMBEDDED)) {
            return FAIL_AT(survey->diagnostics, place_of(survey, group),
                           "this value of the %.40s is %s", record_type(record),
                           isnan(group->number) ? "not a number" : "too large");
        } else if (group->code == (is_spline ? CODE_DEGREE : CODE_EDGE_DEGREE)) {
            has_high_degree = has_high_degree || group->number > 3;
        }
    }
    if (has_high_degree && (is_spline || record_is(record, "HATCH"))) {
        *cost += (double)record->count * HIGH_DEGREE_COST;
    }
    return true;
}

static bool measure_list(const struct survey *survey, struct dxf_block *list, size_t depth);

static bool measure_reference(const struct survey *survey, const struct record *reference,
                              struct dxf_block *list, size_t depth)
{
    const char *name = record_text(reference, CODE_NAME, "");
    struct dxf_block *block = dxf_document_block(survey->document, name);
    const struct place place = place_of(survey, &reference->groups[0]);
    if (block == NULL) {
        return true;
    }
    if (block->is_being_measured) {
        return FAIL_AT(survey->diagnostics, place, "the block \"%.60s\" contains itself", name);
    }
    if (block->height == 0 && depth < DXF_NESTING_LIMIT &&
        !measure_list(survey, block, depth + 1)) {
        return false;
    }
    if (block->height == 0 || depth + block->height > DXF_NESTING_LIMIT) {
        return FAIL_AT(survey->diagnostics, place,
                       "blocks are nested beyond the limit of %d levels", DXF_NESTING_LIMIT);
    }
    list->height = block->height < list->height ? list->height : block->height + 1;
    list->expansion += (double)reference_copy_count(reference) *
                       (block->expansion + (double)reference->count + ENTITY_COST);
    return true;
}

/* The drawing's own entities, at depth 0, are limited by the size of the file instead. */
static bool measure_list(const struct survey *survey, struct dxf_block *list, size_t depth)
{
    list->is_being_measured = true;
    list->height = 1;
    size_t owner_copies = 1;
    for (size_t index = 0; index < list->entities.count; index++) {
        const struct record *record = &list->entities.items[index];
        const size_t copies = owner_copies > 1 && record_is(record, "ATTRIB") ? owner_copies : 1;
        const bool is_reference = record_refers_to_block(record);
        double cost = depth > 0 || copies > 1 ? (double)record->count + ENTITY_COST : 0;
        if (!check_record(survey, record, &cost) ||
            (is_reference && !measure_reference(survey, record, list, depth))) {
            return false;
        }
        list->expansion += cost * (double)copies;
        owner_copies = is_reference ? reference_copy_count(record) : owner_copies;
        if (list->expansion > survey->limit) {
            return FAIL_AT(survey->diagnostics, place_of(survey, &record->groups[0]),
                           "blocks and text expand to more than the limit of %.0f values",
                           survey->limit);
        }
    }
    list->is_being_measured = false;
    return true;
}

bool blocks_check(const struct dxf_document *document, const char *file, size_t expansion_limit,
                  struct diagnostics *diagnostics)
{
    const struct survey survey = {document, file, (double)expansion_limit, diagnostics};
    struct dxf_block drawing = {0};
    for (size_t index = 0; index < document->sections.count; index++) {
        drawing.entities = document->sections.items[index];
        if (!measure_list(&survey, &drawing, 0)) {
            return false;
        }
    }
    return true;
}
