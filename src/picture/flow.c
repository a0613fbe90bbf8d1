/* Evenly spaced lines along the picture's forms, after Jobard and Lefer: each line starts one gap
 * beside an earlier one, and runs until it comes too near another. The gap is narrower where the
 * picture is darker. */
#include "picture/buckets.h"
#include "picture/dots.h"
#include "picture/grain.h"
#include "picture/settle.h"
#include "picture/tone.h"

#define STEP 0.8
#define GAP_IN_BLACK 0.72
#define WIDEST_GAP 24.0
#define BUCKET_SIDE 2.0
#define GRAIN_BLUR 1.3
/* In gaps: how near to others a line may start, and how near it may come. */
#define START_ROOM 0.82
#define RUN_ROOM 0.62
#define SHORTEST_STEPS 4
#define SHARPEST_TURN_COSINE 0.85
#define LONGEST 2000.0
#define STIFFNESS 5
#define FAINTEST_FEATURE 0.04
#define SEED_PITCH 2.0

struct flow {
    const struct field *drive;
    struct grain grain;
    struct dots points; /* of all lines, one after another */
    struct buckets buckets;
    struct dots line;
    size_t most_steps;
    size_t next_parent; /* the first point that has not yet had lines started beside it */
    struct paths *paths;
    bool failed;
};

static double gap_at(const struct flow *flow, struct point at)
{
    return GAP_IN_BLACK / greater(field_sample(flow->drive, at), 1e-6);
}

