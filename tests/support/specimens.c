#include "support/specimens.h"

#include <math.h>

const char *const specimen_names[SPECIMEN_KIND_COUNT] = {"line",
                                                         "circle",
                                                         "elliptic arc",
                                                         "quadratic",
                                                         "rational quadratic",
                                                         "cubic",
                                                         "rational cubic",
                                                         "awkward cubic",
                                                         "negative weight",
                                                         "spline",
                                                         "NURBS to degree 3",
                                                         "NURBS, degree 4-7"};

static bool is_arc(const struct specimen *specimen)
{
    return specimen->kind == SPECIMEN_CIRCLE || specimen->kind == SPECIMEN_ELLIPTIC_ARC;
}

static inkstep_point between(inkstep_point from, inkstep_point to, double share)
{
    return (inkstep_point){from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share};
}

static void weigh(struct specimen *specimen, double widest, struct random *random)
{
    for (size_t index = 0; index < specimen->count; index++) {
        specimen->weights[index] = pow(widest, random_between(random, -1, 1));
    }
}

static void make_awkward(struct specimen *specimen, struct random *random)
{
    inkstep_point *points = specimen->points;
    const inkstep_point apex = points[1];
    const double nudge = random_below(random, 2) * pow(10, random_between(random, -9, 0));
    switch (random_below(random, 7)) {
    case 0: /* a cusp at t = 1/2, and with the nudge a tiny loop */
        points[1] = between(points[1], (inkstep_point){0, 0}, 0.7);
        points[0] = between(points[0], (inkstep_point){0, 0}, 0.7);
        points[2] = between(points[2], (inkstep_point){0, 0}, 0.7);
        points[3] = (inkstep_point){points[0].x + points[1].x - points[2].x,
                                    points[0].y + points[1].y - points[2].y};
        break;
    case 1: /* a needle */
        points[2] = between(points[0], points[1], random_between(random, 0, 1));
        points[3] = between(points[0], points[1], random_between(random, 0, 1));
        break;
    case 2:
        points[random_below(random, 4)] = points[random_below(random, 4)];
        points[random_below(random, 4)] = points[random_below(random, 4)];
        break;
    case 3: /* a parabola */
        points[1] = between(points[0], apex, 2.0 / 3);
        points[2] = between(points[3], apex, 2.0 / 3);
        break;
    case 4: /* another conic */
        specimen->weights[1] = specimen->weights[2] = random_between(random, 0.4, 5);
        points[1] = between(apex, points[0], 1 / (3 * specimen->weights[1]));
        points[2] = between(apex, points[3], 1 / (3 * specimen->weights[1]));
        break;
    case 5: /* almost level, or almost diagonal */
        for (uint32_t index = 0, slope = random_below(random, 2); index < 4; index++) {
            points[index].y = points[index].x * slope + random_between(random, -1, 1);
        }
        break;
    default: /* a loop that ends where it starts */
        points[3] = points[0];
        weigh(specimen, 100, random);
        break;
    }
    points[2].x += nudge;
}

static void make_nurbs(struct specimen *specimen, struct random *random)
{
    const bool is_high = specimen->kind == SPECIMEN_HIGH_NURBS;
    const size_t degree = is_high ? 4 + random_below(random, 4) : 2 + random_below(random, 2);
    specimen->degree = (int)degree;
    specimen->count = degree + 1 + random_below(random, 4);
    weigh(specimen, random_below(random, 2) ? 10 : 1, random);
    const bool is_clamped = random_below(random, 2);
    size_t repeats = 1;
    for (size_t index = 1; index <= specimen->count + degree; index++) {
        const bool is_outer = index <= degree || index > specimen->count;
        /* A corner, where a knot stands `degree` times, is an anchor that the pen must visit. */
        const bool is_repeated = is_outer
                                     ? is_clamped
                                     : index > degree + 1 && index < specimen->count &&
                                           repeats + 1 < degree && random_below(random, 3) == 0;
        repeats = is_repeated ? repeats + 1 : 1;
        specimen->knots[index] =
            specimen->knots[index - 1] + (is_repeated ? 0 : random_between(random, 0.1, 1));
    }
}

