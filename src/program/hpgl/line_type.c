#include "program/hpgl/line_type.h"

#include "output/hpgl.h"
#include "program/hpgl/carriage.h"
#include "program/hpgl/frame.h"

#define DEFAULT_LENGTH_PERCENT 4.0
#define PREVIOUS_TYPE 99
/* In patterns. A dash that would begin this near a line's end belongs to the next line. */
#define END_SLACK 1e-9

static const struct hpgl_pattern standard_patterns[HPGL_PATTERN_COUNT] = {
    {2, {0, 1}},
    {2, {0.5, 0.5}},
    {2, {0.7, 0.3}},
    {4, {0.8, 0.1, 0, 0.1}},
    {4, {0.7, 0.1, 0.1, 0.1}},
    {6, {0.5, 0.1, 0.1, 0.1, 0.1, 0.1}},
    {6, {0.7, 0.1, 0, 0.1, 0, 0.1}},
    {8, {0.5, 0.1, 0, 0.1, 0.1, 0.1, 0, 0.1}},
};

static double pattern_length(const struct hpgl_state *state)
{
    const double length = state->line.length > 0 ? state->line.length : DEFAULT_LENGTH_PERCENT;
    return length *
           (state->line.is_metric ? HPGL_UNITS_PER_MM : point_length(hpgl_span(state)) / 100);
}

/* Lays the stretch of the repeated pattern from `start` to `end` along a line. */
static void lay_pattern(struct hpgl_call *call, const struct hpgl_pattern *pattern,
                        const struct point ends[2], double start, double end)
{
    double at = 0;
    for (size_t part = 0; at < end - END_SLACK && hpgl_goes_on(call);
         part = (part + 1) % pattern->count) {
        const double next = at + pattern->parts[part];
        if (part % 2 == 0 && (next > start || at == start)) {
            const struct point first =
                at <= start ? ends[0]
                            : point_between(ends[0], ends[1], (at - start) / (end - start));
            const struct point last =
                next >= end ? ends[1]
                            : point_between(ends[0], ends[1], (next - start) / (end - start));
            if (next == at) {
                hpgl_touch(call, first);
            } else {
                hpgl_ink(call, first, last);
            }
        }
        at = next;
    }
}

void hpgl_stroke(struct hpgl_call *call, struct point from, struct point to)
{
    struct hpgl_line_type *line = &call->state->line;
    if (!line->is_broken || call->state->workspace == NULL) {
        hpgl_ink(call, from, to);
        return;
    }
    if (line->number == 0) {
        hpgl_touch(call, to);
        return;
    }
    const int index = abs(line->number) - 1;
    const struct hpgl_pattern *pattern =
        line->own[index].count > 0 ? &line->own[index] : &standard_patterns[index];
    const double repeats = point_distance(from, to) / pattern_length(call->state);
    const double start = line->number < 0 ? pattern->parts[0] / 2 : line->phase;
    const double end = start + (line->number < 0 ? greater(1, round(repeats)) : repeats);
    if (repeats > 0 && hpgl_spend(call, (end - start) * (double)pattern->count / 2)) {
        lay_pattern(call, pattern, (struct point[]){from, to}, start, end);
        line->phase = greater(0, end - floor(end + END_SLACK));
    }
}

void hpgl_set_line_type(struct hpgl_call *call)
{
    struct hpgl_line_type *line = &call->state->line;
    const int number = hpgl_choice(call, 0);
    if (hpgl_count(call) == 0) {
        line->is_broken = false;
    } else if (number == PREVIOUS_TYPE) {
        line->is_broken |= line->number != 0;
    } else if (hpgl_require(call,
                            abs(number) <= HPGL_PATTERN_COUNT && hpgl_parameter(call, 1, 0) >= 0)) {
        line->is_broken = true;
        line->number = number;
        line->phase = 0;
        if (hpgl_count(call) > 1) {
            line->length = hpgl_parameter(call, 1, 0);
            line->is_metric = hpgl_choice(call, 2) == 1;
        }
    }
}

void hpgl_define_pattern(struct hpgl_call *call)
{
    struct hpgl_line_type *line = &call->state->line;
    const int number = abs(hpgl_choice(call, 0));
    if (hpgl_count(call) == 0) {
        memset(line->own, 0, sizeof line->own);
        return;
    }
    struct hpgl_pattern pattern = {.count = hpgl_count(call) - 1};
    bool is_valid =
        number >= 1 && number <= HPGL_PATTERN_COUNT && pattern.count <= HPGL_MOST_PATTERN_PARTS;
    double sum = 0;
    for (size_t part = 0; part < pattern.count; part++) {
        sum += hpgl_parameter(call, part + 1, 0);
        is_valid = is_valid && hpgl_parameter(call, part + 1, 0) >= 0;
    }
    if (hpgl_require(call, is_valid && (sum > 0 || pattern.count == 0))) {
        for (size_t part = 0; part < pattern.count; part++) {
            pattern.parts[part] = hpgl_parameter(call, part + 1, 0) / sum;
        }
        line->own[number - 1] = pattern;
    }
}
