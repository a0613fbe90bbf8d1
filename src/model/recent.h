/* All that has been added to a drawing since some moment: a shape, a group or an import.
 * With only `drawing` set, it is the whole drawing. */
#ifndef MODEL_RECENT_H
#define MODEL_RECENT_H

#include "model/plan.h"

enum {
    POINTS_PER_EQUATION = 20 /* what a copy of one counts as, going by its memory */
};

struct recent {
    struct drawing *drawing;
    size_t first_layer;
    size_t first_stroke; /* in that layer; later layers are new as a whole */
    size_t first_shape;
    size_t first_implicit;
};

/* The drawing must have a layer. */
struct recent recent_start(struct drawing *drawing);

void recent_transform(const struct recent *recent, const struct transform *transform);

/* Whether no coordinate is beyond `limit_mm`. */
bool recent_is_in_range(const struct recent *recent, double limit_mm);

/* What one copy costs, in points. */
size_t recent_size(const struct recent *recent);

/* Adds the copies, row by row. The caller limits their number. The error has no place. */
bool recent_repeat(const struct recent *recent, const struct repeat_settings *repeat,
                   bool rows_go_down, struct diagnostics *diagnostics);

#endif
