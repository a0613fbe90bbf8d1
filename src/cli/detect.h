/* Finding a controller that no profile has been named for. */
#ifndef CLI_DETECT_H
#define CLI_DETECT_H

#include "cli/connection.h"

/* Finds the port, the baud rate and the controller, and writes a profile from its settings. The
 * connection is left chosen, and closed. */
bool detect_profile(struct connection *connection, const struct arguments *arguments,
                    struct writer *profile, struct diagnostics *diagnostics);

/* Reads that profile back from a writer to memory. */
bool detect_read_profile(struct writer *profile, struct machine *machine,
                         struct diagnostics *diagnostics);

#endif
