/* The commands that write a job to a file, and what they share. */
#ifndef CLI_FILE_COMMANDS_H
#define CLI_FILE_COMMANDS_H

#include "base/writer.h"
#include "cli/shared_options.h"
#include "model/plan.h"

#define OUTPUT_OPTION                                                                              \
    {                                                                                              \
        "output", 'o', "FILE", "write to FILE instead of standard output"                          \
    }

extern const struct command gcode_command;
extern const struct command hpgl_command;
extern const struct command steps_command;
extern const struct command svg_command;

/* It may adapt the job to its format. */
typedef bool (*plan_writer)(struct plan *plan, struct writer *writer,
                            struct diagnostics *diagnostics);

/* Loads the job that the operand names, and writes it to --output or standard output. */
bool write_plan_file(const struct arguments *arguments, plan_writer write_plan,
                     struct diagnostics *diagnostics);

/* The same for a format that no machine runs. The drawing must only fit a machine that is named. */
bool export_plan_file(const struct arguments *arguments, plan_writer write_plan,
                      struct diagnostics *diagnostics);

#endif
