#include "device/virtual/grbl/replies.h"

#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/units.h"

enum {
    MM_DECIMALS = 3,
    INCH_DECIMALS = 4
};

/* The firmwares that say more than a number. */
struct wording {
    int number;
    const char *version_0_9;
    const char *fluidnc;
};

static const struct wording errors[] = {
    {GCODE_ERROR_NO_LETTER, "Expected command letter", "Expected GCodecommand letter"},
    {GCODE_ERROR_BAD_NUMBER, "Bad number format", "Bad GCode number format"},
    {REFUSAL_UNKNOWN, "Invalid statement", "Invalid $ statement"},
    {GCODE_ERROR_NEGATIVE, "Value < 0", "Negative value"},
    {REFUSAL_DISABLED, "Setting disabled", "Setting disabled"},
    {REFUSAL_SHORT_PULSE, "Value < 3 usec", NULL},
    {REFUSAL_NOT_IDLE, "Not idle", "Command requires idle state"},
    {REFUSAL_LOCKED, "Alarm lock", "GCode cannot be executed in lock or alarm state"},
    {REFUSAL_NEEDS_HOMING_ON, "Homing not enabled", NULL},
    {GCODE_ERROR_LINE_TOO_LONG, "Line overflow", "Line too long"},
    {GCODE_ERROR_BAD_JOG, NULL, "Invalid jog command"},
    {GCODE_ERROR_UNSUPPORTED, "Unsupported command", "Unsupported GCode command"},
    {GCODE_ERROR_MODAL_CLASH, "Modal group violation", "Gcode modal group violation"},
    {GCODE_ERROR_NO_FEED, "Undefined feed rate", "Gcode undefined feed rate"},
    {GCODE_ERROR_WORD_REPEATED, NULL, "Gcode word repeated"},
    {GCODE_ERROR_NO_AXIS_WORDS, NULL, "Gcode no axis words"},
    {GCODE_ERROR_VALUE_MISSING, NULL, "Gcode value word missing"},
    {GCODE_ERROR_BAD_TARGET, NULL, "Gcode invalid target"},
    {GCODE_ERROR_RADIUS_TOO_SMALL, NULL, "Gcode arc radius error"},
    {GCODE_ERROR_NO_OFFSET_IN_PLANE, NULL, "Gcode no offsets in plane"},
    {GCODE_ERROR_UNUSED_WORD, NULL, "Gcode unused words"},
    {REFUSAL_FLUIDNC_RANGE, NULL, "Number out of range for setting"},
    {REFUSAL_READ_ONLY, NULL, "Read-only setting"},
};

static const struct wording alarms[] = {
    {ALARM_HARD_LIMIT, "Hard limit", "Hard Limit"},
    {ALARM_SOFT_LIMIT, "Soft limit", "Soft Limit"},
    {ALARM_RESET_IN_MOTION, "Abort during cycle", "Abort Cycle"},
    {ALARM_PROBE_AT_START, "Probe fail", "Probe Fail Initial"},
    {ALARM_PROBE_MISSED, "Probe fail", "Probe Fail Contact"},
    {ALARM_RESET_IN_HOMING, "Homing fail", "Homing Fail Reset"},
    {ALARM_SWITCH_STAYS_CLOSED, "Homing fail", "Homing Fail Pulloff"},
    {ALARM_NO_SWITCH, "Homing fail", "Homing Fail Approach"},
    {ALARM_FLUIDNC_UNHOMED, NULL, "Unhomed"},
};

static const char *words_for(const struct grbl_model *model, const struct wording *table,
                             size_t count, int number)
{
    for (size_t index = 0; index < count; index++) {
        if (table[index].number == number) {
            return model_is(model, FAMILY_0_9)       ? table[index].version_0_9
                   : model_is(model, FAMILY_FLUIDNC) ? table[index].fluidnc
                                                     : NULL;
        }
    }
    return NULL;
}

void model_reply_start(struct grbl_model_reply *reply, struct grbl_model *model, const char *text)
{
    reply->model = model;
    reply->length = 0;
    model_reply_add(reply, text);
}

void model_reply_add(struct grbl_model_reply *reply, const char *text)
{
    for (; *text != '\0' && reply->length < sizeof reply->text; text++) {
        reply->text[reply->length++] = *text;
    }
}

