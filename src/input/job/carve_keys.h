/* The keys of a cut that are about the tool's tip, V-carving, and the ways of clearing a pocket. */
#ifndef INPUT_JOB_CARVE_KEYS_H
#define INPUT_JOB_CARVE_KEYS_H

#include "input/yaml/keys.h"
#include "model/cut.h"

extern const char *const tip_names[];
extern const char *const finishing_names[];
extern const char *const clearing_names[];
extern const struct key floor_keys[];
extern const struct key plug_keys[];

key_reader read_floor; /* struct floor_settings, from a map or the cutter's diameter */
key_reader read_plug;  /* struct plug_settings, from a map or a flag */

/* Checks those keys of a milled cut against each other, and gives them their defaults. */
bool carve_keys_settle(const struct tree_node *map, struct cut_settings *cut,
                       struct diagnostics *diagnostics);

#endif
