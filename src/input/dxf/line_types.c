/* As in AutoCAD, a line starts and ends with a dash, a loop has a whole number of periods, and
 * what is shorter than one period is solid. */
#include "input/dxf/line_types.h"

enum {
    CODE_LINE_TYPE_SCALE = 48,
    CODE_DASH_LENGTH = 49,
    CODE_ORNAMENT = 74,
    POLYLINE_DASHED_THROUGH = 128,
};

/* Of the turn at a node, below which it is a corner. */
#define SMOOTH_COSINE 0.9999
/* So that a line of exactly some periods has that many, however its length rounds. */
#define PERIOD_SLACK 1e-9

bool dash_list_read(struct dash_list *list, const struct record *record, double scale)
{
    *list = (struct dash_list){0};
    for (size_t index = 1; index < record->count; index++) {
        if (record->groups[index].code != CODE_DASH_LENGTH) {
            continue;
        }
        const double length = record->groups[index].number * scale;
        list->period += fabs(length);
        if (length < 0) {
            *(list->count > 0 ? &list->lengths[list->count - 1] : &list->lead) -= length;
            list->has_gaps = true;
        } else if (list->count == MOST_DASH_LENGTHS) {
            return false;
        } else {
            list->lengths[list->count] = length;
            list->count += 2;
        }
    }
    if (list->count > 0) {
        list->lengths[list->count - 1] += list->lead;
    }
    return isfinite(list->period);
}

/* The first and last dashes share what the whole periods leave over. */
static void dash_stroke(const struct dash_list *list, struct path path, struct paths *dashes)
{
    const double length = dashes_measure(path);
    const double room = length / list->period + PERIOD_SLACK;
    if (room < 1) {
        paths_add_path(dashes, path, false);
        return;
    }
    const bool is_loop = path_is_closed(path);
    const size_t periods = (size_t)(is_loop ? round(room) : room);
    const size_t count = periods * list->count + 2;
    double *lengths = calloc(count, sizeof *lengths);
    if (lengths == NULL) {
        dashes->failed = true;
        return;
    }
    const double stretch = is_loop ? length / ((double)periods * list->period) : 1;
    for (size_t index = 0; index + 2 < count; index++) {
        lengths[index] = stretch * list->lengths[index % list->count];
    }
    if (is_loop) {
        lengths[count - 3] += length;
    } else {
        lengths[0] = greater((length - (double)periods * list->period + lengths[0]) / 2, 0);
        lengths[count - 2] = lengths[0];
    }
    lengths[count - 1] = length;
    dashes_add(&(struct dash_pattern){lengths, count, 2 * length, 0}, path, dashes);
    free(lengths);
}

/* The part of a stroke from the anchor `first` to its next corner. */
static struct path side_from(struct path path, size_t first)
{
    size_t end = first;
    struct curve curve;
    struct point heading = {0, 0};
    for (size_t cursor = first; path_next_curve(path, &cursor, &curve); end = cursor) {
        if (end > first && point_dot(heading, curve_start_direction(&curve)) < SMOOTH_COSINE) {
            break;
        }
        heading = curve_end_direction(&curve);
    }
    return (struct path){path.nodes + first, end - first + 1};
}

/* A polyline's corners get dashes, unless its sides are too short to show the line type. */
static bool is_dashed_by_side(const struct entity *entity, struct path path, double period)
{
    const struct record *record = entity->record;
    if (path.count == 1 || (!record_is(record, "LWPOLYLINE") && !record_is(record, "POLYLINE")) ||
        (record_integer(record, CODE_FLAGS, 0) & POLYLINE_DASHED_THROUGH) != 0) {
        return false;
    }
    for (size_t first = 0; first + 1 < path.count;) {
        const struct path side = side_from(path, first);
        if (dashes_measure(side) / period + PERIOD_SLACK < 1) {
            return false;
        }
        first += side.count - 1;
    }
    return true;
}

static bool has_ornaments(const struct record *line_type)
{
    for (size_t index = 1; index < line_type->count; index++) {
        if (line_type->groups[index].code == CODE_ORNAMENT &&
            line_type->groups[index].number != 0) {
            return true;
        }
    }
    return false;
}

static bool afford_dashes(struct entity *entity, const struct dash_list *list)
{
    const struct dash_pattern pattern = dash_list_pattern(list, 0);
    double count = 0;
    for (size_t index = 0; index < entity->paths->strokes.count; index++) {
        count += dashes_most(&pattern, dashes_measure(paths_get(entity->paths, index)));
    }
    if (!(count <= entity->budget->marks)) {
        return false;
    }
    entity->budget->marks -= count;
    return true;
}

void dxf_add_dashes(struct entity *entity, const char *line_type, double unit_mm)
{
    const struct dxf_document *document = entity->document;
    const struct record *record =
        dxf_document_record(document, &document->line_type_names, line_type);
    if (record == NULL) {
        return;
    }
    const double own_scale = record_number(entity->record, CODE_LINE_TYPE_SCALE, 1);
    const double scale = unit_mm * document->line_type_scale * (own_scale > 0 ? own_scale : 1);
    struct dash_list list;
    entity->budget->work -= (int64_t)record->count;
    if (entity->budget->work < 0 || !dash_list_read(&list, record, scale) || list.count == 0 ||
        (list.has_gaps && !afford_dashes(entity, &list))) {
        remarks_add(entity->remarks, entity->record,
                    "the line type \"%.60s\" is drawn solid: it has no dashes, or too many",
                    line_type);
        return;
    }
    if (has_ornaments(record)) {
        remarks_add(entity->remarks, entity->record,
                    "the line type \"%.60s\" is drawn without its letters or symbols", line_type);
    }
    for (size_t index = 0; index < entity->paths->strokes.count && list.has_gaps; index++) {
        const struct path path = paths_get(entity->paths, index);
        entity->shape.role = ROLE_UNDASHED;
        if (!is_dashed_by_side(entity, path, list.period)) {
            dash_stroke(&list, path, entity->marks);
            continue;
        }
        for (size_t first = 0; first + 1 < path.count;) {
            const struct path side = side_from(path, first);
            dash_stroke(&list, side, entity->marks);
            first += side.count - 1;
        }
    }
}
