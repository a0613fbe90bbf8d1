/* The sheet that a job asks for, and where it ends up on the machine. */
#ifndef MODEL_PAGE_H
#define MODEL_PAGE_H

#include "base/diagnostics.h"
#include "geom/transform.h"

enum orientation {
    ORIENTATION_AS_GIVEN, /* named sizes are portrait */
    ORIENTATION_PORTRAIT,
    ORIENTATION_LANDSCAPE,
};

struct page_settings {
    bool has_size; /* otherwise the drawing's own page, or else the machine's travel */
    struct point size_mm;
    enum orientation orientation;
    double margin_mm;
    bool fit;
    bool clip;
    /* The job's y runs down from the top of the page. Its reader negates y, which leaves the
     * drawing below the x axis until placing lifts it by the page's height. */
    bool y_down;
    bool has_offset;        /* otherwise 0, or the machine's for a page that is its sheet */
    struct point offset_mm; /* in machine coordinates */
};

struct placement {
    struct point page_size_mm;
    bool is_sheet; /* it is the machine's own sheet, and lies where that does */
    struct point offset_mm;
    double scale;                     /* from `fit`; otherwise 1 */
    struct transform page_to_machine; /* may mirror, as the machine's axes do */
};

/* Reads a name such as "a4" or "letter", or "WxH" with optional units: "200x100", "11x8.5in".
 * The error has no place. */
bool page_size_parse(const char *text, struct point *size_mm, struct diagnostics *diagnostics);

/* For a size that was given as `text`: warns if it has no unit, and is likelier in inches. */
void page_warn_of_inches(const char *text, struct point size_mm, struct place place,
                         struct diagnostics *diagnostics);

#endif
