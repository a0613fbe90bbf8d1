/* The operand of "plot", whichever kind of file it is. */
#ifndef CLI_PLOT_INPUT_H
#define CLI_PLOT_INPUT_H

#include "cli/command.h"
#include "device/plot/file_source.h"

struct plot_input {
    struct plot_source source; /* not yet measured */
    bool is_machine_named;
    struct job job; /* of a file that is no job, only the machine is used */
    struct program_file file;
    struct steps_file steps;
};

/* The input must not be moved. Free it also on failure. */
bool plot_input_load(struct plot_input *input, const struct arguments *arguments,
                     struct diagnostics *diagnostics);
void plot_input_free(struct plot_input *input);

#endif
