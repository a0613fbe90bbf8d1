/* The reader of named tools, and of the layers that name them. The input is a map of `tools` and a
 * `layer`. It reads no other file. */
#include "input/job/tools.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    if (!source_copy(&source, "job.yaml", data, size, &diagnostics)) {
        return 0;
    }
    struct tree tree;
    const bool is_yaml = tree_read(&source, &tree, &diagnostics);
    const struct tree_node *map = is_yaml ? tree_find(&tree.root, "tools") : NULL;
    const struct tree_node *layer = is_yaml ? tree_find(&tree.root, "layer") : NULL;
    if (map != NULL && map->kind == TREE_MAP && layer != NULL) {
        struct tools tools = {0};
        struct layer_fields fields = {.settings = LAYER_DEFAULTS};
        const bool is_read = tools_read(&tools, map, &diagnostics) &&
                             tools_read_layer(&tools, layer, &fields, &diagnostics);
        if (is_read ? fields.shapes != tree_find(layer, "shapes") || fields.settings.pen == 0
                    : diagnostics.failure == FAILURE_NONE) {
            abort();
        }
        tools_free(&tools);
    }
    tree_free(&tree);
    source_free(&source);
    return 0;
}
