#include "firmware/frame.h"

enum {
    FLAG = 0x7E,
    ESCAPE = 0x7D,
    ESCAPED_BIT = 0x20,
};

/* The CRC of Ethernet and zip files. Its value over a message followed by that message's own CRC
 * is always the same, so it can be checked byte by byte without knowing where the message ends. */
#define CRC_POLYNOMIAL UINT32_C(0xEDB88320)
#define CRC_OF_SOUND_FRAME UINT32_C(0x2144DF1C)

/* Starts from 0. */
static uint32_t crc_add(uint32_t crc, uint8_t byte)
{
    uint32_t remainder = ~crc ^ byte;
    for (uint8_t bit = 0; bit < 8; bit++) {
        remainder = (remainder & 1) != 0 ? remainder >> 1 ^ CRC_POLYNOMIAL : remainder >> 1;
    }
    return ~remainder;
}

static uint8_t *put_escaped(uint8_t *cursor, uint8_t byte)
{
    if (byte == FLAG || byte == ESCAPE) {
        *cursor++ = ESCAPE;
        byte ^= ESCAPED_BIT;
    }
    *cursor++ = byte;
    return cursor;
}

uint8_t frame_encode(const uint8_t *message, uint8_t length, uint8_t *frame)
{
    uint8_t *cursor = frame;
    uint32_t crc = 0;
    *cursor++ = FLAG;
    for (uint8_t index = 0; index < length; index++) {
        crc = crc_add(crc, message[index]);
        cursor = put_escaped(cursor, message[index]);
    }
    for (int index = 0; index < FRAME_CRC_BYTES; index++, crc >>= 8) {
        cursor = put_escaped(cursor, (uint8_t)crc);
    }
    *cursor++ = FLAG;
    return (uint8_t)(cursor - frame);
}

static uint8_t end_frame(struct frame_reader *reader)
{
    const bool is_sound = reader->count > FRAME_CRC_BYTES && !reader->is_too_long &&
                          reader->crc == CRC_OF_SOUND_FRAME;
    const uint8_t length = is_sound ? (uint8_t)(reader->count - FRAME_CRC_BYTES) : 0;
    reader->count = 0;
    reader->crc = 0;
    reader->is_escaped = reader->is_too_long = false;
    return length;
}

uint8_t frame_read(struct frame_reader *reader, uint8_t byte)
{
    if (byte == FLAG) {
        return end_frame(reader);
    }
    if (byte == ESCAPE) {
        reader->is_escaped = true;
    } else if (reader->count == sizeof reader->message) {
        reader->is_too_long = true;
    } else {
        byte = reader->is_escaped ? (uint8_t)(byte ^ ESCAPED_BIT) : byte;
        reader->is_escaped = false;
        reader->message[reader->count++] = byte;
        reader->crc = crc_add(reader->crc, byte);
    }
    return 0;
}
