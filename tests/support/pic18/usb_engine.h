/* The USB engine of a PIC18F46J50, with a host that enumerates it and then carries bytes between a
 * usb_port and the bulk endpoint of a serial device. */
#ifndef SUPPORT_PIC18_USB_ENGINE_H
#define SUPPORT_PIC18_USB_ENGINE_H

#include "device/virtual/ebb/usb.h"
#include "support/pic18/core.h"

enum {
    USB_ENDPOINTS = 3,
    USB_STATUS_SLOTS = 4,
};

/* Start with {.core, .port}. */
struct usb_engine {
    struct pic18 *core;
    struct usb_port *port;

    /* The rest is private. */
    bool is_odd[USB_ENDPOINTS][2];      /* which of its two buffers each direction uses next */
    uint8_t statuses[USB_STATUS_SLOTS]; /* of the transfers that the firmware has not yet seen */
    size_t status_count;
    size_t enumeration_step;
    uint64_t frame_cycle;
    unsigned idle_frames;
};

/* The firmware has written to a register, which may be one of the engine's. */
void usb_engine_follow(struct usb_engine *engine, unsigned address);

/* Makes at most one transfer each way. Call it many times a millisecond. */
void usb_engine_serve(struct usb_engine *engine);

#endif
