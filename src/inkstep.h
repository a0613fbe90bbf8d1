/* libinkstep: steps true curves into step and direction ticks with integer arithmetic.
 *
 * Coordinates are in steps, fractions count, and a curve must stay within 2^24 steps of the origin.
 * Every inkstep_step_ function keeps this contract:
 *
 *  1. Ticks come in pen order, from the rounded start to exactly the rounded end. A coordinate v
 *     rounds to floor(v + 0.5).
 *  2. A tick moves each motor by at most one step, and at least one motor. No step is wasted.
 *  3. Every position is within 0.75 step of the curve, and every point of the curve is within 1.1
 *     steps of a position. In three axes, each position is the rounding of a point of the line.
 *  4. The loop over steps only adds, subtracts and compares integers.
 *
 * Arguments are checked before the first tick, so after any error but INKSTEP_STOPPED there have
 * been none. The library has no global state: any function may be called from any thread, or from
 * a sink. It keeps no pointer after a call. */
#ifndef INKSTEP_H
#define INKSTEP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

typedef struct {
    double x, y;
} inkstep_point;

typedef struct {
    double x, y, z;
} inkstep_point3;

/* Bits 0 to 2: motor 1 to 3 steps. Bits 4 to 6: that step is backwards. */
typedef uint8_t inkstep_tick;

/* Takes one or more ticks, which are valid during the call. Returns non-zero to stop. */
typedef int (*inkstep_tick_sink)(const inkstep_tick *ticks, size_t count, void *user);

typedef enum {
    INKSTEP_OK = 0,
    INKSTEP_STOPPED,          /* by a sink */
    INKSTEP_INVALID_ARGUMENT, /* NULL, not finite, or a bad count, degree, knot or window */
    INKSTEP_OUT_OF_RANGE,     /* the curve leaves 2^24 steps, or a control point 2^40 */
    INKSTEP_POLE,             /* the weights send the curve to infinity */
    INKSTEP_OUT_OF_MEMORY,
    INKSTEP_INSEPARABLE, /* the branches of an equation cannot be told apart */
} inkstep_status;

/* A constant English phrase; never NULL. */
const char *inkstep_status_text(inkstep_status status);

/* Lines */

/* Takes as many ticks as the longer axis has steps. */
inkstep_status inkstep_step_line(inkstep_point from, inkstep_point to, inkstep_tick_sink sink,
                                 void *user);

/* A 26-connected line: as many ticks as the longest axis has steps. */
inkstep_status inkstep_step_line3(inkstep_point3 from, inkstep_point3 to, inkstep_tick_sink sink,
                                  void *user);

/* A 6-connected line: one motor at a time, through every cell that the line passes. */
inkstep_status inkstep_step_line3_singly(inkstep_point3 from, inkstep_point3 to,
                                         inkstep_tick_sink sink, void *user);

/* Circles, ellipses and arcs */

/* A center and two vectors. As an ellipse it is center + x_axis * cos(a) + y_axis * sin(a), where
 * the axes may have any lengths and directions. */
typedef struct {
    inkstep_point center, x_axis, y_axis;
} inkstep_frame;

inkstep_frame inkstep_circle(inkstep_point center, double radius);
inkstep_frame inkstep_ellipse(inkstep_point center, double x_radius, double y_radius,
                              double rotation_degrees);
inkstep_frame inkstep_ellipse_in_rectangle(inkstep_point corner, inkstep_point opposite_corner);

inkstep_point inkstep_ellipse_point(inkstep_frame ellipse, double angle_degrees);

/* Once round, from the angle 0 towards 90 degrees. */
inkstep_status inkstep_step_ellipse(inkstep_frame ellipse, inkstep_tick_sink sink, void *user);

/* The sweep is from -360 to 360 degrees. */
inkstep_status inkstep_step_arc(inkstep_frame ellipse, double start_degrees, double sweep_degrees,
                                inkstep_tick_sink sink, void *user);

/* Bezier curves */

/* 2 to 4 points; weights may be NULL. They may be zero or negative, but a denominator that reaches
 * zero along the curve is INKSTEP_POLE. */
inkstep_status inkstep_step_bezier(const inkstep_point *points, const double *weights, size_t count,
                                   inkstep_tick_sink sink, void *user);

/* The curve with these weights that passes through the points at equal steps of its parameter. */
inkstep_status inkstep_step_bezier_through(const inkstep_point *points, const double *weights,
                                           size_t count, inkstep_tick_sink sink, void *user);

/* Splines */

typedef enum {
    INKSTEP_ENDS_NATURAL,  /* from the first point to the last; a cubic has no curvature there */
    INKSTEP_ENDS_OPEN,     /* the first and last points only steer */
    INKSTEP_ENDS_PERIODIC, /* closed and smooth all round */
} inkstep_spline_ends;

typedef enum {
    INKSTEP_CONTROL_POINTS,
    INKSTEP_THROUGH_POINTS,      /* passed at equal steps of the parameter */
    INKSTEP_THROUGH_CENTRIPETAL, /* at steps that are the roots of their distances */
    INKSTEP_THROUGH_CHORD,       /* at steps that are their distances */
} inkstep_point_role;

typedef struct {
    const inkstep_point *points;
    size_t count;
    int degree; /* 2 or 3 */
    inkstep_point_role role;
    inkstep_spline_ends ends;
} inkstep_spline;

inkstep_status inkstep_step_spline(const inkstep_spline *spline, inkstep_tick_sink sink,
                                   void *user);

typedef struct {
    const inkstep_point *points;
    size_t count;
    int degree;            /* 1 to 25; above 3, cubics within 1/128 step are stepped */
    const double *weights; /* NULL, or one for each point */
    const double *knots;   /* count + degree + 1, or NULL for even knots clamped at the ends */
} inkstep_nurbs;

/* Knots that make the curve jump are INKSTEP_INVALID_ARGUMENT. */
inkstep_status inkstep_step_nurbs(const inkstep_nurbs *nurbs, inkstep_tick_sink sink, void *user);

/* Where the curve starts, which need not be at its first point. */
inkstep_status inkstep_spline_start(const inkstep_spline *spline, inkstep_point *start);
inkstep_status inkstep_nurbs_start(const inkstep_nurbs *nurbs, inkstep_point *start);

/* Takes the noise out of a list of points, in place: minimises the squares of their moves plus
 * `strength`, from 0 to 1e10, times the squares of their second differences. The ends of an open
 * list stay. */
inkstep_status inkstep_smooth(inkstep_point *points, size_t count, int is_closed, double strength);

/* Implicit curves */

/* The points (x, y) of the window where the sum of coefficients[i][j] * x^i * y^j is zero, with
 * i + j at most 6. Each is drawn at center + x * x_axis + y * y_axis of the frame. */
typedef struct {
    double coefficients[7][7];
    inkstep_point window_min, window_max;
    inkstep_frame frame;
} inkstep_implicit;

/* Announces a branch, whose ticks will start at this position. Returns non-zero to stop. */
typedef int (*inkstep_branch_sink)(int32_t x, int32_t y, void *user);

/* Steps every branch, straight on through crossings and back out of cusps. Isolated points are
 * left out. An equation with a repeated factor is INKSTEP_INSEPARABLE. */
inkstep_status inkstep_step_implicit(const inkstep_implicit *curve, inkstep_branch_sink on_branch,
                                     inkstep_tick_sink sink, void *user);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
