#include "device/plot/store/blocks.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/checksum.h"
#include "base/source.h"
#include "output/steps_encoding.h"

#define DAMAGED "it is cut off or damaged"

bool block_write(struct writer *file, struct writer *records, uint64_t *checksum,
                 struct diagnostics *diagnostics)
{
    size_t length = 0;
    const char *bytes = writer_contents(records, &length);
    uint8_t word[STEPS_WORD_LENGTH];
    writer_bytes(file, word, steps_encode_word(word, length));
    writer_bytes(file, bytes, length);
    *checksum = checksum_add(checksum_add(*checksum, word, sizeof word), bytes, length);
    writer_bytes(file, word, steps_encode_word(word, *checksum));
    writer_rewind(records);
    return writer_check(records, diagnostics) && writer_check(file, diagnostics);
}

static bool read_exactly(int descriptor, uint8_t *bytes, size_t length, uint64_t offset)
{
    for (size_t done = 0; done < length;) {
        const ssize_t count =
            pread(descriptor, bytes + done, length - done, (off_t)(offset + done));
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static uint64_t word_at(const uint8_t *bytes)
{
    return steps_read_word(&(struct steps_cursor){.bytes = bytes, .end = STEPS_WORD_LENGTH});
}

/* Returns the fault, or NULL. */
static const char *read_block(struct block_reader *reader)
{
    struct block_place *next = &reader->next;
    struct stat status;
    uint8_t word[STEPS_WORD_LENGTH];
    if (fstat(next->descriptor, &status) != 0 ||
        !read_exactly(next->descriptor, word, sizeof word, next->offset) || word_at(word) == 0 ||
        word_at(word) > (uint64_t)status.st_size || word_at(word) > SOURCE_LIMIT_BYTES) {
        return DAMAGED;
    }
    const size_t length = (size_t)word_at(word);
    if (!ARRAY_RESERVE(&reader->bytes, length + sizeof word)) {
        return "out of memory";
    }
    uint8_t *bytes = reader->bytes.items;
    reader->cursor = (struct steps_cursor){.bytes = bytes};
    if (!read_exactly(next->descriptor, bytes, length + sizeof word, next->offset + sizeof word)) {
        return DAMAGED;
    }
    next->checksum = checksum_add(checksum_add(next->checksum, word, sizeof word), bytes, length);
    next->offset += length + 2 * sizeof word;
    reader->cursor.end = length;
    return word_at(bytes + length) == next->checksum ? NULL : DAMAGED;
}

bool block_reader_advance(struct block_reader *reader)
{
    if (reader->cursor.fault == NULL && reader->cursor.offset == reader->cursor.end) {
        const char *fault = read_block(reader);
        reader->cursor.fault = fault;
    }
    return reader->cursor.fault == NULL;
}

void block_reader_free(struct block_reader *reader)
{
    ARRAY_FREE(&reader->bytes);
}
