#include "input/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/utf8.h"

enum {
    LONGEST_SEQUENCE = 4,
    PATTERN_SAMPLE_BYTES = 256,
    DOS_END_OF_FILE = 0x1A,
};

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"
#define UTF8_MARK "\xEF\xBB\xBF"
#define NOWHERE SIZE_MAX

struct bytes {
    ARRAY_OF(char);
};

struct wide_encoding {
    const char *name;
    const char *mark;
    size_t unit_bytes;
    size_t low_byte; /* where in a unit an ASCII character is */
};

/* UTF-32 comes first, since its little-endian mark starts with that of UTF-16. */
static const struct wide_encoding wide_encodings[] = {
    {"UTF-32LE", "\xFF\xFE\0\0", 4, 0},
    {"UTF-32BE", "\0\0\xFE\xFF", 4, 3},
    {"UTF-16LE", "\xFF\xFE", 2, 0},
    {"UTF-16BE", "\xFE\xFF", 2, 1},
};

static bool starts_with(const struct source *source, const char *mark, size_t length)
{
    return source->length >= length && memcmp(source->bytes, mark, length) == 0;
}

/* Every format read here is mostly ASCII, so most units have just one byte that is not zero. */
static bool has_pattern_of(const struct source *source, const struct wide_encoding *encoding)
{
    const size_t sampled =
        source->length < PATTERN_SAMPLE_BYTES ? source->length : PATTERN_SAMPLE_BYTES;
    const size_t units = sampled / encoding->unit_bytes;
    size_t fitting = 0;
    for (size_t unit = 0; unit < units; unit++) {
        bool fits = true;
        for (size_t byte = 0; byte < encoding->unit_bytes; byte++) {
            const bool is_zero = source->bytes[unit * encoding->unit_bytes + byte] == '\0';
            fits = fits && is_zero == (byte != encoding->low_byte);
        }
        fitting += fits;
    }
    return 3 * fitting > units;
}

static const struct wide_encoding *find_wide_encoding(const struct source *source)
{
    for (size_t index = 0; index < COUNT_OF(wide_encodings); index++) {
        if (starts_with(source, wide_encodings[index].mark, wide_encodings[index].unit_bytes)) {
            return &wide_encodings[index];
        }
    }
    for (size_t index = 0; index < COUNT_OF(wide_encodings); index++) {
        if (has_pattern_of(source, &wide_encodings[index])) {
            return &wide_encodings[index];
        }
    }
    return NULL;
}

static size_t skip_ascii(const struct source *source, size_t offset)
{
    for (uint64_t word = 0; offset + sizeof word <= source->length; offset += sizeof word) {
        memcpy(&word, source->bytes + offset, sizeof word);
        if ((word & UINT64_C(0x8080808080808080)) != 0) {
            break;
        }
    }
    while (offset < source->length && (unsigned char)source->bytes[offset] < 0x80) {
        offset++;
    }
    return offset;
}

/* The length of the sequence for one character beyond ASCII, or 0 if it is not well formed. */
static size_t sequence_length(const char *text)
{
    const char *end = text;
    (void)utf8_next(&end);
    return end - text > 1 ? (size_t)(end - text) : 0;
}

/* The offset of the next byte that is not UTF-8, or the source's length. */
static size_t skip_utf8(const struct source *source, size_t offset)
{
    for (;;) {
        offset = skip_ascii(source, offset);
        const size_t length = offset < source->length ? sequence_length(source->bytes + offset) : 0;
        if (length == 0) {
            return offset;
        }
        offset += length;
    }
}

bool source_is_utf8(const struct source *source)
{
    return skip_utf8(source, 0) == source->length;
}

static bool append(struct bytes *bytes, const char *text, size_t length)
{
    if (!ARRAY_RESERVE(bytes, bytes->count + length + 1)) {
        return false;
    }
    memcpy(bytes->items + bytes->count, text, length);
    bytes->count += length;
    return true;
}

/* Hands `decoded` to the source, or frees it if it is not complete. */
static bool adopt(struct source *source, struct bytes *decoded, bool is_complete,
                  struct diagnostics *diagnostics)
{
    if (!is_complete || !append(decoded, "", 1)) {
        ARRAY_FREE(decoded);
        return FAIL_MEMORY(diagnostics);
    }
    free(source->bytes);
    source->bytes = decoded->items;
    source->length = decoded->count - 1;
    return true;
}

