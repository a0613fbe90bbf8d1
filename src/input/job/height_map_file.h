/* Height maps in CSV: one "x,y,z" on each line and in any order, or a table whose first row holds
 * the x values and whose first column holds the y values. */
#ifndef INPUT_JOB_HEIGHT_MAP_FILE_H
#define INPUT_JOB_HEIGHT_MAP_FILE_H

#include "base/source.h"
#include "input/yaml/tree.h"
#include "model/height_map.h"

/* It may decode the source in place. The caller frees the map, also on failure. */
bool height_map_read(struct source *source, struct height_map *map,
                     struct diagnostics *diagnostics);

/* The same for the file that a job names. Without a name, which is NULL, it does nothing. */
bool height_map_load(const struct tree_node *name, struct height_map *map,
                     struct diagnostics *diagnostics);

#endif
