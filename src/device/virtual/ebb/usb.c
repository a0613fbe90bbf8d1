#include "device/virtual/ebb/usb.h"

/* Bytes of one write come closer together than this. */
#define PACKET_GAP_S 0.00002

static double after_stall_s(const struct usb_timing *timing, double time_s)
{
    if (timing->stall_s == 0) {
        return time_s;
    }
    const double begin_s = floor(time_s / timing->stall_interval_s) * timing->stall_interval_s;
    return greater(time_s, begin_s + timing->stall_s);
}

static struct usb_packet *newest(struct usb_pipe *pipe)
{
    return &pipe->packets[(pipe->first + pipe->count - 1) % USB_PIPE_PACKETS];
}

static bool add_byte(struct usb_pipe *pipe, uint8_t byte, bool starts_packet, double due_s)
{
    if (starts_packet || pipe->count == 0 || newest(pipe)->length == USB_PACKET_BYTES) {
        if (pipe->count == USB_PIPE_PACKETS) {
            return false;
        }
        pipe->count++;
        newest(pipe)->due_s = due_s;
        newest(pipe)->length = 0;
    }
    struct usb_packet *packet = newest(pipe);
    packet->bytes[packet->length++] = byte;
    return true;
}

static double due_s_of(const struct usb_pipe *pipe)
{
    return pipe->count > 0 ? pipe->packets[pipe->first].due_s : HUGE_VAL;
}

static void drop_oldest(struct usb_pipe *pipe)
{
    pipe->first = (pipe->first + 1) % USB_PIPE_PACKETS;
    pipe->count--;
}

void usb_receive(struct usb_port *port, uint8_t byte)
{
    const double now_s = port->device->now_s;
    const double due_s = after_stall_s(&port->timing, now_s) + port->timing.latency_s / 2;
    port->device->lost_byte_count +=
        !add_byte(&port->from_host, byte, now_s > port->last_byte_s + PACKET_GAP_S, due_s);
    port->last_byte_s = now_s;
}

const struct usb_packet *usb_peek(const struct usb_port *port)
{
    const struct usb_pipe *pipe = &port->from_host;
    return due_s_of(pipe) <= port->device->now_s ? &pipe->packets[pipe->first] : NULL;
}

void usb_take(struct usb_port *port)
{
    drop_oldest(&port->from_host);
}

void usb_send(struct usb_port *port, const void *bytes, size_t length)
{
    const double due_s =
        after_stall_s(&port->timing, port->device->now_s + port->timing.latency_s / 2);
    for (size_t index = 0; index < length; index++) {
        (void)add_byte(&port->to_host, ((const uint8_t *)bytes)[index], index == 0, due_s);
    }
}

void usb_deliver(struct usb_port *port)
{
    struct usb_pipe *pipe = &port->to_host;
    for (; due_s_of(pipe) <= port->device->now_s; drop_oldest(pipe)) {
        const struct usb_packet *packet = &pipe->packets[pipe->first];
        virtual_device_send(port->device, packet->bytes, packet->length);
    }
}

double usb_next_s(const struct usb_port *port)
{
    return lesser(due_s_of(&port->to_host),
                  usb_peek(port) == NULL ? due_s_of(&port->from_host) : HUGE_VAL);
}
