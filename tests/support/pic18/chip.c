/* The registers have the names of Microchip's data sheet. */
#include "support/pic18/chip.h"

#include <string.h>

#include "base/array.h"

#define NEVER UINT64_MAX

enum {
    RPOR0 = 0xEC6,
    T4CON = 0xF76,
    PR4 = 0xF77,
    PORTA = 0xF80,
    LATA = 0xF89,
    TRISA = 0xF92,
    PIE1 = 0xF9D,
    PIR1 = 0xF9E,
    IPR1 = 0xF9F,
    PIE3 = 0xFA3,
    PIR3 = 0xFA4,
    IPR3 = 0xFA5,
    CCP2CON = 0xFB4,
    CCPR2 = 0xFB5,
    ADCON0 = 0xFC2,
    ADRES = 0xFC3,
    T1CON = 0xFCD,
    TMR1L = 0xFCE,
    TMR1H = 0xFCF,
    T0CON = 0xFD5,
    TMR0L = 0xFD6,
};

enum {
    TIMER_0_FLAG = 0x04, /* of INTCON, and its priority in INTCON2 */
    TIMER_0_ALLOWED = 0x20,
    TIMER_1_FLAG = 0x01,
    TIMER_4_FLAG = 0x08,
    CONVERSION_FLAG = 0x40,
    TIMER_0_ON = 0x80,
    TIMER_0_UNSCALED = 0x08,
    TIMER_1_ON = 0x01,
    TIMER_4_ON = 0x04,
    CONVERTING = 0x02,
    PULSE_MODE = 0x09, /* of CCP2CON: high until the timer matches */
    PULSE_FUNCTION = 18,
    REMAPPABLE_PINS = 25,
    TIMER_0_WRITE_CYCLES = 2,
    CONVERSION_CYCLES = 31 * 16, /* 20 periods of 64 clocks to acquire, and 11 to convert */
};

/* The firmware uses timer 0 with 8 bits, and timer 1 with 16 that are written at once. */
static const unsigned timer_periods[] = {0x100, 0x10000};

/* 0 while it stands still. */
static unsigned cycles_per_count(const struct chip *chip, enum chip_event timer)
{
    const unsigned control = chip->core.data[timer == EVENT_TIMER_0 ? T0CON : T1CON];
    if (timer == EVENT_TIMER_1) {
        return (control & TIMER_1_ON) != 0 ? 1U << (control >> 4 & 3) : 0;
    }
    return (control & TIMER_0_ON) == 0         ? 0
           : (control & TIMER_0_UNSCALED) != 0 ? 1
                                               : 2U << (control & 7);
}

static unsigned read_timer(const struct chip *chip, enum chip_event timer)
{
    const struct chip_timer *set = &chip->timers[timer];
    const unsigned scale = cycles_per_count(chip, timer);
    const uint64_t counts =
        scale > 0 && chip->core.cycle > set->cycle ? (chip->core.cycle - set->cycle) / scale : 0;
    return (unsigned)((set->count + counts) % timer_periods[timer]);
}

static void set_timer(struct chip *chip, enum chip_event timer, unsigned count, uint64_t cycle)
{
    const uint64_t scale = cycles_per_count(chip, timer);
    chip->timers[timer] = (struct chip_timer){count, cycle};
    chip->due_cycles[timer] = scale > 0 ? cycle + (timer_periods[timer] - count) * scale : NEVER;
}

static void start_timer_4(struct chip *chip, uint64_t cycle)
{
    static const uint64_t prescales[] = {1, 4, 16, 16};
    const unsigned control = chip->core.data[T4CON];
    const uint64_t period =
        (chip->core.data[PR4] + 1U) * prescales[control & 3] * ((control >> 3 & 15) + 1);
    chip->due_cycles[EVENT_TIMER_4] = (control & TIMER_4_ON) != 0 ? cycle + period : NEVER;
}

static void finish_conversion(struct chip *chip)
{
    uint8_t *data = chip->core.data;
    const unsigned reading = chip->voltages[data[ADCON0] >> 2 & (CHIP_CHANNELS - 1)];
    data[ADRES] = (uint8_t)reading;
    data[ADRES + 1] = (uint8_t)(reading >> 8);
    data[ADCON0] &= (uint8_t)~CONVERTING;
    data[PIR1] |= CONVERSION_FLAG;
    chip->due_cycles[EVENT_CONVERSION] = NEVER;
}

static void take_event(struct chip *chip, enum chip_event event)
{
    uint8_t *data = chip->core.data;
    if (event == EVENT_CONVERSION) {
        finish_conversion(chip);
    } else if (event == EVENT_TIMER_4) {
        data[PIR3] |= TIMER_4_FLAG;
        start_timer_4(chip, chip->due_cycles[event]);
    } else {
        data[PIC18_INTCON] |= event == EVENT_TIMER_0 ? TIMER_0_FLAG : 0;
        data[PIR1] |= event == EVENT_TIMER_1 ? TIMER_1_FLAG : 0;
        set_timer(chip, event, 0, chip->due_cycles[event]);
    }
}

uint8_t chip_levels(const struct chip *chip, enum chip_port port)
{
    const unsigned inputs = chip->core.data[TRISA + port];
    return (uint8_t)((chip->core.data[LATA + port] & ~inputs) | (chip->inputs[port] & inputs));
}

static bool is_port_register(unsigned address, unsigned first)
{
    return address >= first && address < first + PORT_COUNT;
}

