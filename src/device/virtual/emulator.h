/* Serves a virtual device in real time, on a pseudo-terminal or a TCP port of this computer. */
#ifndef DEVICE_VIRTUAL_EMULATOR_H
#define DEVICE_VIRTUAL_EMULATOR_H

#include "device/virtual/cable.h"

enum {
    EMULATOR_NAME_CAPACITY = 64
};

struct emulator {
    struct cable cable;
    char port[EMULATOR_NAME_CAPACITY]; /* to give to link_open */
    double speed;                      /* the device's seconds to one real second */
    double last_s;                     /* on the system's clock */
    int listener;                      /* a socket, or -1 */
    int descriptor;                    /* or -1 */
    bool has_host;
    uint64_t visit_count; /* hosts that have come and gone */
    uint64_t plug_count;  /* pseudo-terminals that it has made */
};

/* The device must outlive the emulator. After success, call emulator_close. */
bool emulator_open_terminal(struct emulator *emulator, struct virtual_device *device, double speed,
                            struct diagnostics *diagnostics);

/* Listens on the loopback address only. Port 0 is any that is free. */
bool emulator_open_tcp(struct emulator *emulator, struct virtual_device *device, double speed,
                       uint16_t port, struct diagnostics *diagnostics);

/* Serves for a moment; call it in a loop. When the device is unplugged, a pseudo-terminal is
 * replaced by a new one, and `port` may change. */
bool emulator_serve(struct emulator *emulator, struct diagnostics *diagnostics);

void emulator_close(struct emulator *emulator);

#endif
