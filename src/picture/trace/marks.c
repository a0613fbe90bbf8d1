#include "picture/trace/marks.h"

#include "picture/trace/lighting.h"

#define BLUR_PER_NOISE 14
#define LEAST_BLUR 0.35
#define LEAST_LINE_BLUR 0.7
#define BLUR_FOR_STAIRS 0.5
#define LEAST_SOFTNESS 0.6
#define MOST_BLUR 2.0
/* A normal distribution has half its values within this many sigmas of its middle. */
#define QUARTILE_SIGMAS 0.6745
/* Ink is at least this much darker than paper, and so many sigmas of the paper's grain. */
#define FAINTEST_INK 0.06
#define GRAIN_SIGMAS 3.5
#define SURE_FACTOR 1.4

enum {
    BIN_COUNT = 1024,
    ROUNDS = 32,
    EDGE_REACH = 5,
};

/* Of values from 0 to 1. */
struct histogram {
    double counts[BIN_COUNT];
};

static size_t bin_of(double value)
{
    return (size_t)clamp(value * (BIN_COUNT - 1) + 0.5, 0, BIN_COUNT - 1);
}

static double count_within(const struct histogram *histogram, size_t first, size_t end)
{
    double count = 0;
    for (size_t bin = first; bin < end; bin++) {
        count += histogram->counts[bin];
    }
    return count;
}

/* The value that has a share of those in the bins from `first` to before `end` below it. */
static double quantile(const struct histogram *histogram, size_t first, size_t end, double share)
{
    double left = share * count_within(histogram, first, end);
    size_t bin = first;
    for (; bin + 1 < end && (left > histogram->counts[bin] || histogram->counts[bin] == 0); bin++) {
        left -= histogram->counts[bin];
    }
    return (double)bin / (BIN_COUNT - 1);
}

static void count_values(const struct field *field, struct histogram *histogram)
{
    *histogram = (struct histogram){{0}};
    for (size_t index = 0; index < field_count(field); index++) {
        histogram->counts[bin_of((double)field->values[index])]++;
    }
}

/* Most cells are paper. Next-door cells share their noise in a JPEG, so these are two apart. */
static double measure_noise(const struct field *field)
{
    struct histogram changes = {{0}};
    for (size_t index = 2; index < field_count(field); index += 3) {
        changes.counts[bin_of(fabs((double)(field->values[index] - field->values[index - 2])))]++;
    }
    return field_count(field) > 2
               ? quantile(&changes, 0, BIN_COUNT, 0.5) / (QUARTILE_SIGMAS * M_SQRT2)
               : 0;
}

/* Without greys, a slanted edge is a flight of stairs. */
static bool has_two_tones(const struct field *field)
{
    float other = field->values[0];
    for (size_t index = 0; index < field_count(field); index++) {
        const float value = field->values[index];
        if (value != field->values[0] && value != other) {
            if (other != field->values[0]) {
                return false;
            }
            other = value;
        }
    }
    return true;
}

/* Half way between the paper and the usual ink. Starting from the darkest ink keeps light shading
 * from being taken for it. */
static double level_for_lines(const struct histogram *histogram, double paper, double faintest)
{
    double level = (paper + quantile(histogram, 0, BIN_COUNT, 1)) / 2;
    for (int round = 0; round < ROUNDS; round++) {
        level = (paper + quantile(histogram, bin_of(level), BIN_COUNT, 0.4)) / 2;
    }
    return greater(paper + 0.85 * (level - paper), paper + faintest);
}

