#include "conformance/rig.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "base/array.h"
#include "support/scratch.h"
#include "support/test.h"

#define FOLDER "board"

/* The suite keeps the host's side open, so that hosts come and go unnoticed. */
void rig_plug_in(struct rig *rig)
{
    rig->line = terminal_open();
    struct termios modes;
    assert_true(tcgetattr(rig->line.slave, &modes) == 0);
    cfmakeraw(&modes);
    assert_true(tcsetattr(rig->line.slave, TCSANOW, &modes) == 0);
    assert_true(symlink(rig->line.name, RIG_PORT) == 0);
}

void rig_unplug(struct rig *rig)
{
    assert_true(unlink(RIG_PORT) == 0);
    terminal_close(&rig->line);
}

void rig_clear_line(struct rig *rig)
{
    assert_true(tcflush(rig->line.slave, TCIFLUSH) == 0 && ioctl(rig->line.slave, TIOCNXCL) == 0);
}

void rig_switch_on(struct rig *rig, const char *const *settings, struct motor_position start)
{
    const char *arguments[MOST_ARGUMENTS] = {rig->program, FOLDER};
    for (size_t index = 0; settings[index] != NULL; index++) {
        assert_true(index + 3 < COUNT_OF(arguments));
        arguments[index + 2] = settings[index];
    }
    assert_true(mkdir(FOLDER, S_IRWXU) == 0 || errno == EEXIST);
    const char *place = scratch_format("%d %d %d", start.steps[0], start.steps[1], start.steps[2]);
    assert_true(setenv("RIG_START", place, 1) == 0);
    int trace[2];
    int control[2];
    pipe_open(trace);
    pipe_open(control);
    /* What was sent to a board without power is lost. */
    assert_true(tcflush(rig->line.master, TCIFLUSH) == 0);
    const int descriptors[] = {rig->line.master, rig->line.master, STDERR_FILENO, trace[1],
                               control[0]};
    rig->process = process_start(arguments, descriptors, COUNT_OF(descriptors), false);
    assert_true(close(trace[1]) == 0 && close(control[0]) == 0);
    rig->trace = trace[0];
    rig->control = control[1];
    rig->unread_length = rig->sample_count = rig->awaited_syncs = 0;
    while (rig->sample_count == 0) {
        rig_read(rig);
    }
}

static void take_line(struct rig *rig, const char *line)
{
    if (strcmp(line, "sync") == 0) {
        rig->awaited_syncs--;
        return;
    }
    char *end = NULL;
    struct sample sample = {.time_s = strtod(line, &end)};
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        sample.motors.steps[motor] = (int32_t)strtol(end, &end, 10);
    }
    sample.output = strtol(end, &end, 10);
    const char *last = end;
    sample.holds_motors = strtol(last, &end, 10) != 0;
    if (end == last || *end != '\0') {
        fail_msg("the rig's trace has the line \"%s\"", line);
    }
    rig->sample_count++;
    rig->on_sample(&sample, rig->user);
}

static bool read_some(struct rig *rig)
{
    const ssize_t count =
        read(rig->trace, rig->unread + rig->unread_length, sizeof rig->unread - rig->unread_length);
    if (count <= 0) {
        return false;
    }
    char *line = rig->unread;
    const char *limit = line + rig->unread_length + count;
    for (char *end = NULL; (end = memchr(line, '\n', (size_t)(limit - line))) != NULL;
         line = end + 1) {
        *end = '\0';
        take_line(rig, line);
    }
    rig->unread_length = (size_t)(limit - line);
    memmove(rig->unread, line, rig->unread_length);
    return true;
}

void rig_read(struct rig *rig)
{
    if (!read_some(rig)) {
        fail_msg("the rig has ended, with status %d", process_wait(&rig->process));
    }
}

void rig_switch_off(struct rig *rig)
{
    process_kill(&rig->process);
    assert_true(close(rig->control) == 0);
    rig->control = -1;
    while (read_some(rig)) {
    }
    assert_true(close(rig->trace) == 0);
}

void rig_control(struct rig *rig, const char *format, ...)
{
    char line[128];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(line, sizeof line - 1, format, arguments);
    va_end(arguments);
    assert_true(length > 0 && (size_t)length + 1 < sizeof line);
    memcpy(line + length, "\n", 2);
    descriptor_write(rig->control, line);
}

void rig_sync(struct rig *rig)
{
    rig->awaited_syncs++;
    rig_control(rig, "sync");
    while (rig->awaited_syncs > 0) {
        rig_read(rig);
    }
}