static uint8_t read_register(void *user, unsigned address)
{
    struct chip *chip = user;
    if (is_port_register(address, PORTA)) {
        return chip_levels(chip, address - PORTA);
    }
    if (address == TMR1L) {
        chip->core.data[TMR1H] = (uint8_t)(read_timer(chip, EVENT_TIMER_1) >> 8);
        return (uint8_t)read_timer(chip, EVENT_TIMER_1);
    }
    return address == TMR0L ? (uint8_t)read_timer(chip, EVENT_TIMER_0) : chip->core.data[address];
}

static void write_port(struct chip *chip, unsigned first, enum chip_port port, uint8_t value)
{
    const uint8_t before = chip_levels(chip, port);
    chip->core.data[first + port] = value;
    if (chip_levels(chip, port) != before) {
        chip->wiring.change(chip->wiring.user, port, before, chip_levels(chip, port));
    }
}

static void begin_pulse(const struct chip *chip)
{
    const uint8_t *data = chip->core.data;
    for (unsigned pin = 0; pin < REMAPPABLE_PINS; pin++) {
        if (data[RPOR0 + pin] == PULSE_FUNCTION) {
            chip->wiring.pulse(chip->wiring.user, pin,
                               (unsigned)(data[CCPR2] | data[CCPR2 + 1] << 8));
        }
    }
}

/* A timer keeps its count through a change of its settings. */
static void control_timer(struct chip *chip, unsigned address, uint8_t value)
{
    const enum chip_event timer = address == T0CON ? EVENT_TIMER_0 : EVENT_TIMER_1;
    const unsigned count = read_timer(chip, timer);
    chip->core.data[address] = value;
    set_timer(chip, timer, count, chip->core.cycle);
}

static void write_peripheral(struct chip *chip, unsigned address, uint8_t value)
{
    const uint64_t cycle = chip->core.cycle;
    const unsigned changed = chip->core.data[address] ^ value;
    chip->core.data[address] = value;
    if (address == TMR0L) {
        set_timer(chip, EVENT_TIMER_0, value, cycle + TIMER_0_WRITE_CYCLES);
    } else if (address == TMR1L) {
        set_timer(chip, EVENT_TIMER_1, (unsigned)(chip->core.data[TMR1H] << 8 | value), cycle);
    } else if (address == T4CON && (changed & TIMER_4_ON) != 0) {
        start_timer_4(chip, cycle);
    } else if (address == ADCON0 && (changed & value & CONVERTING) != 0) {
        chip->due_cycles[EVENT_CONVERSION] = cycle + CONVERSION_CYCLES;
    } else if (address == CCP2CON && changed != 0 && (value & 0x0F) == PULSE_MODE) {
        begin_pulse(chip);
    } else {
        usb_engine_follow(&chip->usb, address);
    }
}

static void write_register(void *user, unsigned address, uint8_t value)
{
    struct chip *chip = user;
    if (is_port_register(address, PORTA) || is_port_register(address, LATA)) {
        write_port(chip, LATA, address - (address < LATA ? PORTA : LATA), value);
        return;
    }
    if (is_port_register(address, TRISA)) {
        write_port(chip, TRISA, address - TRISA, value);
    } else if (address == T0CON || address == T1CON) {
        control_timer(chip, address, value);
    } else {
        write_peripheral(chip, address, value);
    }
    pic18_yield(&chip->core);
}

void chip_reset(struct chip *chip, struct usb_port *port)
{
    static const unsigned all_ones[] = {PR4, IPR1, IPR3, T0CON, PIC18_INTCON2};
    struct pic18 *core = &chip->core;
    pic18_reset(core);
    core->bus = (struct pic18_bus){read_register, write_register, chip};
    memset(core->data + TRISA, 0xFF, PORT_COUNT);
    for (size_t index = 0; index < COUNT_OF(all_ones); index++) {
        core->data[all_ones[index]] = 0xFF;
    }
    chip->usb = (struct usb_engine){.core = core, .port = port};
    memset(chip->timers, 0, sizeof chip->timers);
    for (size_t event = 0; event < EVENT_COUNT; event++) {
        chip->due_cycles[event] = NEVER;
    }
}

static void offer_interrupts(struct pic18 *core)
{
    const uint8_t *data = core->data;
    const unsigned timer_0 =
        (data[PIC18_INTCON] & TIMER_0_ALLOWED) != 0 ? data[PIC18_INTCON] & TIMER_0_FLAG : 0;
    const unsigned requests = timer_0 | (unsigned)(data[PIR1] & data[PIE1]) << 8 |
                              (unsigned)(data[PIR3] & data[PIE3]) << 16;
    const unsigned high = (unsigned)(data[PIC18_INTCON2] | data[IPR1] << 8 | data[IPR3] << 16);
    pic18_offer_interrupt(core, (requests & high) != 0, (requests & ~high) != 0);
}

void chip_run(struct chip *chip, uint64_t until_cycle)
{
    struct pic18 *core = &chip->core;
    while (core->cycle < until_cycle && core->fault == NULL) {
        uint64_t next_cycle = until_cycle;
        for (int event = 0; event < EVENT_COUNT; event++) {
            if (core->cycle >= chip->due_cycles[event]) {
                take_event(chip, event);
            }
            next_cycle =
                chip->due_cycles[event] < next_cycle ? chip->due_cycles[event] : next_cycle;
        }
        offer_interrupts(core);
        pic18_run(core, next_cycle);
    }
}
