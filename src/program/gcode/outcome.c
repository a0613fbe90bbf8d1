#include "program/gcode/outcome.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"

void outcome_clear(struct gcode_outcome *outcome)
{
    /* The effects are most of an outcome, and each is cleared as it is added. */
    memset(outcome, 0, offsetof(struct gcode_outcome, effects));
    outcome->effect_count = 0;
}

void outcome_reject(struct gcode_outcome *outcome, enum gcode_error error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(outcome->message, sizeof outcome->message, format, arguments);
    va_end(arguments);
    outcome->error = error;
    outcome->remark = GCODE_NO_REMARK;
    outcome->effect_count = 0;
}

void outcome_remark(struct gcode_outcome *outcome, enum gcode_remark remark, const char *format,
                    ...)
{
    if (remark > outcome->remark) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(outcome->message, sizeof outcome->message, format, arguments);
        va_end(arguments);
        outcome->remark = remark;
    }
}

void outcome_remark_code(struct gcode_outcome *outcome, const struct code_range *range, int number)
{
    char text[NUMBER_CAPACITY];
    number_format(text, number / 10.0, 1);
    outcome_remark(outcome, dialect_code_draws(range) ? GCODE_OMITTED : GCODE_NOT_MODELLED,
                   "%c%s (%s) is not modelled", range->letter, text, range->not_modelled);
}

struct gcode_effect *outcome_add(struct gcode_outcome *outcome, enum gcode_effect_kind kind)
{
    /* One code of each group cannot make more effects than there is room for. */
    struct gcode_effect *effect = &outcome->effects[outcome->effect_count++];
    *effect = (struct gcode_effect){.kind = kind};
    return effect;
}
