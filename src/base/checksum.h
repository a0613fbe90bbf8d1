/* A 64-bit checksum (FNV-1a) that tells whether a job, a file or a step stream has changed.
 * Stored files and users' expectations hold these values, so the function must never change. */
#ifndef BASE_CHECKSUM_H
#define BASE_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

#define CHECKSUM_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t checksum_add(uint64_t checksum, const void *bytes, size_t length)
{
    const uint8_t *byte = bytes;
    for (size_t index = 0; index < length; index++) {
        checksum = (checksum ^ byte[index]) * UINT64_C(0x100000001B3);
    }
    return checksum;
}

#endif
