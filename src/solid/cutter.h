/* Where an upright cutter touches a triangle. */
#ifndef SOLID_CUTTER_H
#define SOLID_CUTTER_H

#include "geom/vector.h"
#include "model/cut.h"

/* A height is that of the real tool's lowest point. */
struct cutter {
    enum tool_tip tip;
    double radius_mm;
    double flank_slope; /* of a V: its rise for each mm outwards */
    double lift_mm;     /* of the real tool above this shape, which may be larger or smaller */
};

/* The tool with a coat of this thickness, so that it keeps at least that far from the solid. With a
 * negative one, it goes at most that far in. */
struct cutter cutter_of(const struct cut_settings *cut, double coat_mm);

/* How far its underside is above its lowest point, at a squared distance within its radius. */
static inline double cutter_rise(const struct cutter *cutter, double squared_mm2)
{
    const double radius_mm = cutter->radius_mm;
    return cutter->tip == TIP_FLAT ? 0
           : cutter->tip == TIP_V
               ? cutter->flank_slope * sqrt(squared_mm2)
               : radius_mm - sqrt(greater(radius_mm * radius_mm - squared_mm2, 0));
}

/* The height at which its shape touches the triangle, with its axis at x = y = 0; or `least`, if
 * that is higher. */
double cutter_drop(const struct cutter *cutter, const struct vector corners[3], double least);

/* The same for the most that a move from the origin to `way` would have to be raised. */
double cutter_sweep(const struct cutter *cutter, const struct vector corners[3], struct vector way,
                    double least);

#endif
