#include "device/virtual/grbl/settings.h"

#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "device/virtual/grbl/replies.h"

#define USUAL_MOST_S 1000.0
#define USUAL_Z_TRAVEL_MM 200.0
#define SET_UP_LOCATE_MM_MIN 200.0
#define SET_UP_SEEK_MM_MIN 3000.0
#define SHORTEST_PULSE_US 3.0
#define SHORTEST_HAL_PULSE_US 2.0
#define ANY 1e9

enum {
    BITS_PER_BYTE = 8,
    BYTE_VALUES = 256
};

struct setting {
    int number;
    int decimals;
    double factory;
    double most;
    const char *label; /* on GRBL 0.9, which has none of those without one */
};

static const struct setting avr_settings[] = {
    {0, 0, 10, 255, "step pulse, usec"},
    {1, 0, 25, 255, "step idle delay, msec"},
    {2, 0, 0, 255, "step port invert mask:"},
    {3, 0, 0, 255, "dir port invert mask:"},
    {4, 0, 0, 1, "step enable invert, bool"},
    {5, 0, 0, 1, "limit pins invert, bool"},
    {6, 0, 0, 1, "probe pin invert, bool"},
    {10, 0, 1, 255, "status report mask:"},
    {11, 3, 0.01, ANY, "junction deviation, mm"},
    {12, 3, 0.002, ANY, "arc tolerance, mm"},
    {13, 0, 0, 1, "report inches, bool"},
    {20, 0, 0, 1, "soft limits, bool"},
    {21, 0, 0, 1, "hard limits, bool"},
    {22, 0, 0, 1, "homing cycle, bool"},
    {23, 0, 0, 255, "homing dir invert mask:"},
    {24, 3, 25, ANY, "homing feed, mm/min"},
    {25, 3, 500, ANY, "homing seek, mm/min"},
    {26, 0, 250, 255, "homing debounce, msec"},
    {27, 3, 1, ANY, "homing pull-off, mm"},
    {30, 0, 1000, ANY, NULL},
    {31, 0, 0, ANY, NULL},
    {32, 0, 0, 1, NULL},
    {100, 3, 250, ANY, "x, step/mm"},
    {101, 3, 250, ANY, "y, step/mm"},
    {102, 3, 250, ANY, "z, step/mm"},
    {110, 3, 500, ANY, "x max rate, mm/min"},
    {111, 3, 500, ANY, "y max rate, mm/min"},
    {112, 3, 500, ANY, "z max rate, mm/min"},
    {120, 3, 10, ANY, "x accel, mm/sec^2"},
    {121, 3, 10, ANY, "y accel, mm/sec^2"},
    {122, 3, 10, ANY, "z accel, mm/sec^2"},
    {130, 3, 200, ANY, "x max travel, mm"},
    {131, 3, 200, ANY, "y max travel, mm"},
    {132, 3, 200, ANY, "z max travel, mm"},
};

/* The real one lists some forty more, none of which concerns a plot. */
static const struct setting hal_settings[] = {
    {0, 1, 5, ANY, NULL},     {1, 0, 25, 65535, NULL},   {2, 0, 0, 7, NULL},
    {3, 0, 0, 7, NULL},       {4, 0, 7, 7, NULL},        {5, 0, 0, 7, NULL},
    {6, 0, 0, 1, NULL},       {9, 0, 1, 7, NULL},        {10, 0, 511, 16383, NULL},
    {11, 3, 0.01, ANY, NULL}, {12, 3, 0.002, ANY, NULL}, {13, 0, 0, 1, NULL},
    {20, 0, 0, 1, NULL},      {21, 0, 0, 7, NULL},       {22, 0, 0, 2047, NULL},
    {23, 0, 0, 7, NULL},      {24, 1, 25, ANY, NULL},    {25, 1, 500, ANY, NULL},
    {26, 0, 250, 999, NULL},  {27, 3, 1, ANY, NULL},     {30, 3, 1000, ANY, NULL},
    {31, 3, 0, ANY, NULL},    {32, 0, 0, 2, NULL},       {62, 0, 0, 1, NULL},
    {100, 5, 250, ANY, NULL}, {101, 5, 250, ANY, NULL},  {102, 5, 250, ANY, NULL},
    {110, 3, 500, ANY, NULL}, {111, 3, 500, ANY, NULL},  {112, 3, 500, ANY, NULL},
    {120, 3, 10, ANY, NULL},  {121, 3, 10, ANY, NULL},   {122, 3, 10, ANY, NULL},
    {130, 3, 200, ANY, NULL}, {131, 3, 200, ANY, NULL},  {132, 3, 200, ANY, NULL},
    {384, 0, 0, 1, NULL},     {398, 0, 100, ANY, NULL},  {676, 0, 15, 15, NULL},
};

/* Its configuration file holds what GRBL 1.1 has numbers for, and $$ shows this much of it. */
static const int fluidnc_numbers[] = {13,  20,  21,  22,  23,  30,  32,  100, 101, 102,
                                      110, 111, 112, 120, 121, 122, 130, 131, 132, 10};

