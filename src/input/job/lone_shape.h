/* The job that a mesh or a picture stands for, when it is given in the place of one. */
#ifndef INPUT_JOB_LONE_SHAPE_H
#define INPUT_JOB_LONE_SHAPE_H

#include "input/yaml/overrides.h"

/* "solid" or "picture" if the source needs such a job, and otherwise NULL. A picture only does if
 * keys of its shape are set. */
const char *lone_shape_kind(const struct source *source, const struct overrides *overrides);

/* Makes the tree of a job with that one shape, whose keys are set by overrides such as
 * "solid.view=top". The others are added to `rest`. The caller frees both, also on failure. */
bool lone_shape_tree(const struct source *source, const struct overrides *overrides,
                     struct tree *tree, struct overrides *rest, struct diagnostics *diagnostics);

#endif
