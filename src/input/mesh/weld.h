/* Making one surface of loose triangles. */
#ifndef INPUT_MESH_WELD_H
#define INPUT_MESH_WELD_H

#include "model/mesh.h"

/* Within each part, merges vertices that differ only by the rounding of a float, and drops
 * triangles that have no area or repeat another. False without memory. */
bool mesh_weld(struct mesh *mesh);

#endif
