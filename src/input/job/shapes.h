/* The lists of shapes in a job. */
#ifndef INPUT_JOB_SHAPES_H
#define INPUT_JOB_SHAPES_H

#include "input/job/scope.h"
#include "input/job/shape_entry.h"

/* `name` is the key that holds the list. */
bool shapes_read(const struct shape_scope *scope, const char *name, const struct tree_node *list,
                 struct diagnostics *diagnostics);

#endif
