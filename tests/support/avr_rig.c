#include "support/avr_rig.h"

#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <sys/wait.h>
#include <unistd.h>

#include "device/virtual/emulator.h"
#include "device/virtual/plate.h"
#include "support/scratch.h"
#include "support/test.h"

#define CLOCK_HZ 16e6

enum {
    FIRST_STEP_PIN = 2, /* of port D */
    FIRST_DIRECTION_PIN = 5,
    ENABLE_PIN = 0, /* of port B */
    SERVO_PIN = 3,
    LIMIT_PINS = 0x16,
    BUTTON_PINS = 0x3F, /* of port C: A0 to A5 */
    PROBE_PIN = 5,
    TCCR0B = 0x45,
    TCNT0 = 0x46,
    CLOCK_SELECT_BITS = 0x07,
    OCR1A_LOW = 0x88,
    EXEC_FAILED = 127
};

/* The library has no way to free all that it allocates. */
const char *__lsan_default_suppressions(void); /* NOLINT(bugprone-reserved-identifier) */
const char *__lsan_default_suppressions(void)  /* NOLINT(bugprone-reserved-identifier) */
{
    return "leak:libsimavr\n";
}

static double rig_time_s(const struct avr_rig *rig)
{
    return rig->boot_time_s + (double)rig->avr->cycle / CLOCK_HZ;
}

static avr_irq_t *pin_of(const struct avr_rig *rig, char port, int pin)
{
    return avr_io_getirq(rig->avr, AVR_IOCTL_IOPORT_GETIRQ(port), pin);
}

/* The plate pulls the pin to ground, also when the firmware next writes to that port. */
static void follow_plate(struct avr_rig *rig)
{
    const bool is_closed = plate_is_touched(&rig->device, rig->device.position_mm);
    if (is_closed != rig->is_probe_closed) {
        avr_ioport_external_t pull = {.name = 'C', .mask = BUTTON_PINS, .value = BUTTON_PINS};
        if (is_closed) {
            pull.value = BUTTON_PINS & ~(1U << PROBE_PIN);
        }
        (void)avr_ioctl(rig->avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('C'), &pull);
        avr_raise_irq(pin_of(rig, 'C', PROBE_PIN), !is_closed);
        rig->is_probe_closed = is_closed;
    }
}

static void on_step_pin(avr_irq_t *irq, uint32_t level, void *user)
{
    struct avr_rig *rig = user;
    const int motor = (int)irq->irq - FIRST_STEP_PIN;
    const double now_s = rig_time_s(rig);
    const double held_s = now_s - rig->step_edge_s[motor];
    if ((level & 1) == (irq->value & 1)) {
        return;
    }
    rig->step_edge_s[motor] = now_s;
    if ((level & 1) == 0) {
        rig->shortest_pulse_s = lesser(rig->shortest_pulse_s, held_s);
        return;
    }
    rig->shortest_gap_s = lesser(rig->shortest_gap_s, held_s);
    rig->shortest_setup_s = lesser(rig->shortest_setup_s, now_s - rig->direction_edge_s[motor]);
    rig->steps.steps[motor] += rig->is_backwards[motor] ? -1 : 1;
    rig->pulse_counts[motor]++;
    rig->device.now_s = now_s;
    carriage_move_to(&rig->carriage, motor_frame_position(&rig->carriage.frame, rig->steps));
    follow_plate(rig);
    if (rig->sink.step != NULL) {
        rig->sink.step(motor, rig->is_backwards[motor], now_s, rig->sink.user);
    }
}

static void on_direction_pin(avr_irq_t *irq, uint32_t level, void *user)
{
    struct avr_rig *rig = user;
    const int motor = (int)irq->irq - FIRST_DIRECTION_PIN;
    if (rig->is_backwards[motor] != ((level & 1) != 0)) {
        rig->is_backwards[motor] = (level & 1) != 0;
        rig->direction_edge_s[motor] = rig_time_s(rig);
    }
}

static void on_other_pin(avr_irq_t *irq, uint32_t level, void *user)
{
    struct avr_rig *rig = user;
    if (irq->irq == ENABLE_PIN) {
        rig->is_enabled = (level & 1) == 0;
    } else if ((level & 1) > (irq->value & 1)) {
        rig->servo_edge_s = rig_time_s(rig);
    } else if ((level & 1) < (irq->value & 1)) {
        rig->servo_pulse_s = rig_time_s(rig) - rig->servo_edge_s;
    }
}

/* The simulated timer 0 forgets a count that was written while it stood still, which is how GRBL
 * times its step pulses. They would last 128 us, and run into each other. The library has already
 * dealt with the write when this is called. */
static void on_timer_0(avr_t *avr, avr_io_addr_t address, uint8_t value, void *user)
{
    struct avr_rig *rig = user;
    const bool was_running = rig->is_timer_running;
    if (address == TCNT0) {
        rig->preset_count = was_running ? 0 : value;
        return;
    }
    rig->is_timer_running = (value & CLOCK_SELECT_BITS) != 0;
    if (rig->is_timer_running && !was_running && rig->preset_count != 0) {
        const int index = AVR_DATA_TO_IO(TCNT0);
        avr->io[index].w.c(avr, TCNT0, rig->preset_count, avr->io[index].w.param);
    }
}

static void on_output(avr_irq_t *irq, uint32_t value, void *user)
{
    (void)irq;
    const uint8_t byte = (uint8_t)value;
    virtual_device_send(user, &byte, 1);
}

