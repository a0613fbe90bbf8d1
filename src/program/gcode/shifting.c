#include "program/gcode/shifting.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/units.h"
#include "base/writer.h"
#include "motion/axes.h"
#include "motion/controller_axes.h"
#include "program/gcode/lines.h"
#include "program/gcode/words.h"

enum {
    DECIMALS = 6,
    LONGEST_LINE = 79, /* that both GRBL and Marlin take */
    SHIFTED_CAPACITY = GCODE_LINE_CAPACITY + 2 * NUMBER_CAPACITY
};

struct shifting {
    struct gcode_lines lines; /* as written */
    struct gcode_state state; /* after the changed lines */
    struct point offset_mm;
    bool has_travelled;
};

static void set_word(char line[SHIFTED_CAPACITY], char letter, double value)
{
    char number[NUMBER_CAPACITY];
    char changed[SHIFTED_CAPACITY];
    const char *word = strchr(line, letter);
    const char *rest = "";
    if (word != NULL) {
        rest = word + 1 + strspn(word + 1, " +-.0123456789");
    }
    number_format(number, value, DECIMALS);
    (void)snprintf(changed, sizeof changed, "%.*s%s%c%s%s%s",
                   (int)(word != NULL ? (size_t)(word - line) : strlen(line)), line,
                   word != NULL ? "" : " ", letter, number, *rest != '\0' ? " " : "", rest);
    memcpy(line, changed, strlen(changed) + 1);
}

static bool moves_across(const char *line, const struct gcode_outcome *outcome)
{
    bool moves = false;
    for (size_t index = 0; index < outcome->effect_count; index++) {
        moves |= outcome->effects[index].kind == GCODE_MOVE ||
                 outcome->effects[index].kind == GCODE_CURVE;
    }
    return moves && (gcode_named_axes(line) & AXES_XY) != 0 &&
           !gcode_leads_elsewhere(line, outcome);
}

static void shift_words(struct shifting *shifting, char line[SHIFTED_CAPACITY])
{
    const struct gcode_state *written = &shifting->lines.state;
    /* The line itself may choose another work system. */
    struct gcode_state chosen = shifting->state;
    chosen.work_system = written->work_system;
    const struct point to_mm = point_add(written->position_mm.xy, shifting->offset_mm);
    const struct point from_mm =
        written->relative ? chosen.position_mm.xy : gcode_work_offset(&chosen).xy;
    const struct point words =
        point_scale(point_reverse(written->reverse, point_subtract(to_mm, from_mm)),
                    written->inches ? 1 / MM_PER_INCH : 1);
    const unsigned axes = shifting->has_travelled ? gcode_named_axes(line) : AXES_XY;
    if ((axes & AXES_X) != 0) {
        set_word(line, 'X', words.x);
    }
    if ((axes & AXES_Y) != 0) {
        set_word(line, 'Y', words.y);
    }
    shifting->has_travelled = true;
}

static bool shift_line(struct shifting *shifting, struct writer *writer,
                       struct diagnostics *diagnostics)
{
    const struct gcode_lines *lines = &shifting->lines;
    const struct place place = {lines->cursor.source->name, lines->number, 0};
    char line[SHIFTED_CAPACITY];
    struct gcode_outcome outcome;
    (void)gcode_strip(lines->text, lines->length, line);
    if ((gcode_named_axes(line) & AXES_XY) != 0 &&
        (gcode_find_word(line, 'G', 30, 38.9) != NULL || lines->outcome.is_jog)) {
        return FAIL_AT(diagnostics, place,
                       "--offset cannot move a line that probes or jogs; leave it out, and set the "
                       "file's zero with \"inkstep zero x y\"");
    }
    if (line[0] != '$' && moves_across(line, &lines->outcome)) {
        shift_words(shifting, line);
        if (strlen(line) > LONGEST_LINE) {
            return FAIL_AT(diagnostics, place,
                           "with --offset the line is too long for the controller");
        }
    }
    gcode_interpret(&shifting->state, line, strlen(line), &outcome);
    writer_format(writer, "%s\n", line);
    return true;
}

bool gcode_shift(struct source *text, const struct machine *machine, struct point offset_mm,
                 struct diagnostics *diagnostics)
{
    struct shifting shifting = {.lines = gcode_lines_start(text, machine),
                                .state = gcode_state_for(machine),
                                .offset_mm = offset_mm};
    struct writer *writer = writer_open_memory(diagnostics);
    bool is_well = writer != NULL;
    while (is_well && gcode_lines_next(&shifting.lines)) {
        is_well = shift_line(&shifting, writer, diagnostics);
    }
    gcode_lines_stop(&shifting.lines);
    is_well = is_well && writer_check(writer, diagnostics);
    if (is_well) {
        struct source written = *text;
        size_t length = 0;
        const char *shifted = writer_contents(writer, &length);
        is_well = source_copy(text, written.name, shifted, length, diagnostics);
        source_free(&written);
    }
    writer_discard(writer);
    return is_well;
}