static void make_arc(struct specimen *specimen, struct random *random)
{
    inkstep_point *points = specimen->points;
    const double radius = fmax(fabs(points[0].x), fabs(points[0].y));
    points[0] = (inkstep_point){0, 0};
    specimen->sweep_degrees = 360;
    if (specimen->kind == SPECIMEN_CIRCLE) {
        points[1] = (inkstep_point){radius, 0};
        points[2] = (inkstep_point){0, radius};
        return;
    }
    points[1] = between(points[0], points[1], M_SQRT1_2);
    points[2] = between(points[0], points[2], M_SQRT1_2);
    specimen->start_degrees = random_between(random, -360, 360);
    specimen->sweep_degrees = fmax(-360, fmin(360, random_between(random, -450, 450)));
}

struct specimen specimen_random(enum specimen_kind kind, double size, struct random *random)
{
    const bool is_conic = kind >= SPECIMEN_CIRCLE && kind <= SPECIMEN_RATIONAL_QUADRATIC;
    struct specimen specimen = {.kind = kind,
                                .count = kind == SPECIMEN_LINE ? 2
                                         : is_conic            ? 3
                                                               : 4};
    for (size_t index = 0; index < SPECIMEN_MOST_POINTS; index++) {
        specimen.points[index].x = random_between(random, -size / 2, size / 2);
        specimen.points[index].y = random_between(random, -size / 2, size / 2);
        specimen.weights[index] = 1;
    }
    if (kind == SPECIMEN_NEGATIVE_WEIGHT) {
        specimen.count = 3 + random_below(random, 2);
        specimen.weights[1] = random_below(random, 4) == 0 ? 0 : random_between(random, -0.3, 0);
    }
    specimen.degree = (int)specimen.count - 1;
    if (is_arc(&specimen)) {
        make_arc(&specimen, random);
    } else if (kind == SPECIMEN_RATIONAL_QUADRATIC || kind == SPECIMEN_RATIONAL_CUBIC) {
        weigh(&specimen, random_below(random, 2) ? 100 : 3, random);
    } else if (kind == SPECIMEN_AWKWARD) {
        make_awkward(&specimen, random);
    } else if (kind == SPECIMEN_SPLINE) {
        specimen.degree = 2 + (int)random_below(random, 2);
        specimen.count = 4 + random_below(random, 3);
        specimen.ends = (inkstep_spline_ends)random_below(random, 3);
    } else if (kind >= SPECIMEN_NURBS) {
        make_nurbs(&specimen, random);
    }
    return specimen;
}

void specimen_place(struct specimen *specimen, inkstep_frame frame)
{
    for (size_t index = 0; index < specimen->count; index++) {
        const inkstep_point at = specimen->points[index];
        specimen->points[index] =
            (inkstep_point){frame.center.x + at.x * frame.x_axis.x + at.y * frame.y_axis.x,
                            frame.center.y + at.x * frame.x_axis.y + at.y * frame.y_axis.y};
    }
}

static inkstep_frame frame_of(const struct specimen *arc)
{
    const inkstep_point *points = arc->points;
    return (inkstep_frame){points[0],
                           {points[1].x - points[0].x, points[1].y - points[0].y},
                           {points[2].x - points[0].x, points[2].y - points[0].y}};
}

inkstep_status specimen_step(const struct specimen *specimen, inkstep_tick_sink sink, void *user)
{
    if (is_arc(specimen)) {
        return inkstep_step_arc(frame_of(specimen), specimen->start_degrees,
                                specimen->sweep_degrees, sink, user);
    }
    if (specimen->kind == SPECIMEN_SPLINE) {
        const inkstep_spline spline = {specimen->points, specimen->count, specimen->degree,
                                       INKSTEP_CONTROL_POINTS, specimen->ends};
        return inkstep_step_spline(&spline, sink, user);
    }
    if (specimen->kind >= SPECIMEN_NURBS) {
        const inkstep_nurbs nurbs = {specimen->points, specimen->count, specimen->degree,
                                     specimen->weights, specimen->knots};
        return inkstep_step_nurbs(&nurbs, sink, user);
    }
    return inkstep_step_bezier(specimen->points, specimen->weights, specimen->count, sink, user);
}

