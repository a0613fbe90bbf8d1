#include "device/driver/grbl/answers.h"

#include <stdio.h>

#include "base/number.h"
#include "base/text.h"
#include "device/driver/grbl/replies.h"

enum {
    WORK_SYSTEMS = 6,
    LABEL_CAPACITY = 16
};

static bool read_after(const char *line, const char *label, double *number)
{
    const char *found = strstr(line, label);
    return found != NULL && number_parse(found + strlen(label), number) != NULL;
}

static void keep_version(struct grbl_answers *answers, const char *text)
{
    (void)snprintf(answers->version, sizeof answers->version, "%.*s", (int)strcspn(text, ": ]"),
                   text);
}

static void read_build(const char *line, struct grbl_answers *answers)
{
    const char *fluidnc = strstr(line, "FluidNC v");
    double blocks = 0;
    if (text_starts_with(line, "[VER:")) {
        keep_version(answers,
                     fluidnc != NULL ? fluidnc + strlen("FluidNC v") : line + strlen("[VER:"));
        answers->family = strstr(line, "FluidNC") != NULL ? GRBL_FLUIDNC : answers->family;
    } else if (text_starts_with(line, "[0.9")) {
        keep_version(answers, line + 1);
    } else if (text_starts_with(line, "[FIRMWARE:grblHAL") || text_starts_with(line, "[NEWOPT:")) {
        answers->family = GRBL_HAL;
    } else if (text_starts_with(line, "[OPT:")) {
        answers->zeroes_at_home = strcspn(line, "Z") < strcspn(line, ",]");
        if (read_after(line, ",", &blocks) && blocks > 0) {
            answers->planner_blocks = (size_t)lesser(blocks, UINT16_MAX);
        }
    }
}

/* Version 0.9 has no label, but starts with the mode of motion. */
static void read_modes(const char *line, struct grbl_answers *answers)
{
    double number = 0;
    if (!text_starts_with(line, "[GC:") &&
        (!text_starts_with(line, "[G") || strchr(line, ':') != NULL)) {
        return;
    }
    if (read_after(line, " G5", &number)) {
        answers->work_system =
            (uint32_t)clamp(50 + number - GRBL_FIRST_WORK_SYSTEM, 0, WORK_SYSTEMS - 1);
    }
    answers->feed = read_after(line, " F", &number) ? number : 0;
    answers->family = line[2] != 'C' ? GRBL_VERSION_0_9 : answers->family;
    answers->has_modes = true;
}

static void read_offsets(const char *line, struct grbl_answers *answers)
{
    char system[LABEL_CAPACITY];
    struct position tool;
    (void)snprintf(system, sizeof system,
                   "[G%u:", (unsigned)(GRBL_FIRST_WORK_SYSTEM + answers->work_system));
    (void)grbl_read_parameter(line, system, &answers->stored_offset);
    answers->has_offsets |= grbl_read_parameter(line, "[G92:", &answers->shift);
    if (grbl_read_parameter(line, "[TLO:", &tool)) {
        answers->tool_offset = strchr(line, ',') != NULL ? tool.z : tool.xy.x;
    }
}

static void read_homed_axes(const char *line, struct grbl_answers *answers)
{
    double bits = 0;
    if (text_starts_with(line, "[HOME:") && number_parse(strrchr(line, ':') + 1, &bits) != NULL) {
        answers->homed_axes = (unsigned)clamp(bits, 0, UINT8_MAX) & AXES_ALL;
    }
    for (int axis = 0; axis < MOTOR_COUNT && text_starts_with(line, "[MSG:Homed:"); axis++) {
        answers->homed_axes |= strchr(line, "XYZ"[axis]) != NULL ? 1U << axis : 0;
    }
}

static void read_probe_end(const char *line, struct grbl_answers *answers)
{
    const char *flag = strrchr(line, ':');
    if (grbl_read_parameter(line, "[PRB:", &answers->probe_end)) {
        answers->has_touched = strcmp(flag, ":1]") == 0;
        answers->has_probe_end = answers->has_touched || strcmp(flag, ":0]") == 0;
    }
}

void grbl_read_answer(const char *line, struct grbl_answers *answers)
{
    answers->is_drawcore |= strstr(line, "DrawCore") != NULL;
    read_build(line, answers);
    read_modes(line, answers);
    read_offsets(line, answers);
    read_homed_axes(line, answers);
    read_probe_end(line, answers);
    answers->never_idles |= strcmp(line, "$/stepping/idle_ms=255") == 0;
}
