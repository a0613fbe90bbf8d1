#include "device/driver/grbl/replies.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "motion/position.h"

/* Beyond any machine, and within what steps can count. */
#define LARGEST_REPORTED 1e6

static const char *read_triple(const char *text, struct position *position)
{
    double values[3] = {0};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        text = number_parse(text, &values[index]);
        if (text == NULL || fabs(values[index]) > LARGEST_REPORTED) {
            return NULL;
        }
        if (*text != ',') {
            break;
        }
        text++;
    }
    *position = (struct position){{values[0], values[1]}, values[2]};
    return text;
}

static bool read_field(const char *line, const char *name, struct position *position)
{
    const char *field = strstr(line, name);
    return field != NULL && read_triple(field + strlen(name), position) != NULL;
}

bool grbl_read_parameter(const char *line, const char *label, struct position *position)
{
    return text_starts_with(line, label) && read_field(line, label, position);
}

static bool read_state(const char *text, enum grbl_state *state)
{
    static const struct {
        const char *name;
        enum grbl_state state;
    } states[] = {
        {"Idle", GRBL_IDLE},    {"Run", GRBL_RUN},     {"Jog", GRBL_RUN},
        {"Hold:0", GRBL_HELD},  {"Door:0", GRBL_HELD}, {"Door:1", GRBL_HELD},
        {"Queue", GRBL_HELD},   {"Tool", GRBL_HELD},   {"Hold", GRBL_BRAKING},
        {"Door", GRBL_BRAKING}, {"Home", GRBL_HOMING}, {"Alarm", GRBL_ALARM},
        {"Check", GRBL_CHECK},  {"Sleep", GRBL_SLEEP},
    };
    for (size_t index = 0; index < COUNT_OF(states); index++) {
        if (text_starts_with(text, states[index].name)) {
            *state = states[index].state;
            return true;
        }
    }
    return false;
}

bool grbl_read_report(const char *line, struct grbl_report *report)
{
    struct grbl_report next = *report;
    if (line[0] != '<' || line[strlen(line) - 1] != '>' || !read_state(line + 1, &next.state)) {
        return false;
    }
    struct position work;
    const bool has_work = read_field(line, "WPos:", &work);
    next.has_machine_position = read_field(line, "MPos:", &next.position);
    if (!next.has_machine_position && !has_work) {
        return false;
    }
    if (!next.has_machine_position) {
        next.position = work;
    } else if (has_work) {
        next.offset = position_subtract(next.position, work);
        next.has_offset = true;
    }
    next.has_offset |= read_field(line, "WCO:", &next.offset);
    struct position buffers;
    if (read_field(line, "Bf:", &buffers) && buffers.xy.x > 0) {
        next.free_blocks = (size_t)buffers.xy.x;
    }
    const char *pins = strstr(line, "|Pn:");
    pins = pins != NULL ? pins + strlen("|Pn:") : "";
    (void)snprintf(next.pins, sizeof next.pins, "%.*s", (int)strcspn(pins, "|>"), pins);
    /* Version 0.9 does not say when braking is over, but the position does. */
    const bool was_holding = report->state == GRBL_BRAKING || report->state == GRBL_HELD;
    if (next.state == GRBL_BRAKING && strchr(line, '|') == NULL && was_holding &&
        position_distance(next.position, report->position) == 0) {
        next.state = GRBL_HELD;
    }
    *report = next;
    return true;
}

static const char *look_up(const char *code, const char *const *texts, size_t count)
{
    double number = 0;
    if (number_parse(code, &number) == NULL) {
        return code + strspn(code, " ");
    }
    const char *text = number >= 0 && number < (double)count ? texts[(size_t)number] : NULL;
    return text != NULL ? text : "see the firmware's list of codes";
}

const char *grbl_error_text(const char *code)
{
    static const char *const texts[] = {
        [1] = "a word has no letter",
        [2] = "a number is missing or malformed",
        [3] = "it does not know this $ command",
        [4] = "a value is negative",
        [5] = "homing is switched off in its settings",
        [7] = "it could not read its stored settings",
        [8] = "this $ command only works at rest",
        [9] = "it is locked by an alarm",
        [11] = "the line is too long",
        [13] = "the safety door is open",
        [15] = "the jog would leave the travel",
        [20] = "it does not support this code",
        [21] = "two codes on the line exclude each other",
        [22] = "no feed rate has been set",
        [23] = "a code needs a whole number",
        [24] = "two codes on the line both want the axis words",
        [25] = "a word is repeated",
        [26] = "the axis words are missing",
        [27] = "the line number is too large",
        [28] = "a P or L word is missing",
        [29] = "it does not have this coordinate system",
        [30] = "G53 needs G0 or G1",
        [31] = "there are axis words but no motion",
        [32] = "the arc has no axis word in its plane",
        [33] = "the arc cannot reach its end point",
        [34] = "the arc's radius is too small for its chord",
        [35] = "the arc has no centre in its plane",
        [36] = "no code on the line uses one of its words",
        [37] = "the tool length offset is on the wrong axis",
        [38] = "a value is too large",
        [45] = "a limit switch is closed",
        [46] = "it must home first",
        [79] = "it needs a reset after its alarm",
    };
    return look_up(code, texts, COUNT_OF(texts));
}

const char *grbl_alarm_text(const char *code)
{
    static const char *const texts[] = {
        [1] = "a limit switch was hit",
        [2] = "a move would have left the travel",
        [3] = "it was reset while moving",
        [4] = "the probe was already touching",
        [5] = "the probe touched nothing",
        [6] = "homing was interrupted by a reset",
        [7] = "homing was interrupted by the safety door",
        [8] = "homing could not back off a switch",
        [9] = "homing did not find a switch",
        [10] = "homing failed, or the emergency stop is pressed",
    };
    return look_up(code, texts, COUNT_OF(texts));
}
