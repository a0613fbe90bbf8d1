#include "device/link/wire_log.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "base/writer.h"

#define SIGNATURE "# inkstep log: "
#define LEGEND "seconds, then > for bytes sent, < for bytes received or # for a remark"

enum {
    NEW_FILE_MODE = 0666
};

struct wire_log {
    int descriptor;
    int error; /* an errno value */
    bool has_warned;
    double start_s;
    struct writer *lines;
    char path[PATH_MAX];
};

/* A slip of tab completion must not cost the job, a file that it imports or a profile. */
static bool holds_something_else(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) {
        return false;
    }
    char start[sizeof SIGNATURE] = {0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return true;
    }
    const ssize_t length = read(descriptor, start, sizeof start - 1);
    (void)close(descriptor);
    return length < 0 || strcmp(start, SIGNATURE) != 0;
}

/* Writes never block, since a pipe that nobody reads would starve the controller. */
static bool open_file(struct wire_log *log, const char *path, struct diagnostics *diagnostics)
{
    if (strcmp(path, "-") == 0) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "the log needs the name of a file");
    }
    if (holds_something_else(path)) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "the log would replace %.500s, which is not a log; choose another name",
                       path);
    }
    log->descriptor =
        open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, NEW_FILE_MODE);
    if (log->descriptor < 0) {
        return FAIL(diagnostics, "cannot write %.500s: %s", path, strerror(errno));
    }
    /* Any terminal but the user's own may be a machine, which would take the log for commands. */
    return !isatty(log->descriptor) || tcgetsid(log->descriptor) >= 0 ||
           FAIL_AS(diagnostics, FAILURE_USAGE, "the log needs a file, and %.500s is a port", path);
}

static void write_escaped(struct writer *writer, uint8_t byte)
{
    static const char special[] = "\n\r\t\"\\";
    const char *found = byte != '\0' ? strchr(special, byte) : NULL;
    if (found != NULL) {
        writer_format(writer, "\\%c", "nrt\"\\"[found - special]);
    } else if (byte < ' ' || byte > '~') {
        writer_format(writer, "\\x%02X", byte);
    } else {
        writer_bytes(writer, &byte, 1);
    }
}

static void flush(struct wire_log *log)
{
    struct diagnostics trouble = {0};
    size_t length = 0;
    const char *text = writer_contents(log->lines, &length);
    log->error = writer_check(log->lines, &trouble) ? 0 : ENOMEM;
    for (size_t done = 0; done < length && log->error == 0;) {
        const ssize_t written = write(log->descriptor, text + done, length - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno != EINTR) {
            log->error = errno;
        }
    }
    writer_rewind(log->lines);
}

struct wire_log *wire_log_open(const char *path, const char *heading, double now_s,
                               struct diagnostics *diagnostics)
{
    struct wire_log *log = calloc(1, sizeof *log);
    if (log == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    log->descriptor = -1;
    log->start_s = now_s;
    (void)snprintf(log->path, sizeof log->path, "%s", path);
    log->lines = writer_open_memory(diagnostics);
    if (log->lines == NULL || !open_file(log, path, diagnostics)) {
        wire_log_close(log);
        return NULL;
    }
    writer_text(log->lines, SIGNATURE LEGEND "\n# ");
    for (; *heading != '\0'; heading++) {
        write_escaped(log->lines, (uint8_t)*heading);
    }
    writer_text(log->lines, "\n");
    flush(log);
    wire_log_report(log, diagnostics);
    return log;
}

/* After LF, or after a CR that no LF follows. */
static bool ends_line(const uint8_t *bytes, size_t index, size_t length)
{
    return index + 1 == length || bytes[index] == '\n' ||
           (bytes[index] == '\r' && bytes[index + 1] != '\n');
}

void wire_log_add(struct wire_log *log, double now_s, enum wire_event event, const void *bytes,
                  size_t length)
{
    if (log->error != 0) {
        return;
    }
    for (size_t index = 0; index < length; index++) {
        if (index == 0 || ends_line(bytes, index - 1, length)) {
            writer_format(log->lines, "%10.4f %c \"", now_s - log->start_s, (int)event);
        }
        write_escaped(log->lines, ((const uint8_t *)bytes)[index]);
        writer_text(log->lines, ends_line(bytes, index, length) ? "\"\n" : "");
    }
    flush(log);
}

void wire_log_report(struct wire_log *log, struct diagnostics *diagnostics)
{
    if (log->error != 0 && !log->has_warned && diagnostics->on_warning != NULL) {
        log->has_warned = true;
        warn_at(diagnostics, NO_PLACE, "cannot write %.500s: %s; the log ends here", log->path,
                strerror(log->error));
    }
}

void wire_log_close(struct wire_log *log)
{
    if (log == NULL) {
        return;
    }
    if (log->descriptor >= 0) {
        (void)close(log->descriptor);
    }
    writer_discard(log->lines);
    free(log);
}
