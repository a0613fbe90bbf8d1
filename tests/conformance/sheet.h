/* The suite's drawing, a circle and a zigzag, and the ink that it has been given. It is in machine
 * coordinates, and uses none of the product's curves. */
#ifndef CONFORMANCE_SHEET_H
#define CONFORMANCE_SHEET_H

#include "base/array.h"
#include "geom/transform.h"

struct sheet_line {
    struct point from_mm;
    struct point to_mm;
    size_t first_spot;
    size_t spot_count;
};

struct sheet {
    struct point corner_mm;
    size_t zigzag_lines;
    double tolerance_mm;
    ARRAY(struct sheet_line) lines;
    ARRAY(bool) spots; /* along the lines: whether each has ink */
    size_t inked_spots;
    double length_mm;

    double ink_mm;
    struct point measured_mm; /* where `ink_mm` ends */
    size_t stray_count;
    struct point stray_mm; /* the first */
};

/* The drawing starts 1 mm from the corner, and is 5 mm wide. Ink counts if it is within the
 * tolerance. */
struct sheet sheet_make(struct point corner_mm, size_t zigzag_lines, double tolerance_mm);
void sheet_free(struct sheet *sheet);

void sheet_write_job(const struct sheet *sheet, const char *path, struct transform to_page);

/* A dot is a line of no length. */
void sheet_ink(struct sheet *sheet, struct point from_mm, struct point to_mm);

/* From 0 to 1. */
double sheet_share_done(const struct sheet *sheet);

void assert_no_stray_ink(const struct sheet *sheet);
void assert_no_missing_ink(const struct sheet *sheet);

#endif
