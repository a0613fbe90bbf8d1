#include "device/driver/marlin/replies.h"

#include <stdio.h>

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"

bool marlin_read_value(const char *line, const char *label, double *value)
{
    const char *found = strstr(line, label);
    double read = 0;
    if (found == NULL) {
        return false;
    }
    found += strlen(label);
    if (number_parse(found + strspn(found, " :N"), &read) == NULL || fabs(read) >= INT32_MAX) {
        return false;
    }
    *value = read;
    return true;
}

unsigned marlin_read_axes(const char *text, struct position *values)
{
    return (marlin_read_value(text, "X", &values->xy.x) ? AXES_X : 0U) |
           (marlin_read_value(text, "Y", &values->xy.y) ? AXES_Y : 0U) |
           (marlin_read_value(text, "Z", &values->z) ? AXES_Z : 0U);
}

/* Other kinematics call their motors A, B and C, and forks of Marlin 1.0 count in mm. */
static bool read_position(struct marlin_reports *reports, const char *line)
{
    const char *counts = strstr(line, "Count");
    struct position position_mm;
    if (marlin_read_axes(line, &position_mm) != AXES_ALL) {
        return false;
    }
    reports->position_mm = position_mm;
    reports->position_count++;
    reports->counted_axes = 0;
    if (counts != NULL && strchr(counts, '.') == NULL) {
        reports->counted_axes = marlin_read_axes(counts, &reports->steps);
        reports->is_corexy = reports->counted_axes == AXES_Z && strstr(counts, "B:") != NULL;
    }
    return true;
}

/* Marlin 2.1 gives the state on a line of its own, and earlier versions before the limits. */
static bool read_limits(struct marlin_reports *reports, const char *line)
{
    const char *least = strstr(line, "Min:");
    const char *most = strstr(line, "Max:");
    const bool has_state = text_starts_with(line, "M211 S") || strstr(line, "endstops:") != NULL;
    struct reach limits_mm;
    if (has_state) {
        reports->clamps = strstr(line, "Off") == NULL && strstr(line, "OFF") == NULL &&
                          !text_starts_with(line, "M211 S0");
    }
    if (least == NULL || most == NULL || marlin_read_axes(least, &limits_mm.least) != AXES_ALL ||
        marlin_read_axes(most, &limits_mm.most) != AXES_ALL) {
        return has_state;
    }
    reports->limits_mm = limits_mm;
    reports->limits_count++;
    return true;
}

static bool read_firmware(struct marlin_reports *reports, const char *line)
{
    static const char *const endings[] = {" (", " SOURCE_CODE_URL", " FIRMWARE_URL", " PROTOCOL"};
    if (!text_starts_with(line, "FIRMWARE_NAME:")) {
        return false;
    }
    (void)snprintf(reports->firmware, FACT_CAPACITY, "%.60s", line + strlen("FIRMWARE_NAME:"));
    for (size_t index = 0; index < COUNT_OF(endings); index++) {
        char *ending = strstr(reports->firmware, endings[index]);
        if (ending != NULL) {
            *ending = '\0';
        }
    }
    return true;
}

static bool read_switch(struct marlin_reports *reports, const char *line)
{
    if (text_starts_with(line, "z_probe:")) {
        reports->has_probe_pin = true;
        reports->is_probe_closed = strstr(line, "TRIGGERED") != NULL;
        return true;
    }
    if (line[0] < 'x' || line[0] > 'z') {
        return false;
    }
    const unsigned axis = 1U << (line[0] - 'x');
    const bool is_low = text_starts_with(line + 1, "_min:");
    if (!is_low && !text_starts_with(line + 1, "_max:")) {
        return false;
    }
    unsigned *closed = is_low ? &reports->closed.low : &reports->closed.high;
    *(is_low ? &reports->switches.low : &reports->switches.high) |= axis;
    *closed = strstr(line, "TRIGGERED") != NULL ? *closed | axis : *closed & ~axis;
    return true;
}

static bool read_setting(struct marlin_reports *reports, const char *line)
{
    struct position *values = text_starts_with(line, "M92 ")    ? &reports->steps_per_mm
                              : text_starts_with(line, "M201 ") ? &reports->top_acceleration_mm_s2
                              : text_starts_with(line, "M203 ") ? &reports->top_speed_mm_s
                              : text_starts_with(line, "M206 ") ? &reports->home_offset_mm
                                                                : NULL;
    reports->corrected_axes |= text_starts_with(line, "M420 ")   ? AXES_Z
                               : text_starts_with(line, "M852 ") ? AXES_ALL
                                                                 : 0U;
    return (values != NULL && marlin_read_axes(line, values) != 0) ||
           (text_starts_with(line, "M204 ") &&
            marlin_read_value(line, " T", &reports->travel_acceleration_mm_s2)) ||
           (text_starts_with(line, "M205 ") &&
            marlin_read_value(line, " J", &reports->junction_deviation_mm));
}

bool marlin_read_report(struct marlin_reports *reports, const char *line)
{
    if (text_starts_with(line, "X:")) {
        return read_position(reports, line);
    }
    line += text_starts_with(line, "echo:") ? strlen("echo:") : 0;
    line += strspn(line, " ");
    return read_firmware(reports, line) || read_switch(reports, line) ||
           read_setting(reports, line) || read_limits(reports, line);
}
