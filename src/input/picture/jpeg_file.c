/* JPEG, through libjpeg. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include "base/units.h"
#include "input/picture/codec.h"

enum {
    /* Each is a pass over the whole picture, and can be a few bytes long. Encoders write ten. */
    SCAN_LIMIT = 64,
    /* A photograph with more pixels is decoded at half size, which is still finer than any pen. */
    MOST_PIXELS_KEPT = 80000000,
    EXIF_MARKER = JPEG_APP0 + 1,
};

struct jpeg_reading {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    struct diagnostics *diagnostics;
};

static void on_error(j_common_ptr jpeg)
{
    struct jpeg_reading *reading = jpeg->client_data;
    char message[JMSG_LENGTH_MAX] = "it is cut short";
    if (jpeg->err->msg_code != JWRN_JPEG_EOF) {
        jpeg->err->format_message(jpeg, message);
    }
    (void)FAIL(reading->diagnostics, "the JPEG file cannot be read: %s", message);
    longjmp(reading->escape, 1);
}

/* libjpeg only warns of lost data, and makes up grey pixels for it. */
static void on_message(j_common_ptr jpeg, int level)
{
    const int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
        code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL) {
        on_error(jpeg);
    }
}

static void on_progress(j_common_ptr jpeg)
{
    struct jpeg_reading *reading = jpeg->client_data;
    if (reading->jpeg.input_scan_number > SCAN_LIMIT) {
        (void)FAIL(reading->diagnostics, "the JPEG file is over the limit of %d scans", SCAN_LIMIT);
        longjmp(reading->escape, 1);
    }
}

static void read_notes(const struct jpeg_decompress_struct *jpeg, struct pixels *pixels,
                       struct exif *exif)
{
    static const char name[] = "Exif\0";
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker != NULL; marker = marker->next) {
        if (marker->data_length > sizeof name && memcmp(marker->data, name, sizeof name) == 0) {
            *exif = exif_parse(marker->data + sizeof name, marker->data_length - sizeof name);
            break;
        }
    }
    const double unit_mm = jpeg->density_unit == 1 ? MM_PER_INCH : 10;
    if ((jpeg->density_unit == 1 || jpeg->density_unit == 2) && jpeg->X_density > 0 &&
        jpeg->Y_density > 0) {
        pixels->stated_mm = (struct point){unit_mm / jpeg->X_density, unit_mm / jpeg->Y_density};
    }
}

/* Adobe's programs store 255 for no ink, and mark their files. */
static void mix_inks(const struct jpeg_decompress_struct *jpeg, const JSAMPLE *inks, uint8_t *row)
{
    const unsigned flip = jpeg->saw_Adobe_marker ? 0 : UINT8_MAX;
    for (size_t pixel = 0; pixel < jpeg->output_width; pixel++) {
        const unsigned light = inks[4 * pixel + 3] ^ flip;
        for (size_t channel = 0; channel < 3; channel++) {
            row[3 * pixel + channel] =
                (uint8_t)(((inks[4 * pixel + channel] ^ flip) * light + UINT8_MAX / 2) / UINT8_MAX);
        }
    }
}

static bool read_samples(struct jpeg_decompress_struct *jpeg, struct pixels *pixels,
                         struct diagnostics *diagnostics)
{
    if (jpeg->out_color_space == JCS_UNKNOWN) {
        return FAIL(diagnostics, "the JPEG file has %d channels, and is not grey, RGB or CMYK",
                    jpeg->num_components);
    }
    if ((uint64_t)jpeg->image_width * jpeg->image_height > MOST_PIXELS_KEPT) {
        jpeg->scale_num = 1;
        jpeg->scale_denom = pixels->reduction = 2;
    }
    /* This transform gives the same pixels on every processor. */
    jpeg->dct_method = JDCT_ISLOW;
    (void)jpeg_start_decompress(jpeg);
    pixels->width = jpeg->output_width;
    pixels->height = jpeg->output_height;
    pixels->channel_count = jpeg->output_components == 1 ? 1 : 3;
    const size_t row_bytes = (size_t)pixels->width * pixels->channel_count;
    pixels->samples = calloc(pixels->height, row_bytes);
    if (pixels->samples == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    JSAMPARRAY inks =
        jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, 4 * pixels->width, 1);
    const bool has_inks = jpeg->out_color_space == JCS_CMYK;
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = (JSAMPROW)pixels->samples + jpeg->output_scanline * row_bytes;
        (void)jpeg_read_scanlines(jpeg, has_inks ? inks : &row, 1);
        if (has_inks) {
            mix_inks(jpeg, inks[0], row);
        }
    }
    (void)jpeg_finish_decompress(jpeg);
    return true;
}

static bool read_file(struct jpeg_reading *reading, const struct source *source,
                      struct pixels *pixels, struct exif *exif)
{
    struct jpeg_decompress_struct *jpeg = &reading->jpeg;
    if (setjmp(reading->escape) != 0) {
        return false;
    }
    jpeg_create_decompress(jpeg);
    jpeg->progress = &reading->progress;
    jpeg_mem_src(jpeg, (const unsigned char *)source->bytes, source->length);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    (void)jpeg_read_header(jpeg, TRUE);
    read_notes(jpeg, pixels, exif);
    return codec_check_size(jpeg->image_width, jpeg->image_height, reading->diagnostics) &&
           read_samples(jpeg, pixels, reading->diagnostics);
}

bool jpeg_file_decode(const struct source *source, struct pixels *pixels, struct exif *exif,
                      struct diagnostics *diagnostics)
{
    struct jpeg_reading reading = {.progress = {.progress_monitor = on_progress},
                                   .diagnostics = diagnostics};
    reading.jpeg.err = jpeg_std_error(&reading.errors);
    reading.jpeg.client_data = &reading;
    reading.errors.error_exit = on_error;
    reading.errors.emit_message = on_message;
    const bool is_read = read_file(&reading, source, pixels, exif);
    jpeg_destroy_decompress(&reading.jpeg);
    return is_read;
}
