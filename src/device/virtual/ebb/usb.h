/* The USB connection of a virtual EBB: packets that take time, from a host that may stall. */
#ifndef DEVICE_VIRTUAL_EBB_USB_H
#define DEVICE_VIRTUAL_EBB_USB_H

#include "device/virtual/virtual_device.h"

#define USUAL_USB_LATENCY_S 0.001

enum {
    USB_PACKET_BYTES = 64,
    USB_PIPE_PACKETS = 64, /* stands for what the host holds back */
};

struct usb_packet {
    double due_s;
    size_t length;
    uint8_t bytes[USB_PACKET_BYTES];
};

struct usb_pipe {
    struct usb_packet packets[USB_PIPE_PACKETS]; /* a ring */
    size_t first;
    size_t count;
};

struct usb_timing {
    double latency_s; /* there and back */
    double
        stall_s; /* the host neither sends nor hears for so long, at the start of each interval */
    double stall_interval_s;
};

/* Start with {.device, .timing}. */
struct usb_port {
    struct virtual_device *device;
    struct usb_timing timing;

    /* The rest is private. */
    struct usb_pipe from_host;
    struct usb_pipe to_host;
    double last_byte_s;
};

/* Bytes that come together share a packet. */
void usb_receive(struct usb_port *port, uint8_t byte);

/* The oldest packet that has reached the board, or NULL, and being done with it. */
const struct usb_packet *usb_peek(const struct usb_port *port);
void usb_take(struct usb_port *port);

void usb_send(struct usb_port *port, const void *bytes, size_t length);

/* Moves what has reached the host to the device's output. */
void usb_deliver(struct usb_port *port);

/* When the next packet will arrive at either end, or HUGE_VAL. */
double usb_next_s(const struct usb_port *port);

#endif
