/* An item is a line, with the pause that it may ask for. */
#include "device/plot/gcode_source.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/units.h"
#include "base/writer.h"
#include "motion/position.h"
#include "program/gcode/pen_rule.h"
#include "program/gcode/words.h"

enum {
    FIRST_PLANE = 17
};

/* What a resumed plot must restore, beyond the interpreter's state. */
struct habits {
    bool has_height;
    double plunge_mm_s;
    bool turns_back; /* M4, which is a laser's mode too */
    bool has_mist;
    bool has_flood;
    bool has_own_pen_down;
    char servo_line[GCODE_LINE_CAPACITY];
    unsigned unsure_axes; /* moved to where the file does not say */
};

struct reading {
    const struct program_file *file;
    struct item_sink sink;
    struct diagnostics *diagnostics;
    struct gcode_lines lines;
    struct gcode_state before; /* the current line */
    struct habits habits;
    char text[GCODE_LINE_CAPACITY];
    uint64_t place; /* the latest item that a plot can resume at */
    bool must_state_motion;
    bool is_at_tool_change; /* for the next item */
    double time_s;
};

static const struct gcode_effect *find_effect(const struct gcode_outcome *outcome,
                                              enum gcode_effect_kind kind)
{
    for (size_t index = 0; index < outcome->effect_count; index++) {
        if (outcome->effects[index].kind == kind) {
            return &outcome->effects[index];
        }
    }
    return NULL;
}

static bool is_shifted(const struct gcode_state *state)
{
    return state->work_system != 0 || position_length(gcode_work_offset(state)) != 0;
}

/* A $ command may home or jog. */
static bool goes_elsewhere(const struct reading *reading)
{
    return gcode_leads_elsewhere(reading->text, &reading->lines.outcome) || reading->text[0] == '$';
}

static void note_habits(struct reading *reading)
{
    struct habits *habits = &reading->habits;
    const char *text = reading->text;
    const struct gcode_effect *effect = find_effect(&reading->lines.outcome, GCODE_MOVE);
    const int pen_meaning = pen_line_meaning(&reading->lines, &reading->file->machine->pen);
    if (goes_elsewhere(reading)) {
        habits->unsure_axes = AXES_XY | (habits->has_height ? AXES_Z : 0);
    } else if (effect != NULL) {
        const struct move *move = &effect->move;
        const unsigned stated =
            (gcode_named_axes(text) & AXES_XY) | (effect->gives_z ? AXES_Z : 0U);
        habits->unsure_axes &= reading->lines.state.relative ? ~0U : ~stated;
        habits->has_height |= effect->gives_z;
        if (move->kind != MOVE_RAPID && move->end_mm.z != move->start_mm.z) {
            habits->plunge_mm_s = lesser(habits->plunge_mm_s, move->feed_mm_s);
        }
    }
    habits->turns_back =
        gcode_has_word(text, 'M', 4) || (habits->turns_back && !gcode_has_word(text, 'M', 3));
    habits->has_mist =
        gcode_has_word(text, 'M', 7) || (habits->has_mist && !gcode_has_word(text, 'M', 9));
    habits->has_flood =
        gcode_has_word(text, 'M', 8) || (habits->has_flood && !gcode_has_word(text, 'M', 9));
    habits->has_own_pen_down = pen_meaning > 0 || (habits->has_own_pen_down && pen_meaning == 0);
    if (find_effect(&reading->lines.outcome, GCODE_SERVO) != NULL) {
        memcpy(habits->servo_line, text, sizeof habits->servo_line);
    }
}

static bool pass(struct reading *reading, struct plot_item *item, uint64_t next_place)
{
    item->origin = (struct place){reading->file->text.name, reading->lines.number, 0};
    item->action.position_mm = reading->before.position_mm;
    item->action.start_s = reading->time_s;
    item->leads_to_tool_change = reading->is_at_tool_change;
    reading->is_at_tool_change = false;
    item->from.item = reading->place;
    item->to.item = reading->place = next_place;
    reading->time_s += item->action.duration_s;
    return reading->sink.accept(item, reading->sink.user, reading->diagnostics);
}

static void write_word(struct writer *writer, const char *start, double value, const char *end)
{
    writer_text(writer, start);
    writer_number(writer, value, 4);
    writer_text(writer, end);
}