static inkstep_point arc_at(const void *shape, double t)
{
    const struct specimen *arc = shape;
    const inkstep_frame frame = frame_of(arc);
    const double turned = t == 1 && fabs(arc->sweep_degrees) == 360 ? 0 : t * arc->sweep_degrees;
    const double angle = (arc->start_degrees + turned) * M_PI / 180;
    return (inkstep_point){
        frame.center.x + frame.x_axis.x * cos(angle) + frame.y_axis.x * sin(angle),
        frame.center.y + frame.x_axis.y * cos(angle) + frame.y_axis.y * sin(angle)};
}

/* Shares that sum to 1 keep a lone point exact. */
static inkstep_point weighted_mean(const inkstep_point *points, const double *weights,
                                   const double *basis, size_t count)
{
    double total = 0;
    for (size_t index = 0; index < count; index++) {
        total += basis[index] * weights[index];
    }
    inkstep_point mean = {0, 0};
    for (size_t index = 0; index < count; index++) {
        const double share = basis[index] * weights[index] / total;
        mean = (inkstep_point){mean.x + share * points[index].x, mean.y + share * points[index].y};
    }
    return mean;
}

static inkstep_point bezier_at(const void *shape, double t)
{
    const struct specimen *bezier = shape;
    const double s = 1 - t;
    const double bases[3][4] = {
        {s, t}, {s * s, 2 * s * t, t * t}, {s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t}};
    return weighted_mean(bezier->points, bezier->weights, bases[bezier->count - 2], bezier->count);
}

/* The recurrence of Cox and de Boor for the basis functions. */
static inkstep_point nurbs_at(const void *shape, double t)
{
    const struct specimen *nurbs = shape;
    const double *knots = nurbs->knots;
    const size_t degree = (size_t)nurbs->degree;
    const double u =
        t == 1 ? knots[nurbs->count] : knots[degree] + t * (knots[nurbs->count] - knots[degree]);
    size_t span = degree;
    while (span + 1 < nurbs->count && knots[span + 1] <= u) {
        span++;
    }
    double basis[SPECIMEN_MOST_POINTS + 1] = {0};
    basis[span] = 1;
    for (size_t order = 1; order <= degree; order++) {
        for (size_t index = span - order; index <= span; index++) {
            const double rising = knots[index + order] - knots[index];
            const double falling = knots[index + order + 1] - knots[index + 1];
            basis[index] =
                (rising > 0 ? basis[index] * (u - knots[index]) / rising : 0) +
                (falling > 0 ? basis[index + 1] * (knots[index + order + 1] - u) / falling : 0);
        }
    }
    return weighted_mean(nurbs->points, nurbs->weights, basis, nurbs->count);
}

/* A spline is a NURBS with even knots. Natural ends are clamped ones, and for a cubic they get a
 * further point, a third of the way in, that takes the curvature out. */
static inkstep_point spline_at(const void *shape, double t)
{
    const struct specimen *spline = shape;
    const inkstep_point *points = spline->points;
    const size_t degree = (size_t)spline->degree;
    struct specimen nurbs = *spline;
    if (spline->ends == INKSTEP_ENDS_PERIODIC) {
        for (size_t index = 0; index < degree; index++) {
            nurbs.points[nurbs.count++] = points[index];
        }
    } else if (spline->ends == INKSTEP_ENDS_NATURAL && degree == 3) {
        const size_t last = spline->count - 1;
        nurbs.count += 2;
        for (size_t index = 1; index < last; index++) {
            nurbs.points[index + 1] = points[index];
        }
        nurbs.points[1] = between(points[0], points[1], 1.0 / 3);
        nurbs.points[last + 1] = between(points[last], points[last - 1], 1.0 / 3);
        nurbs.points[last + 2] = points[last];
    }
    for (size_t index = 0; index <= nurbs.count + degree; index++) {
        nurbs.knots[index] = spline->ends == INKSTEP_ENDS_NATURAL
                                 ? fmin(fmax((double)index, (double)degree), (double)nurbs.count)
                                 : (double)index;
    }
    return nurbs_at(&nurbs, t);
}

struct true_curve specimen_truth(const struct specimen *specimen)
{
    if (specimen->kind < SPECIMEN_SPLINE) {
        return (struct true_curve){is_arc(specimen) ? arc_at : bezier_at, specimen, 2, 0};
    }
    return (struct true_curve){specimen->kind == SPECIMEN_SPLINE ? spline_at : nurbs_at, specimen,
                               (int)specimen->count,
                               specimen->kind == SPECIMEN_HIGH_NURBS ? 1.0 / 128 : 0};
}
