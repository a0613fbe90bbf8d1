/* A picture as the rows that a laser burns. */
#ifndef PICTURE_TRACE_SCAN_ROWS_H
#define PICTURE_TRACE_SCAN_ROWS_H

#include "base/diagnostics.h"
#include "geom/paths.h"
#include "picture/field.h"

enum {
    SCAN_RUN_LIMIT = 8000000,
    SCAN_CELL_LIMIT = 100000000,
};

struct scan_rules {
    struct transform placement; /* from the field's mm to the page's */
    double spacing_mm;          /* between rows, and of the cells along them */
    double angle_degrees;       /* of the rows on the page */
    uint32_t levels;            /* of power above none */
    bool dithers;               /* the error of each cell is passed on to its neighbours */
    bool keeps_direction;       /* otherwise rows go back and forth */
    uint32_t first_shape;       /* that of level 1; the others follow it */
};

/* Adds a line on the page for each run of one level, in the order of burning. */
bool scan_rows(const struct field *darkness, const struct scan_rules *rules, struct paths *paths,
               struct diagnostics *diagnostics);

#endif
