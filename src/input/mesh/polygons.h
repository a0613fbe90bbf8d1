/* Faces of more than three corners. */
#ifndef INPUT_MESH_POLYGONS_H
#define INPUT_MESH_POLYGONS_H

#include "model/mesh.h"

/* Start with all zero, and use it for every face of a file. */
struct face {
    ARRAY(uint32_t) corners;
    uint64_t work;
};

/* Adds the face, which may be concave, as triangles, and empties it. The error has no place. */
bool face_add_to_mesh(struct face *face, struct mesh *mesh, struct diagnostics *diagnostics);

#endif
