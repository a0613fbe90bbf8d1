#include "input/dxf/records.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/ascii.h"
#include "base/number.h"
#include "input/dxf/binary.h"
#include "input/encoding.h"

enum {
    CODE_EMBEDDED_OBJECT = 101,
    COUNTING_BLOCK = 128, /* of a fixed size, which compilers count many bytes at a time */
    CODE_PAGE_CAPACITY = 16,
    SHORTEST_CHUNK_BYTES = 200, /* they should be 250 */
};

#define FIRST_UTF8_VERSION "AC1021"
#define EXPORT_ADVICE "in your CAD program, choose Save As or Export, and the format DXF"

struct lines {
    char *next;
    uint32_t number;
    uint32_t first_decimal_comma; /* its line, or 0 */
};

/* Files from R2007 on are UTF-8 whatever they declare, and so are many written by other programs.
 * Returns an iconv name such as CP1251, or NULL. */
static const char *find_code_page(const struct source *source, char name[CODE_PAGE_CAPACITY])
{
    const char *cursor = strstr(source->bytes, "$DWGCODEPAGE");
    const char *version = strstr(source->bytes, "$ACADVER");
    char value[2 * CODE_PAGE_CAPACITY];
    if (cursor == NULL || source_is_utf8(source) ||
        (version != NULL && sscanf(version, "$ACADVER 1 %31s", value) == 1 &&
         strcmp(value, FIRST_UTF8_VERSION) >= 0)) {
        return NULL;
    }
    if (sscanf(cursor, "$DWGCODEPAGE 3 %31s", value) != 1) {
        return NULL;
    }
    if (strncasecmp(value, "ANSI_", 5) != 0 && strncasecmp(value, "DOS", 3) != 0) {
        return NULL;
    }
    (void)snprintf(name, CODE_PAGE_CAPACITY, "CP%.8s", value + strcspn(value, "0123456789"));
    return name;
}

/* Values take several times the room of their text, so they are counted before they are read. */
static bool check_length(const struct source *source, struct diagnostics *diagnostics)
{
    if (source->length / 2 <= DXF_GROUP_LIMIT) {
        return true;
    }
    const char line_end = memchr(source->bytes, '\n', source->length) != NULL ? '\n' : '\r';
    size_t lines = 0;
    for (size_t first = 0; first + COUNTING_BLOCK <= source->length && lines / 2 <= DXF_GROUP_LIMIT;
         first += COUNTING_BLOCK) {
        uint8_t in_block = 0;
        for (size_t index = 0; index < COUNTING_BLOCK; index++) {
            in_block = (uint8_t)(in_block + (source->bytes[first + index] == line_end));
        }
        lines += in_block;
    }
    return lines / 2 <= DXF_GROUP_LIMIT ||
           FAIL_AT(diagnostics, ((struct place){source->name, 0, 0}),
                   "the file is over the limit of %d values", DXF_GROUP_LIMIT);
}

static bool decode(struct source *source, struct diagnostics *diagnostics)
{
    const struct place file = {source->name, 0, 0};
    if (dxf_is_binary(source) && !dxf_binary_to_text(source, diagnostics)) {
        return false;
    }
    if (strncmp(source->bytes, "AC", 2) == 0 && strspn(source->bytes + 2, "0123456789.") >= 3) {
        return FAIL_AT(diagnostics, file, "this is a DWG file; " EXPORT_ADVICE);
    }
    char code_page[CODE_PAGE_CAPACITY];
    return check_length(source, diagnostics) &&
           source_decode(source, find_code_page(source, code_page), diagnostics);
}

/* Terminates the line, or returns NULL at the end. CR CR LF, which comes of converting line ends
 * twice, is one line end. */
static char *take_line(struct lines *lines)
{
    char *line = lines->next;
    if (*line == '\0') {
        return NULL;
    }
    char *end = line;
    while (*end != '\n' && *end != '\r' && *end != '\0') {
        end++;
    }
    const size_t returns = end[0] == '\r' ? 1U + (end[1] == '\r') : 0;
    lines->next = end[returns] == '\n' ? end + returns + 1 : end + (*end != '\0');
    *end = '\0';
    lines->number++;
    return line;
}

static char *trim(char *text)
{
    while (*text == ' ' || *text == '\t') {
        text++;
    }
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t')) {
        text[--length] = '\0';
    }
    return text;
}

static bool holds_number(int code)
{
    return (code >= 10 && code <= 99) || (code >= 110 && code <= 299) ||
           (code >= 370 && code <= 389) || (code >= 420 && code <= 429);
}

/* Programs that print by the user's locale write decimal commas. A line holds one number, so
 * nothing else can be meant. */
static double parse_value(struct lines *lines, char *text)
{
    double value = 0;
    const char *rest = number_parse(text, &value);
    if (rest != NULL && *rest == ',') {
        text[rest - text] = '.';
        rest = number_parse(text, &value);
        if (lines->first_decimal_comma == 0) {
            lines->first_decimal_comma = lines->number;
        }
    }
    return rest != NULL && *rest == '\0' ? value : (double)NAN;
}

