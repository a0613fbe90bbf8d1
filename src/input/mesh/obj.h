/* Wavefront OBJ. */
#ifndef INPUT_MESH_OBJ_H
#define INPUT_MESH_OBJ_H

#include "base/source.h"
#include "model/mesh.h"

/* The source is decoded text. `group` may be NULL. */
bool obj_read(const struct source *source, const char *group, struct mesh *mesh,
              struct diagnostics *diagnostics);

#endif
