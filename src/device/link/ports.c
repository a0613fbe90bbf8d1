#include "device/link/ports.h"

#include <libserialport.h>
#include <stdio.h>
#include <string.h>

static struct port describe(struct sp_port *source)
{
    struct port port = {.is_usb = sp_get_port_transport(source) == SP_TRANSPORT_USB};
    const char *description = sp_get_port_description(source);
    (void)snprintf(port.name, sizeof port.name, "%s", sp_get_port_name(source));
    (void)snprintf(port.description, sizeof port.description, "%s",
                   description != NULL ? description : "");
    for (char *byte = port.description; *byte != '\0'; byte++) {
        if (*byte < ' ' || *byte > '~') {
            *byte = '?';
        }
    }
    int vendor = 0;
    int product = 0;
    if (port.is_usb && sp_get_port_usb_vid_pid(source, &vendor, &product) == SP_OK) {
        port.vendor = (uint16_t)vendor;
        port.product = (uint16_t)product;
    }
    return port;
}

static int compare_names(const void *first, const void *second)
{
    return strcmp(((const struct port *)first)->name, ((const struct port *)second)->name);
}

bool ports_list(struct ports *ports, struct diagnostics *diagnostics)
{
    struct sp_port **list = NULL;
    const enum sp_return result = sp_list_ports(&list);
    if (result != SP_OK) {
        /* The library also fails where there is no list of terminals, as in some containers. */
        return result != SP_ERR_MEM || FAIL_MEMORY(diagnostics);
    }
    bool has_memory = true;
    for (size_t index = 0; list[index] != NULL && has_memory; index++) {
        has_memory = ARRAY_PUSH(ports, describe(list[index]));
    }
    sp_free_port_list(list);
    if (ports->count > 0) {
        qsort(ports->items, ports->count, sizeof ports->items[0], compare_names);
    }
    return has_memory || FAIL_MEMORY(diagnostics);
}

const struct port *ports_choose(const struct ports *ports, struct diagnostics *diagnostics)
{
    const struct port *chosen = NULL;
    size_t candidates = 0;
    char names[MESSAGE_CAPACITY / 2] = "";
    for (size_t index = 0; index < ports->count; index++) {
        if (ports->items[index].is_usb) {
            chosen = &ports->items[index];
            const size_t used = strlen(names);
            (void)snprintf(names + used, sizeof names - used, "%s%s", candidates++ > 0 ? ", " : "",
                           chosen->name);
        }
    }
    if (candidates == 0) {
        (void)FAIL_AS(diagnostics, FAILURE_DEVICE,
                      "no USB serial port found; connect the machine, name a port with --port, or "
                      "try --port virtual");
    } else if (candidates > 1) {
        (void)FAIL_AS(diagnostics, FAILURE_USAGE,
                      "there are several ports (%s); choose with --port", names);
    }
    return candidates == 1 ? chosen : NULL;
}
