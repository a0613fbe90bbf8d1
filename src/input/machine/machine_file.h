/* YAML machine profiles: built in, the user's own, or any file. */
#ifndef INPUT_MACHINE_MACHINE_FILE_H
#define INPUT_MACHINE_MACHINE_FILE_H

#include "base/source.h"
#include "input/yaml/overrides.h"
#include "model/machine.h"

#define DEFAULT_MACHINE "grbl"

/* `reference` is a path if it has a slash or ends in .yaml or .yml. Otherwise it is a name, looked
 * up in $XDG_CONFIG_HOME/inkstep/machines/ and then among the built-in profiles. On failure
 * nothing is left to free. */
bool machine_load(const char *reference, struct machine *machine, struct diagnostics *diagnostics);

/* The same, but gives the machine that the release that wrote version 1 journals made of it. */
bool machine_load_version_1(const char *reference, struct machine *machine,
                            struct diagnostics *diagnostics);

/* The same for a profile that is already in memory, as raw bytes. */
bool machine_read(struct source *source, struct machine *machine, struct diagnostics *diagnostics);

/* Sets keys as a profile would that extends this one. Each path starts with "machine.". The
 * caller frees the machine, also on failure. */
bool machine_override(struct machine *machine, const struct overrides *overrides,
                      struct diagnostics *diagnostics);

#endif
