/* The serial line to a virtual device: it carries the host's bytes at the baud rate, and obeys
 * the handshake that the host has chosen. */
#ifndef DEVICE_VIRTUAL_CABLE_H
#define DEVICE_VIRTUAL_CABLE_H

#include "device/link/link.h"
#include "device/virtual/virtual_device.h"

enum {
    CABLE_QUEUE_CAPACITY = 4096
};

/* Start with {.device, .flow}. */
struct cable {
    struct virtual_device *device;
    enum flow_control flow;
    bool has_xoff;
    uint8_t queue[CABLE_QUEUE_CAPACITY]; /* the host's transmit buffer, as a ring */
    size_t first;
    size_t count;
    double arrival_s; /* of the first byte in the queue */
};

/* Returns how many of the bytes there was room for. */
size_t cable_write(struct cable *cable, const void *bytes, size_t length);

/* Runs the device until `until_s` on its clock, or until it has something to say. Returns the
 * number of bytes that it stored. */
size_t cable_read(struct cable *cable, double until_s, uint8_t *bytes, size_t capacity);

/* For when the host has gone. A cutter that never answers has not been waited for, so it does the
 * rest of its work at once. */
void cable_let_cutter_finish(struct cable *cable);

/* A link in the device's own time, which passes only while the host waits. The device must
 * outlive it. Returns NULL on failure. */
struct link *cable_link_open(struct virtual_device *device, enum flow_control flow,
                             struct diagnostics *diagnostics);

#endif
