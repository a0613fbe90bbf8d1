/* The serial ports of this computer. */
#ifndef DEVICE_LINK_PORTS_H
#define DEVICE_LINK_PORTS_H

#include "base/array.h"
#include "base/diagnostics.h"

enum {
    PORT_TEXT_CAPACITY = 128
};

struct port {
    char name[PORT_TEXT_CAPACITY];
    char description[PORT_TEXT_CAPACITY]; /* printable ASCII */
    bool is_usb;
    uint16_t vendor;
    uint16_t product;
};

struct ports {
    ARRAY_OF(struct port);
};

/* In order of name. The caller frees the array, also on failure. */
bool ports_list(struct ports *ports, struct diagnostics *diagnostics);

/* The only USB port. A built-in port is there whether or not anything is plugged into it, so it is
 * never chosen. Otherwise NULL, with an error that names the candidates. */
const struct port *ports_choose(const struct ports *ports, struct diagnostics *diagnostics);

#endif
