#include "cli/detect.h"

#include <stdio.h>

#include "base/text.h"
#include "cli/device_commands.h"
#include "device/detect.h"
#include "device/link/ports.h"
#include "input/machine/machine_file.h"

struct finding_on_port {
    bool is_found;
    enum controller controller;
    uint32_t baud;
};

static bool watch_for_signal(void *user, struct diagnostics *diagnostics)
{
    (void)user;
    return !interruption_take() || FAIL_AS(diagnostics, FAILURE_INTERRUPTED, "interrupted");
}

static bool try_baud(const struct arguments *arguments, const char *port,
                     enum detection_effort effort, struct finding_on_port *finding,
                     struct diagnostics *diagnostics)
{
    struct link *link =
        link_open(port, &(struct serial_settings){finding->baud, FLOW_NONE}, diagnostics);
    const bool is_well =
        link != NULL &&
        connection_start_log(link, arguments, port, finding->baud, "none", diagnostics) &&
        detect_controller(link, effort, (struct driver_watcher){watch_for_signal, NULL},
                          &finding->is_found, &finding->controller, diagnostics);
    link_close(link);
    return is_well;
}

/* An adapter need not have every rate, so only the first must work. */
static bool try_port(const struct arguments *arguments, const char *port,
                     struct finding_on_port *finding, struct diagnostics *diagnostics)
{
    *finding = (struct finding_on_port){.baud = detect_bauds[0]};
    if (!try_baud(arguments, port, DETECT_FIRST, finding, diagnostics)) {
        return false;
    }
    for (const uint32_t *baud = detect_bauds + 1;
         !finding->is_found && *baud != 0 && !text_starts_with(port, "tcp:"); baud++) {
        struct diagnostics trouble = {0};
        (void)fprintf(stderr, "Trying %s at %u baud.\n", port, (unsigned)*baud);
        finding->baud = *baud;
        if (!try_baud(arguments, port, DETECT_NEXT, finding, &trouble) &&
            trouble.failure == FAILURE_INTERRUPTED) {
            return FAIL_AS(diagnostics, trouble.failure, "%s", trouble.message);
        }
    }
    if (finding->is_found) {
        return true;
    }
    finding->baud = detect_bauds[0];
    return try_baud(arguments, port, DETECT_LAST, finding, diagnostics);
}

static bool try_usb_ports(struct connection *connection, const struct arguments *arguments,
                          const struct ports *ports, struct finding_on_port *chosen,
                          struct diagnostics *diagnostics)
{
    size_t tried = 0;
    for (size_t index = 0; index < ports->count; index++) {
        const struct port *port = &ports->items[index];
        struct finding_on_port finding = {0};
        struct diagnostics trouble = {0};
        tried += port->is_usb;
        if (port->is_usb && !try_port(arguments, port->name, &finding, &trouble)) {
            if (trouble.failure == FAILURE_INTERRUPTED) {
                return FAIL_AS(diagnostics, trouble.failure, "%s", trouble.message);
            }
            warn_at(diagnostics, NO_PLACE, "%s", trouble.message);
        }
        if (finding.is_found && chosen->is_found) {
            return FAIL_DEVICE(diagnostics,
                               "there are controllers on %s and on %s; choose one with --port",
                               connection->port, port->name);
        }
        if (finding.is_found) {
            *chosen = finding;
            (void)snprintf(connection->port, sizeof connection->port, "%s", port->name);
        }
    }
    return tried > 0 || ports_choose(ports, diagnostics) != NULL;
}

static bool find_real(struct connection *connection, const struct arguments *arguments,
                      struct finding_on_port *finding, struct diagnostics *diagnostics)
{
    struct ports ports = {0};
    interruption_catch();
    const bool is_well =
        connection->port[0] != '\0'
            ? try_port(arguments, connection->port, finding, diagnostics)
            : ports_list(&ports, diagnostics) &&
                  try_usb_ports(connection, arguments, &ports, finding, diagnostics);
    ARRAY_FREE(&ports);
    return is_well &&
           (finding->is_found ||
            FAIL_DEVICE(
                diagnostics,
                "no controller that inkstep knows answers on %s; check the cable and the power",
                connection->port[0] != '\0' ? connection->port : "any USB port"));
}

