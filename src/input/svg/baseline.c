#include "input/svg/baseline.h"

#include "input/svg/scan.h"

/* As a part of each curve's size. The stations only place letters, and are never drawn. */
#define STATION_TOLERANCE 1e-5

static bool add_station(struct point at, double t, void *user)
{
    struct baseline *baseline = user;
    const struct station last = ARRAY_LAST(baseline);
    (void)t;
    return ARRAY_PUSH(baseline, (struct station){at, last.distance + point_distance(last.at, at)});
}

static double total_length(const struct baseline *baseline)
{
    return baseline->count > 0 ? ARRAY_LAST(baseline).distance : 0;
}

static bool add_path(struct reader *reader, uint32_t element, struct path path,
                     struct baseline *baseline)
{
    const struct station start = {path_start(path), total_length(baseline)};
    if (!ARRAY_PUSH(baseline, start)) {
        return FAIL_MEMORY(reader->diagnostics);
    }
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        const size_t before = baseline->count;
        const struct box hull = curve_hull_box(&curve);
        const double size =
            greater(point_length(box_size(hull)), STATION_TOLERANCE * point_length(hull.min));
        if (!curve_flatten(&curve, STATION_TOLERANCE * size, add_station, baseline)) {
            return FAIL_MEMORY(reader->diagnostics);
        }
        if (!reader_spend(reader, element, (baseline->count - before) * WORK_OF_CLIPPED_POINT, 0)) {
            return false;
        }
    }
    return true;
}

/* Sets reader->outline, which stays empty if the link leads to no shape. */
static bool trace_linked(struct reader *reader, const struct span *span)
{
    const uint32_t element = span->text_path;
    const char *link = document_link(&reader->document, element);
    const uint32_t target =
        reader_follow(reader, element, SVG_HREF, link != NULL ? link : "#", TAG_UNKNOWN);
    paths_truncate(&reader->outline, 0);
    if (target == NO_ELEMENT) {
        return true;
    }
    if (!shape_is_one(element_at(reader, target)->tag)) {
        reader_note_value(reader, element, NOTE_BROKEN_LINK, SVG_HREF, link);
        return true;
    }
    struct scope scope = {.style = STYLE_DEFAULTS,
                          .transform = TRANSFORM_IDENTITY,
                          .viewport = span->scope.viewport,
                          .purpose = FOR_MEASURING};
    if (!style_apply(reader, target, &scope) || !walk_transform(reader, target, &scope)) {
        return false;
    }
    shape_trace(reader, target, &scope, NULL);
    paths_transform(&reader->outline, 0, &scope.transform);
    return true;
}

static bool trace_own_data(struct reader *reader, uint32_t element)
{
    const char *data = attribute_of(reader, element, SVG_PATH);
    struct path_data_error error;
    paths_truncate(&reader->outline, 0);
    if (data == NULL) {
        return false;
    }
    reader->work_left -= (int64_t)strlen(data);
    if (!path_data_parse(data, &reader->outline, &error)) {
        reader_note_value(reader, element, NOTE_BAD_VALUE, SVG_PATH, data);
    }
    return reader->outline.strokes.count > 0;
}

static void note_if(struct reader *reader, uint32_t element, enum svg_attribute name,
                    const char *value)
{
    if (is_keyword(attribute_of(reader, element, name), value)) {
        reader_note_value(reader, element, NOTE_TEXT_EFFECT, name, value);
    }
}

bool baseline_read(struct reader *reader, const struct span *span, struct baseline *baseline)
{
    const uint32_t element = span->text_path;
    baseline->count = 0;
    note_if(reader, element, SVG_METHOD, "stretch");
    note_if(reader, element, SVG_SIDE, "right");
    if (!(trace_own_data(reader, element) || trace_linked(reader, span)) ||
        !reader_check(reader, element, &reader->outline)) {
        return false;
    }
    for (size_t index = 0; index < reader->outline.strokes.count; index++) {
        if (!add_path(reader, element, paths_get(&reader->outline, index), baseline)) {
            return false;
        }
    }
    struct scope along = span->scope;
    along.viewport.x = total_length(baseline);
    baseline->start_offset = reader_length(reader, element, &along, SVG_START_OFFSET, 0);
    return true;
}

bool baseline_frame(const struct baseline *baseline, double distance, struct transform *frame)
{
    if (!(distance >= 0 && distance < total_length(baseline))) {
        return false;
    }
    size_t low = 0;
    size_t high = baseline->count - 1;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(baseline->items[middle].distance <= distance ? &low : &high) = middle;
    }
    const struct station *from = &baseline->items[low];
    const struct point ahead = point_normalize(point_subtract(baseline->items[high].at, from->at));
    *frame = (struct transform){ahead, point_perpendicular(ahead),
                                point_add(from->at, point_scale(ahead, distance - from->distance))};
    return true;
}
