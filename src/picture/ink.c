#include "picture/ink.h"

#define RADIUS_BITS (INK_BITS_PER_PEN / 2.0)
/* Curves are laid as chords of about this length. */
#define CHORD 0.7

bool ink_create(struct ink *ink, struct point size)
{
    ink->columns = (long)greater(size.x * INK_BITS_PER_PEN + 0.5, 1);
    ink->rows = (long)greater(size.y * INK_BITS_PER_PEN + 0.5, 1);
    ink->words_per_row = (size_t)ink->columns / 64 + 1;
    ink->words = calloc((size_t)ink->rows, ink->words_per_row * sizeof(uint64_t));
    return ink->words != NULL;
}

void ink_free(struct ink *ink)
{
    free(ink->words);
    *ink = (struct ink){0};
}

/* The bits of a word that lie from `first` to before `end`; the word holds some of them. */
static uint64_t span_mask(long word, long first, long end)
{
    const uint64_t from_first = first > word * 64 ? UINT64_MAX << (first - word * 64) : UINT64_MAX;
    return end < word * 64 + 64 ? from_first & ~(UINT64_MAX << (end - word * 64)) : from_first;
}

static long bit_count(uint64_t bits)
{
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    return (long)(bits * UINT64_C(0x0101010101010101) >> 56);
}

static long fill_span(struct ink *ink, long row, double left, double right)
{
    const long first = (long)clamp(left + 0.5, 0, (double)ink->columns);
    const long end = (long)clamp(right + 0.5, 0, (double)ink->columns);
    uint64_t *words = ink->words + (size_t)row * ink->words_per_row;
    long fresh = 0;
    for (long word = first / 64; first < end && word * 64 < end; word++) {
        const uint64_t mask = span_mask(word, first, end);
        fresh += bit_count(mask & ~words[word]);
        words[word] |= mask;
    }
    return fresh;
}

/* Where a level line leaves a stroke on the right: on the straight side, which lies `side` from the
 * stroke's middle, or on one of the round ends. */
static double right_edge(struct point low, struct point high, struct point side, double slope,
                         double y)
{
    const double middle_y = y - side.y;
    if (middle_y > low.y && middle_y < high.y) {
        return low.x + (middle_y - low.y) * slope + side.x;
    }
    const bool is_low = low.y == high.y ? low.x > high.x : middle_y <= low.y;
    const struct point end = is_low ? low : high;
    return end.x + sqrt(greater(RADIUS_BITS * RADIUS_BITS - (y - end.y) * (y - end.y), 0));
}

static struct point mirrored(struct point point)
{
    return (struct point){-point.x, point.y};
}

double ink_line(struct ink *ink, struct point from, struct point to)
{
    const struct point low = point_scale(from.y <= to.y ? from : to, INK_BITS_PER_PEN);
    const struct point high = point_scale(from.y <= to.y ? to : from, INK_BITS_PER_PEN);
    const struct point along = point_normalize(point_subtract(high, low));
    const struct point side = point_scale(point_perpendicular(along), -RADIUS_BITS);
    const double slope = along.y > 0 ? along.x / along.y : 0;
    const long end = (long)clamp(high.y + RADIUS_BITS + 0.5, 0, (double)ink->rows);
    long fresh = 0;
    for (long row = (long)greater(low.y - RADIUS_BITS + 0.5, 0); row < end; row++) {
        const double y = (double)row + 0.5;
        const double left =
            -right_edge(mirrored(low), mirrored(high), (struct point){side.x, -side.y}, -slope, y);
        fresh += fill_span(ink, row, left, right_edge(low, high, side, slope, y));
    }
    return (double)fresh / (INK_BITS_PER_PEN * INK_BITS_PER_PEN);
}

static void ink_curve(struct ink *ink, const struct curve *curve)
{
    double length = 0;
    for (int index = 0; index < curve->degree; index++) {
        length += point_distance(curve->points[index], curve->points[index + 1]);
    }
    const int chords = curve->degree == 1 ? 1 : (int)clamp(length / CHORD, 2, 8);
    struct point from = curve->points[0];
    for (int chord = 1; chord <= chords; chord++) {
        const struct point to = curve_point(curve, (double)chord / chords);
        ink_line(ink, from, to);
        from = to;
    }
}

void ink_paths(struct ink *ink, const struct paths *paths)
{
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        struct curve curve;
        if (path.count == 1) {
            ink_line(ink, path_start(path), path_start(path));
        }
        for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
            ink_curve(ink, &curve);
        }
    }
}

static long count_in_block(const struct ink *ink, long first, long end, long first_row,
                           long end_row)
{
    long count = 0;
    for (long word = first / 64; word * 64 < end; word++) {
        const uint64_t mask = span_mask(word, first, end);
        for (long row = first_row; row < end_row; row++) {
            count += bit_count(mask & ink->words[(size_t)row * ink->words_per_row + (size_t)word]);
        }
    }
    return count;
}

void ink_measure(const struct ink *ink, struct field *coverage)
{
    const double bits_per_column = (double)ink->columns / (double)coverage->columns;
    const double bits_per_row = (double)ink->rows / (double)coverage->rows;
    for (size_t row = 0; row < coverage->rows; row++) {
        const long first_row = (long)((double)row * bits_per_row + 0.5);
        const long end_row = (long)((double)(row + 1) * bits_per_row + 0.5);
        for (size_t column = 0; column < coverage->columns; column++) {
            const long first = (long)((double)column * bits_per_column + 0.5);
            const long end = (long)((double)(column + 1) * bits_per_column + 0.5);
            const double area = greater((double)((end - first) * (end_row - first_row)), 1);
            field_row(coverage, row)[column] =
                (float)((double)count_in_block(ink, first, end, first_row, end_row) / area);
        }
    }
}
