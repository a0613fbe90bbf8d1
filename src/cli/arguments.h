/* Reading a command's arguments. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli/command.h"

enum {
    OPTION_LIST_COUNT = 4
};

/* The lists of options that a command takes, in the order of its help. Some may be empty. */
struct option_lists {
    const struct command_option *lists[OPTION_LIST_COUNT];
};

struct option_lists command_option_lists(const struct command *command);

/* Reads the words after the command's name, up to a NULL. Options and operands may come in any
 * order, and "--" ends the options. With --help the number of operands is not checked. The caller
 * frees `arguments` also on failure. */
bool arguments_parse(const struct command *command, char *const *words, struct arguments *arguments,
                     struct diagnostics *diagnostics);

void arguments_free(struct arguments *arguments);

#endif
