/* The options that several commands share, which override the job and its machine. */
#ifndef CLI_OVERRIDES_H
#define CLI_OVERRIDES_H

#include "cli/command.h"
#include "input/import.h"
#include "model/job.h"

extern const struct command_option machine_options[];
extern const struct command_option job_options[];

/* The options that act while a drawing is read. */
bool read_import_options(const struct arguments *arguments, struct import_options *options,
                         struct diagnostics *diagnostics);

/* Applies the others, apart from the choice of layers, to a job that has been read. */
bool override_job(const struct arguments *arguments, struct job *job,
                  struct diagnostics *diagnostics);

#endif
