#include "program/gcode/lines.h"

struct gcode_lines gcode_lines_start(const struct source *source, const struct machine *machine)
{
    return (struct gcode_lines){.source = source, .state = gcode_state_for(machine)};
}

bool gcode_lines_next(struct gcode_lines *lines)
{
    const char *bytes = lines->source->bytes;
    size_t end = lines->offset;
    if (end >= lines->source->length) {
        return false;
    }
    while (end < lines->source->length && bytes[end] != '\n' && bytes[end] != '\r') {
        end++;
    }
    lines->number++;
    lines->text = bytes + lines->offset;
    lines->length = end - lines->offset;
    lines->offset = end + (bytes[end] == '\r' && bytes[end + 1] == '\n' ? 2 : 1);
    gcode_interpret(&lines->state, lines->text, lines->length, &lines->outcome);
    return true;
}
