#include <stdio.h>

#include "cli/command.h"

void print_failure(const struct diagnostics *diagnostics)
{
    (void)fflush(stdout);
    (void)fprintf(stderr, "%s%s\n",
                  diagnostics->has_place ? "" : "inkstep: ", diagnostics->message);
}
