/* What a camera or a scanner notes beside the pixels. */
#ifndef INPUT_PICTURE_EXIF_H
#define INPUT_PICTURE_EXIF_H

#include <stddef.h>
#include <stdint.h>

#include "geom/point.h"

/* All zero says nothing. */
struct exif {
    uint32_t orientation; /* from 1, which is upright, to 8 */
    struct point pixel_mm;
};

/* Reads a TIFF header and its first directory. What is damaged is left at 0. */
struct exif exif_parse(const uint8_t *bytes, size_t length);

#endif
