#include "cli/file_commands.h"
#include "cli/job_options.h"

static bool load_and_write(const struct arguments *arguments, bool is_for_export,
                           plan_writer write_plan, struct diagnostics *diagnostics)
{
    const char *output = arguments_value(arguments, "output");
    struct plan plan;
    bool succeeded = load_plan(arguments, is_for_export, &plan, diagnostics);
    if (succeeded) {
        struct writer *writer = writer_open(output, diagnostics);
        succeeded = writer != NULL &&
                    writer_close(writer, write_plan(&plan, writer, diagnostics), diagnostics);
    }
    plan_free(&plan);
    return succeeded;
}

bool write_plan_file(const struct arguments *arguments, plan_writer write_plan,
                     struct diagnostics *diagnostics)
{
    return load_and_write(arguments, false, write_plan, diagnostics);
}

bool export_plan_file(const struct arguments *arguments, plan_writer write_plan,
                      struct diagnostics *diagnostics)
{
    return load_and_write(arguments, true, write_plan, diagnostics);
}
