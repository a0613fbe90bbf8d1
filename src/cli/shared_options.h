/* The options that several commands share. */
#ifndef CLI_SHARED_OPTIONS_H
#define CLI_SHARED_OPTIONS_H

#include "cli/command.h"

#define FORCE_OPTION                                                                               \
    {                                                                                              \
        "force", 0, NULL, "take G-code or HP-GL in spite of what cannot be read"                   \
    }

extern const struct command_option machine_options[];
extern const struct command_option job_options[];

#endif
