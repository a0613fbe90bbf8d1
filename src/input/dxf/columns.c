/* From R2018 on, an embedded object describes the columns. Before, extended data does, and each
 * further column is an MTEXT of its own. */
#include "input/dxf/columns.h"

#include <strings.h>

#include "base/number.h"

enum {
    CODE_COMMON_HEIGHT = CODE_EMBEDDED + 41,
    CODE_TOTAL_WIDTH = CODE_EMBEDDED + 42,
    CODE_COLUMN_WIDTH = CODE_EMBEDDED + 44,
    CODE_GUTTER = CODE_EMBEDDED + 45,
    CODE_COLUMN_HEIGHT = CODE_EMBEDDED + 46,
    CODE_COLUMN_TYPE = CODE_EMBEDDED + 71,
    CODE_COLUMN_COUNT = CODE_EMBEDDED + 72,
    CODE_FLOWS_LEFT = CODE_EMBEDDED + 74,
    CODE_BOX_HEIGHT = 46,
    CODE_EXTENDED_TEXT = 1000,
    CODE_EXTENDED_INTEGER = 1070,
};

/* Extended data has pairs of one of these and a value. */
enum {
    KEY_WIDTH = 48,
    KEY_GUTTER = 49,
    KEY_HEIGHTS = 50, /* how many follow */
    KEY_COUNT = 76,
    KEY_FLOWS_LEFT = 78,
};

#define LARGEST_VALUE 1e30

/* Extended data is kept as text. */
static double value_of(const struct group *group)
{
    double value = 0;
    if (group->is_number) {
        return group->number;
    }
    return number_parse(group->text, &value) != NULL && fabs(value) <= LARGEST_VALUE ? value : 0;
}

static struct columns read_embedded(const struct record *record)
{
    struct columns columns = {.count = record_integer(record, CODE_COLUMN_COUNT, 0),
                              .width = record_number(record, CODE_COLUMN_WIDTH, 0),
                              .gutter = greater(record_number(record, CODE_GUTTER, 0), 0),
                              .flows_left = record_integer(record, CODE_FLOWS_LEFT, 0) != 0,
                              .common_height = record_number(record, CODE_COMMON_HEIGHT, 0),
                              .heights = record_find(record, CODE_COLUMN_HEIGHT)};
    for (const struct group *group = columns.heights;
         group != NULL && group < record->groups + record->count &&
         group->code == CODE_COLUMN_HEIGHT;
         group++) {
        columns.height_count++;
    }
    if (columns.count <= 0 && columns.width > 0) {
        columns.count = round((record_number(record, CODE_TOTAL_WIDTH, 0) + columns.gutter) /
                              (columns.width + columns.gutter));
    }
    return columns;
}

static struct columns read_extended(const struct record *record)
{
    struct columns columns = {.common_height = record_number(record, CODE_BOX_HEIGHT, 0)};
    const struct group *end = record->groups + record->count;
    const struct group *group = record->groups;
    while (group + 1 < end && (group->code != CODE_EXTENDED_TEXT ||
                               strcasecmp(group->text, "ACAD_MTEXT_COLUMN_INFO_BEGIN") != 0)) {
        group++;
    }
    for (group++; end - group >= 2 && group->code == CODE_EXTENDED_INTEGER; group += 2) {
        const double key = value_of(group);
        const double value = greater(value_of(group + 1), 0);
        columns.width = key == KEY_WIDTH ? value : columns.width;
        columns.gutter = key == KEY_GUTTER ? value : columns.gutter;
        columns.count = key == KEY_COUNT ? floor(value) : columns.count;
        columns.flows_left = key == KEY_FLOWS_LEFT ? value != 0 : columns.flows_left;
        if (key == KEY_HEIGHTS) {
            columns.heights = group + 2;
            columns.height_count = (size_t)lesser(value, (double)(end - group - 2));
        }
    }
    return columns;
}

struct columns columns_read(const struct record *mtext)
{
    const bool is_embedded = record_integer(mtext, CODE_COLUMN_TYPE, 0) != 0;
    struct columns columns = is_embedded ? read_embedded(mtext) : read_extended(mtext);
    if (!(columns.count > 1 && columns.width > 0)) {
        return (struct columns){.count = 1};
    }
    /* Some programs share the text out among the columns, and others leave it all in the first. */
    if (!is_embedded && !(record_is(mtext, "MTEXT") && record_is(mtext + 1, "MTEXT") &&
                          record_text(mtext + 1, CODE_TEXT, NULL) == NULL &&
                          record_text(mtext + 1, CODE_MORE_TEXT, NULL) == NULL)) {
        columns.count = 1;
    }
    return columns;
}

double columns_height(const struct columns *columns, size_t column)
{
    return column < columns->height_count ? value_of(&columns->heights[column])
                                          : columns->common_height;
}