/* Otsu's split into a light and a dark class, and then half way between their medians. */
static double level_for_areas(const struct histogram *histogram, double faintest)
{
    const double count = count_within(histogram, 0, BIN_COUNT);
    double sum = 0;
    for (size_t bin = 0; bin < BIN_COUNT; bin++) {
        sum += (double)bin * histogram->counts[bin];
    }
    double light_count = 0;
    double light_sum = 0;
    double best = 0;
    size_t split = 0;
    for (size_t bin = 0; bin < BIN_COUNT && light_count + histogram->counts[bin] < count; bin++) {
        light_count += histogram->counts[bin];
        light_sum += (double)bin * histogram->counts[bin];
        const double lead = sum * light_count - light_sum * count;
        const double spread = lead * lead / greater(light_count * (count - light_count), 1);
        split = spread > best ? bin + 1 : split;
        best = greater(best, spread);
    }
    if (split == 0) {
        return 0.5;
    }
    const double light = quantile(histogram, 0, split, 0.5);
    const double dark = quantile(histogram, split, BIN_COUNT, 0.5);
    return dark - light >= 2 * faintest ? (light + dark) / 2
                                        : level_for_lines(histogram, light, faintest);
}

/* An edge's whole rise over its steepest slope, at each place where a row crosses one. */
static double measure_softness(const struct field *excess)
{
    struct histogram widths = {{0}};
    for (size_t row = 1; row + 1 < excess->rows; row++) {
        const float *values = field_row(excess, row);
        for (size_t at = EDGE_REACH; at + EDGE_REACH + 1 < excess->columns; at++) {
            const double slope = (double)(values[at + 1] - values[at]);
            const double tilt =
                (double)(field_row(excess, row + 1)[at] - field_row(excess, row - 1)[at]);
            if ((values[at] > 0) != (values[at + 1] > 0) && fabs(tilt) < fabs(slope)) {
                const double rise = (double)(values[at + EDGE_REACH + 1] - values[at - EDGE_REACH]);
                widths.counts[bin_of(rise / slope / (2 * EDGE_REACH))]++;
            }
        }
    }
    const double width =
        count_within(&widths, 0, BIN_COUNT) > 0 ? quantile(&widths, 0, BIN_COUNT, 0.6) : 0;
    return greater(width * (2 * EDGE_REACH) / sqrt(2 * M_PI), LEAST_SOFTNESS);
}

static bool find_level(enum mark_kind kind, double noise, struct marks *marks, double *level)
{
    if (!(kind == MARKS_LINES ? lighting_remove_shadows(&marks->excess)
                              : lighting_remove_falloff(&marks->excess))) {
        return false;
    }
    struct histogram histogram;
    count_values(&marks->excess, &histogram);
    const double grain = noise / greater(2 * sqrt(M_PI) * marks->blur, 1);
    const double faintest = greater(FAINTEST_INK, 1.5 * GRAIN_SIGMAS * grain);
    if (kind == MARKS_AREAS) {
        *level = level_for_areas(&histogram, faintest);
        return true;
    }
    const double paper = quantile(&histogram, 0, BIN_COUNT, 0.4);
    *level = level_for_lines(&histogram, paper, faintest);
    marks->sure_excess = (SURE_FACTOR - 1) * (*level - paper);
    return true;
}

bool marks_find(const struct style_input *input, enum mark_kind kind, struct marks *marks)
{
    const struct field *darkness = input->darkness;
    const bool has_stairs = has_two_tones(darkness);
    const double noise = has_stairs ? 0 : measure_noise(darkness);
    *marks = (struct marks){
        .blur = has_stairs ? BLUR_FOR_STAIRS
                           : clamp(BLUR_PER_NOISE * noise,
                                   kind == MARKS_LINES ? LEAST_LINE_BLUR : LEAST_BLUR, MOST_BLUR),
        .jitter = has_stairs ? 0.5 : lesser(0.2 + 2 * noise, 0.5)};
    if (!field_copy(&marks->excess, darkness)) {
        return false;
    }
    marks->excess.size_mm = (struct point){(double)darkness->columns, (double)darkness->rows};
    double level = 1 - input->settings.trace.threshold;
    if (!field_blur(&marks->excess, marks->blur) ||
        (input->settings.trace.threshold == 0 && !find_level(kind, noise, marks, &level))) {
        return false;
    }
    for (size_t index = 0; index < field_count(darkness); index++) {
        marks->excess.values[index] -= (float)level;
    }
    marks->softness = kind == MARKS_AREAS ? measure_softness(&marks->excess) : 0;
    return true;
}
