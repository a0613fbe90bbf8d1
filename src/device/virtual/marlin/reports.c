/* What each version says about itself. */
#include "device/virtual/marlin/model.h"
#include "device/virtual/plate.h"

static struct position as_in_gcode(const struct marlin_model *model, struct position native_mm)
{
    return position_subtract(native_mm, gcode_work_offset(&model->state));
}

static void say_axes(struct marlin_model *model, const char *start, struct position values,
                     const char *end)
{
    virtual_device_say(&model->device, "%sX%.2f Y%.2f Z%.2f%s", start, values.xy.x, values.xy.y,
                       values.z, end);
}

void marlin_model_greet(struct marlin_model *model)
{
    virtual_device_say(&model->device, "start\n%sPowerUp\nMarlin %s\n",
                       model->version->is_first_series ? "echo:" : "", model->version->name);
    marlin_model_report_settings(model);
}

void marlin_model_report_firmware(struct marlin_model *model)
{
    virtual_device_say(&model->device,
                       "FIRMWARE_NAME:Marlin %s (model) PROTOCOL_VERSION:1.0 MACHINE_TYPE:3D "
                       "Printer EXTRUDER_COUNT:1\nCap:EEPROM:0\n%s",
                       model->version->name, model->version->is_first_series ? "" : "Cap:ARCS:1\n");
}

/* The counts of Marlin 2 are the planner's, so they hide what a switch has cut off. */
void marlin_model_report_position(struct marlin_model *model)
{
    const struct position at = as_in_gcode(model, model->state.position_mm);
    const struct motor_position motors = motor_frame_round(
        &model->carriage.frame,
        model->version->is_first_series ? model->carriage.position_mm : model->planned_mm);
    const char *names = model->device.machine->kinematics == KINEMATICS_COREXY ? "AB" : "XY";
    virtual_device_say(&model->device, "X:%.2f Y:%.2f Z:%.2f E:0.00 Count %c:%d %c:%d Z:%d\n",
                       at.xy.x, at.xy.y, at.z, names[0], (int)motors.steps[0], names[1],
                       (int)motors.steps[1], (int)motors.steps[2]);
}

void marlin_model_report_limits(struct marlin_model *model)
{
    const struct marlin_settings *settings = &model->settings;
    const bool is_old = model->version->is_first_series;
    if (is_old) {
        virtual_device_say(&model->device, "echo:Soft endstops: %s",
                           settings->clamps ? "On " : "Off");
    } else {
        virtual_device_say(&model->device, "  M211 %s\n",
                           settings->clamps ? "S1 ; ON" : "S0 ; OFF");
    }
    say_axes(model, is_old ? "  Min: " : "  Min:  ", as_in_gcode(model, settings->limits_mm.least),
             "");
    say_axes(model, is_old ? "  Max: " : "   Max:  ", as_in_gcode(model, settings->limits_mm.most),
             "\n");
}

void marlin_model_report_switches(struct marlin_model *model)
{
    const unsigned closed = marlin_model_closed_switches(model);
    virtual_device_say(&model->device, "Reporting endstop status\n");
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        virtual_device_say(&model->device, "%c_min: %s\n", "xyz"[axis],
                           axes_have(closed, axis) ? "TRIGGERED" : "open");
    }
    if (model->device.plate.is_there) {
        virtual_device_say(&model->device, "z_probe: %s\n",
                           plate_is_touched(&model->device, model->device.position_mm) ? "TRIGGERED"
                                                                                       : "open");
    }
}

void marlin_model_report_steps(struct marlin_model *model, const char *start)
{
    virtual_device_say(&model->device, "%s", start);
    say_axes(model, "  M92 ", model->settings.steps_per_mm, " E500.00\n");
}

void marlin_model_report_settings(struct marlin_model *model)
{
    struct virtual_device *device = &model->device;
    const struct machine *machine = device->machine;
    const struct motion_limits *z = &machine->pen.z;
    const double speed = greater(machine->draw.speed_mm_s, machine->move.speed_mm_s);
    const double rate = greater(machine->draw.acceleration_mm_s2, machine->move.acceleration_mm_s2);
    marlin_model_report_steps(model, "echo:");
    say_axes(model, "echo:  M203 ", (struct position){{speed, speed}, z->speed_mm_s}, " E25.00\n");
    say_axes(model, "echo:  M201 ", (struct position){{rate, rate}, z->acceleration_mm_s2},
             " E10000.00\n");
    virtual_device_say(device, "echo:  M204 P%.2f R%.2f T%.2f\n", rate, rate, rate);
    if (model->version->is_first_series) {
        virtual_device_say(device, "echo:  M205 Q20000 S0.00 T0.00 X10.00 Y10.00 Z0.30 E5.00\n");
    } else {
        virtual_device_say(device, "echo:  M205 B20000.00 S0.00 T0.00 J%.2f\n",
                           machine->junction_deviation_mm);
    }
    if (!model->settings.has_no_offsets) {
        say_axes(model, "echo:  M206 ", model->settings.home_offset_mm, "\n");
    }
}

void marlin_model_report_hit(struct marlin_model *model)
{
    if (model->hit_axes == 0) {
        return;
    }
    virtual_device_say(&model->device, "echo:endstops hit: ");
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (axes_have(model->hit_axes, axis)) {
            virtual_device_say(&model->device, " %c:%.2f", "XYZ"[axis],
                               *position_axis(&model->hit_mm, axis));
        }
    }
    virtual_device_say(&model->device, "\n");
    model->hit_axes = 0;
}
