/* A YAML document as a tree that knows where each value was written. Aliases and merge keys are
 * already resolved, and keys are unique text, so readers of the tree see none of that. */
#ifndef INPUT_YAML_TREE_H
#define INPUT_YAML_TREE_H

#include "base/array.h"
#include "base/source.h"

enum {
    TREE_DEPTH_LIMIT = 100,
    TREE_VALUE_LIMIT = 30000000,
    /* What aliases may add in all. Long text counts as one value per TREE_BYTES_PER_VALUE. */
    TREE_ALIAS_LIMIT = 5000000,
    TREE_BYTES_PER_VALUE = 8,
};

enum tree_kind {
    TREE_NOTHING, /* an empty value, ~ or null */
    TREE_TEXT,    /* any other scalar, numbers too */
    TREE_LIST,
    TREE_MAP,
};

struct tree_node {
    struct place place;
    const char *text;              /* never NULL; empty for a list or a map */
    const struct tree_node *items; /* of a map: key, value, key, value */
    uint32_t count;                /* items of a list, or pairs of a map */
    uint8_t kind;                  /* an enum tree_kind */
    bool may_be_decimals;          /* the 5 of [2,5]: digits right after digits and a comma */
    bool may_be_cut;               /* the Part of Part #5, which YAML ends at the comment */
    bool has_curly_quotes;         /* it starts with one, in the place of a real quote */
};

struct tree {
    struct tree_node root;
    size_t expanded_size; /* in values, counting what aliases add */
    ARRAY(void *) blocks;
};

/* Decodes the source in place and parses it. Places refer to the source's name; the tree needs
 * nothing else of it. The caller frees the tree, also on failure. */
bool tree_read(struct source *source, struct tree *tree, struct diagnostics *diagnostics);
void tree_free(struct tree *tree);

static inline const struct tree_node *tree_key(const struct tree_node *map, size_t index)
{
    return &map->items[2 * index];
}

static inline const struct tree_node *tree_value(const struct tree_node *map, size_t index)
{
    return &map->items[2 * index + 1];
}

/* The value of a key in either case. NULL if there is none, or if `map` is NULL or not a map. */
const struct tree_node *tree_find(const struct tree_node *map, const char *name);

#endif
