#include "device/virtual/cable.h"

#include <string.h>

#include "device/link/system_link.h"

#define USB_BITS_PER_S 12e6
#define LONGEST_BUFFERFUL_S 1e5

enum {
    XON = 0x11,
    XOFF = 0x13,
    BITS_PER_BYTE = 10 /* with the start and stop bits */
};

struct cable_link {
    struct link link;
    struct cable cable;
};

static double byte_time_s(const struct cable *cable)
{
    const struct virtual_device *device = cable->device;
    return BITS_PER_BYTE / (device->type->is_usb ? USB_BITS_PER_S : device->machine->serial.baud);
}

static bool is_flowing(const struct cable *cable)
{
    return cable->count > 0 && !cable->has_xoff && !cable->device->is_unplugged &&
           !(cable->flow == FLOW_HARDWARE && cable->device->holds_off);
}

size_t cable_write(struct cable *cable, const void *bytes, size_t length)
{
    size_t written = 0;
    for (; written < length && cable->count < CABLE_QUEUE_CAPACITY; written++) {
        cable->queue[(cable->first + cable->count++) % CABLE_QUEUE_CAPACITY] =
            ((const uint8_t *)bytes)[written];
    }
    return written;
}

static size_t take_output(struct cable *cable, uint8_t *bytes, size_t capacity)
{
    struct virtual_device *device = cable->device;
    size_t taken = 0;
    size_t count = 0;
    /* What a device says as it starts is heard once it has started. */
    const size_t available = device->now_s >= device->awake_at_s ? device->output_count : 0;
    for (; taken < available && count < capacity; taken++) {
        const uint8_t byte = device->output[taken];
        if (cable->flow == FLOW_XON_XOFF && (byte == XON || byte == XOFF)) {
            cable->has_xoff = byte == XOFF;
        } else {
            bytes[count++] = byte;
        }
    }
    if (taken > 0) {
        device->output_count -= taken;
        memmove(device->output, device->output + taken, device->output_count);
    }
    return count;
}

size_t cable_read(struct cable *cable, double until_s, uint8_t *bytes, size_t capacity)
{
    struct virtual_device *device = cable->device;
    size_t count = take_output(cable, bytes, capacity);
    while (count == 0 && device->now_s < until_s && !device->is_unplugged) {
        if (!is_flowing(cable)) {
            virtual_device_run(device, until_s);
            cable->arrival_s = device->now_s + byte_time_s(cable);
        } else if (device->now_s < cable->arrival_s) {
            virtual_device_run(device, lesser(cable->arrival_s, until_s));
        } else {
            virtual_device_receive(device, cable->queue[cable->first]);
            cable->first = (cable->first + 1) % CABLE_QUEUE_CAPACITY;
            cable->count--;
            cable->arrival_s = device->now_s + byte_time_s(cable);
        }
        count = take_output(cable, bytes, capacity);
    }
    return count;
}

void cable_let_cutter_finish(struct cable *cable)
{
    if (machine_is_one_way(cable->device->machine)) {
        uint8_t ignored[LINK_LINE_CAPACITY];
        const double until_s = cable->device->now_s + LONGEST_BUFFERFUL_S;
        while (cable_read(cable, until_s, ignored, sizeof ignored) > 0) {
        }
    }
}

static bool cable_link_write(struct link *link, const void *bytes, size_t length, size_t *written,
                             struct diagnostics *diagnostics)
{
    struct cable *cable = &((struct cable_link *)link)->cable;
    *written = cable_write(cable, bytes, length);
    return !cable->device->is_unplugged || fail_lost_link(0, diagnostics);
}

static bool cable_link_read(struct link *link, void *bytes, size_t capacity, double timeout_s,
                            size_t *count, struct diagnostics *diagnostics)
{
    struct cable *cable = &((struct cable_link *)link)->cable;
    if (cable->device->is_unplugged) {
        return fail_lost_link(0, diagnostics);
    }
    *count = cable_read(cable, cable->device->now_s + timeout_s, bytes, capacity);
    return !cable->device->is_out_of_memory || FAIL_MEMORY(diagnostics);
}

static void cable_link_drop_output(struct link *link)
{
    ((struct cable_link *)link)->cable.count = 0;
}

static double cable_link_now_s(const struct link *link)
{
    return ((const struct cable_link *)link)->cable.device->now_s;
}

/* Closing a port lets what has been written drain. */
static void cable_link_close(struct link *link)
{
    struct cable *cable = &((struct cable_link *)link)->cable;
    while (is_flowing(cable)) {
        uint8_t ignored[LINK_LINE_CAPACITY];
        (void)cable_read(cable, cable->device->now_s + byte_time_s(cable), ignored, sizeof ignored);
    }
    cable_let_cutter_finish(cable);
}

static size_t cable_link_count_unsent(const struct link *link)
{
    return ((const struct cable_link *)link)->cable.count;
}

static const struct link_operations cable_operations = {
    cable_link_write, cable_link_read,  cable_link_drop_output,
    cable_link_now_s, cable_link_close, cable_link_count_unsent};

struct link *cable_link_open(struct virtual_device *device, enum flow_control flow,
                             struct diagnostics *diagnostics)
{
    struct cable_link *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    self->link.operations = &cable_operations;
    self->cable.device = device;
    self->cable.flow = flow;
    virtual_device_connect(device);
    return &self->link;
}
