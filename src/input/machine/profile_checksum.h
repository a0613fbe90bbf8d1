/* Tells whether the user has changed a profile, whatever a new release has done to it. */
#ifndef INPUT_MACHINE_PROFILE_CHECKSUM_H
#define INPUT_MACHINE_PROFILE_CHECKSUM_H

#include "base/diagnostics.h"

/* Adds the bytes of the user's own files that a name or a path leads to, and only the name of the
 * built-in profile that they extend. Stored plots hold the result, so it must never change. */
bool profile_checksum_add(uint64_t *checksum, const char *reference,
                          struct diagnostics *diagnostics);

#endif
