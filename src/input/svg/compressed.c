#include "input/svg/compressed.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/array.h"
#include "input/svg/budget.h"

enum {
    GZIP_WINDOW_BITS = 16 + MAX_WBITS,
    PIECE_BYTES = 1 << 16
};

struct unpacked {
    ARRAY_OF(char);
};

static bool starts_member(const void *bytes, size_t length)
{
    return length >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0;
}

bool svg_is_compressed(const struct source *source)
{
    return starts_member(source->bytes, source->length);
}

static bool is_over_limit(const struct source *source, size_t length)
{
    return length > SVG_MOST_UNPACKED_BYTES ||
           (length > SVG_BASE_EXPANDED_BYTES && length / SVG_PACKING_FACTOR > source->length);
}

/* A file may hold several members, one after another. */
static bool inflate_members(const struct source *source, z_stream *stream, struct unpacked *text,
                            struct diagnostics *diagnostics)
{
    const struct place file = {source->name, 0, 0};
    for (int status = Z_OK; status != Z_STREAM_END;) {
        if (!ARRAY_RESERVE(text, text->count + PIECE_BYTES + 1)) {
            return FAIL_MEMORY(diagnostics);
        }
        stream->next_out = (Bytef *)text->items + text->count;
        stream->avail_out = PIECE_BYTES;
        status = inflate(stream, Z_NO_FLUSH);
        text->count += PIECE_BYTES - stream->avail_out;
        text->items[text->count] = '\0';
        if (status == Z_STREAM_END && starts_member(stream->next_in, stream->avail_in)) {
            status = inflateReset(stream);
        }
        if (status == Z_MEM_ERROR) {
            return FAIL_MEMORY(diagnostics);
        }
        if (status != Z_OK && status != Z_STREAM_END) {
            return FAIL_AT(diagnostics, file, "the compressed file is %s",
                           status == Z_BUF_ERROR ? "cut short" : "damaged");
        }
        if (is_over_limit(source, text->count)) {
            return FAIL_AT(diagnostics, file,
                           "the compressed file unpacks past the limit of %d times its size or "
                           "%d MiB; if you trust it, unpack it with \"gzip -dc\"",
                           SVG_PACKING_FACTOR, SVG_MOST_UNPACKED_BYTES >> 20);
        }
    }
    return true;
}

bool svg_unpack(struct source *source, struct diagnostics *diagnostics)
{
    z_stream stream = {.next_in = (const Bytef *)source->bytes, .avail_in = (uInt)source->length};
    if (inflateInit2(&stream, GZIP_WINDOW_BITS) != Z_OK) {
        return FAIL_MEMORY(diagnostics);
    }
    struct unpacked text = {0};
    const bool is_unpacked = inflate_members(source, &stream, &text, diagnostics);
    (void)inflateEnd(&stream);
    if (!is_unpacked) {
        ARRAY_FREE(&text);
        return false;
    }
    free(source->bytes);
    source->bytes = text.items;
    source->length = text.count;
    return true;
}
