/* What a DXF's drawing leaves out or simplifies. Each kind is one warning, however often it
 * happens. */
#ifndef INPUT_DXF_REMARKS_H
#define INPUT_DXF_REMARKS_H

#include "input/dxf/records.h"

enum {
    REMARK_CAPACITY = 200,
    MOST_REMARKS = 40,
};

struct remark {
    char text[REMARK_CAPACITY];
    uint32_t first_line;
    size_t count;
};

struct remarks {
    const char *file;
    struct remark items[MOST_REMARKS];
    size_t count;
    size_t overflow;
};

void remarks_add(struct remarks *remarks, const struct record *record, const char *format, ...)
    PRINTF_LIKE(3, 4);

void remarks_report(const struct remarks *remarks, struct diagnostics *diagnostics);

struct place remarks_place(const struct remarks *remarks, const struct record *record);

#endif
