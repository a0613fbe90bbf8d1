#include "input/picture/decode.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "input/picture/codec.h"

enum {
    TILE_SIDE = 64 /* so that turning stays within the cache */
};

struct picture_format {
    const char *name;
    const char *signature; /* a question mark stands for any byte */
    size_t length;
    picture_codec *decode; /* NULL if it is refused */
};

#define SIGNATURE(bytes) bytes, sizeof(bytes) - 1

static const struct picture_format formats[] = {
    {"PNG", SIGNATURE("\x89PNG"), png_file_decode},
    {"JPEG", SIGNATURE("\xFF\xD8\xFF"), jpeg_file_decode},
    {"AVIF", SIGNATURE("\0???ftypavi"), NULL},
    {"HEIC", SIGNATURE("\0???ftyphe"), NULL},
    {"HEIC", SIGNATURE("\0???ftypm?f1"), NULL},
    {"camera raw", SIGNATURE("\0???ftypcrx"), NULL},
    {"WebP", SIGNATURE("RIFF????WEBP"), NULL},
    {"GIF", SIGNATURE("GIF8?a"), NULL},
    {"BMP", SIGNATURE("BM????\0\0\0\0"), NULL},
    {"TIFF and camera raw", SIGNATURE("II*\0"), NULL},
    {"TIFF and camera raw", SIGNATURE("MM\0*"), NULL},
    {"JPEG XL", SIGNATURE("\xFF\x0A"), NULL},
    {"JPEG XL", SIGNATURE("\0\0\0\x0CJXL "), NULL},
    {"JPEG 2000", SIGNATURE("\0\0\0\x0CjP  "), NULL},
    {"Photoshop", SIGNATURE("8BPS\0"), NULL},
    {"GIMP", SIGNATURE("gimp xcf "), NULL},
};

static const struct picture_format *find_format(const struct source *source)
{
    for (const struct picture_format *format = formats; format < formats + COUNT_OF(formats);
         format++) {
        bool matches = source->length >= format->length;
        for (size_t index = 0; matches && index < format->length; index++) {
            matches =
                format->signature[index] == '?' || format->signature[index] == source->bytes[index];
        }
        if (matches) {
            return format;
        }
    }
    return NULL;
}

bool picture_has_signature(const struct source *source)
{
    return find_format(source) != NULL;
}

/* How the stored pixels are to be read. */
struct turn {
    bool swaps_axes;
    bool reverses_columns;
    bool reverses_rows;
};

static void turn_tile(const struct pixels *stored, struct turn turn, size_t left, size_t top,
                      uint8_t *upright)
{
    const size_t bytes = pixels_bytes_each(stored);
    for (size_t row = top; row < top + TILE_SIDE && row < stored->height; row++) {
        const size_t down = turn.reverses_rows ? stored->height - 1 - row : row;
        for (size_t column = left; column < left + TILE_SIDE && column < stored->width; column++) {
            const size_t across = turn.reverses_columns ? stored->width - 1 - column : column;
            const size_t to =
                turn.swaps_axes ? across * stored->height + down : down * stored->width + across;
            const uint8_t *from =
                (const uint8_t *)stored->samples + (row * stored->width + column) * bytes;
            for (size_t byte = 0; byte < bytes; byte++) {
                upright[to * bytes + byte] = from[byte];
            }
        }
    }
}

static bool turn_upright(struct pixels *pixels, uint32_t orientation)
{
    static const struct turn turns[] = {
        [2] = {false, true, false}, [3] = {false, true, true}, [4] = {false, false, true},
        [5] = {true, false, false}, [6] = {true, false, true}, [7] = {true, true, true},
        [8] = {true, true, false},
    };
    if (orientation <= 1) {
        return true;
    }
    uint8_t *upright = calloc((size_t)pixels->width * pixels->height, pixels_bytes_each(pixels));
    if (upright == NULL) {
        return false;
    }
    for (size_t top = 0; top < pixels->height; top += TILE_SIDE) {
        for (size_t left = 0; left < pixels->width; left += TILE_SIDE) {
            turn_tile(pixels, turns[orientation], left, top, upright);
        }
    }
    free(pixels->samples);
    pixels->samples = upright;
    if (turns[orientation].swaps_axes) {
        const uint32_t width = pixels->width;
        pixels->width = pixels->height;
        pixels->height = width;
        pixels->stated_mm = (struct point){pixels->stated_mm.y, pixels->stated_mm.x};
    }
    return true;
}

static bool decode(const struct source *source, struct pixels *pixels,
                   struct diagnostics *diagnostics)
{
    const struct picture_format *format = find_format(source);
    if (format == NULL) {
        return FAIL(diagnostics, "this is not a PNG or JPEG picture");
    }
    if (format->decode == NULL) {
        return FAIL(diagnostics, "%s pictures cannot be read; save this one as PNG or JPEG",
                    format->name);
    }
    struct exif exif = {0};
    if (!format->decode(source, pixels, &exif, diagnostics)) {
        return false;
    }
    if (pixels->stated_mm.x == 0 && exif.pixel_mm.x > 0 && exif.pixel_mm.y > 0) {
        pixels->stated_mm = exif.pixel_mm;
    }
    return turn_upright(pixels, exif.orientation) || FAIL_MEMORY(diagnostics);
}

struct pixels *picture_decode(const struct source *source, struct diagnostics *diagnostics)
{
    struct pixels *pixels = pixels_create();
    if (!(pixels != NULL ? decode(source, pixels, diagnostics) : FAIL_MEMORY(diagnostics))) {
        pixels_release(pixels);
        return NULL;
    }
    return pixels;
}