static void write_tool(const struct reading *reading, struct writer *writer)
{
    const struct machine *machine = reading->file->machine;
    const struct habits *habits = &reading->habits;
    const bool is_marlin = machine->controller == CONTROLLER_MARLIN;
    const bool spins = reading->before.spindle_on && machine->pen.lift == LIFT_Z;
    writer_text(writer, is_marlin ? "M400\n" : "");
    writer_text(writer, habits->has_mist ? "M7\n" : "");
    writer_text(writer, habits->has_flood ? "M8\n" : "");
    if (reading->before.spindle_on) {
        write_word(writer, habits->turns_back ? "M4 S" : "M3 S", reading->before.spindle_level,
                   "\n");
    } else if (!is_marlin) {
        write_word(writer, "M5 S", reading->before.spindle_level, "\n");
    }
    writer_format(writer, "%s\n%s\n", habits->servo_line,
                  habits->has_own_pen_down ? machine->pen.down_gcode : "");
    write_word(writer, "G4 P",
               (spins ? machine->spindle.spin_up_s : machine->pen.down_delay_s) *
                   (is_marlin ? 1000 : 1),
               "\n");
    if (habits->has_height) {
        write_word(writer, "G1 Z", reading->before.position_mm.z, "");
        write_word(writer, " F", 60 * habits->plunge_mm_s, "\n");
    }
}

static void write_modes(const struct reading *reading, struct writer *writer)
{
    const struct gcode_state *state = &reading->before;
    writer_text(writer, state->inches ? "G20\n" : "");
    if (state->feed_mm_s > 0 && !state->inverse_time) {
        /* Marlin needs the G1, whereas on GRBL it would light a laser. */
        write_word(writer, reading->file->machine->controller == CONTROLLER_MARLIN ? "G1 F" : "F",
                   60 * state->feed_mm_s / (state->inches ? MM_PER_INCH : 1), "\n");
    }
    if (state->plane != GCODE_PLANE_XY) {
        write_word(writer, "G", FIRST_PLANE + (int)state->plane, "\n");
    }
    writer_text(writer, state->relative ? "G91\n" : "");
    writer_text(writer, state->inverse_time ? "G93\n" : "");
}

/* The session has raised the pen and travelled, in mm and absolute coordinates. */
static bool restore(struct reading *reading)
{
    struct writer *writer = writer_open_memory(reading->diagnostics);
    if (writer == NULL) {
        return false;
    }
    write_tool(reading, writer);
    write_modes(reading, writer);
    bool is_well = writer_check(writer, reading->diagnostics);
    for (const char *rest = writer_contents(writer, NULL); is_well && *rest != '\0';) {
        char text[GCODE_LINE_CAPACITY];
        const size_t length = strcspn(rest, "\n");
        struct plot_item item = {
            .action = {.kind = ACTION_DWELL}, .text = text, .is_uncharted = true};
        is_well = gcode_strip(rest, length, text) == 0 || pass(reading, &item, reading->place);
        rest += length + 1;
    }
    writer_discard(writer);
    reading->must_state_motion = true;
    return is_well;
}

static bool pass_line(struct reading *reading, uint64_t next_place)
{
    const struct gcode_outcome *outcome = &reading->lines.outcome;
    const struct gcode_effect *moving = find_effect(outcome, GCODE_MOVE);
    const struct gcode_effect *spindle = find_effect(outcome, GCODE_SPINDLE);
    const struct machine *machine = reading->file->machine;
    char stated[NUMBER_CAPACITY + GCODE_LINE_CAPACITY];
    const struct line_note *note = &reading->file->notes.lines.items[reading->lines.number];
    struct plot_item item = {
        .action = {.kind = ACTION_DWELL, .duration_s = (double)note->duration_s},
        .drawn_mm = (double)note->drawn_mm,
        .text = reading->text,
        .is_uncharted = reading->habits.unsure_axes != 0 || is_shifted(&reading->lines.state) ||
                        find_effect(outcome, GCODE_CURVE) != NULL};
    if (moving != NULL) {
        item.action.kind = ACTION_DRAW;
        item.action.moves = &moving->move;
        item.action.move_count = 1;
        item.is_uncharted |= moving->sweep_radians != 0 && moving->plane != GCODE_PLANE_XY;
    }
    /* A stop switches a spindle off, which must not happen to an output that holds the pen up. */
    if (spindle != NULL && pen_line_meaning(&reading->lines, &machine->pen) == 0 &&
        (machine->pen.lift != LIFT_SERVO || machine->controller != CONTROLLER_GRBL)) {
        item.action.kind = ACTION_SPINDLE;
        item.action.level = spindle->is_on ? greater(spindle->value, 1) : 0;
    }
    /* An arc's mode cannot be stated without a move, so the first move states it. */
    const bool states_motion = gcode_find_word(reading->text, 'G', 0, 3) != NULL;
    if (reading->must_state_motion && moving != NULL && !states_motion) {
        (void)snprintf(stated, sizeof stated, "G%d %s", reading->lines.state.motion / 10,
                       reading->text);
        item.text = stated;
    }
    reading->must_state_motion &= moving == NULL && !states_motion;
    return pass(reading, &item, next_place);
}

