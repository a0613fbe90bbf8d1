#include "input/yaml/keys.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    KEY_LIST_CAPACITY = 400
};

void record_mismatch(const char *name, const struct tree_node *node, const char *wanted,
                     struct diagnostics *diagnostics)
{
    if (node->kind == TREE_NOTHING) {
        (void)FAIL_AT(diagnostics, node->place, "\"%s\" needs %s, but has no value", name, wanted);
    } else if (node->kind == TREE_TEXT) {
        (void)FAIL_AT(diagnostics, node->place, "\"%s\" needs %s, not \"%.60s\"", name, wanted,
                      node->text);
    } else if (node->kind == TREE_LIST) {
        (void)FAIL_AT(diagnostics, node->place, "\"%s\" needs %s, not a list of %u", name, wanted,
                      node->count);
    } else {
        (void)FAIL_AT(diagnostics, node->place, "\"%s\" needs %s, not keys and values", name,
                      wanted);
    }
}

const struct key *keys_find(const struct key *keys, const char *name)
{
    for (; keys != NULL && keys->name != NULL; keys++) {
        if (strcasecmp(keys->name, name) == 0) {
            return keys;
        }
    }
    return NULL;
}

bool key_read(const struct key *key, const struct tree_node *node, void *target,
              struct diagnostics *diagnostics)
{
    char *bytes = target;
    if (key->given != 0) {
        *(bool *)(bytes + key->given - 1) = true;
    }
    if (!key->read(key, node, bytes + key->offset, diagnostics)) {
        diagnostics_locate(diagnostics, node->place);
        return false;
    }
    return true;
}

static const char *list_keys(const struct key *keys, char list[KEY_LIST_CAPACITY])
{
    list[0] = '\0';
    for (const struct key *key = keys; key->name != NULL; key++) {
        const size_t used = strlen(list);
        (void)snprintf(list + used, KEY_LIST_CAPACITY - used, "%s%s", used > 0 ? ", " : "",
                       key->name);
    }
    return list;
}

/* Between braces a comma ends a value, so {string: Hello, world} has a key without even a colon,
 * whose empty value is placed right where the key ends. */
static bool is_rest_of_text(const struct tree_node *name)
{
    const struct tree_node *value = name + 1;
    return value->kind == TREE_NOTHING && value->place.line == name->place.line &&
           value->place.column <= name->place.column + strlen(name->text);
}

void keys_record_unknown(const struct key *keys, const struct tree_node *name,
                         struct suggestion *suggestion, struct diagnostics *diagnostics)
{
    const struct key *home = NULL;
    for (const struct key *key = keys; key->name != NULL; key++) {
        suggestion_offer(suggestion, key->name);
        if (home == NULL && keys_find(key->keys, name->text) != NULL) {
            home = key;
        }
    }
    char advice[KEY_LIST_CAPACITY + SUGGESTION_CAPACITY];
    char list[KEY_LIST_CAPACITY];
    if (strstr(name->text, "\xC2\xA0") != NULL) {
        (void)snprintf(advice, sizeof advice, "; it holds a no-break space, so retype the spaces");
    } else if (strchr(name->text, ':') != NULL) {
        (void)snprintf(advice, sizeof advice, "; put a space after the colon");
    } else if (is_rest_of_text(name)) {
        (void)snprintf(advice, sizeof advice,
                       "; if it is part of the text before the comma, put that text in quotes");
    } else if (home != NULL) {
        (void)snprintf(advice, sizeof advice, "; it belongs under \"%s\"", home->name);
    } else if (suggestion->best != NULL) {
        (void)snprintf(advice, sizeof advice, "%s", suggestion_text(suggestion));
    } else {
        (void)snprintf(advice, sizeof advice, "; the keys here are %s", list_keys(keys, list));
    }
    (void)FAIL_AT(diagnostics, name->place, "unknown key \"%.60s\"%s", name->text, advice);
}

bool keys_read(const struct key *keys, const char *owner, const struct tree_node *map, void *target,
               struct diagnostics *diagnostics)
{
    if (map->kind != TREE_MAP) {
        char wanted[KEY_LIST_CAPACITY + SUGGESTION_CAPACITY];
        char list[KEY_LIST_CAPACITY];
        (void)snprintf(wanted, sizeof wanted, "keys and values (%s)", list_keys(keys, list));
        return FAIL_MISMATCH(owner, map, wanted, diagnostics);
    }
    for (size_t index = 0; index < map->count; index++) {
        const struct tree_node *name = tree_key(map, index);
        const struct key *key = keys_find(keys, name->text);
        if (key == NULL) {
            keys_record_unknown(keys, name, &(struct suggestion){.typed = name->text}, diagnostics);
            return false;
        }
        if (!key_read(key, tree_value(map, index), target, diagnostics)) {
            return false;
        }
    }
    for (const struct key *key = keys; key->name != NULL; key++) {
        if (key->required && tree_find(map, key->name) == NULL) {
            return FAIL_AT(diagnostics, map->place, "\"%s\" needs the key \"%s\"", owner,
                           key->name);
        }
    }
    return true;
}

bool keys_check_not_both(const struct tree_node *map, const char *first, const char *second,
                         struct diagnostics *diagnostics)
{
    const struct tree_node *later = tree_find(map, second);
    return later == NULL || tree_find(map, first) == NULL ||
           FAIL_AT(diagnostics, later->place, "give \"%s\" or \"%s\", not both", first, second);
}

bool read_map(const struct key *key, const struct tree_node *node, void *field,
              struct diagnostics *diagnostics)
{
    return keys_read(key->keys, key->name, node, field, diagnostics);
}

bool read_later(const struct key *key, const struct tree_node *node, void *field,
                struct diagnostics *diagnostics)
{
    (void)key;
    (void)diagnostics;
    *(const struct tree_node **)field = node;
    return true;
}
