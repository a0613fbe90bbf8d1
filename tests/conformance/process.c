#include "conformance/process.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/scratch.h"
#include "support/test.h"

enum {
    MOST_DESCRIPTORS = 5,
    CANNOT_RUN = 127
};

static int closed_on_exec(int descriptor)
{
    assert_true(descriptor >= 0 && fcntl(descriptor, F_SETFD, FD_CLOEXEC) == 0);
    return descriptor;
}

struct terminal terminal_open(void)
{
    const int master = closed_on_exec(posix_openpt(O_RDWR | O_NOCTTY));
    assert_true(grantpt(master) == 0 && unlockpt(master) == 0);
    const char *name = scratch_format("%s", ptsname(master));
    return (struct terminal){master, closed_on_exec(open(name, O_RDWR | O_NOCTTY)), name};
}

void terminal_close(struct terminal *terminal)
{
    assert_true(close(terminal->master) == 0 && close(terminal->slave) == 0);
}

void pipe_open(int ends[2])
{
    assert_true(pipe(ends) == 0);
    closed_on_exec(ends[0]);
    closed_on_exec(ends[1]);
}

/* A reader that has gone is noticed where its own output ends. */
void descriptor_write(int descriptor, const char *text)
{
    const ssize_t written = write(descriptor, text, strlen(text));
    (void)written;
}

void split_arguments(const char *text, const char *separators,
                     const char *arguments[MOST_ARGUMENTS])
{
    size_t count = 0;
    for (text += strspn(text, separators); *text != '\0'; text += strspn(text, separators)) {
        const int length = (int)strcspn(text, separators);
        assert_true(count + 1 < MOST_ARGUMENTS);
        arguments[count++] = scratch_format("%.*s", length, text);
        text += length;
    }
    arguments[count] = NULL;
}

static bool take_descriptors(const int *descriptors, int count)
{
    int copies[MOST_DESCRIPTORS];
    for (int index = 0; index < count; index++) {
        copies[index] = fcntl(descriptors[index], F_DUPFD_CLOEXEC, MOST_DESCRIPTORS);
    }
    for (int index = 0; index < count; index++) {
        if (dup2(copies[index], index) < 0) {
            return false;
        }
    }
    return true;
}

pid_t process_start(const char *const *arguments, const int *descriptors, int count,
                    bool owns_terminal)
{
    assert_true(count <= MOST_DESCRIPTORS && fflush(NULL) == 0);
    const pid_t process = fork();
    assert_true(process >= 0);
    if (process == 0) {
        (void)signal(SIGPIPE, SIG_DFL);
        if (take_descriptors(descriptors, count) &&
            (!owns_terminal || (setsid() >= 0 && ioctl(STDIN_FILENO, TIOCSCTTY, 0) == 0))) {
            execvp(arguments[0], (char *const *)arguments);
        }
        perror(arguments[0]);
        _exit(CANNOT_RUN);
    }
    return process;
}

int process_wait(pid_t *process)
{
    int status = 0;
    assert_true(waitpid(*process, &status, 0) == *process);
    *process = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void process_kill(pid_t *process)
{
    if (*process > 0) {
        (void)kill(*process, SIGKILL);
        (void)process_wait(process);
    }
}
