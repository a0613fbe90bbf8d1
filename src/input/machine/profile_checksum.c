#include "input/machine/profile_checksum.h"

#include <string.h>

#include "base/checksum.h"
#include "input/machine/profiles.h"
#include "input/yaml/tree.h"

static bool add_profile(uint64_t *checksum, const char *reference, const char *referrer,
                        size_t depth, struct diagnostics *diagnostics)
{
    struct profile profile;
    struct tree tree = {0};
    bool is_added = profile_open(&profile, reference, referrer, diagnostics);
    if (is_added && profile.path == NULL) {
        *checksum = checksum_add(*checksum, profile.source.name, strlen(profile.source.name));
    } else if (is_added) {
        *checksum = checksum_add(*checksum, profile.source.bytes, profile.source.length);
        is_added = tree_read(&profile.source, &tree, diagnostics);
    }
    const struct tree_node *extends = is_added ? tree_find(&tree.root, "extends") : NULL;
    if (extends != NULL && depth < EXTENDS_LIMIT) {
        is_added = add_profile(checksum, extends->text, profile.path, depth + 1, diagnostics);
    }
    tree_free(&tree);
    profile_close(&profile);
    return is_added;
}

bool profile_checksum_add(uint64_t *checksum, const char *reference,
                          struct diagnostics *diagnostics)
{
    return add_profile(checksum, reference, NULL, 0, diagnostics);
}
