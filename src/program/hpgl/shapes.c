#include "program/hpgl/shapes.h"

#include "program/hpgl/carriage.h"
#include "program/hpgl/fill.h"
#include "program/hpgl/frame.h"
#include "program/hpgl/pen.h"
#include "program/hpgl/polygon.h"

#define DEFAULT_CHORD_DEGREES 5.0
#define LEAST_CHORD_DEGREES 0.5
/* Keeps a sweep that is a whole number of chords from getting one more by rounding. */
#define CHORD_COUNT_SLACK 1e-9
/* Three points whose angle has a smaller sine than this lie on a line. */
#define STRAIGHT_SINE 1e-9
#define BEZIER_TOLERANCE_UNITS 0.5
#define DEFAULT_TICK_PERCENT 0.5

struct turn {
    struct point center;
    struct point spoke; /* to the start, in the user's units, in which the arc is round */
    double sweep_degrees;
    size_t chord_parameter;
};

static struct point unscaled(struct hpgl_call *call, struct point vector)
{
    const struct point scale = hpgl_user_scale(call);
    return hpgl_scaled(vector, (struct point){1 / scale.x, 1 / scale.y});
}

static struct point point_of_turn(struct hpgl_call *call, const struct turn *turn, double degrees)
{
    const double angle = radians(degrees);
    const struct point turned =
        point_add(point_scale(turn->spoke, cos(angle)),
                  point_scale(point_perpendicular(turn->spoke), sin(angle)));
    return point_add(turn->center, hpgl_scaled(turned, hpgl_user_scale(call)));
}

static int count_chords(struct hpgl_call *call, const struct turn *turn)
{
    double degrees = fabs(hpgl_parameter(call, turn->chord_parameter, DEFAULT_CHORD_DEGREES));
    const double radius = point_length(turn->spoke);
    if (call->state->chords_are_deviations && hpgl_count(call) > turn->chord_parameter &&
        radius > 0) {
        degrees = 2 * acos(greater(0, 1 - degrees / radius)) / radians(1);
    }
    const int chords = (int)ceil(
        fabs(turn->sweep_degrees) / clamp(degrees, LEAST_CHORD_DEGREES, 180) - CHORD_COUNT_SLACK);
    return hpgl_spend(call, chords) ? chords : 0;
}

static void follow_turn(struct hpgl_call *call, const struct turn *turn)
{
    const int chords = count_chords(call, turn);
    for (int index = 1; index <= chords && hpgl_goes_on(call); index++) {
        hpgl_move_to(call, point_of_turn(call, turn, turn->sweep_degrees * index / chords));
    }
}

static void turn_about(struct hpgl_call *call, struct point center, double sweep_degrees,
                       size_t chord_parameter)
{
    const struct point spoke = unscaled(call, point_subtract(call->state->position, center));
    follow_turn(call, &(struct turn){center, spoke, sweep_degrees, chord_parameter});
}

void hpgl_draw_arc(struct hpgl_call *call)
{
    const struct point center = hpgl_place(call, hpgl_pair(call, 0), hpgl_is(call, "AR"));
    double sweep_degrees = hpgl_parameter(call, 2, 0);
    if (fabs(sweep_degrees) >= HPGL_STRICT_LIMIT) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has an angle out of range");
    } else if (call->state->is_strict && sweep_degrees != trunc(sweep_degrees)) {
        sweep_degrees = trunc(sweep_degrees);
        hpgl_report(call, HPGL_MISREAD, "takes whole degrees, and drops the fraction");
    }
    if (hpgl_check_range(call, center)) {
        turn_about(call, center, sweep_degrees, 3);
    }
}

void hpgl_draw_arc_through(struct hpgl_call *call)
{
    const struct point start = call->state->position;
    const struct point middle = hpgl_place(call, hpgl_pair(call, 0), hpgl_is(call, "RT"));
    const struct point end = hpgl_place(call, hpgl_pair(call, 2), hpgl_is(call, "RT"));
    if (!hpgl_check_range(call, start) || !hpgl_check_range(call, middle) ||
        !hpgl_check_range(call, end)) {
        return;
    }
    const struct point first = unscaled(call, point_subtract(middle, start));
    const struct point second = unscaled(call, point_subtract(end, start));
    const double cross = point_cross(first, second);
    if (point_equal(start, end)) {
        turn_about(call, point_between(start, middle, 0.5), 360, 4);
    } else if (fabs(cross) > STRAIGHT_SINE * point_length(first) * point_length(second)) {
        const struct point center = point_scale(
            point_perpendicular(point_subtract(point_scale(first, point_dot(second, second)),
                                               point_scale(second, point_dot(first, first)))),
            0.5 / cross);
        /* The arc turns twice as far as the way through its middle point does. */
        const double bend = atan2(cross, point_dot(first, point_subtract(second, first)));
        turn_about(call, point_add(start, hpgl_scaled(center, hpgl_user_scale(call))),
                   2 * bend / radians(1), 4);
    }
    hpgl_move_to(call, end);
}