static uint32_t windows_1252_character(unsigned char byte)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
    };
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/* Valid sequences are kept, so that one pasted line does not spoil the rest of a UTF-8 file. */
static bool repair_utf8(struct source *source, struct diagnostics *diagnostics)
{
    const size_t first_fault = skip_utf8(source, 0);
    if (first_fault == source->length) {
        return true;
    }
    struct bytes decoded = {0};
    bool is_complete = true;
    for (size_t offset = 0; is_complete && offset < source->length;) {
        const size_t fault = skip_utf8(source, offset);
        is_complete = append(&decoded, source->bytes + offset, fault - offset);
        if (is_complete && fault < source->length) {
            char text[UTF8_CAPACITY];
            const uint32_t character = windows_1252_character((unsigned char)source->bytes[fault]);
            is_complete = append(&decoded, text, utf8_encode(text, character));
        }
        offset = fault + 1;
    }
    if (!adopt(source, &decoded, is_complete, diagnostics)) {
        return false;
    }
    const char *guess = source->bytes + first_fault;
    warn_at(diagnostics, source_place(source, first_fault),
            "this is not UTF-8, so it is read as Windows-1252, which gives \"%.*s\"; if that is "
            "wrong, save the file as UTF-8",
            (int)sequence_length(guess), guess);
    return true;
}

/* Without memory, returns false. *first_fault is an offset into the result. */
static bool convert_all(iconv_t converter, const struct source *source, size_t unit_bytes,
                        struct bytes *decoded, size_t *first_fault)
{
    char *input = source->bytes;
    size_t input_left = source->length;
    while (input_left > 0) {
        if (!ARRAY_RESERVE(decoded, decoded->count + input_left + (size_t)4 * LONGEST_SEQUENCE)) {
            return false;
        }
        char *output = decoded->items + decoded->count;
        size_t room = decoded->capacity - decoded->count;
        const bool stopped = iconv(converter, &input, &input_left, &output, &room) == (size_t)-1;
        decoded->count = decoded->capacity - room;
        if (stopped && errno != E2BIG) {
            *first_fault = *first_fault == NOWHERE ? decoded->count : *first_fault;
            const size_t skipped = unit_bytes < input_left ? unit_bytes : input_left;
            input += skipped;
            input_left -= skipped;
            if (!append(decoded, REPLACEMENT_CHARACTER, strlen(REPLACEMENT_CHARACTER))) {
                return false;
            }
        }
    }
    return true;
}

static bool convert(struct source *source, const char *encoding, size_t unit_bytes,
                    struct diagnostics *diagnostics)
{
    const struct place file = {source->name, 0, 0};
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        warn_at(diagnostics, file, "the encoding \"%.40s\" is unknown; trying UTF-8", encoding);
        return true;
    }
    struct bytes decoded = {0};
    size_t first_fault = NOWHERE;
    const bool is_complete = convert_all(converter, source, unit_bytes, &decoded, &first_fault);
    (void)iconv_close(converter);
    if (!adopt(source, &decoded, is_complete, diagnostics)) {
        return false;
    }
    if (first_fault != NOWHERE) {
        warn_at(diagnostics, source_place(source, first_fault),
                "this character is not valid in %.40s", encoding);
    }
    return true;
}

/* Editors change a file's encoding and leave its declaration, so a Unicode name, which the bytes
 * would have shown, counts for nothing. A slash would pass options to iconv. */
static bool names_code_page(const char *declared)
{
    return declared != NULL && declared[0] != '\0' && strchr(declared, '/') == NULL &&
           strncasecmp(declared, "UTF", 3) != 0 && strncasecmp(declared, "UCS", 3) != 0 &&
           strcasecmp(declared, "unicode") != 0 && strcasecmp(declared, "ascii") != 0 &&
           strcasecmp(declared, "us-ascii") != 0;
}

/* Joined or twice converted files can start with several. */
static bool drop_marks(struct source *source, const char *mark, size_t mark_length)
{
    size_t length = 0;
    while (length + mark_length <= source->length &&
           memcmp(source->bytes + length, mark, mark_length) == 0) {
        length += mark_length;
    }
    if (length > 0) {
        source->length -= length;
        memmove(source->bytes, source->bytes + length, source->length + 1);
    }
    return length > 0;
}

static void drop_padding(struct source *source)
{
    while (source->length > 0 && (source->bytes[source->length - 1] == '\0' ||
                                  source->bytes[source->length - 1] == DOS_END_OF_FILE)) {
        source->bytes[--source->length] = '\0';
    }
}

bool source_decode(struct source *source, const char *declared, struct diagnostics *diagnostics)
{
    const struct wide_encoding *wide = find_wide_encoding(source);
    if (wide != NULL) {
        (void)drop_marks(source, wide->mark, wide->unit_bytes);
        if (!convert(source, wide->name, wide->unit_bytes, diagnostics)) {
            return false;
        }
    }
    const bool is_unicode = drop_marks(source, UTF8_MARK, strlen(UTF8_MARK)) || wide != NULL;
    drop_padding(source);
    if (!is_unicode && names_code_page(declared) && skip_ascii(source, 0) < source->length &&
        !convert(source, declared, 1, diagnostics)) {
        return false;
    }
    const char *zero = memchr(source->bytes, '\0', source->length);
    if (zero != NULL) {
        return FAIL_AT(diagnostics, source_place(source, (size_t)(zero - source->bytes)),
                       "this is not a text file: it holds a zero byte");
    }
    return repair_utf8(source, diagnostics);
}
