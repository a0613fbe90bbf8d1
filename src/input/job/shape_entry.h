/* What may stand beside the kind of a shape. */
#ifndef INPUT_JOB_SHAPE_ENTRY_H
#define INPUT_JOB_SHAPE_ENTRY_H

#include "input/job/settings.h"
#include "input/job/shape_kind.h"

/* One item of a list of shapes. */
struct shape_entry {
    const struct shape_kind *kind;
    const struct tree_node *value;
    struct point scale;
    double rotation_degrees;
    struct point translation_mm;
    const struct tree_node *fill;
    struct repeat_settings repeat;
    double smoothing;
    bool is_transformed;
};

/* They fill a struct shape_entry. */
extern const struct key shape_keys[];

#endif