/* In a polygon it is a ring of its own. */
void hpgl_draw_circle(struct hpgl_call *call)
{
    const struct hpgl_state *state = call->state;
    const struct point center = state->position;
    const bool was_down = state->pen_down;
    const struct point start = {center.x + hpgl_parameter(call, 0, 0) * hpgl_user_scale(call).x,
                                center.y};
    if (!hpgl_check_range(call, start)) {
        return;
    }
    if (state->is_in_polygon) {
        hpgl_close_ring(call, was_down);
    }
    hpgl_set_pen(call, false);
    hpgl_move_to(call, start);
    hpgl_set_pen(call, true);
    turn_about(call, center, 360, 1);
    if (state->is_in_polygon) {
        hpgl_close_ring(call, true);
    }
    hpgl_set_pen(call, false);
    hpgl_move_to(call, center);
    hpgl_set_pen(call, was_down);
}

static bool accept_vertex(struct point vertex, double t, void *user)
{
    (void)t;
    hpgl_move_to(user, vertex);
    return hpgl_spend(user, 1);
}

void hpgl_draw_bezier(struct hpgl_call *call)
{
    struct curve curve = {3, {call->state->position}, {1, 1, 1, 1}};
    (void)hpgl_check_range(call, curve.points[0]);
    for (size_t index = 0; index < 3; index++) {
        curve.points[index + 1] = hpgl_place(call, hpgl_pair(call, 2 * index), hpgl_is(call, "BR"));
        (void)hpgl_check_range(call, curve.points[index + 1]);
    }
    if (hpgl_goes_on(call)) {
        (void)curve_flatten(&curve, BEZIER_TOLERANCE_UNITS, accept_vertex, call);
    }
}

void hpgl_draw_rectangle(struct hpgl_call *call)
{
    const char *name = call->state->scanner.name;
    const struct point start = call->state->position;
    const struct point corner = hpgl_place(call, hpgl_pair(call, 0), name[1] == 'R');
    const struct point corners[] = {{corner.x, start.y}, corner, {start.x, corner.y}, start};
    const bool was_down = call->state->pen_down;
    if (!hpgl_check_range(call, corner)) {
        return;
    }
    hpgl_clear_polygon(call->state);
    for (size_t index = 0; index < COUNT_OF(corners); index++) {
        hpgl_add_vertex(call, corners[(index + 3) % COUNT_OF(corners)], true);
    }
    hpgl_close_ring(call, true);
    if (name[0] == 'R') {
        hpgl_fill(call, FILL_EVEN_ODD);
        return;
    }
    hpgl_set_pen(call, true);
    for (size_t index = 0; index < COUNT_OF(corners); index++) {
        hpgl_move_to(call, corners[index]);
    }
    hpgl_set_pen(call, was_down);
}

/* A whole circle has no spokes. */
void hpgl_draw_wedge(struct hpgl_call *call)
{
    const struct point direction = transform_rotation(fmod(hpgl_parameter(call, 1, 0), 360)).x_axis;
    const struct turn turn = {call->state->position,
                              point_scale(direction, hpgl_parameter(call, 0, 0)),
                              clamp(hpgl_parameter(call, 2, 0), -360, 360), 3};
    const int chords = count_chords(call, &turn);
    hpgl_clear_polygon(call->state);
    if (fabs(turn.sweep_degrees) < 360) {
        hpgl_add_vertex(call, turn.center, true);
    }
    for (int index = 0; index <= chords && hpgl_goes_on(call); index++) {
        hpgl_add_vertex(call,
                        point_of_turn(call, &turn, turn.sweep_degrees * index / greater(chords, 1)),
                        true);
    }
    hpgl_close_ring(call, true);
    if (!hpgl_goes_on(call)) {
        hpgl_clear_polygon(call->state);
    } else if (hpgl_is(call, "WG")) {
        hpgl_fill(call, FILL_EVEN_ODD);
    } else {
        hpgl_edge_polygon(call);
    }
}

/* A tick on the x axis is upright. */
void hpgl_draw_tick(struct hpgl_call *call)
{
    const struct hpgl_state *state = call->state;
    const struct hpgl_lettering *lettering = &state->lettering;
    const struct point percent = hpgl_scaled(
        hpgl_span(state), hpgl_is(call, "XT") ? (struct point){0, 0.01} : (struct point){0.01, 0});
    const double above =
        lettering->has_tick_lengths ? lettering->tick_percents[0] : DEFAULT_TICK_PERCENT;
    const double below =
        lettering->has_tick_lengths ? lettering->tick_percents[1] : DEFAULT_TICK_PERCENT;
    hpgl_ink(call, point_add(state->position, point_scale(percent, above)),
             point_add(state->position, point_scale(percent, -below)));
    hpgl_lift(call);
}

void hpgl_set_tick_lengths(struct hpgl_call *call)
{
    struct hpgl_lettering *lettering = &call->state->lettering;
    lettering->has_tick_lengths = hpgl_count(call) > 0;
    lettering->tick_percents[0] = hpgl_parameter(call, 0, 0);
    lettering->tick_percents[1] = hpgl_parameter(call, 1, 0);
}
