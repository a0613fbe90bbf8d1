/* How a kind of shape plugs into jobs: one function, and one row in a table of kinds. */
#ifndef INPUT_JOB_SHAPE_KIND_H
#define INPUT_JOB_SHAPE_KIND_H

#include "input/yaml/keys.h"
#include "model/drawing.h"

struct shape_input;
struct shape_scope;

struct shape_kind {
    const char *name;       /* NULL ends a table */
    const struct key *keys; /* what its value may hold, or NULL if that is not a map */
    /* Adds strokes to input->paths in the shape's own coordinates. The caller checks for lack of
     * memory, applies transforms, fill and repeat, and gives an error without a place the
     * shape's. */
    bool (*draw)(struct shape_input *input, struct diagnostics *diagnostics);
    bool is_container;           /* it adds shapes of its own to the drawing */
    bool takes_smoothing;        /* `smooth` may stand beside it */
    const struct key *more_keys; /* a second table for the same map, which `draw` reads; or NULL */
};

struct shape_input {
    const struct shape_kind *kind;
    const struct tree_node *value; /* what follows the kind's name */
    double smoothing;              /* the strength for smooth_points, or 0 */
    struct paths *paths;
    struct shape shape; /* added to the drawing afterwards */
    bool has_no_inside; /* set this if closed strokes bound nothing, as in single-stroke text */
    struct shape_scope *scope;
};

extern const struct shape_kind basic_shapes[];
extern const struct shape_kind curve_shapes[];
extern const struct shape_kind import_shapes[];
extern const struct shape_kind picture_shapes[];
extern const struct shape_kind solid_shapes[];
extern const struct shape_kind text_shapes[];

/* All of the tables, ended by NULL. */
extern const struct shape_kind *const shape_kind_tables[];

/* Reads the shape's value into `target` by the kind's keys. */
bool shape_read_keys(const struct shape_input *input, void *target,
                     struct diagnostics *diagnostics);

/* The same, but a value that is not a map stands for the first key alone. */
bool shape_read_keys_or_first(const struct shape_input *input, void *target,
                              struct diagnostics *diagnostics);

/* The place of one key's value, or of the shape if the key is absent. */
struct place shape_place_of(const struct shape_input *input, const char *name);

/* Refuses a shape that has both keys or, if `needs_one`, neither. */
bool shape_check_either(const struct shape_input *input, const char *first, const char *second,
                        bool needs_one, struct diagnostics *diagnostics);

/* The most that the transforms around the shape enlarge it; `fit` is not known yet. */
double shape_magnification(const struct shape_input *input);

/* Says that the shape's strokes follow an equation, given in the shape's own coordinates. */
bool shape_set_equation(struct shape_input *input, const struct implicit_curve *equation,
                        struct diagnostics *diagnostics);

#endif
