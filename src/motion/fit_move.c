#include "motion/fit_move.h"

#include "motion/degree_arc.h"
#include "motion/move.h"

/* Beyond this radius, a controller's 32-bit floats no longer place an arc well. */
#define LARGEST_RADIUS_MM 5000.0
/* A tighter arc is no better than lines, and its band of tolerance would cover its centre. */
#define SMALLEST_RADIUS_TOLERANCES 2.0
/* The cosine of half the largest sweep, just over three quarters of a turn. Nearer to a full turn,
 * the rounding of the ends moves the centre too much. */
#define LEAST_HALF_SWEEP_COSINE (-0.72)
/* A factor beyond any rounding error, for a quick test that must agree with the exact one. */
#define CLEARLY_MORE 1.001
#define GOOD_GUESS_SHARE 0.02
/* Rounding error alone must not put an arc that touches the edge outside the travel. */
#define TRAVEL_SLACK_MM 1e-6

/* A path may double back by no more than the tolerance, or the reversal would be lost. */
static bool line_fits(const struct fit_rules *rules, const struct knot *first,
                      const struct knot *last)
{
    const double tolerance = rules->tolerance_mm;
    const struct point chord = point_subtract(last->step_mm, first->step_mm);
    const struct point middle = first[(last - first) / 2].true_mm;
    const double bulge = point_cross(chord, point_subtract(middle, first->step_mm));
    if (bulge * bulge > CLEARLY_MORE * tolerance * tolerance * point_dot(chord, chord)) {
        return false;
    }
    const double length = point_length(chord);
    if (length == 0) {
        return first->tick == last->tick && !rules->keeps_tips;
    }
    const struct point direction = point_scale(chord, 1 / length);
    if (fabs(point_cross(direction, point_subtract(middle, first->step_mm))) > tolerance) {
        return false;
    }
    double farthest = 0;
    for (const struct knot *knot = first + 1; knot < last; knot++) {
        const struct point offset = point_subtract(knot->true_mm, first->step_mm);
        const double along = point_dot(direction, offset);
        const double aside = point_cross(direction, offset);
        const double beyond = along - clamp(along, 0, length);
        if (aside * aside + beyond * beyond > tolerance * tolerance ||
            along < farthest - tolerance) {
            return false;
        }
        farthest = greater(farthest, along);
    }
    return true;
}

/* The arcs over a chord differ only in their half sweep h, positive anticlockwise. With the origin
 * at the chord's middle, x along it and c its half length, a point is about
 *
 *     y cos h - (x^2 + y^2 - c^2) / (2 c) sin h
 *
 * to the left of the arc. That is the dot product of (cos h, sin h) and a vector that depends on
 * the point alone, so each point allows one interval of h. */
struct chord {
    struct point middle;
    struct point direction;
    double half_length;
    double inverse_length;
};

static struct point offset_vector(const struct chord *chord, struct point point)
{
    const struct point offset = point_subtract(point, chord->middle);
    const double power = point_dot(offset, offset) - chord->half_length * chord->half_length;
    return (struct point){point_cross(chord->direction, offset), -power * chord->inverse_length};
}

/* The half sweeps still allowed, as tangents of their difference from a first guess. */
struct sweep_range {
    struct point guess; /* cosine and sine */
    double least_offset_mm;
    double most_offset_mm;
    double low;
    double high;
};

static inline bool narrow(struct sweep_range *range, const struct chord *chord, struct point point)
{
    const struct point vector = offset_vector(chord, point);
    const double offset = point_dot(range->guess, vector);
    const double slope = point_cross(range->guess, vector);
    if (slope != 0) {
        const double one_limit = (range->least_offset_mm - offset) / slope;
        const double other_limit = (range->most_offset_mm - offset) / slope;
        range->low = greater(range->low, lesser(one_limit, other_limit));
        range->high = lesser(range->high, greater(one_limit, other_limit));
    }
    return range->low <= range->high;
}

/* The arc through the sample that is farthest from both ends. */
static struct point guess_half_sweep(const struct knot *first, const struct knot *last)
{
    ptrdiff_t farthest = 1;
    double best_product = 0;
    const ptrdiff_t stride = (last - first) / 8 + 1;
    for (ptrdiff_t index = stride; index < last - first; index += stride) {
        const struct point sample = first[index].true_mm;
        const double product = point_distance_squared(sample, first->step_mm) *
                               point_distance_squared(sample, last->step_mm);
        farthest = product > best_product ? index : farthest;
        best_product = greater(product, best_product);
    }
    const struct point best = first[farthest].true_mm;
    const struct point in = point_subtract(best, first->step_mm);
    const struct point out = point_subtract(last->step_mm, best);
    return point_normalize((struct point){point_dot(in, out), point_cross(in, out)});
}

/* Gives the cosine and sine of the half sweep in the middle of those that the samples allow. */
static bool choose_half_sweep(const struct fit_rules *rules, const struct chord *chord,
                              const struct knot *first, const struct knot *last,
                              struct point *half_sweep)
{
    const struct point guess = guess_half_sweep(first, last);
    const double curvature = guess.y / chord->half_length;
    /* For a distance d to the left, the formula gives exactly d - curvature * d^2 / 2. */
    const double tolerance = rules->tolerance_mm;
    const double shift = curvature * tolerance * tolerance / 2;
    struct sweep_range range = {guess, -tolerance - shift, tolerance - shift, -1, 1};
    for (const struct knot *knot = first + 1; knot <= last; knot++) {
        if (knot < last && !narrow(&range, chord, knot->true_mm)) {
            return false;
        }
        /* A long straight piece cuts inside the arc. The short chords of a curve are left out, so
         * that they do not shrink a true circle. */
        const double bow =
            point_distance_squared(knot[-1].true_mm, knot->true_mm) * fabs(curvature) / 8;
        if (bow > 2 * rules->sampling_mm &&
            !narrow(&range, chord, point_between(knot[-1].true_mm, knot->true_mm, 0.5))) {
            return false;
        }
    }
    /* The guess is exact for a true circle whose ends are on steps, so it stays if it is as good.
     */
    const double middle = (range.low + range.high) / 2;
    const double tangent = fabs(middle) < GOOD_GUESS_SHARE * (range.high - range.low) ? 0 : middle;
    *half_sweep =
        point_normalize(point_add(guess, point_scale(point_perpendicular(guess), tangent)));
    return true;
}

