#include "support/pic18/hex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum record_kind {
    RECORD_DATA = 0,
    RECORD_END = 1,
    RECORD_UPPER_ADDRESS = 4,
};

/* A record is its length, an address of two bytes, its kind, the data and a checksum. */
enum {
    KIND_AT = 3,
    DATA_AT = 4,
    FRAME_BYTES = 5,
    RECORD_CAPACITY = FRAME_BYTES + UINT8_MAX,
};

/* Returns the text after the record, or NULL if it is damaged. */
static const char *read_record(const char *text, uint8_t record[RECORD_CAPACITY])
{
    size_t count = 0;
    unsigned sum = 0;
    if (*text++ != ':') {
        return NULL;
    }
    for (; count < RECORD_CAPACITY && isxdigit((unsigned char)text[0]) &&
           isxdigit((unsigned char)text[1]);
         text += 2) {
        record[count] = (uint8_t)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
        sum += record[count++];
    }
    const bool is_whole = count >= FRAME_BYTES && count - FRAME_BYTES == record[0];
    return is_whole && sum % 256 == 0 ? text + strspn(text, "\r\n") : NULL;
}

bool hex_load(const struct source *file, uint8_t *memory, size_t size,
              struct diagnostics *diagnostics)
{
    memset(memory, 0xFF, size);
    uint8_t record[RECORD_CAPACITY] = {0};
    size_t base = 0;
    for (const char *text = file->bytes; record[KIND_AT] != RECORD_END;) {
        const size_t offset = (size_t)(text - file->bytes);
        text = read_record(text, record);
        if (text == NULL) {
            return FAIL_AT(diagnostics, source_place(file, offset), "this is no whole record");
        }
        if (record[KIND_AT] == RECORD_UPPER_ADDRESS) {
            base = (size_t)record[DATA_AT] << 24 | (size_t)record[DATA_AT + 1] << 16;
        }
        const size_t address = base + (size_t)(record[1] << 8 | record[2]);
        for (size_t index = 0;
             record[KIND_AT] == RECORD_DATA && index < record[0] && address + index < size;
             index++) {
            memory[address + index] = record[DATA_AT + index];
        }
    }
    return true;
}
