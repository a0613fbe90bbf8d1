#include "input/yaml/keys.h"

bool version_check(const struct tree_node *root, uint32_t newest, struct diagnostics *diagnostics)
{
    static const struct key key = {"version", read_count, .range = BETWEEN(1, LARGEST_NUMBER)};
    const struct tree_node *node = tree_find(root, key.name);
    uint32_t version = newest;
    if (node == NULL) {
        return true;
    }
    return key_read(&key, node, &version, diagnostics) &&
           (version <= newest ||
            FAIL_AT(diagnostics, node->place,
                    "version %u needs a newer inkstep; this one reads version %u", version,
                    newest));
}
