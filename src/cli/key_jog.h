/* Jogging by the arrow keys. */
#ifndef CLI_KEY_JOG_H
#define CLI_KEY_JOG_H

#include "cli/connection.h"

/* Runs until the user ends it. The console must have a keyboard. */
bool key_jog_run(struct connection *connection, struct diagnostics *diagnostics);

#endif
