/* The keys of a machine profile. */
#ifndef INPUT_MACHINE_MACHINE_KEYS_H
#define INPUT_MACHINE_MACHINE_KEYS_H

#include "base/writer.h"
#include "input/yaml/keys.h"
#include "model/machine.h"

enum {
    MACHINE_FILE_VERSION = 1
};

/* For a struct machine. */
extern const struct key machine_keys[];

/* Writes every value as a profile that extends nothing. */
void machine_write(const struct machine *machine, struct writer *writer);

#endif
