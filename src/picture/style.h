/* What every style is given, and what it gives. */
#ifndef PICTURE_STYLE_H
#define PICTURE_STYLE_H

#include "base/diagnostics.h"
#include "geom/paths.h"
#include "model/style_settings.h"
#include "picture/field.h"

struct style_input {
    /* From 0 for bare paper to 1 for solid ink, after the picture's controls, at its true size on
     * the paper. It may have any number of cells; a style resamples it as it needs. */
    const struct field *darkness;
    double pen_mm; /* the width of the pen's line; positive */
    struct style_settings settings;
};

/* Adds strokes to `paths`, in mm within the field's rectangle; the caller maps them to the page.
 * The same input gives the same strokes. The caller checks `paths->failed`. */
typedef bool style_function(const struct style_input *input, struct paths *paths,
                            struct diagnostics *diagnostics);

#endif