/* An arc as seen from its centre. */
struct sector {
    struct point center;
    struct point from;
    struct point to;
    double radius;
    double turn; /* 1 anticlockwise, -1 clockwise */
    bool is_major;
};

static bool sector_holds(const struct sector *sector, struct point spoke)
{
    const bool after_start = sector->turn * point_cross(sector->from, spoke) >= 0;
    const bool before_end = sector->turn * point_cross(spoke, sector->to) >= 0;
    return sector->is_major ? after_start || before_end : after_start && before_end;
}

static bool is_inside_travel(const struct sector *sector, struct box travel_mm)
{
    static const struct point compass[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const struct box allowed = box_widen(travel_mm, TRAVEL_SLACK_MM);
    for (size_t index = 0; index < COUNT_OF(compass); index++) {
        const struct point spoke = point_scale(compass[index], sector->radius);
        const struct point extreme = point_add(sector->center, spoke);
        if (!box_contains(allowed, (struct box){extreme, extreme}) && sector_holds(sector, spoke)) {
            return false;
        }
    }
    return true;
}

/* The exact test: the polyline stays in the arc's band, and does not double back. */
static bool arc_fits(const struct sector *sector, double tolerance, const struct knot *first,
                     const struct knot *last)
{
    const double inner_squared = (sector->radius - tolerance) * (sector->radius - tolerance);
    const double outer_squared = (sector->radius + tolerance) * (sector->radius + tolerance);
    struct point previous = point_subtract(first->true_mm, sector->center);
    double setback = 0; /* times the radius */
    for (const struct knot *knot = first + 1; knot <= last; knot++) {
        const struct point spoke = point_subtract(knot->true_mm, sector->center);
        const struct point piece = point_subtract(spoke, previous);
        const double advance = sector->turn * point_cross(previous, spoke);
        const bool dips = lesser(-point_dot(previous, piece), point_dot(spoke, piece)) > 0;
        setback = greater(setback - advance, 0);
        if (setback > tolerance * sector->radius ||
            (advance * advance < inner_squared * point_dot(piece, piece) && dips)) {
            return false;
        }
        const double squared = point_dot(spoke, spoke);
        if (knot < last && (squared < inner_squared || squared > outer_squared ||
                            (!sector_holds(sector, spoke) &&
                             lesser(point_distance(spoke, sector->from),
                                    point_distance(spoke, sector->to)) > tolerance))) {
            return false;
        }
        previous = spoke;
    }
    return true;
}

static bool fit_arc(const struct fit_rules *rules, const struct knot *first,
                    const struct knot *last, struct move *move)
{
    const struct point span = point_subtract(last->step_mm, first->step_mm);
    const double length = point_length(span);
    if (length <= rules->tolerance_mm) {
        return false;
    }
    const struct chord chord = {point_between(first->step_mm, last->step_mm, 0.5),
                                point_scale(span, 1 / length), length / 2, 1 / length};
    struct point half_sweep;
    if (!choose_half_sweep(rules, &chord, first, last, &half_sweep) ||
        half_sweep.x < LEAST_HALF_SWEEP_COSINE ||
        fabs(half_sweep.y) * LARGEST_RADIUS_MM < chord.half_length) {
        return false;
    }
    const double signed_radius = chord.half_length / half_sweep.y;
    const struct point center =
        point_add(chord.middle,
                  point_scale(point_perpendicular(chord.direction), signed_radius * half_sweep.x));
    const struct sector sector = {
        .center = center,
        .from = point_subtract(first->step_mm, center),
        .to = point_subtract(last->step_mm, center),
        .radius = fabs(signed_radius),
        .turn = copysign(1, signed_radius),
        .is_major = half_sweep.x < 0,
    };
    move->kind = signed_radius > 0 ? MOVE_ARC_ANTICLOCKWISE : MOVE_ARC_CLOCKWISE;
    move->center_mm = center;
    const double lost_mm = rules->degree_arc_unit_mm > 0
                               ? degree_arc_of(move, rules->degree_arc_unit_mm).deviation_mm
                               : 0;
    return sector.radius >= SMALLEST_RADIUS_TOLERANCES * rules->tolerance_mm &&
           lost_mm < rules->tolerance_mm &&
           is_inside_travel(&sector, box_widen(rules->travel_mm, -lost_mm)) &&
           arc_fits(&sector, rules->tolerance_mm - lost_mm, first, last);
}

bool fit_move(const struct fit_rules *rules, const struct knot *first, const struct knot *last,
              struct move *move)
{
    move->kind = MOVE_LINE;
    move->start_mm.xy = first->step_mm;
    move->end_mm.xy = last->step_mm;
    move->center_mm = (struct point){0, 0};
    return last == first + 1 || line_fits(rules, first, last) ||
           (rules->arcs && fit_arc(rules, first, last, move));
}
