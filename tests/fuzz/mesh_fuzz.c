/* The readers of STL and OBJ, and the drawing of what they give. */
#include <stdlib.h>

#include "input/mesh/mesh_file.h"
#include "input/mesh/weld.h"
#include "solid/line_art.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void draw(struct solid *solid, size_t choice)
{
    struct line_art art = {0};
    solid_set_view(solid,
                   &(struct view){{45.0 * (double)(choice % 8), 30}, choice % 3 == 0 ? 40 : 0});
    const double size = point_length(box_size(solid->picture));
    solid->slice_mm = size / 5;
    if (size > 0 && line_art_make(&art, solid, size / 20, &(struct diagnostics){0})) {
        for (size_t index = 0; index < art.edges.nodes.count; index++) {
            if (!point_is_finite(art.edges.nodes.items[index].at)) {
                abort();
            }
        }
    }
    line_art_free(&art);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"fuzz.stl", "fuzz.obj"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        struct diagnostics diagnostics = {0};
        struct source source;
        struct solid solid = {.crease_degrees = 30, .hidden = HIDDEN_SOLID, .shading.is_on = true};
        if (!source_copy(&source, names[index], data, size, &diagnostics)) {
            return 0;
        }
        const bool is_read = mesh_file_read(&source, NULL, &solid.mesh, &diagnostics);
        if (is_read != (diagnostics.failure == FAILURE_NONE)) {
            abort();
        }
        if (is_read && mesh_weld(&solid.mesh) && solid.mesh.triangles.count > 0) {
            draw(&solid, size);
        }
        mesh_free(&solid.mesh);
        source_free(&source);
    }
    return 0;
}
