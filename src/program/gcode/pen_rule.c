#include "program/gcode/pen_rule.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

bool pen_rule_is_down(const struct pen_rule *rule, double level)
{
    if (rule->rests_up && level == 0) {
        return false;
    }
    if (rule->down_direction == 0) {
        return fabs(level - rule->threshold) <= PEN_LEVEL_SLACK;
    }
    return (level - rule->threshold) * rule->down_direction >=
           (rule->is_strict ? PEN_LEVEL_SLACK : -PEN_LEVEL_SLACK);
}

bool pen_rule_draws(const struct pen_rule *rule, const struct pen_signals *signals,
                    const struct move *move)
{
    const bool is_rapid = move->kind == MOVE_RAPID;
    if (rule->signal >= PEN_SIGNAL_COUNT) {
        return !is_rapid;
    }
    return !signals->leaves && !(is_rapid && rule->only_feeds) &&
           pen_rule_is_down(rule, signals->levels[rule->signal]);
}

static bool has_line(const char *code, const char *text, size_t length)
{
    while (code != NULL && *code != '\0') {
        const size_t code_length = strcspn(code, "\n");
        if (code_length == length && strncasecmp(code, text, length) == 0) {
            return true;
        }
        code += code_length + (code[code_length] == '\n');
    }
    return false;
}

int pen_line_meaning(const struct gcode_lines *lines, const struct pen_lift *pen)
{
    if (pen->lift != LIFT_GCODE || lines->outcome.error != GCODE_OK) {
        return 0;
    }
    return has_line(pen->down_gcode, lines->text, lines->length) -
           has_line(pen->up_gcode, lines->text, lines->length);
}

static void describe_level(const struct pen_rule *rule, char text[FINDING_CAPACITY])
{
    const struct pen_code *code = pen_code_of(rule->signal);
    const char *side = rule->down_direction > 0 ? "above" : "below";
    const char *limit = rule->only_feeds ? ", but not in G0" : "";
    const char *on = rule->signal == PEN_BY_SWITCH ? "M3 or M4" : code->name;
    const double threshold = rule->threshold + 0.0;
    if (!code->has_level && pen_rule_is_down(rule, 1)) {
        (void)snprintf(text, FINDING_CAPACITY, "down from %s until M%d%s", on, code->off, limit);
    } else if (!code->has_level) {
        (void)snprintf(text, FINDING_CAPACITY, "down from M%d until %s%s", code->off, on, limit);
    } else if (rule->down_direction == 0 && threshold == 0 && code->off != 0) {
        (void)snprintf(text, FINDING_CAPACITY, "down at M%d or %s0%s", code->off, on, limit);
    } else if (rule->is_strict && rule->down_direction > 0 && threshold == 0 && code->off != 0) {
        (void)snprintf(text, FINDING_CAPACITY, "down from M%d until M%d or S0%s", code->on,
                       code->off, limit);
    } else if (rule->down_direction == 0) {
        (void)snprintf(text, FINDING_CAPACITY, "down at %s%g%s", on, threshold, limit);
    } else if (rule->is_strict) {
        (void)snprintf(text, FINDING_CAPACITY, "down %s %s%g%s", side, on, threshold, limit);
    } else {
        (void)snprintf(text, FINDING_CAPACITY, "down at %s%g and %s%s", on, threshold, side, limit);
    }
}

void pen_rule_describe(const struct pen_rule *rule, char text[FINDING_CAPACITY])
{
    if (rule->signal == PEN_BY_FEED) {
        (void)snprintf(text, FINDING_CAPACITY, "%sall but G0 counts as drawn",
                       rule->only_feeds ? "" : "the file lifts none, so ");
    } else if (rule->signal == PEN_BY_PLUNGE) {
        (void)snprintf(text, FINDING_CAPACITY, "down from each plunge until the next G0");
    } else if (rule->signal == PEN_BY_RISE) {
        (void)snprintf(text, FINDING_CAPACITY, "down from each time that Z %s",
                       rule->threshold > 0 ? "rises until it falls" : "falls until it rises");
    } else if (rule->signal == PEN_BY_LINES) {
        (void)snprintf(text, FINDING_CAPACITY, "down after the machine's own G-code for it");
    } else {
        describe_level(rule, text);
    }
}

bool pen_follows_gcode(const struct machine *machine)
{
    return machine->controller == CONTROLLER_GRBL || machine->controller == CONTROLLER_MARLIN ||
           machine->controller == CONTROLLER_LINUXCNC;
}
