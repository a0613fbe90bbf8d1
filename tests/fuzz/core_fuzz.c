/* The functions of inkstep.h on any numbers at all. A curve is either refused without a tick, or
 * stepped to its rounded end. */
#include <math.h>
#include <string.h>

#include "support/step_oracle.h"

enum {
    MOST_POINTS = 10,
    MOST_TICKS = 20000,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct bytes {
    const uint8_t *next;
    size_t left;
};

struct walk {
    double moved[3];
    size_t count;
};

static void take(struct bytes *bytes, void *target, size_t size)
{
    memset(target, 0, size);
    const size_t taken = size < bytes->left ? size : bytes->left;
    memcpy(target, bytes->next, taken);
    bytes->next += taken;
    bytes->left -= taken;
}

static int take_byte(struct bytes *bytes)
{
    uint8_t byte;
    take(bytes, &byte, 1);
    return byte;
}

/* Mostly small multiples of a quarter, which make ties and repeats. */
static double take_number(struct bytes *bytes)
{
    const int byte = take_byte(bytes);
    double number = (byte - 100) / 4.0;
    if (byte >= 240) {
        take(bytes, &number, sizeof number);
    } else if (byte >= 200) {
        number = ldexp(take_byte(bytes) - 128, byte - 222);
    }
    return number;
}

static int walk_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    struct walk *walk = user;
    for (size_t index = 0; index < count; index++) {
        if ((ticks[index] & 7) == 0) {
            abort();
        }
        for (int motor = 0; motor < 3; motor++) {
            walk->moved[motor] += tick_move(ticks[index], motor);
        }
    }
    walk->count += count;
    return walk->count > MOST_TICKS;
}

struct request {
    int kind;
    int variant;
    size_t count;
    inkstep_point points[MOST_POINTS];
    double weights[MOST_POINTS];
    double knots[2 * MOST_POINTS];
};

/* The first five kinds run from their first point to their last. */
static inkstep_status step(const struct request *request, struct walk *walk)
{
    const inkstep_point *points = request->points;
    const inkstep_point last = points[request->count - 1];
    const double *weights = request->weights;
    const int variant = request->variant;
    switch (request->kind) {
    case 0:
        return inkstep_step_bezier(points, weights, request->count, walk_ticks, walk);
    case 1:
        return inkstep_step_bezier_through(points, weights, request->count, walk_ticks, walk);
    case 2:
        return (variant % 2 ? inkstep_step_line3 : inkstep_step_line3_singly)(
            (inkstep_point3){points[0].x, points[0].y, weights[0]},
            (inkstep_point3){last.x, last.y, weights[1]}, walk_ticks, walk);
    case 3:
        return inkstep_step_nurbs(
            &(inkstep_nurbs){points, request->count, variant % MOST_POINTS, weights, NULL},
            walk_ticks, walk);
    case 4:
    case 5:
        return inkstep_step_spline(&(inkstep_spline){points, request->count, 2 + variant % 2,
                                                     variant / 2 % 4,
                                                     request->kind == 4 ? 0 : 1 + variant / 8 % 2},
                                   walk_ticks, walk);
    case 6:
        return inkstep_step_nurbs(&(inkstep_nurbs){points, request->count, variant % MOST_POINTS,
                                                   weights, request->knots},
                                  walk_ticks, walk);
    default:
        return inkstep_step_arc((inkstep_frame){points[0], points[1], points[2]}, weights[0],
                                weights[1], walk_ticks, walk);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bytes bytes = {data, size};
    struct request request = {.kind = take_byte(&bytes) % 8};
    request.variant = take_byte(&bytes);
    request.count = 1 + (size_t)take_byte(&bytes) % MOST_POINTS;
    for (size_t index = 0; index < request.count; index++) {
        request.points[index].x = take_number(&bytes);
        request.points[index].y = take_number(&bytes);
        request.weights[index] = take_number(&bytes);
    }
    for (size_t index = 0; index < COUNT_OF(request.knots); index++) {
        request.knots[index] = take_number(&bytes);
    }
    struct walk walk = {0};
    const inkstep_status status = step(&request, &walk);
    if (status != INKSTEP_OK && status != INKSTEP_STOPPED && walk.count > 0) {
        abort();
    }
    const inkstep_point first = request.points[0];
    const inkstep_point last = request.points[request.count - 1];
    if (status == INKSTEP_OK && request.kind < 5 &&
        (floor(first.x + 0.5) + walk.moved[0] != floor(last.x + 0.5) ||
         floor(first.y + 0.5) + walk.moved[1] != floor(last.y + 0.5))) {
        abort();
    }
    return 0;
}
