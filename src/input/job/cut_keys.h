/* The keys of a layer's `cut`. */
#ifndef INPUT_JOB_CUT_KEYS_H
#define INPUT_JOB_CUT_KEYS_H

#include "input/yaml/keys.h"
#include "model/drawing.h"

extern const struct key cut_keys[];

/* struct cut_settings, with every default that does not depend on the machine. */
key_reader read_cut;

/* Whether the operation that the map of a cut names has a use for a key. */
bool cut_takes_key(const struct tree_node *cut, const char *name);

/* Adds the places that a cut gives its tabs to the last layer, as dots, so that they move with its
 * shapes. `cut` may be NULL. */
bool cut_add_tab_places(const struct tree_node *cut, struct drawing *drawing,
                        struct diagnostics *diagnostics);

#endif
