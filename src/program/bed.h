/* Whether a file's moves stay on the bed, wherever its zero lies. */
#ifndef PROGRAM_BED_H
#define PROGRAM_BED_H

#include "model/machine.h"
#include "program/findings.h"

enum bed_check {
    BED_FROM_CORNER, /* the origin is the corner of the travel */
    BED_ANYWHERE,    /* the origin is somewhere within the travel, so only the size counts */
    BED_UNCHECKED,   /* the moves have yet to be placed */
};

/* What is left of the travel for an origin that may lie anywhere, once `used_mm` must be in it. */
struct box bed_around(const struct machine *machine, struct box used_mm);

/* Whether `reach_mm` is within `bed_mm`. If not, `message` says so in the controller's numbers, as
 * a G-code file has them. */
bool bed_holds(const struct machine *machine, struct box bed_mm, struct box reach_mm,
               char message[FINDING_CAPACITY]);

/* Adds the --offset that would fit, if there is one, to the first finding of a move outside.
 * `reach_mm` is that of the whole file, with `offset_mm` applied. */
void bed_suggest_offset(const struct machine *machine, struct box reach_mm, struct point offset_mm,
                        struct findings *findings);

/* For BED_ANYWHERE: warns if a file that fits does so only with its zero away from the corner. */
void bed_warn_of_zero(const struct machine *machine, struct box reach_mm,
                      struct findings *findings);

#endif
