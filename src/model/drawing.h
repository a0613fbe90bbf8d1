/* What readers produce and toolpath operations change: exact curves in mm, in layers. Readers give
 * page coordinates, with y up. In a finished plan they are machine coordinates. */
#ifndef MODEL_DRAWING_H
#define MODEL_DRAWING_H

#include "base/diagnostics.h"
#include "geom/implicit.h"
#include "model/layer.h"

/* CAD gives some things in two forms, as consecutive shapes. Which of them is drawn depends on the
 * tool and the fill, which a reader does not know. */
enum shape_role {
    ROLE_PLAIN,
    ROLE_UNDASHED,       /* a dashed line, whole: for cutting, and to bound a fill */
    ROLE_DASHES,         /* the same, for a pen */
    ROLE_PATTERNED_AREA, /* for a fill */
    ROLE_PATTERN,        /* the area's own lines, for want of a fill */
    ROLE_GATHERING,      /* not one of a pair: the area that a layer's loose outlines bound */
};

/* One element of the source. Its strokes are consecutive and in one layer until the drawing is
 * optimised. A shape with a higher index is painted later, whatever its layer. */
struct shape {
    bool is_filled;    /* it has an inside, which can be hatched and hides what is below */
    bool is_area_only; /* its strokes only bound that inside, and are not themselves drawn */
    bool is_blank;     /* the inside has the colour of paper: it hides, but gets no lines */
    enum fill_rule rule;
    uint32_t fill;     /* 1 + its index in the drawing's fills, or 0 for the layer's */
    uint32_t implicit; /* 1 + its index in the drawing's equations, or 0 */
    enum shape_role role;
    /* If not 0, the loops that its strokes form with others bound the shape so many further on. */
    uint32_t area_ahead;
    uint32_t picture; /* 1 + its index in the drawing's pictures, or 0 */
    uint32_t solid;   /* likewise */
    float power;      /* of a run that a laser scans, as a share of the layer's; otherwise 0 */
};

struct picture;
struct solid;

/* All zero is empty. */
struct drawing {
    ARRAY(struct layer) layers;
    ARRAY(struct shape) shapes;
    ARRAY(struct fill_settings) fills;
    ARRAY(struct implicit_curve) implicits;
    ARRAY(struct picture) pictures;
    ARRAY(struct solid *) solids;
    bool has_page; /* whether the source states a sheet, with its corner at the origin */
    struct point page_size_mm;
};

/* Returns the new last layer, valid until another is added, or NULL on failure. */
struct layer *drawing_add_layer(struct drawing *drawing, const char *name,
                                const struct layer_settings *settings,
                                struct diagnostics *diagnostics);

/* Adds a shape, to which the strokes next added to `layer` belong. */
bool drawing_start_shape(struct drawing *drawing, struct layer *layer, struct shape shape,
                         struct diagnostics *diagnostics);

/* Copies all of another drawing, mapped by `transform` and in painting order, into one layer. */
bool drawing_append(struct drawing *drawing, struct layer *layer, const struct drawing *other,
                    const struct transform *transform, struct diagnostics *diagnostics);

/* Fills an empty drawing with all of another, as it is. Free it also on failure. */
bool drawing_copy(struct drawing *copy, const struct drawing *drawing,
                  struct diagnostics *diagnostics);

/* The equation that a stroke follows, or NULL. */
const struct implicit_curve *drawing_implicit(const struct drawing *drawing,
                                              const struct stroke *stroke);

void drawing_transform(struct drawing *drawing, const struct transform *transform);
struct box drawing_bounds(const struct drawing *drawing);
size_t drawing_stroke_count(const struct drawing *drawing);
void drawing_drop_pictures(struct drawing *drawing);
void layer_free(struct layer *layer);
void drawing_free(struct drawing *drawing);

/* False, with the reason, if an addition to `paths` has failed. */
bool paths_check(const struct paths *paths, struct diagnostics *diagnostics);

#endif
