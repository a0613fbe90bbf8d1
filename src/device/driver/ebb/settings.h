/* What a profile means to an EBB: its microstep mode and its pen servo. */
#ifndef DEVICE_DRIVER_EBB_SETTINGS_H
#define DEVICE_DRIVER_EBB_SETTINGS_H

#include "base/diagnostics.h"
#include "model/machine.h"

/* Positions are pulse widths in twelfths of a microsecond. */
struct ebb_servo {
    uint32_t pin;
    uint32_t channels; /* of 3 ms each, which make up one period */
    uint32_t lowest;
    uint32_t highest;
    uint32_t raising_slew; /* per period */
    uint32_t lowering_slew;
    uint32_t least_supply; /* the reading of QC that the vendor asks of machines with this servo */
};

struct ebb_settings {
    uint32_t microstep_mode; /* for EM */
    uint32_t microsteps;     /* to a full step, in that mode */
    const struct ebb_servo *servo;
    uint32_t up_position;
};

/* False, with the reason, for a machine that an EBB cannot be. */
bool ebb_settings_of(const struct machine *machine, struct ebb_settings *settings,
                     struct diagnostics *diagnostics);

/* The pulse for a pen height in percent. A height beyond the servo's range is an error. */
bool ebb_servo_position(const struct ebb_servo *servo, double percent, uint32_t *position,
                        struct diagnostics *diagnostics);

#endif
