#include "support/failure.h"

#include <stdio.h>
#include <string.h>

static void keep_warning(const char *message, void *user)
{
    struct heard *heard = user;
    const size_t used = strlen(heard->warnings);
    (void)snprintf(heard->warnings + used, sizeof heard->warnings - used, "%s\n", message);
}

struct diagnostics *listen_with(struct heard *heard)
{
    *heard = (struct heard){.diagnostics = {.on_warning = keep_warning, .user = heard}};
    return &heard->diagnostics;
}
