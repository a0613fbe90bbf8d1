#include "step/octants.h"

#include "geom/roots.h"

enum {
    MOST_LEGS = 5
};

static inline struct point leg(const struct curve *curve, int from, int to, double factor)
{
    return point_scale(point_subtract(curve->points[to], curve->points[from]),
                       factor * curve->weights[from] * curve->weights[to]);
}

/* The direction of travel is the sum of legs[k] * t^k * (1 - t)^(degree - k). Returns the degree.
 */
static int direction_legs(const struct curve *curve, struct point legs[MOST_LEGS])
{
    legs[0] = leg(curve, 0, 1, 1);
    if (curve->degree == 2) {
        legs[1] = leg(curve, 0, 2, 1);
        legs[2] = leg(curve, 1, 2, 1);
        return 2;
    }
    if (!curve_is_rational(curve)) {
        legs[1] = leg(curve, 1, 2, 2);
        legs[2] = leg(curve, 2, 3, 1);
        return 2;
    }
    legs[1] = leg(curve, 0, 2, 2);
    legs[2] = point_add(leg(curve, 0, 3, 1), leg(curve, 1, 2, 3));
    legs[3] = leg(curve, 1, 3, 2);
    legs[4] = leg(curve, 2, 3, 1);
    return 4;
}

/* Where the direction's component along `axis` changes sign. */
static inline int find_reversals(const struct point *legs, int degree, struct point axis,
                                 double *roots)
{
    double terms[MOST_LEGS];
    double lowest = 0;
    double highest = 0;
    for (int index = 0; index <= degree; index++) {
        terms[index] = point_dot(legs[index], axis);
        lowest = lesser(lowest, terms[index]);
        highest = greater(highest, terms[index]);
    }
    if (lowest == 0 || highest == 0) {
        return 0;
    }
    /* Horner's rule in (1 - t) turns the terms into powers of t. */
    double powers[MOST_LEGS] = {terms[0]};
    for (int done = 1; done <= degree; done++) {
        powers[done] = terms[done];
        for (int power = done; power > 0; power--) {
            powers[power] -= powers[power - 1];
        }
    }
    return roots_between(powers, degree, 0, 1, roots);
}

int octants_find_cuts(const struct curve *curve, double cuts[OCTANTS_MOST_CUTS])
{
    static const struct point axes[4] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    struct point legs[MOST_LEGS];
    const int degree = direction_legs(curve, legs);
    int count = 0;
    for (int axis = 0; axis < 4; axis++) {
        count += degree == 2 ? find_reversals(legs, 2, axes[axis], cuts + count)
                             : find_reversals(legs, 4, axes[axis], cuts + count);
    }
    for (int sorted = 1; sorted < count; sorted++) {
        const double cut = cuts[sorted];
        int place = sorted;
        for (; place > 0 && cuts[place - 1] > cut; place--) {
            cuts[place] = cuts[place - 1];
        }
        cuts[place] = cut;
    }
    return count;
}
