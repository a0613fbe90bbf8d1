/* Runs a released image of the EBB's firmware, wired as an AxiDraw or a NextDraw. The rig is a
 * virtual device: give `&rig->device` to cable_link_open or a bench for simulated time. The program
 * serve_ebb runs it in real time. */
#ifndef SUPPORT_EBB_RIG_H
#define SUPPORT_EBB_RIG_H

#include "device/virtual/ebb/mechanics.h"
#include "support/pic18/chip.h"

/* The environment variable that names the image. */
#define EBB_IMAGE_VARIABLE "INKSTEP_EBB_HEX"

struct ebb_rig {
    struct virtual_device device;
    struct usb_port usb; /* its timing may be set, and outlasts a restart */
    uint16_t supply;     /* as QC reads it, while the device has one */
    /* If set, it is called after each tick of the firmware that has moved a motor. */
    void (*watch)(const struct ebb_rig *rig, void *user);
    void *watch_user;

    /* What the pins have done. A high direction pin is backwards. */
    int32_t steps[EBB_AXES];  /* of motors that were on and had a supply */
    double step_s;            /* the time of the last one */
    unsigned servo_width;     /* of the last pulse on any pin, in twelfths of a microsecond */
    uint64_t red_light_count; /* after CU,3,1 it comes on whenever the FIFO runs dry */

    struct chip chip; /* if its core has a fault, the device is unplugged */

    /* Private. */
    struct ebb_mechanics mechanics;
    double boot_time_s; /* the device's time at cycle 0 */
    uint64_t serve_cycle;
    int pulses[EBB_AXES]; /* that have begun */
};

/* Returns NULL on failure. The machine must outlive the rig. Free it with virtual_device_free. */
struct ebb_rig *ebb_rig_create(const char *hex_path, const struct machine *machine,
                               struct diagnostics *diagnostics);

#endif
