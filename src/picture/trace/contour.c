#include <stdio.h>

#include "geom/region.h"
#include "input/text/text.h"
#include "picture/trace/curves.h"
#include "picture/trace/isolines.h"
#include "picture/trace/labels.h"
#include "picture/trace/trace.h"

/* In widths of the pen. */
#define CELL_PENS 0.75
#define BLUR_PENS 1.2
#define DEFAULT_SPECK_PENS 4.0
#define LABEL_PENS 6.0
/* In heights of a label. */
#define LABEL_MARGIN 0.3
#define LABEL_SPACING 35.0
#define MOST_LABEL_BEND 0.35

#define LEAST_LABEL_MM 1.8
#define MOST_CELLS 9e6

enum {
    DEFAULT_LEVELS = 12,
    LEVEL_LIMIT = 500,
    NUMBER_CAPACITY = 48,
};

struct mapper {
    struct field heights; /* as brightness */
    struct point range;   /* the heights of black and of white */
    double interval;
    double least_length_mm;
    double label_mm;

    struct paths lines;
    struct curve_maker maker;
    struct point_chain part;
    struct font_cache *fonts;
    struct paths numbers; /* each centred on the origin; their shape is their level */
    struct label_sites sites;

    /* Of the current level. */
    uint32_t level;
    struct point half_size_mm;
};

/* The nearest of 1, 2 and 5 times a power of ten. */
static double round_interval(double rough)
{
    double power = 1;
    while (power > rough) {
        power /= 10;
    }
    while (power * 10 <= rough) {
        power *= 10;
    }
    const double digit = rough / power;
    return power * (digit < 1.4 ? 1 : digit < 3.2 ? 2 : digit < 7 ? 5 : 10);
}

static struct point in_mm(const struct mapper *mapper, const struct point_chain *chain, long index)
{
    const struct point cell_mm = field_cell_mm(&mapper->heights);
    const struct point at = point_chain_at(chain, index)->at;
    return (struct point){at.x * cell_mm.x, at.y * cell_mm.y};
}

/* How many of the next lines on either side run through the label. */
static double crowding(const struct mapper *mapper, const struct label_site *site)
{
    const struct point up = point_scale(site->frame.y_axis, site->half_size.y);
    const double rise = field_sample(&mapper->heights, point_add(site->frame.origin, up)) -
                        field_sample(&mapper->heights, point_subtract(site->frame.origin, up));
    return fabs(rise * (mapper->range.y - mapper->range.x)) / mapper->interval / 2;
}

/* Offers a site on the points from `first` to `last`, if they are straight enough. */
static bool offer_site(struct mapper *mapper, const struct point_chain *chain, long first,
                       long last)
{
    const struct point start = in_mm(mapper, chain, first);
    const struct point end = in_mm(mapper, chain, last);
    double bend = 0;
    for (long index = first; index < last; index++) {
        bend = greater(bend, segment_distance_squared(start, end, in_mm(mapper, chain, index)));
    }
    bend = sqrt(bend) / mapper->label_mm;
    const struct point along =
        point_normalize(end.x > start.x ? point_subtract(end, start) : point_subtract(start, end));
    struct label_site site = {{along, point_perpendicular(along), point_between(start, end, 0.5)},
                              mapper->half_size_mm,
                              .line = (uint32_t)mapper->lines.strokes.count,
                              .level = mapper->level,
                              .order = (uint32_t)mapper->sites.count};
    site.cost = 2 * bend + crowding(mapper, &site) + 0.2 * fabs(along.y);
    const struct box extent =
        transform_box(&site.frame, (struct box){point_scale(site.half_size, -1), site.half_size});
    return bend > MOST_LABEL_BEND ||
           !box_contains((struct box){{0, 0}, mapper->heights.size_mm}, extent) ||
           ARRAY_PUSH(&mapper->sites, site);
}

static bool find_sites(struct mapper *mapper, const struct point_chain *chain)
{
    const long stride = 1 + (long)(mapper->label_mm / field_cell_mm(&mapper->heights).x);
    const double width_mm = 2 * mapper->half_size_mm.x;
    const long count = (long)chain->count;
    for (long first = 0; first < count; first += stride) {
        const long end = chain->is_closed ? first + count / 3 : count;
        long last = first;
        while (last < end && last < first + 16 * stride &&
               point_distance(in_mm(mapper, chain, first), in_mm(mapper, chain, last)) < width_mm) {
            last++;
        }
        if (last < end && last < first + 16 * stride && !offer_site(mapper, chain, first, last)) {
            return false;
        }
    }
    return true;
}