static const struct setting *table_of(const struct grbl_model *model, size_t *count)
{
    *count = model_is(model, FAMILY_HAL) ? COUNT_OF(hal_settings) : COUNT_OF(avr_settings);
    return model_is(model, FAMILY_HAL) ? hal_settings : avr_settings;
}

static const struct setting *find_setting(const struct grbl_model *model, double number)
{
    size_t count = 0;
    const struct setting *table = table_of(model, &count);
    for (size_t index = 0; index < count; index++) {
        if (table[index].number == number) {
            return model_is(model, FAMILY_0_9) && table[index].label == NULL ? NULL : &table[index];
        }
    }
    return NULL;
}

static void store(struct grbl_model *model, int number, double value)
{
    model->settings[number] = model->memory.settings[number] = value;
}

void grbl_model_restore_settings(struct grbl_model *model)
{
    size_t count = 0;
    const struct setting *table = table_of(model, &count);
    for (size_t index = 0; index < count; index++) {
        store(model, table[index].number, table[index].factory);
    }
    if (model_is(model, FAMILY_0_9)) {
        store(model, SETTING_REPORT, 3);
    } else if (model_is(model, FAMILY_FLUIDNC)) {
        store(model, SETTING_IDLE_MS, IDLE_NEVER);
        store(model, SETTING_MUST_HOME, 1);
    }
}

void grbl_model_servo_range(const struct machine *machine, double *least_s, double *most_s)
{
    const struct pen_lift *pen = &machine->pen;
    const double span = fabs(pen->up - pen->down);
    *least_s = floor(greater(lesser(pen->up, pen->down) - span, 0));
    *most_s = machine->spindle.max_s > 0 ? machine->spindle.max_s
                                         : ceil(greater(pen->up, pen->down) + span);
}

static void suit_spindle(struct grbl_model *model)
{
    const struct machine *machine = model->device.machine;
    double least_s = 0;
    double most_s = machine->spindle.max_s > 0 ? machine->spindle.max_s
                                               : greater(machine->spindle.max_rpm, USUAL_MOST_S);
    if (machine->pen.lift == LIFT_SERVO) {
        grbl_model_servo_range(machine, &least_s, &most_s);
    }
    store(model, SETTING_LEAST_S, least_s);
    store(model, SETTING_MOST_S, most_s);
    store(model, SETTING_LASER, machine->pen.lift == LIFT_LASER && !model_is(model, FAMILY_0_9));
}

/* It homes towards the switches that it has, and G54 then makes work coordinates true. */
static void suit_switches(struct grbl_model *model)
{
    struct reach switches_mm = grbl_model_switches_mm(model);
    const double pull_off_mm = model->settings[SETTING_PULL_OFF_MM];
    struct position rest_mm = {{0, 0}, 0};
    unsigned downward_axes = 0;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double low_mm = *position_axis(&switches_mm.least, axis);
        const bool is_low = isfinite(low_mm);
        downward_axes |= (unsigned)is_low << axis;
        *position_axis(&rest_mm, axis) =
            is_low ? low_mm + pull_off_mm : *position_axis(&switches_mm.most, axis) - pull_off_mm;
    }
    store(model, SETTING_HOMING, HOMING_IS_ON);
    store(model, SETTING_HOMES_DOWNWARD, downward_axes);
    store(model, SETTING_LOCATE_MM_MIN, SET_UP_LOCATE_MM_MIN);
    store(model, SETTING_SEEK_MM_MIN, SET_UP_SEEK_MM_MIN);
    store(model, SETTING_TRAVEL_MM, model->device.machine->travel_mm.x + 2 * pull_off_mm);
    store(model, SETTING_TRAVEL_MM + 1, model->device.machine->travel_mm.y + 2 * pull_off_mm);
    model->memory.work_offsets_mm[0] =
        position_merge((struct position){{0, 0}, 0}, grbl_model_homing_axes(model),
                       position_subtract(grbl_model_home_mm(model), rest_mm));
}

void grbl_model_suit_machine(struct grbl_model *model)
{
    const struct machine *machine = model->device.machine;
    const struct motion_limits xy = {greater(machine->draw.speed_mm_s, machine->move.speed_mm_s),
                                     machine->draw.acceleration_mm_s2, 0};
    const double travel_mm[] = {machine->travel_mm.x, machine->travel_mm.y,
                                machine->travel_z_mm > 0 ? machine->travel_z_mm
                                                         : USUAL_Z_TRAVEL_MM};
    grbl_model_restore_settings(model);
    store(model, SETTING_JUNCTION_MM, machine->junction_deviation_mm);
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const struct motion_limits *limits =
            axis == 2 && machine->pen.z.speed_mm_s > 0 ? &machine->pen.z : &xy;
        store(model, SETTING_STEPS_PER_MM + axis, machine->steps_per_mm[axis]);
        store(model, SETTING_TOP_MM_MIN + axis, 60 * limits->speed_mm_s);
        store(model, SETTING_ACCELERATION_MM_S2 + axis, limits->acceleration_mm_s2);
        store(model, SETTING_TRAVEL_MM + axis, travel_mm[axis]);
    }
    suit_spindle(model);
    if (machine->homing) {
        suit_switches(model);
    }
}

