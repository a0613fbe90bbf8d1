#include "cli/file_commands.h"

#include <sys/stat.h>

#include "cli/job_options.h"

const struct command *const file_commands[] = {&gcode_command, &hpgl_command, &steps_command, NULL};

static bool is_same_file(const char *first_path, const char *second_path)
{
    struct stat first;
    struct stat second;
    return stat(first_path, &first) == 0 && stat(second_path, &second) == 0 &&
           S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool write_job_file(const struct arguments *arguments, job_writer write_job,
                    struct diagnostics *diagnostics)
{
    const char *input = arguments->operands.items[0];
    const char *output = arguments_value(arguments, "output");
    if (output != NULL && is_same_file(input, output)) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "the output would replace the job, %s", input);
    }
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
