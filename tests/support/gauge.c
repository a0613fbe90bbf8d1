#include "support/gauge.h"

#include "support/test.h"

#define MILLISECOND_S 0.001

/* Sums from the start until some millisecond. */
struct running_sum {
    struct point place_mm_s;
    size_t travel_count;
};

/* The carriage rests for `margin_ms` before its first sighting and after its last. */
static struct running_sum *sum_up(const struct sightings *sightings, size_t margin_ms,
                                  size_t *count)
{
    const struct sighting *seen = sightings->items;
    const double start_s = seen[0].time_s - (double)margin_ms * MILLISECOND_S;
    *count = (size_t)((ARRAY_LAST(sightings).time_s - start_s) / MILLISECOND_S) + margin_ms;
    struct running_sum *sums = calloc(*count, sizeof *sums);
    assert_non_null(sums);
    struct running_sum sum = {{0, 0}, 0};
    struct point at_mm = seen[0].at_mm;
    double now_s = start_s;
    for (size_t index = 1, next = 1; index < *count; index++) {
        for (const double end_s = start_s + (double)index * MILLISECOND_S; now_s < end_s;) {
            const bool is_seen = next < sightings->count && seen[next].time_s < end_s;
            const double until_s = is_seen ? seen[next].time_s : end_s;
            sum.place_mm_s = point_add(sum.place_mm_s, point_scale(at_mm, until_s - now_s));
            now_s = until_s;
            if (is_seen) {
                sum.travel_count += !seen[next].is_drawing;
                at_mm = seen[next++].at_mm;
            }
        }
        sums[index] = sum;
    }
    return sums;
}

struct gauge_reading gauge_read(const struct sightings *sightings, size_t window_ms)
{
    struct gauge_reading reading = {{0}, {0}};
    const double window_s = (double)window_ms * MILLISECOND_S;
    const size_t span_ms = (GAUGE_ORDERS + 1) * window_ms;
    size_t count = 0;
    assert_true(sightings->count > 0);
    struct running_sum *sums = sum_up(sightings, span_ms + 1, &count);
    for (const struct running_sum *first = sums; first + span_ms < sums + count; first++) {
        struct point rates[GAUGE_ORDERS + 2];
        for (size_t index = 0; index < COUNT_OF(rates); index++) {
            rates[index] = first[index * window_ms].place_mm_s;
        }
        for (size_t round = 1; round < COUNT_OF(rates); round++) {
            for (size_t index = 0; index + round < COUNT_OF(rates); index++) {
                rates[index] =
                    point_scale(point_subtract(rates[index + 1], rates[index]), 1 / window_s);
            }
            if (round > 1) {
                const bool travels = first[round * window_ms].travel_count > first->travel_count;
                double *peak = &(travels ? reading.travel : reading.drawing)[round - 2];
                *peak = greater(*peak, point_length(rates[0]));
            }
        }
    }
    free(sums);
    return reading;
}

double gauge_allowance(int order, size_t window_ms, double error_mm)
{
    return error_mm * pow(2 / ((double)window_ms * MILLISECOND_S), order + 1);
}
