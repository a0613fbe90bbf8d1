/* The reader of height maps. Whatever it accepts must give finite heights everywhere. */
#include "input/job/height_map_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct height_map map = {0};
    if (!source_copy(&source, "map.csv", data, size, &diagnostics)) {
        return 0;
    }
    if (height_map_read(&source, &map, &diagnostics)) {
        const struct box bounds = box_widen(height_map_bounds(&map), 1);
        if (!isfinite(height_map_at(&map, bounds.min) + height_map_at(&map, bounds.max) +
                      height_map_at(&map, box_center(bounds)))) {
            abort();
        }
    } else if (diagnostics.failure == FAILURE_NONE) {
        abort();
    }
    height_map_free(&map);
    source_free(&source);
    return 0;
}
