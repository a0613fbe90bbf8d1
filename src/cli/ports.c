#include <stdio.h>

#include "cli/device_commands.h"
#include "device/link/ports.h"

static bool run_ports(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    (void)arguments;
    struct ports ports = {0};
    const bool is_listed = ports_list(&ports, diagnostics);
    for (size_t index = 0; is_listed && index < ports.count; index++) {
        const struct port *port = &ports.items[index];
        if (port->is_usb) {
            printf("%-16s USB %04x:%04x  %s\n", port->name, port->vendor, port->product,
                   port->description);
        } else {
            printf("%-16s %-14s %s\n", port->name, "not USB", port->description);
        }
    }
    if (is_listed && ports.count == 0) {
        (void)fputs("No serial port is connected. \"--port virtual\" works without one.\n", stderr);
    }
    ARRAY_FREE(&ports);
    return is_listed;
}

const struct command ports_command = {
    .name = "ports",
    .operands = "",
    .summary = "list the serial ports",
    .example = "inkstep ports",
    .run = run_ports,
};
