/* The keys of a layer's `cut`. */
#ifndef INPUT_JOB_CUT_KEYS_H
#define INPUT_JOB_CUT_KEYS_H

#include "input/yaml/keys.h"

extern const struct key cut_keys[];

/* struct cut_settings, with every default that does not depend on the machine. */
key_reader read_cut;

#endif
