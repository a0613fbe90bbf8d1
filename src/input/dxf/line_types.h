/* Dashes, gaps and dots, as line types and hatch patterns both give them. */
#ifndef INPUT_DXF_LINE_TYPES_H
#define INPUT_DXF_LINE_TYPES_H

#include "input/dxf/entities.h"
#include "input/svg/dashes.h"

enum {
    MOST_DASH_LENGTHS = 128
};

struct dash_list {
    double lengths[MOST_DASH_LENGTHS]; /* dash, gap, dash, gap */
    size_t count;                      /* 0 if there are only gaps */
    double period;
    double lead; /* a gap that came first, and is now part of the last */
    bool has_gaps;
};

/* Reads a record's lengths, of which gaps are negative. False if there are too many. */
bool dash_list_read(struct dash_list *list, const struct record *record, double scale);

static inline struct dash_pattern dash_list_pattern(const struct dash_list *list, double offset)
{
    return (struct dash_pattern){list->lengths, list->count, list->period, offset};
}

/* If the line type has gaps, adds the dashes of the entity's strokes to its marks and sets its
 * role. Without memory, the marks fail. */
void dxf_add_dashes(struct entity *entity, const char *line_type, double unit_mm);

#endif