static bool add_line(struct mapper *mapper, const struct point_chain *chain)
{
    double length_mm = 0;
    for (long index = 0; index < (long)chain->count; index++) {
        length_mm += point_distance(in_mm(mapper, chain, index), in_mm(mapper, chain, index + 1));
    }
    if (chain->count < 2 || length_mm < mapper->least_length_mm) {
        return !chain->failed;
    }
    if (length_mm > 6 * mapper->half_size_mm.x && mapper->label_mm > 0 &&
        !find_sites(mapper, chain)) {
        return false;
    }
    curve_maker_add(
        &mapper->maker, chain,
        (struct curve_rules){.rounding = 3, .corner_gap = 0, .ripple = 4, .tolerance = 0.15});
    return !mapper->lines.failed;
}

static bool is_on_edge(const struct field *field, struct point at)
{
    return at.x == 0 || at.y == 0 || at.x == (double)field->columns || at.y == (double)field->rows;
}

/* The picture's edge is no contour, so a loop is broken where it runs along that. */
static bool add_loop(const struct point_chain *loop, void *user)
{
    struct mapper *mapper = user;
    long start = 0;
    while (start < (long)loop->count && !is_on_edge(&mapper->heights, loop->items[start].at)) {
        start++;
    }
    if (start == (long)loop->count) {
        return add_line(mapper, loop);
    }
    bool is_added = true;
    for (long index = start + 1; is_added && index <= start + (long)loop->count; index++) {
        const struct point at = point_chain_at(loop, index)->at;
        if (is_on_edge(&mapper->heights, at)) {
            is_added = add_line(mapper, &mapper->part);
            mapper->part.count = 0;
        } else {
            point_chain_add(&mapper->part, at, false);
        }
    }
    return is_added;
}

static bool write_number(struct mapper *mapper, double value, struct diagnostics *diagnostics)
{
    char text[NUMBER_CAPACITY];
    (void)snprintf(text, sizeof text, "%.10g", value + 0.0);
    const size_t first_stroke = mapper->numbers.strokes.count;
    struct text_metrics metrics = {0};
    mapper->numbers.shape = mapper->level;
    if (!text_draw(mapper->fonts,
                   &(struct text_request){text, .size = mapper->label_mm, .align = ALIGN_CENTER},
                   &mapper->numbers, &metrics, diagnostics)) {
        return false;
    }
    const struct transform lower = transform_translation((struct point){0, -mapper->label_mm / 2});
    paths_transform(&mapper->numbers, first_stroke, &lower);
    const double margin_mm = LABEL_MARGIN * mapper->label_mm;
    mapper->half_size_mm =
        (struct point){metrics.width / 2 + margin_mm, mapper->label_mm / 2 + margin_mm};
    return true;
}

