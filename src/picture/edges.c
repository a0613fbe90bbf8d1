/* Contours, after Canny: lines along the crests of the picture's slope, which start where it is
 * steep and go on while it is fairly steep. Lengths are in pens. */
#include "picture/dots.h"
#include "picture/tone.h"

#define CELL 0.6
#define BLUR 0.9
#define STEP 0.6
/* Slopes of darkness: the usual ones, and the least that a picture of low contrast lowers them to.
 */
#define STEEP 0.075
#define FAINTEST_STEEP 0.02
#define STEEP_IN_MEANS 1.5
#define GOING_ON 0.45 /* of the steep slope */
/* A contour is worth its lift if its length times its slope is at least this many steep pens. */
#define LEAST_WEIGHT 9
#define SHARPEST_TURN_COSINE 0.6
/* A contour lies this far to the dark side, so that it leaves the light side its shape. */
#define INSET 0.3

struct tracer {
    struct field smooth;
    struct field slope;
    uint32_t *owners; /* of each cell: 1 + the number of the point that took it, or 0 */
    uint32_t point_count;
    double steep;
    struct dots line;
    double weight;
    bool failed;
};

static struct point uphill(const struct field *smooth, struct point at)
{
    const struct point x = {0.5, 0};
    const struct point y = {0, 0.5};
    return (struct point){
        field_sample(smooth, point_add(at, x)) - field_sample(smooth, point_subtract(at, x)),
        field_sample(smooth, point_add(at, y)) - field_sample(smooth, point_subtract(at, y))};
}

static uint32_t *owner_at(const struct tracer *tracer, struct point at)
{
    const struct field *slope = &tracer->slope;
    const struct point cell = field_cell_mm(slope);
    return &tracer
                ->owners[(size_t)clamp(at.y / cell.y, 0, (double)slope->rows - 1) * slope->columns +
                         (size_t)clamp(at.x / cell.x, 0, (double)slope->columns - 1)];
}

/* Moves across the edge to the crest of the slope. False if that is not near. */
static bool climb(const struct tracer *tracer, struct point *at, struct point across)
{
    const double before =
        field_sample(&tracer->slope, point_subtract(*at, point_scale(across, CELL)));
    const double after = field_sample(&tracer->slope, point_add(*at, point_scale(across, CELL)));
    const double bend = 2 * field_sample(&tracer->slope, *at) - before - after;
    if (bend <= 0 || fabs(after - before) > 2 * bend) {
        return false;
    }
    *at = point_add(*at, point_scale(across, CELL * (after - before) / (2 * bend)));
    return true;
}

static void take(struct tracer *tracer, struct point at, struct point across)
{
    tracer->point_count++;
    for (int side = -2; side <= 2; side++) {
        uint32_t *owner = owner_at(tracer, point_add(at, point_scale(across, side * CELL * 0.6)));
        *owner = *owner == 0 ? tracer->point_count : *owner;
    }
    tracer->weight += STEP * field_sample(&tracer->slope, at) / tracer->steep;
    tracer->failed =
        tracer->failed ||
        !ARRAY_PUSH(&tracer->line,
                    tone_keep_inside(&tracer->slope, point_add(at, point_scale(across, INSET))));
}

/* `start` is the number of the point from which the contour is followed. */
static void follow(struct tracer *tracer, struct point at, double side, uint32_t start)
{
    struct point across = point_normalize(uphill(&tracer->smooth, at));
    for (uint32_t steps = 0; !tracer->failed; steps++) {
        at = point_add(at, point_scale(point_perpendicular(across), side * STEP));
        const struct point next = point_normalize(uphill(&tracer->smooth, at));
        if (point_dot(next, across) < SHARPEST_TURN_COSINE || !climb(tracer, &at, next) ||
            !tone_is_inside(&tracer->slope, at) ||
            field_sample(&tracer->slope, at) < GOING_ON * tracer->steep) {
            return;
        }
        const uint32_t owner = *owner_at(tracer, at);
        const bool is_fresh = owner == 0 || owner + 3 > tracer->point_count ||
                              (steps < 3 && owner >= start && owner < start + 3);
        across = next;
        take(tracer, at, across);
        if (!is_fresh) {
            return;
        }
    }
}

static void trace_from(struct tracer *tracer, struct point at, struct paths *paths)
{
    const struct point across = point_normalize(uphill(&tracer->smooth, at));
    if (!climb(tracer, &at, across) || *owner_at(tracer, at) != 0) {
        return;
    }
    tracer->line.count = 0;
    tracer->weight = 0;
    take(tracer, at, across);
    const uint32_t start = tracer->point_count;
    follow(tracer, at, 1, start);
    dots_reverse(&tracer->line);
    follow(tracer, at, -1, start);
    if (!tracer->failed && tracer->line.count > 4 && tracer->weight >= LEAST_WEIGHT) {
        tone_add_smooth(paths, tracer->line.items, tracer->line.count, 3);
    }
}

static void find_slopes(struct tracer *tracer)
{
    double sum = 0;
    for (size_t index = 0; index < field_count(&tracer->slope); index++) {
        const double slope =
            point_length(uphill(&tracer->smooth, field_center(&tracer->slope, index)));
        tracer->slope.values[index] = (float)slope;
        sum += slope * slope;
    }
    tracer->steep = clamp(STEEP_IN_MEANS * sqrt(sum / (double)field_count(&tracer->slope)),
                          FAINTEST_STEEP, STEEP);
}

bool edges_pattern(const struct field *darkness, const struct style_settings *settings,
                   struct paths *paths)
{
    (void)settings;
    struct tracer tracer = {0};
    if (field_resample(&tracer.smooth, darkness, CELL) && field_blur(&tracer.smooth, BLUR) &&
        field_copy(&tracer.slope, &tracer.smooth)) {
        tracer.owners = calloc(field_count(&tracer.slope), sizeof *tracer.owners);
        find_slopes(&tracer);
    }
    tracer.failed = tracer.owners == NULL;
    /* The clearest edges go first, so that they are not cut short by fainter ones. */
    for (int clearness = 4; clearness > 0 && !tracer.failed; clearness /= 2) {
        for (size_t index = 0; index < field_count(&tracer.slope); index++) {
            if ((double)tracer.slope.values[index] > clearness * tracer.steep &&
                tracer.owners[index] == 0) {
                trace_from(&tracer, field_center(&tracer.slope, index), paths);
            }
        }
    }
    field_free(&tracer.smooth);
    field_free(&tracer.slope);
    free(tracer.owners);
    ARRAY_FREE(&tracer.line);
    return !tracer.failed;
}

bool edges_style(const struct style_input *input, struct paths *paths,
                 struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {.pattern = edges_pattern};
    return tone_draw(&recipe, input, paths, diagnostics);
}
