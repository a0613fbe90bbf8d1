/* Jogging with the arrow keys. */
#ifndef CLI_KEY_JOG_H
#define CLI_KEY_JOG_H

#include "cli/console.h"

/* The console must have a keyboard. Returns when the user is done. */
bool key_jog_run(struct session *session, struct console *console, struct diagnostics *diagnostics);

/* The same within a plot, as in struct session_user. `user` is the console. */
bool key_jog_set_tool(struct session *session, const char *request, void *user,
                      struct diagnostics *diagnostics);

#endif