static bool trace_levels(struct mapper *mapper, const struct style_settings *settings,
                         struct diagnostics *diagnostics)
{
    const double span = mapper->range.y - mapper->range.x;
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (size_t index = 0; index < field_count(&mapper->heights); index++) {
        const double height = mapper->range.x + span * (double)mapper->heights.values[index];
        lowest = lesser(lowest, height);
        highest = greater(highest, height);
    }
    /* A level plain at the very top or bottom has no line, whatever rounding makes of it. */
    const double slack = 1e-6 * fabs(span);
    if (highest - lowest <= 2 * slack) {
        return true;
    }
    mapper->interval =
        settings->trace.interval > 0
            ? settings->trace.interval
            : round_interval((highest - lowest) /
                             (settings->levels > 0 ? settings->levels : DEFAULT_LEVELS));
    const double first = ceil((lowest + slack) / mapper->interval);
    const double count = floor((highest - slack) / mapper->interval) - first + 1;
    if (!(count <= LEVEL_LIMIT)) {
        return FAIL(diagnostics,
                    "an interval of %g gives %.0f levels, which is over the limit of %d",
                    mapper->interval, count, LEVEL_LIMIT);
    }
    for (mapper->level = 0; mapper->level < count; mapper->level++) {
        const double value = (first + mapper->level) * mapper->interval;
        if (mapper->label_mm > 0 && !write_number(mapper, value, diagnostics)) {
            return false;
        }
        if (!isolines_trace(&mapper->heights,
                            (value - slack * span / fabs(span) - mapper->range.x) / span, add_loop,
                            mapper)) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    return true;
}

static bool add_label(const struct mapper *mapper, const struct label_site *site,
                      struct region *clearings, struct paths *paths)
{
    const size_t first_stroke = paths->strokes.count;
    paths_add_rectangle(paths, (struct box){point_scale(site->half_size, -1), site->half_size},
                        (struct point){0, 0});
    paths_transform(paths, first_stroke, &site->frame);
    if (paths->failed || !region_add(clearings, paths, first_stroke, 1, FILL_NONZERO)) {
        return false;
    }
    paths_truncate(paths, first_stroke);
    for (size_t index = 0; index < mapper->numbers.strokes.count; index++) {
        if (mapper->numbers.strokes.items[index].shape == site->level) {
            paths_add_path(paths, paths_get(&mapper->numbers, index), false);
        }
    }
    paths_transform(paths, first_stroke, &site->frame);
    return true;
}

/* No line runs through a label. */
static bool add_labels_and_lines(struct mapper *mapper, struct paths *paths)
{
    struct region *clearings = region_create();
    bool is_added = clearings != NULL && !mapper->numbers.failed &&
                    labels_choose(&mapper->sites, LABEL_SPACING * mapper->label_mm);
    for (size_t index = 0; is_added && index < mapper->sites.count; index++) {
        is_added = add_label(mapper, &mapper->sites.items[index], clearings, paths);
    }
    for (size_t index = 0; is_added && index < mapper->lines.strokes.count; index++) {
        region_cut(clearings, paths_get(&mapper->lines, index), REGION_OUTSIDE, paths);
    }
    region_free(clearings);
    return is_added;
}

static bool find_heights(struct field *heights, const struct style_input *input)
{
    const struct point size_mm = input->darkness->size_mm;
    const double cell_mm =
        greater(CELL_PENS * input->pen_mm, sqrt(size_mm.x * size_mm.y / MOST_CELLS));
    /* Blurring by a part of a pixel takes out the creases that interpolation leaves. */
    if (!field_resample(heights, input->darkness, cell_mm) ||
        !field_blur(heights,
                    greater(BLUR_PENS * input->pen_mm, 0.6 * field_cell_mm(input->darkness).x))) {
        return false;
    }
    for (size_t index = 0; index < field_count(heights); index++) {
        heights->values[index] = 1 - heights->values[index];
    }
    return true;
}

bool contour_style(const struct style_input *input, struct paths *paths,
                   struct diagnostics *diagnostics)
{
    const struct trace_settings *settings = &input->settings.trace;
    struct mapper mapper = {
        .range = settings->has_heights ? settings->heights : (struct point){0, 100},
        .least_length_mm =
            M_PI * (settings->has_speck ? settings->speck_mm : DEFAULT_SPECK_PENS * input->pen_mm),
        .label_mm = settings->has_label_size ? settings->label_size_mm
                                             : greater(LABEL_PENS * input->pen_mm, LEAST_LABEL_MM),
        .fonts = font_cache_create()};
    mapper.maker = (struct curve_maker){.field = &mapper.heights, .paths = &mapper.lines};
    const bool is_done = ((mapper.fonts != NULL && find_heights(&mapper.heights, input)) ||
                          FAIL_MEMORY(diagnostics)) &&
                         trace_levels(&mapper, &input->settings, diagnostics) &&
                         (add_labels_and_lines(&mapper, paths) || FAIL_MEMORY(diagnostics));
    if (mapper.fonts != NULL) {
        font_cache_free(mapper.fonts);
    }
    field_free(&mapper.heights);
    paths_free(&mapper.lines);
    paths_free(&mapper.numbers);
    curve_maker_free(&mapper.maker);
    ARRAY_FREE(&mapper.part);
    ARRAY_FREE(&mapper.sites);
    return is_done;
}
