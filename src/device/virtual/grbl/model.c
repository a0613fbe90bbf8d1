#include "device/virtual/grbl/model.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "motion/position.h"

enum {
    REPORTS_PER_OFFSET = 10,
    REPORT_DECIMALS = 3,
    USUAL_TOP_S = 1000,
    TRIPLE_CAPACITY = 3 * NUMBER_CAPACITY,
    FIRST_WORK_SYSTEM = 54
};

void grbl_model_answer(struct grbl_model *model, int error)
{
    struct virtual_device *device = &model->device;
    if (error == 0) {
        virtual_device_send(device, "ok\r\n", strlen("ok\r\n"));
        return;
    }
    device->rejected_count++;
    model->sticky_error = model->variant->has_sticky_errors ? error : 0;
    if (!model->variant->is_version_0_9) {
        virtual_device_say(device, "error:%d\r\n", error);
    } else if (error == GRBL_MODEL_LOCKED) {
        virtual_device_say(device, "error: Alarm lock\r\n");
    } else if (error == GCODE_ERROR_UNSUPPORTED) {
        virtual_device_say(device, "error: Unsupported command\r\n");
    } else {
        virtual_device_say(device, "error: Invalid gcode ID:%d\r\n", error);
    }
}

static const char *format_triple(char text[TRIPLE_CAPACITY], struct position position_mm)
{
    size_t length = number_format(text, position_mm.xy.x, REPORT_DECIMALS);
    text[length++] = ',';
    length += number_format(text + length, position_mm.xy.y, REPORT_DECIMALS);
    text[length++] = ',';
    (void)number_format(text + length, position_mm.z, REPORT_DECIMALS);
    return text;
}

static const char *state_name(const struct grbl_model *model)
{
    const bool is_moving = carriage_is_moving(&model->carriage);
    if (model->is_asleep || model->is_locked) {
        return model->is_asleep ? "Sleep" : "Alarm";
    }
    if (model->carriage.is_holding) {
        return model->variant->is_version_0_9 ? "Hold" : is_moving ? "Hold:1" : "Hold:0";
    }
    return model->is_checking ? "Check" : is_moving ? "Run" : "Idle";
}

void grbl_model_report(struct grbl_model *model)
{
    const struct carriage *carriage = &model->carriage;
    const struct position own_mm = motor_frame_position(
        &carriage->frame, motor_frame_round(&carriage->frame, carriage->position_mm));
    const struct position offset_mm = gcode_work_offset(&model->state);
    char own[TRIPLE_CAPACITY];
    char other[TRIPLE_CAPACITY];
    (void)format_triple(own, own_mm);
    if (model->variant->is_version_0_9) {
        virtual_device_say(&model->device, "<%s,MPos:%s,WPos:%s>\r\n", state_name(model), own,
                           format_triple(other, position_subtract(own_mm, offset_mm)));
        return;
    }
    const bool has_offset = model->reports_until_offset == 0;
    model->reports_until_offset =
        (has_offset ? REPORTS_PER_OFFSET : model->reports_until_offset) - 1;
    virtual_device_say(&model->device, "<%s|MPos:%s|FS:%d,0%s%s>\r\n", state_name(model), own,
                       (int)(60 * carriage->speed_mm_s), has_offset ? "|WCO:" : "",
                       has_offset ? format_triple(other, offset_mm) : "");
}

/* Its settings are those of the profile, and cannot be changed. */
static void list_settings(struct grbl_model *model)
{
    struct virtual_device *device = &model->device;
    const struct machine *machine = device->machine;
    const double rate = 60 * greater(machine->draw.speed_mm_s, machine->move.speed_mm_s);
    const double acceleration = machine->draw.acceleration_mm_s2;
    const struct {
        int number;
        double value;
    } settings[] = {
        {1, 25},
        {11, machine->junction_deviation_mm},
        {12, GRBL_MODEL_ARC_TOLERANCE_MM},
        {13, 0},
        {20, 0},
        {22, machine->homing},
        {30, machine->spindle.max_s > 0 ? machine->spindle.max_s
                                        : greater(machine->spindle.max_rpm, USUAL_TOP_S)},
        {32, machine->pen.lift == LIFT_LASER},
        {100, machine->steps_per_mm[0]},
        {101, machine->steps_per_mm[1]},
        {102, machine->steps_per_mm[2]},
        {110, rate},
        {111, rate},
        {112, 60 * machine->pen.z.speed_mm_s},
        {120, acceleration},
        {121, acceleration},
        {122, machine->pen.z.acceleration_mm_s2},
        {130, machine->travel_mm.x},
        {131, machine->travel_mm.y},
    };
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        char value[NUMBER_CAPACITY];
        (void)number_format(value, settings[index].value, REPORT_DECIMALS);
        virtual_device_say(device, "$%d=%s%s\r\n", settings[index].number, value,
                           model->variant->is_version_0_9 ? " (setting)" : "");
    }
}

int grbl_model_system_command(struct grbl_model *model, const char *line)
{
    struct virtual_device *device = &model->device;
    const bool is_old = model->variant->is_version_0_9;
    if (strcmp(line, "$G") == 0) {
        virtual_device_say(device, "[%sG%d G%u G17 G%d G%d G94 M5 M9 T0 F0 S0]\r\n",
                           is_old ? "" : "GC:", model->state.motion / 10,
                           (unsigned)(FIRST_WORK_SYSTEM + model->state.work_system),
                           model->state.inches ? 20 : 21, model->state.relative ? 91 : 90);
    } else if (strcmp(line, "$X") == 0) {
        model->is_locked = false;
    } else if (model->carriage.count > 0) {
        return GRBL_MODEL_NOT_IDLE;
    } else if (strcmp(line, "$$") == 0) {
        list_settings(model);
    } else if (strcmp(line, "$I") == 0) {
        virtual_device_say(device, "%s", model->variant->build);
    } else if (strcmp(line, "$C") == 0) {
        model->is_checking = true;
    } else if (strcmp(line, "$SLP") == 0 && !is_old) {
        model->is_asleep = true;
    } else if (line[1] != '\0') {
        return GRBL_MODEL_UNKNOWN_COMMAND;
    }
    return 0;
}
