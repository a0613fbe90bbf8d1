/* The columns of an MTEXT, in the drawing's units. */
#ifndef INPUT_DXF_COLUMNS_H
#define INPUT_DXF_COLUMNS_H

#include "input/dxf/records.h"

struct columns {
    double count; /* that the entity's own text flows through */
    double width; /* 0 for none */
    double gutter;
    bool flows_left;
    double common_height;
    const struct group *heights; /* of the first so many columns */
    size_t height_count;
};

struct columns columns_read(const struct record *mtext);

/* Not above 0 if there is no limit. */
double columns_height(const struct columns *columns, size_t column);

#endif
