#include "program/bed.h"

#include <stdio.h>
#include <string.h>

#include "motion/controller_axes.h"

/* Less than this shows as nothing in the message. */
#define TRAVEL_SLACK_MM 0.005

/* A move to the very edge may be rounded to the step beyond it. */
static double slack_mm(const struct machine *machine, size_t axis)
{
    return greater(TRAVEL_SLACK_MM, 0.5 / machine->steps_per_mm[axis]);
}

struct box bed_around(const struct machine *machine, struct box used_mm)
{
    return (struct box){point_subtract(used_mm.max, machine->travel_mm),
                        point_add(used_mm.min, machine->travel_mm)};
}

bool bed_holds(const struct machine *machine, struct box bed_mm, struct box reach_mm,
               char message[FINDING_CAPACITY])
{
    const struct point travel = machine->travel_mm;
    const struct point sign = point_reverse(machine->reverse, (struct point){1, 1});
    const struct {
        double value_mm;
        double excess_mm;
        double least_mm; /* of the range that ends on this side */
    } sides[] = {{reach_mm.min.x, bed_mm.min.x - reach_mm.min.x, bed_mm.min.x},
                 {reach_mm.max.x, reach_mm.max.x - bed_mm.max.x, bed_mm.max.x - travel.x},
                 {reach_mm.min.y, bed_mm.min.y - reach_mm.min.y, bed_mm.min.y},
                 {reach_mm.max.y, reach_mm.max.y - bed_mm.max.y, bed_mm.max.y - travel.y}};
    size_t worst = 0;
    for (size_t index = 1; index < COUNT_OF(sides); index++) {
        worst = sides[index].excess_mm > sides[worst].excess_mm ? index : worst;
    }
    const size_t axis = worst / 2;
    if (!(sides[worst].excess_mm > slack_mm(machine, axis))) {
        return true;
    }
    const double factor = axis == 0 ? sign.x : sign.y;
    const double most_mm = sides[worst].least_mm + (axis == 0 ? travel.x : travel.y);
    /* Adding zero keeps "-0" out. */
    (void)snprintf(message, FINDING_CAPACITY,
                   "%c reaches %.2f mm, which is %.2f mm beyond the range of %g to %g", "XY"[axis],
                   sides[worst].value_mm * factor, sides[worst].excess_mm,
                   sides[worst].least_mm * factor + 0.0, most_mm * factor + 0.0);
    return false;
}

/* The offset nearest to `given_mm` from `least_mm` to `most_mm`: a whole number, if one fits. */
static double nearest_offset(double given_mm, double least_mm, double most_mm)
{
    if (given_mm >= least_mm && given_mm <= most_mm) {
        return given_mm;
    }
    return ceil(least_mm) <= floor(most_mm) ? clamp(given_mm, ceil(least_mm), floor(most_mm)) + 0.0
                                            : (least_mm + most_mm) / 2;
}

void bed_suggest_offset(const struct machine *machine, struct box reach_mm, struct point offset_mm,
                        struct findings *findings)
{
    const struct box needed_mm = box_widen(reach_mm, -TRAVEL_SLACK_MM / 2);
    const struct point least = point_subtract(offset_mm, needed_mm.min);
    const struct point most =
        point_subtract(point_add(offset_mm, machine->travel_mm), needed_mm.max);
    for (size_t index = 0; index < findings->kept.count; index++) {
        struct finding *finding = &findings->kept.items[index];
        if (finding->kind == FINDING_OUTSIDE && least.x <= most.x && least.y <= most.y) {
            const size_t length = strlen(finding->message);
            (void)snprintf(finding->message + length, sizeof finding->message - length,
                           "; it would fit with --offset %.7g,%.7g",
                           nearest_offset(offset_mm.x, least.x, most.x),
                           nearest_offset(offset_mm.y, least.y, most.y));
            return;
        }
    }
}

void bed_warn_of_zero(const struct machine *machine, struct box reach_mm, struct findings *findings)
{
    const struct box used_mm = box_include(reach_mm, (struct point){0, 0});
    const struct point most = point_subtract(machine->travel_mm, used_mm.max);
    if (used_mm.min.x < -slack_mm(machine, 0) || used_mm.min.y < -slack_mm(machine, 1)) {
        findings_add(findings, FINDING_WARNING, 0,
                     "the file goes below zero, so only its size is checked against the travel; "
                     "its zero must lie at X %.1f to %.1f and Y %.1f to %.1f on the bed",
                     0 - used_mm.min.x, most.x, 0 - used_mm.min.y, most.y);
    }
}
