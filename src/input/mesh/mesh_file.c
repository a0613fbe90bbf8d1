#include "input/mesh/mesh_file.h"

#include "input/encoding.h"
#include "input/mesh/obj.h"
#include "input/mesh/stl.h"
#include "input/svg/compressed.h"

static bool is_named_obj(const char *name)
{
    return path_has_extension(name, ".obj") || path_has_extension(name, ".obj.gz");
}

bool mesh_file_is_named(const char *name)
{
    return is_named_obj(name) || path_has_extension(name, ".stl") ||
           path_has_extension(name, ".stl.gz");
}

static bool read_triangles(struct source *source, const char *group, struct mesh *mesh,
                           struct diagnostics *diagnostics)
{
    if (!mesh_file_is_named(source->name)) {
        return FAIL(diagnostics, "a solid's file must be .stl or .obj; export it as one of those");
    }
    if (!stl_has_binary_length(source) && svg_is_compressed(source) &&
        !svg_unpack(source, diagnostics)) {
        return false;
    }
    if (is_named_obj(source->name)) {
        return source_decode(source, NULL, diagnostics) &&
               obj_read(source, group, mesh, diagnostics);
    }
    return (group == NULL || FAIL(diagnostics, "only an OBJ file has groups")) &&
           stl_read(source, mesh, diagnostics);
}

bool mesh_file_read(struct source *source, const char *group, struct mesh *mesh,
                    struct diagnostics *diagnostics)
{
    const size_t before = mesh->triangles.count;
    const bool is_read =
        read_triangles(source, group, mesh, diagnostics) && mesh_check(mesh, 0, diagnostics) &&
        (mesh->triangles.count > before ||
         FAIL(diagnostics, "the file has no faces%s", group != NULL ? " in that group" : ""));
    diagnostics_locate(diagnostics, (struct place){source->name, 0, 0});
    return is_read;
}
