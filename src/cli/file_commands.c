#include "cli/file_commands.h"

#include "cli/job_options.h"

const struct command *const file_commands[] = {&gcode_command, &hpgl_command, &steps_command, NULL};

bool write_job_file(const struct arguments *arguments, job_writer write_job,
                    struct diagnostics *diagnostics)
{
    const char *input = arguments->operands.items[0];
    const char *output = arguments_value(arguments, "output");
    struct job job = JOB_DEFAULTS;
    bool succeeded = load_job(arguments, input, &job, diagnostics);
    if (succeeded) {
        struct writer *writer = writer_open(output, diagnostics);
        succeeded = writer != NULL &&
                    writer_close(writer, write_job(&job, writer, diagnostics), diagnostics);
    }
    job_free(&job);
    return succeeded;
}
