#include "device/virtual/marlin/settings.h"

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"

#define USUAL_IDLE_S 120.0
#define USUAL_BACKOFF_MM 1.0
/* A profile does not say how far Z goes, and a job may cut below zero. */
#define Z_ROOM_MM 250.0
#define LARGEST_VALUE 1e5

struct marlin_settings marlin_settings_for(const struct machine *machine)
{
    const double *steps_per_mm = machine->steps_per_mm;
    const struct pen_lift *pen = &machine->pen;
    const double z_mm = Z_ROOM_MM + (pen->lift == LIFT_Z ? fabs(pen->up) + fabs(pen->down) : 0);
    return (struct marlin_settings){
        .is_set = true,
        .steps_per_mm = {{steps_per_mm[0], steps_per_mm[1]}, steps_per_mm[2]},
        .idle_s = USUAL_IDLE_S,
        .clamps = true,
        .limits_mm = {{{0, 0}, -z_mm}, {machine->travel_mm, z_mm}},
        .backoff_mm = USUAL_BACKOFF_MM};
}

bool marlin_command_is(const char *command, const char *code)
{
    return text_starts_with(command, code) && strspn(command + strlen(code), "0123456789.") == 0;
}

unsigned marlin_command_axes(const char *command)
{
    return (strchr(command, 'X') != NULL ? AXES_X : 0U) |
           (strchr(command, 'Y') != NULL ? AXES_Y : 0U) |
           (strchr(command, 'Z') != NULL ? AXES_Z : 0U);
}

static bool read_number(const char *text, double least, double *value)
{
    double read = 0;
    if (number_parse(text + strspn(text, " "), &read) == NULL || read < least ||
        read > LARGEST_VALUE) {
        return false;
    }
    *value = read;
    return true;
}

static bool read_word(const char *command, char letter, double least, double *value)
{
    const char *word = strchr(command, letter);
    return word != NULL && read_number(word + 1, least, value);
}

static bool read_axes(const char *command, double least, struct position *values)
{
    bool has_any = false;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        has_any |= read_word(command, "XYZ"[axis], least, position_axis(values, axis));
    }
    return has_any;
}

bool marlin_settings_run(struct marlin_settings *settings, const char *command)
{
    double value = 0;
    if (marlin_command_is(command, "M92")) {
        return read_axes(command, 1, &settings->steps_per_mm);
    }
    if (marlin_command_is(command, "M206")) {
        return read_axes(command, -LARGEST_VALUE, &settings->home_offset_mm);
    }
    if (marlin_command_is(command, "M84") || marlin_command_is(command, "M18")) {
        return read_word(command, 'S', 0, &settings->idle_s);
    }
    if (marlin_command_is(command, "M211") && read_word(command, 'S', 0, &value)) {
        settings->clamps = value != 0;
        return true;
    }
    if (marlin_command_is(command, "M120") || marlin_command_is(command, "M121")) {
        settings->heeds_switches = marlin_command_is(command, "M120");
        return true;
    }
    return false;
}

bool marlin_settings_define(struct marlin_settings *settings, const char *option)
{
    struct reach *limits_mm = &settings->limits_mm;
    const struct {
        const char *name;
        bool *flag;
        double *value;
    } options[] = {
        {"NO_MOTION_BEFORE_HOMING", .flag = &settings->needs_homing},
        {"ENDSTOPS_ALWAYS_ON_DEFAULT", .flag = &settings->heeds_switches},
        {"NO_WORKSPACE_OFFSETS", .flag = &settings->has_no_offsets},
        {"INCH_MODE_SUPPORT", .flag = &settings->has_inches},
        {"HOMING_BACKOFF_POST_MM", .value = &settings->backoff_mm},
        {"X_MIN_POS", .value = &limits_mm->least.xy.x},
        {"Y_MIN_POS", .value = &limits_mm->least.xy.y},
        {"Z_MIN_POS", .value = &limits_mm->least.z},
        {"X_MAX_POS", .value = &limits_mm->most.xy.x},
        {"Y_MAX_POS", .value = &limits_mm->most.xy.y},
        {"Z_MAX_POS", .value = &limits_mm->most.z},
    };
    option += text_starts_with(option, "#define ") ? strlen("#define ") : 0;
    for (size_t index = 0; index < COUNT_OF(options); index++) {
        if (options[index].flag != NULL && strcmp(option, options[index].name) == 0) {
            *options[index].flag = true;
            return true;
        }
        if (options[index].value != NULL && text_starts_with(option, options[index].name)) {
            return read_number(option + strlen(options[index].name), -LARGEST_VALUE,
                               options[index].value);
        }
    }
    return false;
}
