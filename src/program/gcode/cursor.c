#include "program/gcode/cursor.h"

enum {
    BYTES_PER_REPEAT = 128
};

bool cursor_advance(struct line_cursor *cursor)
{
    const char *bytes = cursor->source->bytes;
    size_t end = cursor->next.offset;
    if (end >= cursor->source->length) {
        return false;
    }
    while (end < cursor->source->length && bytes[end] != '\n' && bytes[end] != '\r') {
        end++;
    }
    cursor->last = cursor->next;
    cursor->text = bytes + cursor->last.offset;
    cursor->length = end - cursor->last.offset;
    cursor->next.offset = end + (bytes[end] == '\r' && bytes[end + 1] == '\n' ? 2 : 1);
    if (++cursor->next.lines_before > cursor->furthest) {
        cursor->furthest = cursor->next.lines_before;
    } else {
        cursor->repeats += 1 + cursor->length / BYTES_PER_REPEAT;
    }
    return true;
}