/* Leaves the code at -1 at the end of the file. */
static bool take_group(struct lines *lines, const char *file, struct group *group,
                       struct diagnostics *diagnostics)
{
    *group = (struct group){.code = -1};
    const char *code_text = "";
    while (code_text[0] == '\0') {
        char *line = take_line(lines);
        if (line == NULL) {
            return true;
        }
        code_text = trim(line);
    }
    int code = 0;
    const char *digit = code_text;
    for (; is_digit(*digit) && code <= HIGHEST_CODE; digit++) {
        code = 10 * code + (*digit - '0');
    }
    if (*digit != '\0' || code > HIGHEST_CODE) {
        return FAIL_AT(diagnostics, ((struct place){file, lines->number, 0}),
                       "expected a DXF group code, not \"%.40s\"; the file is damaged or not a DXF",
                       code_text);
    }
    char *value = take_line(lines);
    if (value == NULL) {
        return true;
    }
    *group = (struct group){
        .line = lines->number, .code = (int16_t)code, .is_number = holds_number(code)};
    if (group->is_number) {
        group->number = parse_value(lines, trim(value));
    } else {
        /* Long text is split anywhere, into chunks and a rest, so spaces there count. */
        const bool is_chunk = code == CODE_MORE_TEXT && strlen(value) >= SHORTEST_CHUNK_BYTES;
        const char *trimmed = is_chunk ? value : trim(value);
        group->text = code == CODE_TEXT ? value : trimmed;
    }
    return true;
}

static bool read_groups(struct source *source, struct records *records,
                        struct diagnostics *diagnostics)
{
    struct lines lines = {.next = source->bytes};
    bool has_started = false;
    bool is_embedded = false;
    for (;;) {
        struct group group;
        if (!take_group(&lines, source->name, &group, diagnostics)) {
            return false;
        }
        if (group.code < 0 || (group.code == CODE_TYPE && strcasecmp(group.text, "EOF") == 0)) {
            break;
        }
        has_started = has_started || group.code == CODE_TYPE;
        is_embedded =
            group.code != CODE_TYPE && (is_embedded || group.code == CODE_EMBEDDED_OBJECT);
        const bool is_kept = has_started && group.code != CODE_COMMENT;
        group.code = (int16_t)(group.code + (is_embedded ? CODE_EMBEDDED : 0));
        if (records->groups.count == DXF_GROUP_LIMIT) {
            return FAIL_AT(diagnostics, ((struct place){source->name, group.line, 0}),
                           "the file is over the limit of %d values", DXF_GROUP_LIMIT);
        }
        if (is_kept && !ARRAY_PUSH(&records->groups, group)) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    if (lines.first_decimal_comma != 0) {
        warn_at(diagnostics, (struct place){source->name, lines.first_decimal_comma, 0},
                "numbers have a decimal comma, which is read as a point");
    }
    const struct group end = {.text = "EOF", .line = lines.number};
    return ARRAY_PUSH(&records->groups, end) || FAIL_MEMORY(diagnostics);
}

bool records_read(struct source *source, struct records *records, struct diagnostics *diagnostics)
{
    *records = (struct records){0};
    if (!decode(source, diagnostics) || !read_groups(source, records, diagnostics)) {
        return false;
    }
    for (size_t first = 0; first < records->groups.count;) {
        size_t end = first + 1;
        while (end < records->groups.count && records->groups.items[end].code != CODE_TYPE) {
            end++;
        }
        if (!ARRAY_PUSH(records, (struct record){&records->groups.items[first], end - first})) {
            return FAIL_MEMORY(diagnostics);
        }
        first = end;
    }
    return true;
}

void records_free(struct records *records)
{
    ARRAY_FREE(&records->groups);
    ARRAY_FREE(records);
}

bool record_is(const struct record *record, const char *type)
{
    return strcasecmp(record_type(record), type) == 0;
}

const struct group *record_find(const struct record *record, int code)
{
    for (size_t index = 1; index < record->count; index++) {
        if (record->groups[index].code == code) {
            return &record->groups[index];
        }
    }
    return NULL;
}

const char *record_text(const struct record *record, int code, const char *fallback)
{
    const struct group *group = record_find(record, code);
    return group != NULL && group->text[0] != '\0' ? group->text : fallback;
}

double record_number(const struct record *record, int code, double fallback)
{
    const struct group *group = record_find(record, code);
    return group != NULL ? group->number : fallback;
}

int32_t record_integer(const struct record *record, int code, int32_t fallback)
{
    const double value = record_number(record, code, fallback);
    return fabs(value) <= INT32_MAX ? (int32_t)value : fallback;
}

struct vector record_vector(const struct record *record, int x_code)
{
    return (struct vector){record_number(record, x_code, 0),
                           record_number(record, x_code + CODE_Y_OFFSET, 0),
                           record_number(record, x_code + CODE_Z_OFFSET, 0)};
}

struct vector record_normal(const struct record *record)
{
    return vector_unit(record_vector(record, CODE_NORMAL), (struct vector){0, 0, 1});
}

struct vector record_vector_at(const struct record *record, size_t index)
{
    const struct group *x = &record->groups[index];
    const bool has_y = index + 1 < record->count && x[1].code == x->code + CODE_Y_OFFSET;
    const bool has_z = index + 2 < record->count && x[2].code == x->code + CODE_Z_OFFSET;
    return (struct vector){x->number, has_y ? x[1].number : 0, has_z ? x[2].number : 0};
}
