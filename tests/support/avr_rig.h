/* Runs any ATmega328P image under libsimavr, wired as an Arduino Uno with a CNC shield. The rig is
 * a virtual device: give `&rig->device` to cable_link_open or a bench for simulated time, or to
 * avr_rig_run_command for a pseudo-terminal. The device's plate is wired to A5. A program that uses
 * it links with -lsimavr. */
#ifndef SUPPORT_AVR_RIG_H
#define SUPPORT_AVR_RIG_H

#include "device/virtual/carriage.h"

/* `step` gets each rising edge of a step pin. Edges of one port write have the same time. */
struct step_pin_sink {
    void (*step)(int motor, bool is_backwards, double time_s, void *user);
    void *user;
};

struct avr_rig {
    struct virtual_device device;
    struct step_pin_sink sink;
    /* If set, it may change each byte from the host, or drop it by returning false. */
    bool (*disturb)(uint8_t *byte, void *user);
    void *disturb_user;

    /* What the pins have done. A high direction pin is backwards. */
    struct motor_position steps;
    uint64_t pulse_counts[MOTOR_COUNT];
    double shortest_pulse_s;
    double shortest_gap_s;   /* between two pulses of one motor */
    double shortest_setup_s; /* from a change of direction to the next pulse */
    double servo_pulse_s;    /* the last whole one on D11 */
    bool is_enabled;         /* D8 is low */

    /* Private. */
    struct avr_t *avr;
    struct carriage carriage;
    double boot_time_s; /* the device's time at cycle 0 */
    double step_edge_s[MOTOR_COUNT];
    double direction_edge_s[MOTOR_COUNT];
    bool is_backwards[MOTOR_COUNT];
    double servo_edge_s;
    bool is_timer_running;
    uint8_t preset_count;
    bool is_probe_closed;
};

/* The machine must outlive the rig. Free it with virtual_device_free. */
struct avr_rig *avr_rig_create(const char *elf_path, const struct machine *machine);

/* Serves the rig on a pseudo-terminal, named by $PORT, while a shell command runs in the scratch
 * folder. The simulation goes as fast as it can, up to real time. Returns the exit status. */
int avr_rig_run_command(struct avr_rig *rig, const char *command);

#endif
