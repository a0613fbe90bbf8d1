/* The syntax of a DXF: pairs of lines, a code and a value, which make a group. A group with the
 * code 0 starts a record and names its type. */
#ifndef INPUT_DXF_RECORDS_H
#define INPUT_DXF_RECORDS_H

#include "base/array.h"
#include "base/source.h"
#include "input/dxf/space.h"

enum {
    DXF_GROUP_LIMIT = 60000000
};

/* The codes that mean the same in every record. A point's y and z follow at +10 and +20. */
enum {
    CODE_TYPE = 0,
    CODE_TEXT = 1,
    CODE_NAME = 2,
    CODE_MORE_TEXT = 3,
    CODE_HANDLE = 5,
    CODE_LINE_TYPE = 6,
    CODE_LAYER = 8,
    CODE_VARIABLE = 9,
    CODE_POINT = 10,
    CODE_SECOND_POINT = 11,
    CODE_SIZE = 40, /* a radius, or the height of text */
    CODE_BULGE = 42,
    CODE_ANGLE = 50,
    CODE_END_ANGLE = 51,
    CODE_INVISIBLE = 60,
    CODE_COLOR = 62,
    CODE_PAPER_SPACE = 67,
    CODE_FLAGS = 70,
    CODE_NORMAL = 210,
    CODE_TRUE_COLOR = 420,
    CODE_COMMENT = 999,
    HIGHEST_CODE = 1071,
    /* Added to the codes of an embedded object, which uses its host's for other things. */
    CODE_EMBEDDED = 2000,
    CODE_Y_OFFSET = 10,
    CODE_Z_OFFSET = 20,
};

struct group {
    union {
        double number;    /* NaN if the text was not a number */
        const char *text; /* inside the source */
    };
    uint32_t line; /* of the value */
    int16_t code;
    bool is_number; /* as the code demands */
};

struct record {
    const struct group *groups;
    size_t count;
};

/* The last record is always an EOF. */
struct records {
    ARRAY_OF(struct record);
    ARRAY(struct group) groups;
};

/* Decodes and splits the source in place. Free the records also on failure. */
bool records_read(struct source *source, struct records *records, struct diagnostics *diagnostics);
void records_free(struct records *records);

static inline const char *record_type(const struct record *record)
{
    return record->groups[0].text;
}

bool record_is(const struct record *record, const char *type);

/* These take the first group with the code. */
const struct group *record_find(const struct record *record, int code);
const char *record_text(const struct record *record, int code, const char *fallback);
double record_number(const struct record *record, int code, double fallback);
int32_t record_integer(const struct record *record, int code, int32_t fallback);
struct vector record_vector(const struct record *record, int x_code);

/* The unit normal of the entity's plane. */
struct vector record_normal(const struct record *record);

/* The point whose x is in the group at `index`, for entities that have many. */
struct vector record_vector_at(const struct record *record, size_t index);

#endif
