/* What the decoders share. */
#ifndef INPUT_PICTURE_CODEC_H
#define INPUT_PICTURE_CODEC_H

#include "input/picture/decode.h"
#include "input/picture/exif.h"

/* Fills in pixels that have no samples yet, as they are stored, and what EXIF data there is. The
 * caller releases the pixels, also on failure. */
typedef bool picture_codec(const struct source *source, struct pixels *pixels, struct exif *exif,
                           struct diagnostics *diagnostics);

picture_codec png_file_decode;
picture_codec jpeg_file_decode;

static inline bool codec_check_size(uint32_t width, uint32_t height,
                                    struct diagnostics *diagnostics)
{
    return (width <= PICTURE_SIDE_LIMIT && height <= PICTURE_SIDE_LIMIT &&
            (uint64_t)width * height <= PICTURE_PIXEL_LIMIT) ||
           FAIL(diagnostics,
                "the picture has %u x %u pixels, which is over the limit of %d million in all or "
                "%d along a side; scale it down",
                width, height, PICTURE_PIXEL_LIMIT / 1000000, PICTURE_SIDE_LIMIT);
}

#endif