/* A line that only continues an arc is better refused than taken for a straight one. */
static void write_after_tool_change(const struct reading *reading, struct writer *writer)
{
    const struct gcode_state *state = &reading->before;
    if (state->spindle_on) {
        write_word(writer, reading->habits.turns_back ? "M4 S" : "M3 S", state->spindle_level,
                   "\n");
        write_word(writer, "G4 P", reading->file->machine->spindle.spin_up_s, "\n");
    }
    write_modes(reading, writer);
    const bool has_feed = state->feed_mm_s > 0 && !state->inverse_time;
    writer_text(writer, state->motion == 0                ? "G0\n"
                        : state->motion == 10 && has_feed ? "G1\n"
                                                          : "G80\n");
}

static bool pass_pause(struct reading *reading, enum pause_reason reason, uint64_t next_place)
{
    struct plot_item item = {.action = {.kind = ACTION_PAUSE, .pause = reason}};
    if (reason != PAUSE_PEN_CHANGE) {
        return pass(reading, &item, next_place);
    }
    struct writer *writer = writer_open_memory(reading->diagnostics);
    if (writer == NULL) {
        return false;
    }
    struct reading after = *reading;
    after.before = reading->lines.state;
    write_after_tool_change(&after, writer);
    item.restoring_lines = writer_contents(writer, NULL);
    item.is_uncharted = !reading->habits.has_height || reading->habits.unsure_axes != 0;
    const bool is_well =
        writer_check(writer, reading->diagnostics) && pass(reading, &item, next_place);
    writer_discard(writer);
    return is_well;
}

static bool read_line(struct reading *reading)
{
    reading->before = reading->lines.state;
    if (!gcode_lines_next(&reading->lines)) {
        return false;
    }
    (void)gcode_strip(reading->lines.text, reading->lines.length, reading->text);
    return true;
}

/* Whether a tool change comes before the next place at which a plot can resume. */
static bool leads_to_tool_change(struct reading ahead)
{
    do {
        const struct line_note *note = &ahead.file->notes.lines.items[ahead.lines.number];
        if (note->pauses) {
            return note->pause == PAUSE_PEN_CHANGE;
        }
        note_habits(&ahead);
    } while (ahead.habits.unsure_axes != 0 && read_line(&ahead));
    return false;
}

static struct reading start_reading(const struct program_file *file)
{
    return (struct reading){.file = file,
                            .lines = gcode_lines_start(&file->text, file->machine),
                            .habits = {.plunge_mm_s = file->machine->pen.z.speed_mm_s}};
}

static bool run_lines(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                      struct diagnostics *diagnostics)
{
    struct reading reading = start_reading(source->data);
    reading.sink = sink;
    reading.diagnostics = diagnostics;
    bool is_well = true;
    while (is_well && read_line(&reading)) {
        const uint64_t number = reading.lines.number;
        const struct line_note *note = &reading.file->notes.lines.items[reading.lines.number];
        if (reading.text[0] == '\0' && !note->pauses) {
            continue;
        }
        if (resumed > 0 && reading.place >= resumed) {
            resumed = 0;
            reading.is_at_tool_change = leads_to_tool_change(reading);
            is_well = restore(&reading);
        }
        note_habits(&reading);
        const bool is_sure = reading.habits.unsure_axes == 0;
        const uint64_t next_place = is_sure ? number : reading.place;
        is_well = is_well && pass_line(&reading, note->pauses ? reading.place : next_place) &&
                  (!note->pauses || pass_pause(&reading, note->pause, next_place));
    }
    return is_well;
}

struct plot_source gcode_source_of(const struct program_file *file)
{
    const struct pen_lift *pen = &file->machine->pen;
    struct plot_source source = {.run = run_lines,
                                 .data = file,
                                 .machine = file->machine,
                                 .is_text = true,
                                 .pause_messages = file->notes.messages.text.items,
                                 .safe_z_mm = pen->up};
    for (struct reading reading = start_reading(file); read_line(&reading);) {
        const struct gcode_effect *moving = find_effect(&reading.lines.outcome, GCODE_MOVE);
        const double z_mm =
            reading.lines.state.position_mm.z - gcode_work_offset(&reading.lines.state).z;
        if (is_shifted(&reading.lines.state)) {
            source.cannot_resume = "it moves its own origin, or uses a system other than G54";
        }
        if (moving != NULL && moving->gives_z && !goes_elsewhere(&reading)) {
            source.safe_z_mm = higher_z_mm(pen, source.safe_z_mm, z_mm);
        }
    }
    return source;
}
