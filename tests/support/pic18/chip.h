/* A PIC18F46J50 at 48 MHz, with the peripherals that the EBB's firmware uses: ports, timers 0, 1
 * and 4, the analogue converter, USB, and pulses from the second compare unit. */
#ifndef SUPPORT_PIC18_CHIP_H
#define SUPPORT_PIC18_CHIP_H

#include "support/pic18/usb_engine.h"

#define CHIP_CYCLES_PER_S 12e6

enum chip_port {
    PORT_A,
    PORT_B,
    PORT_C,
    PORT_D,
    PORT_E,
    PORT_COUNT
};

enum chip_event {
    EVENT_TIMER_0,
    EVENT_TIMER_1,
    EVENT_TIMER_4,
    EVENT_CONVERSION,
    EVENT_COUNT
};

enum {
    CHIP_CHANNELS = 16
};

struct chip_wiring {
    void (*change)(void *user, enum chip_port port, uint8_t before, uint8_t after);
    /* A pulse begins on a remappable pin, and lasts so many cycles. */
    void (*pulse)(void *user, unsigned pin, unsigned width);
    void *user;
};

/* Timers 0 and 1 count up from where they were last set. */
struct chip_timer {
    unsigned count;
    uint64_t cycle;
};

struct chip {
    struct pic18 core;
    struct usb_engine usb;
    struct chip_wiring wiring;
    uint8_t inputs[PORT_COUNT];       /* the levels of the pins that it does not drive */
    uint16_t voltages[CHIP_CHANNELS]; /* as the converter reads them */

    /* The rest is private. */
    uint64_t due_cycles[EVENT_COUNT];
    struct chip_timer timers[2];
};

/* Keeps the program, the wiring, the inputs and the voltages, and starts again from cycle 0. */
void chip_reset(struct chip *chip, struct usb_port *port);

/* Runs up to a cycle, or to a fault of the core. USB is served by whoever calls this. */
void chip_run(struct chip *chip, uint64_t until_cycle);

uint8_t chip_levels(const struct chip *chip, enum chip_port port);

#endif
