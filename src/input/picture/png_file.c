/* PNG, through libpng. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "input/picture/codec.h"

struct png_reading {
    const struct source *source;
    size_t offset;
    struct pixels *pixels;
    bool is_animated;
    struct diagnostics *diagnostics;
};

static void on_error(png_structp png, const char *message)
{
    const struct png_reading *reading = png_get_error_ptr(png);
    (void)FAIL(reading->diagnostics, "the PNG file cannot be read: %s", message);
    png_longjmp(png, 1);
}

/* These are about chunks that do not change the pixels. */
static void on_warning(png_structp png, const char *message)
{
    (void)png, (void)message;
}

static void read_bytes(png_structp png, png_bytep bytes, size_t count)
{
    struct png_reading *reading = png_get_io_ptr(png);
    if (count > reading->source->length - reading->offset) {
        png_error(png, "it is cut short");
    }
    memcpy(bytes, reading->source->bytes + reading->offset, count);
    reading->offset += count;
}

/* Passes over every chunk that is not needed to show the picture. */
static int note_chunk(png_structp png, png_unknown_chunkp chunk)
{
    struct png_reading *reading = png_get_user_chunk_ptr(png);
    reading->is_animated = reading->is_animated || memcmp(chunk->name, "acTL", 4) == 0;
    const bool is_critical = (chunk->name[0] & 0x20) == 0;
    return !is_critical;
}

static uint32_t get_sample(const struct pixels *pixels, size_t index)
{
    return pixels->is_deep ? ((const uint16_t *)pixels->samples)[index]
                           : ((const uint8_t *)pixels->samples)[index];
}

/* The samples have an alpha channel after the others. */
static void lay_on_white(struct pixels *pixels)
{
    const uint32_t white = pixels->is_deep ? UINT16_MAX : UINT8_MAX;
    const size_t channels = pixels->channel_count;
    for (size_t pixel = 0; pixel < (size_t)pixels->width * pixels->height; pixel++) {
        const size_t from = pixel * (channels + 1);
        const uint32_t alpha = get_sample(pixels, from + channels);
        for (size_t channel = 0; channel < channels; channel++) {
            uint32_t value = get_sample(pixels, from + channel);
            if (alpha != white) {
                value = white - ((white - value) * alpha + white / 2) / white;
            }
            if (pixels->is_deep) {
                ((uint16_t *)pixels->samples)[pixel * channels + channel] = (uint16_t)value;
            } else {
                ((uint8_t *)pixels->samples)[pixel * channels + channel] = (uint8_t)value;
            }
        }
    }
}

static bool read_samples(png_structp png, png_infop info, struct pixels *pixels,
                         struct diagnostics *diagnostics)
{
    const uint16_t one = 1;
    png_set_expand(png);
    if (*(const uint8_t *)&one == 1) {
        png_set_swap(png);
    }
    const int pass_count = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    const size_t row_bytes = png_get_rowbytes(png, info);
    pixels->channel_count = png_get_channels(png, info) < 3 ? 1 : 3;
    pixels->is_deep = png_get_bit_depth(png, info) == 16;
    pixels->samples = calloc(pixels->height, row_bytes);
    if (pixels->samples == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    for (int pass = 0; pass < pass_count; pass++) {
        for (size_t row = 0; row < pixels->height; row++) {
            png_read_row(png, (png_bytep)pixels->samples + row * row_bytes, NULL);
        }
    }
    png_read_end(png, info);
    if (png_get_channels(png, info) > pixels->channel_count) {
        lay_on_white(pixels);
    }
    return true;
}

static void read_notes(png_structp png, png_infop info, struct pixels *pixels, struct exif *exif)
{
    const double across = png_get_x_pixels_per_meter(png, info);
    const double down = png_get_y_pixels_per_meter(png, info);
    if (across > 0 && down > 0) {
        pixels->stated_mm = (struct point){1000 / across, 1000 / down};
    }
    png_uint_32 length = 0;
    png_bytep bytes = NULL;
    if (png_get_eXIf_1(png, info, &length, &bytes) != 0) {
        *exif = exif_parse(bytes, length);
    }
}

static bool read_file(png_structp png, png_infop info, struct png_reading *reading)
{
    /* Compressed text and colour profiles can be made to take minutes to unpack. */
    static const png_byte unused[] = "zTXt\0iTXt\0tEXt\0iCCP\0sPLT";
    if (setjmp(png_jmpbuf(png)) != 0) {
        return false;
    }
    png_set_read_fn(png, reading, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, unused, sizeof unused / 5);
    png_set_read_user_chunk_fn(png, reading, note_chunk);
    png_read_info(png, info);
    reading->pixels->width = png_get_image_width(png, info);
    reading->pixels->height = png_get_image_height(png, info);
    return codec_check_size(reading->pixels->width, reading->pixels->height,
                            reading->diagnostics) &&
           read_samples(png, info, reading->pixels, reading->diagnostics);
}

bool png_file_decode(const struct source *source, struct pixels *pixels, struct exif *exif,
                     struct diagnostics *diagnostics)
{
    struct png_reading reading = {.source = source, .pixels = pixels, .diagnostics = diagnostics};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, on_error, on_warning);
    png_infop info = png != NULL ? png_create_info_struct(png) : NULL;
    const bool is_read = info != NULL ? read_file(png, info, &reading) : FAIL_MEMORY(diagnostics);
    if (is_read) {
        read_notes(png, info, pixels, exif);
    }
    if (is_read && reading.is_animated) {
        warn_at(diagnostics, (struct place){source->name, 0, 0},
                "only the first picture of the animation is used");
    }
    png_destroy_read_struct(&png, &info, NULL);
    return is_read;
}
