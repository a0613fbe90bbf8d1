#include "input/dxf/binary.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "input/dxf/records.h"

/* With its zero byte. */
static const char sentinel[] = "AutoCAD Binary DXF\r\n\x1A";

enum {
    WIDE_CODE_FOLLOWS = 255,
    /* Of a code and a number, with their line ends and a zero byte. */
    LONGEST_GROUP_BYTES = 32,
};

#define MOST_TEXT_BYTES (SOURCE_LIMIT_BYTES / 2)

enum value_type {
    VALUE_TEXT,
    VALUE_INTEGER,
    VALUE_REAL,
    VALUE_DATA, /* a byte that gives the length, and that many */
};

static const struct code_range {
    int first;
    int last;
    enum value_type type;
    size_t size;
} code_ranges[] = {
    {10, 59, VALUE_REAL, 8},        {60, 79, VALUE_INTEGER, 2},   {90, 99, VALUE_INTEGER, 4},
    {110, 149, VALUE_REAL, 8},      {160, 169, VALUE_INTEGER, 8}, {170, 179, VALUE_INTEGER, 2},
    {210, 239, VALUE_REAL, 8},      {270, 289, VALUE_INTEGER, 2}, {290, 299, VALUE_INTEGER, 1},
    {310, 319, VALUE_DATA, 0},      {370, 389, VALUE_INTEGER, 2}, {400, 409, VALUE_INTEGER, 2},
    {420, 429, VALUE_INTEGER, 4},   {440, 459, VALUE_INTEGER, 4}, {460, 469, VALUE_REAL, 8},
    {1004, 1004, VALUE_DATA, 0},    {1010, 1059, VALUE_REAL, 8},  {1060, 1070, VALUE_INTEGER, 2},
    {1071, 1071, VALUE_INTEGER, 4},
};

/* The source's closing zero byte may be read. */
struct cursor {
    const uint8_t *next;
    const uint8_t *end;
    bool has_wide_codes;
};

struct binary_group {
    int code;
    enum value_type type;
    const uint8_t *value;
    size_t size;
};

bool dxf_is_binary(const struct source *source)
{
    return strncmp(source->bytes, sentinel, strcspn(sentinel, "\r")) == 0;
}

static struct code_range range_of(int code)
{
    for (size_t index = 0; index < COUNT_OF(code_ranges) && code >= code_ranges[index].first;
         index++) {
        if (code <= code_ranges[index].last) {
            return code_ranges[index];
        }
    }
    return (struct code_range){code, code, VALUE_TEXT, 0};
}

static uint64_t little_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t index = size; index-- > 0;) {
        value = value << 8 | bytes[index];
    }
    return value;
}

/* False at the end of the file, which may come in the middle of a group. */
static bool take_group(struct cursor *cursor, struct binary_group *group)
{
    const bool is_escaped = !cursor->has_wide_codes && *cursor->next == WIDE_CODE_FOLLOWS;
    const size_t code_size = cursor->has_wide_codes || is_escaped ? 2 : 1;
    if ((size_t)(cursor->end - cursor->next) <= code_size + is_escaped) {
        return false;
    }
    const int code = (int)little_endian(cursor->next + is_escaped, code_size);
    const struct code_range range = range_of(code);
    *group =
        (struct binary_group){code, range.type, cursor->next + is_escaped + code_size, range.size};
    if (range.type == VALUE_TEXT) {
        group->size = strlen((const char *)group->value) + 1;
    } else if (range.type == VALUE_DATA) {
        group->size = (size_t)group->value[0] + 1;
    }
    if (group->size > (size_t)(cursor->end - group->value)) {
        return false;
    }
    const bool is_last = code == CODE_TYPE && strcasecmp((const char *)group->value, "EOF") == 0;
    cursor->next = is_last ? cursor->end : group->value + group->size;
    return true;
}

/* A text file has carets for line ends in a value. */
static char *write_text(char *output, const uint8_t *text)
{
    for (; *text != '\0'; text++) {
        if (*text == '\n' || *text == '\r') {
            *output++ = '^';
            *output++ = *text == '\n' ? 'J' : 'M';
        } else {
            *output++ = (char)*text;
        }
    }
    return output;
}

static int64_t signed_value(const struct binary_group *group)
{
    int64_t value = group->value[group->size - 1] > INT8_MAX ? -1 : 0;
    for (size_t index = group->size; index-- > 0;) {
        value = 256 * value + group->value[index];
    }
    return value;
}

static char *write_group(char *output, const struct binary_group *group)
{
    const char *end = output + LONGEST_GROUP_BYTES;
    output += snprintf(output, LONGEST_GROUP_BYTES, "%d\n", group->code);
    if (group->type == VALUE_TEXT) {
        output = write_text(output, group->value);
    } else if (group->type == VALUE_REAL) {
        const uint64_t bits = little_endian(group->value, group->size);
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        output += snprintf(output, (size_t)(end - output), "%.17g", value);
    } else if (group->type == VALUE_INTEGER) {
        output += snprintf(output, (size_t)(end - output), "%" PRId64, signed_value(group));
    }
    *output++ = '\n';
    return output;
}

/* Finds room enough for the text. */
static bool measure(const struct source *source, struct cursor cursor, size_t *capacity,
                    struct diagnostics *diagnostics)
{
    const struct place file = {source->name, 0, 0};
    struct binary_group group;
    for (const uint8_t *start = cursor.next; take_group(&cursor, &group); start = cursor.next) {
        if (group.code > HIGHEST_CODE) {
            return FAIL_AT(diagnostics, file,
                           "this binary DXF is damaged: %d, at byte %td, is no group code",
                           group.code, start - (const uint8_t *)source->bytes);
        }
        *capacity += LONGEST_GROUP_BYTES + (group.type == VALUE_TEXT ? 2 * group.size : 0);
        if (*capacity > MOST_TEXT_BYTES) {
            return FAIL_AT(diagnostics, file,
                           "as text, this file could be over the limit of %zu MiB",
                           MOST_TEXT_BYTES >> 20);
        }
    }
    return true;
}

bool dxf_binary_to_text(struct source *source, struct diagnostics *diagnostics)
{
    if (source->length < sizeof sentinel + 2 ||
        memcmp(source->bytes, sentinel, sizeof sentinel) != 0) {
        return FAIL_AT(diagnostics, ((struct place){source->name, 0, 0}),
                       "this binary DXF is damaged at its start, as by being copied as text");
    }
    /* The first code is 0, in one byte up to R12 and in two after it. */
    const uint8_t *bytes = (const uint8_t *)source->bytes;
    struct cursor cursor = {bytes + sizeof sentinel, bytes + source->length, false};
    cursor.has_wide_codes = cursor.next[1] == 0 || little_endian(cursor.next, 2) == CODE_COMMENT;
    size_t capacity = 1;
    if (!measure(source, cursor, &capacity, diagnostics)) {
        return false;
    }
    char *text = malloc(capacity);
    if (text == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    char *output = text;
    for (struct binary_group group; take_group(&cursor, &group);) {
        output = write_group(output, &group);
    }
    *output = '\0';
    free(source->bytes);
    source->bytes = text;
    source->length = (size_t)(output - text);
    return true;
}