static bool has_room(const struct flow *flow, struct point at, double share)
{
    const double gap = gap_at(flow, at);
    if (gap > WIDEST_GAP || !tone_is_inside(flow->drive, at)) {
        return false;
    }
    const struct buckets *buckets = &flow->buckets;
    const double room = share * gap;
    const long last_row = buckets_row(buckets, at.y + room);
    const long first_column = buckets_column(buckets, at.x - room);
    const long last_column = buckets_column(buckets, at.x + room);
    for (long row = buckets_row(buckets, at.y - room); row <= last_row; row++) {
        for (long column = first_column; column <= last_column; column++) {
            for (uint32_t entry = buckets_first(buckets, column, row); entry != 0;
                 entry = buckets->entries.items[entry].next) {
                const struct point other = flow->points.items[buckets->entries.items[entry].item];
                if (point_distance_squared(at, other) < room * room) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* A line is filed only when it is done, so it is kept from winding round itself by its turning. */
static void extend_line(struct flow *flow, struct point heading, size_t most_points, double *turned)
{
    struct point at = ARRAY_LAST(&flow->line);
    while (flow->line.count < most_points && !flow->failed) {
        const struct point along =
            grain_at(&flow->grain, point_add(at, point_scale(heading, STEP / 2)), heading);
        at = point_add(at, point_scale(along, STEP));
        *turned += point_cross(heading, along);
        if (point_dot(along, heading) < SHARPEST_TURN_COSINE || fabs(*turned) > 1.8 * M_PI ||
            !has_room(flow, at, RUN_ROOM)) {
            return;
        }
        flow->failed = !ARRAY_PUSH(&flow->line, at);
        heading = along;
    }
}

static void file_point(struct flow *flow, struct point at)
{
    flow->failed = flow->failed ||
                   !buckets_add(&flow->buckets, buckets_column(&flow->buckets, at.x),
                                buckets_row(&flow->buckets, at.y), (uint32_t)flow->points.count) ||
                   !ARRAY_PUSH(&flow->points, at);
}

static void keep_line(struct flow *flow)
{
    tone_add_smooth(flow->paths, flow->line.items, flow->line.count, 3);
    for (size_t index = 0; index < flow->line.count; index++) {
        file_point(flow, flow->line.items[index]);
    }
}

static void try_line(struct flow *flow, struct point start)
{
    flow->line.count = 0;
    if (flow->failed || !has_room(flow, start, START_ROOM)) {
        return;
    }
    if (!ARRAY_PUSH(&flow->line, start)) {
        flow->failed = true;
        return;
    }
    const struct point heading = grain_at(&flow->grain, start, (struct point){1, 0});
    double turned = 0;
    extend_line(flow, heading, flow->most_steps / 2 + 1, &turned);
    dots_reverse(&flow->line);
    turned = -turned;
    extend_line(flow, point_scale(heading, -1), flow->most_steps + 1, &turned);
    const double shortest = greater(SHORTEST_STEPS, 1.2 * gap_at(flow, start) / STEP);
    if ((double)flow->line.count > lesser(shortest, (double)flow->most_steps / 2)) {
        keep_line(flow);
    }
}

static void spread_lines(struct flow *flow)
{
    for (; flow->next_parent < flow->points.count; flow->next_parent++) {
        const struct point at = flow->points.items[flow->next_parent];
        const struct point across =
            point_perpendicular(grain_at(&flow->grain, at, (struct point){1, 0}));
        for (int side = -1; side <= 1; side += 2) {
            const double guess = lesser(gap_at(flow, at), WIDEST_GAP);
            const double gap = gap_at(flow, point_add(at, point_scale(across, side * guess * 0.8)));
            try_line(flow, point_add(at, point_scale(across, side * gap)));
        }
    }
}

static void start_everywhere(struct flow *flow)
{
    const struct point size = flow->drive->size_mm;
    for (long row = 0; (double)row * SEED_PITCH < size.y; row++) {
        for (long column = 0; (double)column * SEED_PITCH < size.x; column++) {
            try_line(flow, point_scale((struct point){(double)column + 0.2, (double)row + 0.2},
                                       SEED_PITCH));
            spread_lines(flow);
        }
    }
}

/* Lines are first laid along thin, dark features, such as eyes, the clearest first. */
static void start_on_features(struct flow *flow)
{
    struct field near;
    struct field wide = {0};
    flow->failed = !field_resample(&near, flow->drive, 1) || !field_copy(&wide, &near) ||
                   !field_blur(&near, 0.5) || !field_blur(&wide, 2);
    for (size_t index = 0; !flow->failed && index < field_count(&near); index++) {
        near.values[index] -= wide.values[index];
    }
    for (int clearness = 8; clearness > 0 && !flow->failed; clearness -= 1 + clearness / 4) {
        for (size_t index = 0; index < field_count(&near); index++) {
            if ((double)near.values[index] > clearness * FAINTEST_FEATURE) {
                try_line(flow, field_center(&near, index));
            }
        }
    }
    field_free(&near);
    field_free(&wide);
}

static bool draw_flow(const struct field *drive, const struct style_settings *settings,
                      struct paths *paths)
{
    const double longest = settings->length_mm > 0 ? settings->length_mm : LONGEST;
    struct flow flow = {
        .drive = drive, .most_steps = (size_t)clamp(longest / STEP, 2, LONGEST), .paths = paths};
    flow.failed =
        !grain_find(&flow.grain, drive, GRAIN_BLUR, tone_direction(settings->angle_degrees)) ||
        !buckets_create(&flow.buckets, drive->size_mm, BUCKET_SIDE);
    if (!flow.failed) {
        start_on_features(&flow);
        spread_lines(&flow);
        start_everywhere(&flow);
    }
    grain_free(&flow.grain);
    buckets_free(&flow.buckets);
    ARRAY_FREE(&flow.points);
    ARRAY_FREE(&flow.line);
    return !flow.failed;
}

static bool settle_flow(const struct field *darkness, struct paths *paths)
{
    return settle_strokes(darkness, 0, STIFFNESS, paths);
}

bool flow_style(const struct style_input *input, struct paths *paths,
                struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {.pattern = draw_flow,
                                              .swatch = draw_flow,
                                              .is_spacing_pen = true,
                                              .sharpening = 0.6,
                                              .trials = 1,
                                              .correction_blur = 9,
                                              .finish = settle_flow};
    return tone_draw(&recipe, input, paths, diagnostics);
}
