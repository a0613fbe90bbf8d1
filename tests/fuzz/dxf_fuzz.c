/* The DXF reader, held to the contract of a drawing_reader. */
#include "input/dxf/dxf.h"

enum {
    EXPANSION_LIMIT = 100000
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    if (!source_copy(&source, "fuzz.dxf", data, size, &diagnostics)) {
        return 0;
    }
    const struct import_options options = {.pens = (enum pen_source)(size % 3),
                                           .wants_areas = size % 2 == 1};
    struct drawing drawing = {0};
    const bool is_read =
        dxf_read_within(&source, &options, EXPANSION_LIMIT, &drawing, &diagnostics);
    if (is_read != (diagnostics.failure == FAILURE_NONE)) {
        abort();
    }
    for (size_t index = 0; is_read && index < drawing.layers.count; index++) {
        if (!point_is_finite(box_size(paths_bounds(&drawing.layers.items[index].paths)))) {
            abort();
        }
    }
    drawing_free(&drawing);
    source_free(&source);
    return 0;
}