void model_reply_number(struct grbl_model_reply *reply, const char *label, double value,
                        int decimals)
{
    char text[NUMBER_CAPACITY];
    (void)number_format(text, value, decimals);
    model_reply_add(reply, label);
    model_reply_add(reply, text);
    const char *point = strchr(text, '.');
    model_reply_add(reply, point == NULL && decimals > 0 ? "." : "");
    for (int count = point != NULL ? (int)strlen(point + 1) : 0; count < decimals; count++) {
        model_reply_add(reply, "0");
    }
}

void model_reply_bits(struct grbl_model_reply *reply, const char *label, unsigned bits, int count)
{
    model_reply_add(reply, label);
    while (count-- > 0) {
        model_reply_add(reply, (bits >> count & 1U) != 0 ? "1" : "0");
    }
}

void model_reply_axes(struct grbl_model_reply *reply, const char *label, unsigned axes)
{
    static const char *const names[] = {"", "X", "Y", "XY", "Z", "XZ", "YZ", "XYZ"};
    model_reply_add(reply, label);
    model_reply_add(reply, names[axes & AXES_ALL]);
}

void model_reply_length(struct grbl_model_reply *reply, const char *label, double length_mm)
{
    if (model_is_on(reply->model, SETTING_INCHES)) {
        model_reply_number(reply, label, length_mm / MM_PER_INCH, INCH_DECIMALS);
    } else {
        model_reply_number(reply, label, length_mm, MM_DECIMALS);
    }
}

void model_reply_position(struct grbl_model_reply *reply, const char *label,
                          struct position position_mm)
{
    model_reply_length(reply, label, position_mm.xy.x);
    model_reply_length(reply, ",", position_mm.xy.y);
    model_reply_length(reply, ",", position_mm.z);
}

void model_reply_rate(struct grbl_model_reply *reply, const char *label, double rate_mm_s)
{
    const bool is_in_inches = model_is_on(reply->model, SETTING_INCHES);
    const double rate = 60 * rate_mm_s / (is_in_inches ? MM_PER_INCH : 1);
    if (model_is(reply->model, FAMILY_HAL)) {
        model_reply_number(reply, label, floor(number_round(rate, MM_DECIMALS)), 0);
    } else {
        model_reply_number(reply, label, rate, is_in_inches && model_is_avr(reply->model));
    }
    model_reply_add(reply, model_is(reply->model, FAMILY_0_9) && !is_in_inches ? "." : "");
}

void model_reply_send(struct grbl_model_reply *reply, const char *end)
{
    model_reply_add(reply, end);
    model_reply_add(reply, "\r\n");
    virtual_device_send(&reply->model->device, reply->text, reply->length);
}

void grbl_model_answer(struct grbl_model *model, int error)
{
    struct virtual_device *device = &model->device;
    model->run.sticky_error = model_is(model, FAMILY_HAL) ? error : 0;
    if (error == 0) {
        virtual_device_send(device, "ok\r\n", strlen("ok\r\n"));
        return;
    }
    device->rejected_count++;
    const char *words = words_for(model, errors, COUNT_OF(errors), error);
    if (!model_is(model, FAMILY_0_9)) {
        virtual_device_say(device, "error:%d\r\n", error);
        if (words != NULL) {
            virtual_device_say(device, "[MSG:ERR: %s]\r\n", words);
        }
    } else if (words != NULL) {
        virtual_device_say(device, "error: %s\r\n", words);
    } else {
        virtual_device_say(device, "error: Invalid gcode ID:%d\r\n", error);
    }
}

void grbl_model_tell(struct grbl_model *model, const char *message)
{
    virtual_device_say(&model->device, "[%s%s]\r\n",
                       model_is(model, FAMILY_0_9)       ? ""
                       : model_is(model, FAMILY_FLUIDNC) ? "MSG:INFO: "
                                                         : "MSG:",
                       message);
}

void grbl_model_tell_alarm(struct grbl_model *model, enum grbl_alarm alarm)
{
    const char *words = words_for(model, alarms, COUNT_OF(alarms), (int)alarm);
    if (words != NULL) {
        virtual_device_say(
            &model->device,
            model_is(model, FAMILY_0_9) ? "ALARM: %s\r\n" : "[MSG:INFO: ALARM: %s]\r\n", words);
    }
    if (!model_is(model, FAMILY_0_9)) {
        virtual_device_say(&model->device, "ALARM:%d\r\n", (int)alarm);
    }
}
