/* STL and OBJ files, which may be packed by gzip. */
#ifndef INPUT_MESH_MESH_FILE_H
#define INPUT_MESH_MESH_FILE_H

#include "base/source.h"
#include "model/mesh.h"

/* By its extension. */
bool mesh_file_is_named(const char *name);

/* Adds the file's triangles as they stand, in its own unit. With `group`, only those of that object
 * or group of an OBJ file. The source may be decoded in place. */
bool mesh_file_read(struct source *source, const char *group, struct mesh *mesh,
                    struct diagnostics *diagnostics);

#endif
