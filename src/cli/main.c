/* The program never calls setlocale, so the C library treats numbers and letters the same way in
 * every locale. */
#include "config.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

#include "base/typing.h"
#include "cli/arguments.h"
#include "cli/help.h"

static void print_warning(const char *message, void *user)
{
    (void)user;
    (void)fprintf(stderr, "%s\n", message);
}

static bool run_command(const struct command *command, char *const *words,
                        struct diagnostics *diagnostics)
{
    struct arguments arguments = {0};
    bool done = arguments_parse(command, words, &arguments, diagnostics);
    if (done && arguments_has(&arguments, "help")) {
        help_print_command(command);
    } else if (done) {
        done = command->run(&arguments, diagnostics);
    }
    arguments_free(&arguments);
    return done;
}

static bool run(char *const *words, struct diagnostics *diagnostics)
{
    if (strcmp(words[0], "--version") == 0) {
        puts("inkstep " PACKAGE_VERSION);
        return true;
    }
    const bool wants_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                            strcmp(words[0], "help") == 0;
    if (wants_help && words[1] == NULL) {
        help_print_overview(stdout);
        return true;
    }
    const struct command *command = command_find(words[wants_help ? 1 : 0], diagnostics);
    if (command != NULL && wants_help) {
        help_print_command(command);
        return true;
    }
    return command != NULL && run_command(command, words + 1, diagnostics);
}

/* This is where every printf to standard output is checked. */
static bool finish_output(struct diagnostics *diagnostics)
{
    if (fflush(stdout) != 0) {
        return FAIL(diagnostics, "cannot write standard output: %s", strerror(errno));
    }
    return ferror(stdout) == 0 || FAIL(diagnostics, "cannot write standard output");
}

int main(int count, char **words)
{
    /* A closed pipe or a file size limit then fails the write, which is reported. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    if (count < 2) {
        help_print_overview(stderr);
        return FAILURE_USAGE;
    }
    struct diagnostics diagnostics = {.on_warning = print_warning};
    if (run(words + 1, &diagnostics) && finish_output(&diagnostics)) {
        return 0;
    }
    (void)FAIL(&diagnostics, "failed without giving a reason, which is a fault in inkstep");
    if (diagnostics.failure == FAILURE_USAGE) {
        typing_blame_curly_quotes(&diagnostics);
    }
    print_failure(&diagnostics);
    return (int)diagnostics.failure;
}
