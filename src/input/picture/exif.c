#include "input/picture/exif.h"

#include <string.h>

#include "base/units.h"

enum {
    HEADER_BYTES = 8,
    ENTRY_BYTES = 12,
    TAG_ORIENTATION = 0x112,
    TAG_X_RESOLUTION = 0x11A,
    TAG_Y_RESOLUTION = 0x11B,
    TAG_RESOLUTION_UNIT = 0x128,
    TYPE_SHORT = 3,
    UNIT_INCH = 2,
    UNIT_CENTIMETRE = 3,
    LAST_ORIENTATION = 8,
};

struct tiff {
    const uint8_t *bytes;
    size_t length;
    bool is_big_endian;
};

/* 0 beyond the end. */
static uint32_t number_at(const struct tiff *tiff, uint64_t offset, size_t size)
{
    uint32_t number = 0;
    for (size_t index = 0; offset + size <= tiff->length && index < size; index++) {
        number =
            number << 8 | tiff->bytes[offset + (tiff->is_big_endian ? index : size - 1 - index)];
    }
    return number;
}

/* The inverse of the fraction that an entry points to, or 0. */
static double inverse_at(const struct tiff *tiff, uint64_t offset)
{
    const uint32_t numerator = number_at(tiff, offset, 4);
    return numerator == 0 ? 0 : (double)number_at(tiff, offset + 4, 4) / numerator;
}

struct exif exif_parse(const uint8_t *bytes, size_t length)
{
    struct exif exif = {0};
    if (length < HEADER_BYTES || (memcmp(bytes, "MM", 2) != 0 && memcmp(bytes, "II", 2) != 0)) {
        return exif;
    }
    const struct tiff tiff = {bytes, length, bytes[0] == 'M'};
    const uint64_t directory = number_at(&tiff, 4, 4);
    const uint32_t entry_count = number_at(&tiff, directory, 2);
    uint32_t unit = UNIT_INCH;
    for (uint64_t index = 0; index < entry_count; index++) {
        const uint64_t entry = directory + 2 + index * ENTRY_BYTES;
        const uint32_t value =
            number_at(&tiff, entry + 8, number_at(&tiff, entry + 2, 2) == TYPE_SHORT ? 2 : 4);
        switch (number_at(&tiff, entry, 2)) {
        case TAG_ORIENTATION:
            exif.orientation = value <= LAST_ORIENTATION ? value : 0;
            break;
        case TAG_X_RESOLUTION:
            exif.pixel_mm.x = inverse_at(&tiff, value);
            break;
        case TAG_Y_RESOLUTION:
            exif.pixel_mm.y = inverse_at(&tiff, value);
            break;
        case TAG_RESOLUTION_UNIT:
            unit = value;
            break;
        default:
            break;
        }
    }
    exif.pixel_mm = point_scale(exif.pixel_mm, unit == UNIT_INCH         ? MM_PER_INCH
                                               : unit == UNIT_CENTIMETRE ? 10
                                                                         : 0);
    return exif;
}