static void hold_high(struct avr_rig *rig, char port, unsigned pins)
{
    avr_ioport_external_t pull = {.name = (unsigned char)port, .mask = pins, .value = pins};
    (void)avr_ioctl(rig->avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), &pull);
    for (int pin = 0; pin < 8; pin++) {
        if ((pins >> pin & 1) != 0) {
            avr_raise_irq(pin_of(rig, port, pin), 0);
            avr_raise_irq(pin_of(rig, port, pin), 1);
        }
    }
}

/* The simulated timer 1 does not start while its compare value is zero. */
static void power_on(struct virtual_device *device)
{
    struct avr_rig *rig = (struct avr_rig *)device;
    if (rig->avr == NULL) {
        carriage_power_on(&rig->carriage, device);
        return;
    }
    avr_reset(rig->avr);
    rig->is_timer_running = rig->is_probe_closed = false;
    rig->boot_time_s =
        greater(device->now_s, device->awake_at_s) - (double)rig->avr->cycle / CLOCK_HZ;
    rig->avr->data[OCR1A_LOW] = UINT8_MAX;
    hold_high(rig, 'C', BUTTON_PINS);
    hold_high(rig, 'B', LIMIT_PINS);
    uint32_t flags = 0;
    (void)avr_ioctl(rig->avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct avr_rig *rig = (struct avr_rig *)device;
    if (rig->disturb == NULL || rig->disturb(&byte, rig->disturb_user)) {
        avr_raise_irq(avr_io_getirq(rig->avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), byte);
    }
}

static void run_cycles(struct virtual_device *device, double until_s)
{
    struct avr_rig *rig = (struct avr_rig *)device;
    const size_t output_count = device->output_count;
    const avr_cycle_count_t last_cycle =
        (avr_cycle_count_t)((until_s - rig->boot_time_s) * CLOCK_HZ);
    follow_plate(rig);
    while (rig->avr->cycle <= last_cycle && device->output_count == output_count) {
        const int state = avr_run(rig->avr);
        if (state == cpu_Crashed || state == cpu_Done) {
            fail_msg("the firmware has stopped at address %#x", (unsigned)rig->avr->pc);
        }
    }
    device->now_s = greater(device->now_s, rig_time_s(rig));
}

static void trip_limit_switch(struct virtual_device *device)
{
    avr_raise_irq(pin_of((struct avr_rig *)device, 'B', 1), 0);
}

/* The pins' count goes on from where it was, so only the pen's idea of the paper moves. */
static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    carriage_move_by_hand(&((struct avr_rig *)device)->carriage, to_mm);
}

static void release(struct virtual_device *device)
{
    avr_terminate(((struct avr_rig *)device)->avr);
}

static void skip_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    (void)avr;
    (void)cycles;
}

static void log_nothing(avr_t *avr, int level, const char *format, va_list arguments)
{
    (void)avr;
    (void)level;
    (void)format;
    (void)arguments;
}

static const struct virtual_type rig_type = {
    .name = "simavr",
    .size = sizeof(struct avr_rig),
    .power_on = power_on,
    .receive = receive,
    .run = run_cycles,
    .alarm = trip_limit_switch,
    .move_by_hand = move_by_hand,
    .release = release,
};

struct avr_rig *avr_rig_create(const char *elf_path, const struct machine *machine)
{
    struct diagnostics diagnostics = {0};
    struct avr_rig *rig = (struct avr_rig *)virtual_device_create(&rig_type, machine, &diagnostics);
    elf_firmware_t firmware = {0};
    assert_non_null(rig);
    avr_global_logger_set(log_nothing);
    assert_int_equal(elf_read_firmware(elf_path, &firmware), 0);
    rig->avr = avr_make_mcu_by_name("atmega328p");
    assert_non_null(rig->avr);
    assert_int_equal(avr_init(rig->avr), 0);
    firmware.frequency = (uint32_t)CLOCK_HZ;
    avr_load_firmware(rig->avr, &firmware);
    rig->avr->sleep = skip_sleep;
    rig->shortest_pulse_s = rig->shortest_gap_s = rig->shortest_setup_s = HUGE_VAL;
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        avr_irq_register_notify(pin_of(rig, 'D', FIRST_STEP_PIN + motor), on_step_pin, rig);
        avr_irq_register_notify(pin_of(rig, 'D', FIRST_DIRECTION_PIN + motor), on_direction_pin,
                                rig);
    }
    avr_irq_register_notify(pin_of(rig, 'B', ENABLE_PIN), on_other_pin, rig);
    avr_irq_register_notify(pin_of(rig, 'B', SERVO_PIN), on_other_pin, rig);
    avr_irq_register_notify(avr_io_getirq(rig->avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                            on_output, rig);
    avr_register_io_write(rig->avr, TCNT0, on_timer_0, rig);
    avr_register_io_write(rig->avr, TCCR0B, on_timer_0, rig);
    power_on(&rig->device);
    return rig;
}

int avr_rig_run_command(struct avr_rig *rig, const char *command)
{
    struct diagnostics diagnostics = {0};
    struct emulator emulator;
    (void)scratch_enter();
    assert_true(emulator_open_terminal(&emulator, &rig->device, 1, &diagnostics));
    const char *script = scratch_format("PORT=%s\n%s", emulator.port, command);
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        emulator_close(&emulator);
        execl("/bin/sh", "sh", "-c", script, (char *)NULL);
        _exit(EXEC_FAILED);
    }
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        assert_true(emulator_serve(&emulator, &diagnostics));
    }
    emulator_close(&emulator);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
