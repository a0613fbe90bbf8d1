/* Serves the EBB image that INKSTEP_EBB_HEX names, in real time, as a rig for the conformance
 * suite. The board has no lasting memory, settings or limit switches. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "device/link/system_link.h"
#include "input/machine/machine_file.h"
#include "support/ebb_rig.h"

#define TRACE_INTERVAL_S 0.002
/* A rig that cannot keep up runs slow, and does not then rush. */
#define LONGEST_SLICE_S 0.02
/* The pseudo-terminal and the scheduler add the rest. */
#define LATENCY_S 0.0002

enum {
    TRACE = 3,
    CONTROL = 4,
    POLL_MS = 1,
    TRACED_VALUES = 5,
    LINE_CAPACITY = 128,
    WIDTHS_PER_US = 12,
};

struct server {
    struct ebb_rig *rig;
    long moved[MOTOR_COUNT]; /* at the start, and by hand */
    long traced[TRACED_VALUES];
    double traced_s;
    char control[LINE_CAPACITY];
    size_t control_length;
};

static void trace(struct server *server, bool is_forced)
{
    const struct ebb_rig *rig = server->rig;
    const long values[TRACED_VALUES] = {
        server->moved[0] + rig->steps[0], server->moved[1] + rig->steps[1], server->moved[2],
        lround((double)rig->servo_width / WIDTHS_PER_US), rig->device.holds_motors};
    if (is_forced || memcmp(values, server->traced, sizeof values) != 0) {
        memcpy(server->traced, values, sizeof values);
        (void)dprintf(TRACE, "%.4f %ld %ld %ld %ld %ld\n", rig->device.now_s, values[0], values[1],
                      values[2], values[3], values[4]);
    }
}

static void move_motors(struct server *server, const char *text)
{
    for (int motor = 0; motor < MOTOR_COUNT && text != NULL; motor++) {
        char *end = NULL;
        server->moved[motor] += strtol(text, &end, 10);
        text = end;
    }
}

static void obey(struct server *server, char *line)
{
    struct virtual_device *device = &server->rig->device;
    char *rest = NULL;
    const char *word = strtok_r(line, " ", &rest);
    const long number = rest != NULL ? strtol(rest, NULL, 10) : 0;
    if (word == NULL) {
        return;
    }
    if (strcmp(word, "sync") == 0) {
        trace(server, true);
        (void)dprintf(TRACE, "sync\n");
    } else if (strcmp(word, "push") == 0) {
        move_motors(server, rest);
    } else if (strcmp(word, "button") == 0) {
        device->type->press_button(device, number != 0);
    } else if (strcmp(word, "supply") == 0) {
        server->rig->supply = (uint16_t)number;
        device->has_no_supply = number == 0;
    }
}

/* Takes one line at most, so that the board runs between lines. False once the suite has gone. */
static bool take_control(struct server *server)
{
    char byte = 0;
    while (descriptor_has_input(CONTROL, 0) && byte != '\n') {
        if (read(CONTROL, &byte, 1) != 1) {
            return false;
        }
        if (byte == '\n') {
            server->control[server->control_length] = '\0';
            server->control_length = 0;
            obey(server, server->control);
        } else if (server->control_length + 1 < LINE_CAPACITY) {
            server->control[server->control_length++] = byte;
        }
    }
    return true;
}

static void take_input(struct virtual_device *device)
{
    uint8_t bytes[USB_PACKET_BYTES];
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    for (ssize_t index = 0; index < count; index++) {
        virtual_device_receive(device, bytes[index]);
    }
}

static void run_until(struct server *server, double until_s)
{
    struct virtual_device *device = &server->rig->device;
    while (device->now_s < until_s) {
        virtual_device_run(device, lesser(until_s, server->traced_s + TRACE_INTERVAL_S));
        if (device->now_s >= server->traced_s + TRACE_INTERVAL_S) {
            server->traced_s = device->now_s;
            trace(server, false);
        }
        if (device->output_count > 0) {
            /* What the host has no room for is lost. */
            const ssize_t written = write(STDOUT_FILENO, device->output, device->output_count);
            (void)written;
            device->output_count = 0;
        }
    }
}

static bool serve(struct server *server, struct diagnostics *diagnostics)
{
    struct ebb_rig *rig = server->rig;
    if (fcntl(STDIN_FILENO, F_SETFL, O_NONBLOCK) != 0 ||
        fcntl(STDOUT_FILENO, F_SETFL, O_NONBLOCK) != 0 || fcntl(TRACE, F_GETFD) < 0 ||
        fcntl(CONTROL, F_GETFD) < 0) {
        return FAIL(diagnostics, "descriptors 0, 1, 3 and 4 must be open");
    }
    rig->usb.timing.latency_s = LATENCY_S;
    move_motors(server, getenv("RIG_START"));
    trace(server, true);
    double last_s = system_now_s();
    while (take_control(server) && rig->chip.core.fault == NULL) {
        (void)poll(NULL, 0, POLL_MS);
        const double now_s = system_now_s();
        take_input(&rig->device);
        run_until(server, rig->device.now_s + lesser(now_s - last_s, LONGEST_SLICE_S));
        last_s = now_s;
    }
    return rig->chip.core.fault == NULL ||
           FAIL(diagnostics, "the firmware has stopped at address %#x: %s",
                (unsigned)rig->chip.core.address, rig->chip.core.fault);
}

int main(int count, char **arguments)
{
    const char *image = getenv(EBB_IMAGE_VARIABLE);
    if (count != 2 || image == NULL) {
        (void)fprintf(stderr, "usage: %s=FILE %s FOLDER\nAn EBB stores no settings.\n",
                      EBB_IMAGE_VARIABLE, arguments[0]);
        return 2;
    }
    (void)signal(SIGPIPE, SIG_IGN);
    struct diagnostics diagnostics = {0};
    struct machine machine;
    bool is_well = machine_load("axidraw-v3", &machine, &diagnostics);
    if (is_well) {
        struct server server = {.rig = ebb_rig_create(image, &machine, &diagnostics)};
        is_well = server.rig != NULL && serve(&server, &diagnostics);
        virtual_device_free((struct virtual_device *)server.rig);
        machine_free(&machine);
    }
    if (!is_well) {
        (void)fprintf(stderr, "serve_ebb: %s\n", diagnostics.message);
    }
    return !is_well;
}
