#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/writer.h"
#include "cli/connection.h"
#include "cli/device_commands.h"
#include "cli/plot_input.h"
#include "device/plot/plot.h"

static const struct command_option options[] = {
    PORT_OPTIONS,
    {"resume", 0, NULL, "carry on with a plot of this job that was cut short"},
    {"yes", 'y', NULL, "do not wait for answers, not even at pen changes"},
    {"force", 0, NULL, "send a file although it has faulty lines or leaves the travel"},
    {NULL, 0, NULL, NULL},
};

static void write_shell_word(struct writer *writer, const char *word)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+,-./:=_";
    const bool is_plain = word[strspn(word, plain)] == '\0';
    writer_text(writer, is_plain ? " " : " '");
    for (; *word != '\0'; word++) {
        writer_text(writer, *word == '\'' ? "'\\'" : "");
        writer_bytes(writer, word, 1);
    }
    writer_text(writer, is_plain ? "" : "'");
}

/* --yes is left out, or the carriage would be taken for parked without anyone having done it. */
static void write_resuming_command(struct writer *writer, const struct arguments *arguments)
{
    writer_text(writer, "inkstep plot");
    write_shell_word(writer, arguments->operands.items[0]);
    for (size_t index = 0; index < arguments->options.count; index++) {
        const struct given_option *given = &arguments->options.items[index];
        if (strcmp(given->option->name, "resume") != 0 && strcmp(given->option->name, "yes") != 0) {
            writer_format(writer, " --%s", given->option->name);
            if (given->option->value_name != NULL) {
                write_shell_word(writer, given->value);
            }
        }
    }
    writer_text(writer, " --resume");
}

static int percent_done(const struct plot *plot, double done_s)
{
    const double total_s = plot->source->duration_s;
    return total_s > 0 ? (int)clamp(100 * done_s / total_s, 0, 100) : 0;
}

/* The reason is printed here, so that the last line is what to do next. */
static void explain_stop(const struct arguments *arguments, const struct plot *plot,
                         struct diagnostics *diagnostics)
{
    struct diagnostics trouble = {0};
    struct writer *command = plot->journal != NULL ? writer_open_memory(&trouble) : NULL;
    if (command == NULL) {
        return;
    }
    const enum failure failure = diagnostics->failure;
    const int percent = percent_done(plot, plot->journal->record.done_s);
    const char *pen = plot->pen_may_be_down ? ", and the pen may still be down" : "";
    print_failure(diagnostics);
    diagnostics_clear(diagnostics);
    write_resuming_command(command, arguments);
    if (plot->source->cannot_resume != NULL) {
        (void)FAIL_AS(diagnostics, failure, "stopped at %d%%%s; this file cannot be resumed: %s",
                      percent, pen, plot->source->cannot_resume);
    } else {
        (void)FAIL_AS(diagnostics, failure, "stopped at %d%%%s; to carry on, run: %s", percent, pen,
                      writer_contents(command, NULL));
    }
    writer_discard(command);
}

/* Calling up the last command is an easy slip, and would lose the place. */
static bool confirm_restart(struct connection *connection, const struct plot *plot,
                            struct diagnostics *diagnostics)
{
    struct diagnostics mismatch = {0};
    if (plot->resumed != NULL || plot->journal == NULL ||
        !plot_check_resumable(plot->source, plot->journal, &mismatch)) {
        return true;
    }
    warn_at(diagnostics, NO_PLACE,
            "an earlier plot of this job stopped at %d%%, and --resume would carry on with it",
            percent_done(plot, plot->journal->record.done_s));
    return !connection->console.has_keyboard ||
           session_ask(&connection->session, WAIT_QUESTION, "This starts from the beginning.",
                       diagnostics);
}

static bool connect_and_plot(const struct arguments *arguments, struct connection *connection,
                             struct plot *plot, struct diagnostics *diagnostics)
{
    const bool is_done =
        connection_open(connection, arguments, plot->source->machine, diagnostics) &&
        confirm_restart(connection, plot, diagnostics) &&
        plot_run(plot, &connection->session, diagnostics);
    connection_close(connection);
    if (is_done) {
        char elapsed[DURATION_CAPACITY];
        char estimate[DURATION_CAPACITY];
        const double skipped_s = plot->resumed != NULL ? plot->resumed->done_s : 0;
        printf("plotted in %s (estimate %s)\n", duration_format(elapsed, plot->elapsed_s),
               duration_format(estimate, greater(plot->source->duration_s - skipped_s, 0)));
    } else if (plot->has_begun) {
        explain_stop(arguments, plot, diagnostics);
    }
    return is_done;
}

/* A virtual plot may rehearse a resumption, but never touches the journal. */
static bool plot_with_journal(const struct arguments *arguments, struct connection *connection,
                              const struct plot_source *source, struct diagnostics *diagnostics)
{
    const bool resumes = arguments_has(arguments, "resume");
    const bool is_real = connection->virtual_type == NULL;
    struct plot plot = {.source = source, .is_forced = arguments_has(arguments, "force")};
    if (!is_real && !resumes) {
        return connect_and_plot(arguments, connection, &plot, diagnostics);
    }
    struct journal journal;
    if (!journal_open(&journal, arguments->operands.items[0], connection->port, resumes,
                      diagnostics)) {
        return false;
    }
    const struct journal_record record = journal.record;
    plot.journal = is_real ? &journal : NULL;
    if (resumes) {
        plot.resumed = &record;
        plot.start = record.place;
        plot.start_s = record.done_s;
    }
    const bool is_done = (!resumes || plot_check_resumable(source, &journal, diagnostics)) &&
                         connect_and_plot(arguments, connection, &plot, diagnostics);
    journal_close(&journal);
    return is_done;
}

/* A job that came down a pipe has used up standard input, and keys must come from somewhere. */
static void reopen_terminal(void)
{
    const int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
    if (terminal >= 0) {
        (void)dup2(terminal, STDIN_FILENO);
        (void)close(terminal);
    }
}

static bool run_plot(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct plot_input input;
    struct connection connection;
    const bool is_loaded = plot_input_load(&input, arguments, diagnostics);
    if (strcmp(arguments->operands.items[0], "-") == 0) {
        reopen_terminal();
    }
    const bool is_done = is_loaded &&
                         connection_choose(&connection, arguments, input.source.machine,
                                           input.is_machine_named, diagnostics) &&
                         plot_source_measure(&input.source, diagnostics) &&
                         plot_with_journal(arguments, &connection, &input.source, diagnostics);
    plot_input_free(&input);
    return is_done;
}

const struct command plot_command = {
    .name = "plot",
    .operands = "JOB|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "send a job, or a G-code, HP-GL or .steps file, to a machine",
    .example = "inkstep plot art.svg -m grbl --port virtual",
    .options = options,
    .shared = SHARES_JOB,
    .run = run_plot,
};