/* A model is what its name says. */
static enum controller controller_of_virtual(const char *name)
{
    for (const struct virtual_type *const *type = virtual_types; name != NULL && *type != NULL;
         type++) {
        if (strcmp((*type)->name, name) == 0) {
            return (*type)->controller;
        }
    }
    return CONTROLLER_GRBL;
}

static bool write_profile(struct connection *connection, const struct arguments *arguments,
                          const struct machine *base, struct writer *profile,
                          struct diagnostics *diagnostics)
{
    connection->only_looks = true;
    bool is_well = connection_open(connection, arguments, base, diagnostics);
    if (is_well) {
        struct driver *driver = connection->session.driver;
        writer_format(profile,
                      "# Written by \"inkstep detect\" from the settings of %s.\n"
                      "# Check each value, and first try the machine without a pen or tool.\n"
                      "version: 1\n",
                      driver->facts.firmware);
        is_well = driver->type->write_profile(driver, profile, diagnostics);
        writer_format(profile, "serial: {baud: %u}\n", (unsigned)base->serial.baud);
        (void)snprintf(connection->firmware, sizeof connection->firmware, "%s",
                       driver->facts.firmware);
    }
    connection_close(connection);
    return is_well && writer_check(profile, diagnostics);
}

bool detect_profile(struct connection *connection, const struct arguments *arguments,
                    struct writer *profile, struct diagnostics *diagnostics)
{
    const char *port = arguments_value(arguments, "port");
    const char *model = NULL;
    const bool is_virtual = port != NULL && connection_is_virtual(port, &model);
    struct finding_on_port finding = {.controller = controller_of_virtual(model)};
    struct machine base;
    *connection = (struct connection){0};
    (void)snprintf(connection->port, sizeof connection->port, "%s", port != NULL ? port : "");
    if ((!is_virtual && !find_real(connection, arguments, &finding, diagnostics)) ||
        !machine_load(detect_base_profile(finding.controller), &base, diagnostics)) {
        return false;
    }
    base.serial.baud = is_virtual ? base.serial.baud : finding.baud;
    const bool is_written =
        (!is_virtual || connection_choose(connection, arguments, &base, true, diagnostics)) &&
        write_profile(connection, arguments, &base, profile, diagnostics);
    machine_free(&base);
    return is_written;
}

bool detect_read_profile(struct writer *profile, struct machine *machine,
                         struct diagnostics *diagnostics)
{
    size_t length = 0;
    const char *text = writer_contents(profile, &length);
    struct source source;
    if (!source_copy(&source, "detected", text, length, diagnostics)) {
        return false;
    }
    const bool is_read = machine_read(&source, machine, diagnostics);
    source_free(&source);
    return is_read;
}

/* Settings can be out of a profile's range. The user still gets the file, to mend it. */
static void check_profile(struct writer *profile, const struct connection *connection,
                          struct diagnostics *diagnostics)
{
    struct diagnostics trouble = {0};
    struct machine machine;
    if (!detect_read_profile(profile, &machine, &trouble)) {
        warn_at(diagnostics, NO_PLACE, "the profile needs mending: %s", trouble.message);
        return;
    }
    (void)fprintf(stderr, "Found %s on %s, at %u baud.\n", connection->firmware, connection->port,
                  (unsigned)machine.serial.baud);
    machine_free(&machine);
}

static bool run_detect(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct connection connection;
    struct writer *profile = writer_open_memory(diagnostics);
    struct writer *output =
        profile != NULL && detect_profile(&connection, arguments, profile, diagnostics)
            ? writer_open(arguments_value(arguments, "output"), diagnostics)
            : NULL;
    if (output != NULL) {
        check_profile(profile, &connection, diagnostics);
        writer_text(output, writer_contents(profile, NULL));
    }
    writer_discard(profile);
    return output != NULL && writer_commit(output, diagnostics);
}

static const struct command_option options[] = {
    PORT_OPTIONS,
    {"output", 'o', "FILE", "write the profile there, and not to standard output"},
    {NULL, 0, NULL, NULL},
};

const struct command detect_command = {
    .name = "detect",
    .operands = "",
    .summary = "find the controller, and write a profile from its settings",
    .example = "inkstep detect -o plotter.yaml",
    .options = options,
    .run = run_detect,
};
