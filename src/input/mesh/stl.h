/* STL, as text or binary. */
#ifndef INPUT_MESH_STL_H
#define INPUT_MESH_STL_H

#include "base/source.h"
#include "model/mesh.h"

/* Whether it is exactly as long as its header says, whatever that starts with. */
bool stl_has_binary_length(const struct source *source);

bool stl_read(struct source *source, struct mesh *mesh, struct diagnostics *diagnostics);

#endif
