/* Any bytes give either an error, or a drawing that keeps the contract of drawing readers. */
#include "input/svg/svg.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static void check_layer(const struct drawing *drawing, const struct layer *layer)
{
    require(layer->settings.pen > 0 && layer->settings.width_mm > 0 &&
            layer->paths.strokes.count > 0);
    for (size_t index = 0; index < layer->paths.strokes.count; index++) {
        const struct path path = paths_get(&layer->paths, index);
        require(layer->paths.strokes.items[index].shape < drawing->shapes.count);
        require(path.count > 0 && node_is_anchor(path.nodes) &&
                node_is_anchor(&path.nodes[path.count - 1]));
        for (size_t node = 0; node < path.count; node++) {
            require(point_is_finite(path.nodes[node].at) && path.nodes[node].weight >= 0 &&
                    isfinite(path.nodes[node].weight));
        }
    }
}

static void on_warning(const char *message, void *user)
{
    (void)user;
    require(*message != '\0');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct import_options options = {.pens = (enum pen_source)(size % 4),
                                           .sheet = (uint32_t)(size % 7 / 5 * 2),
                                           .skips_white = size % 5 == 0,
                                           .wants_fills = size % 6 == 0,
                                           .wants_areas = size % 3 == 0};
    struct diagnostics diagnostics = {.on_warning = on_warning};
    struct drawing drawing = {0};
    struct source source;
    require(source_copy(&source, "fuzz.svg", data, size, &diagnostics));
    const bool succeeded = svg_read(&source, &options, &drawing, &diagnostics);
    require(succeeded == (diagnostics.failure == FAILURE_NONE));
    require(!succeeded || (drawing.layers.count > 0 && point_is_finite(drawing.page_size_mm)));
    for (size_t index = 0; succeeded && index < drawing.layers.count; index++) {
        check_layer(&drawing, &drawing.layers.items[index]);
    }
    drawing_free(&drawing);
    source_free(&source);
    return 0;
}
