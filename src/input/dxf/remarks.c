#include "input/dxf/remarks.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void remarks_add(struct remarks *remarks, const struct record *record, const char *format, ...)
{
    struct remark remark = {.first_line = record->groups[0].line, .count = 1};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(remark.text, sizeof remark.text, format, arguments);
    va_end(arguments);
    for (size_t index = 0; index < remarks->count; index++) {
        if (strcmp(remarks->items[index].text, remark.text) == 0) {
            remarks->items[index].count++;
            return;
        }
    }
    if (remarks->count < MOST_REMARKS) {
        remarks->items[remarks->count++] = remark;
    } else {
        remarks->overflow++;
    }
}

void remarks_report(const struct remarks *remarks, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < remarks->count; index++) {
        const struct remark *remark = &remarks->items[index];
        const struct place place = {remarks->file, remark->first_line, 0};
        if (remark->count == 1) {
            warn_at(diagnostics, place, "%s", remark->text);
        } else {
            warn_at(diagnostics, place, "%s (%zu entities)", remark->text, remark->count);
        }
    }
    if (remarks->overflow > 0) {
        warn_at(diagnostics, (struct place){remarks->file, 0, 0},
                "%zu more entities are left out or simplified", remarks->overflow);
    }
}

struct place remarks_place(const struct remarks *remarks, const struct record *record)
{
    return (struct place){remarks->file, record->groups[0].line, 0};
}
