/* Lengths, transforms and viewports as SVG and CSS write them. */
#ifndef INPUT_SVG_VALUES_H
#define INPUT_SVG_VALUES_H

#include "geom/transform.h"

#define DEFAULT_FONT_SIZE 16.0

/* What relative units stand for, in user units. */
struct length_basis {
    double inch;
    double em;
    double whole; /* 100% */
    struct point viewport;
    double root_em;
};

enum length_kind {
    LENGTH_PIXELS, /* also bare numbers and font units */
    LENGTH_PHYSICAL,
    LENGTH_RELATIVE, /* to the viewport */
};

/* Gives user units. `kind` may be NULL. */
const char *scan_length(const char *text, const struct length_basis *basis, double *length,
                        enum length_kind *kind);

/* These read the whole text, and leave the result alone if they cannot. */
bool length_parse(const char *text, const struct length_basis *basis, double *length);
bool transform_parse(const char *text, const struct length_basis *basis,
                     struct transform *transform);
bool view_box_parse(const char *text, struct box *box);

/* A transform-origin, within `box`. */
bool origin_parse(const char *text, struct length_basis basis, struct box box,
                  struct point *origin);

/* The map from a viewBox with an area to a viewport, by a preserveAspectRatio or NULL. */
struct transform view_box_transform(struct box view_box, const char *aspect, struct box viewport);

/* The map from the unit square to a box. */
struct transform unit_box_transform(struct box box);

/* The size that a word such as "small" stands for, or 0. */
double font_size_keyword(const char *text);

#endif
