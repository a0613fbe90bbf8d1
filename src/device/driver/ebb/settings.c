#include "device/driver/ebb/settings.h"

#include "base/array.h"

/* In mode 1, sixteenth steps. Each further mode halves it. */
#define FINEST_STEPS_PER_MM 80.0

enum {
    COARSEST_MODE = 5,
    FINEST_MICROSTEPS = 16,
};

/* The vendor's values for the standard servo, and for the brushless one, which a pulse in the
 * other's range would drive against its stops. */
static const struct ebb_servo servos[] = {
    {.pin = 1,
     .channels = 8,
     .lowest = 9855,
     .highest = 27831,
     .raising_slew = 1618,
     .lowering_slew = 1079,
     .least_supply = 250},
    {.pin = 2,
     .channels = 1,
     .lowest = 5400,
     .highest = 12600,
     .raising_slew = 231,
     .lowering_slew = 154,
     .least_supply = 200},
};

bool ebb_servo_position(const struct ebb_servo *servo, double percent, uint32_t *position,
                        struct diagnostics *diagnostics)
{
    if (!(percent >= 0 && percent <= 100)) {
        return FAIL(diagnostics, "this controller takes pen heights from 0 to 100 percent, not %g",
                    percent);
    }
    *position = servo->lowest + (uint32_t)lround(percent / 100 * (servo->highest - servo->lowest));
    return true;
}

/* Other belts and pulleys give other steps per mm, and are driven at the finest steps. */
static uint32_t microstep_mode_of(const struct machine *machine)
{
    for (uint32_t mode = 1; mode <= COARSEST_MODE; mode++) {
        if (machine->steps_per_mm[0] * (1U << (mode - 1)) == FINEST_STEPS_PER_MM) {
            return mode;
        }
    }
    return 1;
}

bool ebb_settings_of(const struct machine *machine, struct ebb_settings *settings,
                     struct diagnostics *diagnostics)
{
    *settings = (struct ebb_settings){.microstep_mode = microstep_mode_of(machine)};
    settings->microsteps = FINEST_MICROSTEPS >> (settings->microstep_mode - 1);
    for (size_t index = 0; index < COUNT_OF(servos); index++) {
        if (servos[index].pin == machine->pen.servo) {
            settings->servo = &servos[index];
        }
    }
    if (machine->pen.lift != LIFT_SERVO || settings->servo == NULL) {
        return FAIL(diagnostics, "an EBB lifts its pen by a servo: give the profile \"pen: {lift: "
                                 "servo, servo: 1}\", or \"servo: 2\" for a brushless one");
    }
    /* The switch takes the standard servo's pin. */
    if (machine->homing &&
        (settings->servo->pin == 1 || machine->kinematics != KINEMATICS_COREXY)) {
        return FAIL(diagnostics, "an EBB is parked by hand, unless it drives a NextDraw; give the "
                                 "profile \"homing: false\"");
    }
    uint32_t position = 0;
    return ebb_servo_position(settings->servo, machine->pen.up, &settings->up_position,
                              diagnostics) &&
           ebb_servo_position(settings->servo, machine->pen.down, &position, diagnostics);
}
