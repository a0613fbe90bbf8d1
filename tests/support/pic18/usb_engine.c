#include "support/pic18/usb_engine.h"

#include <string.h>

#include "base/array.h"

enum {
    UIR = 0xF62,
    UIR_RESET = 0x01,
    UIR_TRANSFER = 0x08,
    UIR_FRAME = 0x40,
    USTAT = 0xF64,
    UCON = 0xF65,
    UCON_ENABLED = 0x08,
    UCON_HALTED = 0x10, /* by a SETUP packet, until the firmware has dealt with it */
    UCON_RESET_BUFFERS = 0x40,

    /* A buffer's descriptor is its state, its length and its address. */
    DESCRIPTORS = 0x400,
    DESCRIPTOR_BYTES = 4,
    STATE_ARMED = 0x80,
    STATE_TOGGLE = 0x40,

    DATA_ENDPOINT = 2,
    CYCLES_PER_FRAME = 12000,
    FRAMES_PER_STEP = 5,
    SETUP_BYTES = 8,
    SET_ADDRESS = 5,
    SET_CONFIGURATION = 9,
};

enum token {
    TOKEN_NONE = 0,
    TOKEN_OUT = 1,
    TOKEN_IN = 9,
    TOKEN_SETUP = 13,
};

/* The least that a host must do: reset the bus, give an address and choose the configuration. */
static const struct {
    enum token token;
    uint8_t request;
} enumeration[] = {
    {TOKEN_NONE, 0}, {TOKEN_SETUP, SET_ADDRESS}, {TOKEN_IN, 0}, {TOKEN_SETUP, SET_CONFIGURATION},
    {TOKEN_IN, 0},
};

static void show_status(struct usb_engine *engine)
{
    uint8_t *data = engine->core->data;
    if (engine->status_count > 0 && (data[UIR] & UIR_TRANSFER) == 0) {
        data[USTAT] = engine->statuses[0];
        data[UIR] |= UIR_TRANSFER;
        memmove(engine->statuses, engine->statuses + 1, --engine->status_count);
    }
}

void usb_engine_follow(struct usb_engine *engine, unsigned address)
{
    if (address == UIR) {
        show_status(engine);
    } else if (address == UCON && (engine->core->data[UCON] & UCON_RESET_BUFFERS) != 0) {
        memset(engine->is_odd, 0, sizeof engine->is_odd);
    }
}

/* Returns false, as a NAK, unless the firmware has offered a buffer. */
static bool transfer(struct usb_engine *engine, unsigned endpoint, enum token token,
                     struct usb_packet *packet)
{
    uint8_t *data = engine->core->data;
    const bool is_in = token == TOKEN_IN;
    bool *is_odd = &engine->is_odd[endpoint][is_in];
    const size_t number = 4 * endpoint + 2U * is_in + *is_odd;
    uint8_t *descriptor = data + DESCRIPTORS + DESCRIPTOR_BYTES * number;
    const size_t buffer = (size_t)(descriptor[2] | descriptor[3] << 8);
    if ((descriptor[0] & STATE_ARMED) == 0 || (data[UCON] & UCON_HALTED) != 0 ||
        engine->status_count == USB_STATUS_SLOTS - 1 || descriptor[1] > USB_PACKET_BYTES ||
        buffer + USB_PACKET_BYTES > PIC18_DATA_BYTES) {
        return false;
    }
    if (is_in) {
        packet->length = descriptor[1];
        memcpy(packet->bytes, data + buffer, packet->length);
    } else {
        descriptor[1] = (uint8_t)packet->length;
        memcpy(data + buffer, packet->bytes, packet->length);
    }
    descriptor[0] = (uint8_t)((descriptor[0] & STATE_TOGGLE) | token << 2);
    data[UCON] |= token == TOKEN_SETUP ? UCON_HALTED : 0;
    *is_odd = !*is_odd;
    engine->statuses[engine->status_count++] = (uint8_t)(number << 1);
    show_status(engine);
    return true;
}

static void enumerate(struct usb_engine *engine)
{
    const enum token token = enumeration[engine->enumeration_step].token;
    struct usb_packet packet = {.length = SETUP_BYTES,
                                .bytes = {0, enumeration[engine->enumeration_step].request, 1}};
    engine->core->data[UIR] |= token == TOKEN_NONE ? UIR_RESET : 0;
    if (token == TOKEN_NONE || transfer(engine, 0, token, &packet)) {
        engine->enumeration_step++;
        engine->idle_frames = 0;
    }
}

static void carry_bytes(struct usb_engine *engine)
{
    const struct usb_packet *waiting = usb_peek(engine->port);
    struct usb_packet packet;
    if (waiting != NULL) {
        packet = *waiting;
        if (transfer(engine, DATA_ENDPOINT, TOKEN_OUT, &packet)) {
            usb_take(engine->port);
        }
    }
    if (transfer(engine, DATA_ENDPOINT, TOKEN_IN, &packet)) {
        usb_send(engine->port, packet.bytes, packet.length);
    }
}

void usb_engine_serve(struct usb_engine *engine)
{
    struct pic18 *core = engine->core;
    if ((core->data[UCON] & UCON_ENABLED) == 0) {
        return;
    }
    if (core->cycle >= engine->frame_cycle) {
        engine->frame_cycle = core->cycle + CYCLES_PER_FRAME;
        engine->idle_frames++;
        core->data[UIR] |= UIR_FRAME;
    }
    if (engine->enumeration_step == COUNT_OF(enumeration)) {
        carry_bytes(engine);
    } else if (engine->idle_frames >= FRAMES_PER_STEP) {
        enumerate(engine);
    }
}