/* GRBL keeps a whole number in a byte, and a flag in a bit, whatever it is given. */
static double as_kept(const struct grbl_model *model, const struct setting *setting, double value)
{
    if (setting->most == ANY) {
        return lesser(value, ANY);
    }
    value = model_is(model, FAMILY_HAL) ? floor(value) : fmod(floor(value), BYTE_VALUES);
    return lesser(value, setting->most);
}

static int check_value(const struct grbl_model *model, const struct setting *setting, double value)
{
    if (value < 0) {
        return GCODE_ERROR_NEGATIVE;
    }
    if (model_is(model, FAMILY_HAL)) {
        const double least = setting->number == SETTING_PULSE_US ? SHORTEST_HAL_PULSE_US : 0;
        if (value < least || value > setting->most) {
            return REFUSAL_HAL_RANGE;
        }
    } else if (setting->number == SETTING_PULSE_US && value < SHORTEST_PULSE_US) {
        return REFUSAL_SHORT_PULSE;
    }
    const bool lacks_homing = setting->number == SETTING_SOFT_LIMITS && value >= 1 &&
                              !model_has(model, SETTING_HOMING, HOMING_IS_ON);
    return lacks_homing && !model_is(model, FAMILY_FLUIDNC) ? REFUSAL_NEEDS_HOMING_ON : 0;
}

int grbl_model_write_setting(struct grbl_model *model, double number, double value)
{
    const struct setting *setting = find_setting(model, number);
    if (setting == NULL) {
        return model_is(model, FAMILY_HAL) ? REFUSAL_HAL_NO_SETTING : REFUSAL_UNKNOWN;
    }
    const int error = check_value(model, setting, value);
    if (error != 0) {
        return error;
    }
    store(model, setting->number, as_kept(model, setting, value));
    if (setting->number == SETTING_HOMING && !model_has(model, SETTING_HOMING, HOMING_IS_ON)) {
        store(model, SETTING_HOMING, 0);
        store(model, SETTING_SOFT_LIMITS, 0);
    } else if (setting->number == SETTING_INCHES) {
        model->run.reports_until_offset = 0;
    }
    model->closed_switches = grbl_model_closed_switches(model);
    return 0;
}

int grbl_model_write_setting_line(struct grbl_model *model, const char *line)
{
    double number = 0;
    double value = 0;
    const char *rest = number_parse(line + 1, &number);
    if (rest == NULL) {
        return model_is_avr(model) ? GCODE_ERROR_BAD_NUMBER : REFUSAL_UNKNOWN;
    }
    if (*rest != '=') {
        return REFUSAL_UNKNOWN;
    }
    rest = number_parse(rest + 1, &value);
    if (rest == NULL) {
        return GCODE_ERROR_BAD_NUMBER;
    }
    return *rest == '\0' ? grbl_model_write_setting(model, number, value) : REFUSAL_UNKNOWN;
}

bool grbl_model_lists_setting(const struct grbl_model *model, double number)
{
    if (!model_is(model, FAMILY_FLUIDNC)) {
        return find_setting(model, number) != NULL;
    }
    for (size_t index = 0; index < COUNT_OF(fluidnc_numbers); index++) {
        if (fluidnc_numbers[index] == number) {
            return true;
        }
    }
    return false;
}

void grbl_model_show_setting(struct grbl_model *model, int number)
{
    const struct setting *setting = find_setting(model, number);
    if (setting == NULL) {
        return;
    }
    const bool is_void = model_is(model, FAMILY_FLUIDNC) && number == SETTING_HOMES_DOWNWARD &&
                         !model_is_on(model, SETTING_HOMING);
    struct grbl_model_reply reply;
    model_reply_start(&reply, model, "");
    model_reply_number(&reply, "$", number, 0);
    model_reply_number(&reply, "=", is_void ? 0 : model->settings[number], setting->decimals);
    if (model_is(model, FAMILY_0_9)) {
        const bool is_mask = strchr(setting->label, ':') != NULL;
        model_reply_add(&reply, " (");
        model_reply_bits(&reply, setting->label, is_mask ? (unsigned)model->settings[number] : 0,
                         is_mask ? BITS_PER_BYTE : 0);
        model_reply_add(&reply, ")");
    }
    model_reply_send(&reply, "");
}

void grbl_model_list_settings(struct grbl_model *model)
{
    size_t count = 0;
    const struct setting *table = table_of(model, &count);
    const bool is_fluidnc = model_is(model, FAMILY_FLUIDNC);
    for (size_t index = 0; index < (is_fluidnc ? COUNT_OF(fluidnc_numbers) : count); index++) {
        grbl_model_show_setting(model, is_fluidnc ? fluidnc_numbers[index] : table[index].number);
    }
}
