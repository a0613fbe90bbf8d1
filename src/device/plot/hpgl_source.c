#include "device/plot/hpgl_source.h"

#include <string.h>

#include "base/text.h"
#include "program/hpgl/splitting.h"
#include "program/hpgl/units.h"

/* Instructions whose effect lasts, in an order in which they can be repeated. */
#define SETTINGS "PS RO IP SC IW VS FS AS LT DT CS CA SI SR DI DR SL SM TL CT SP FT PT "

enum {
    SETTING_COUNT = (sizeof SETTINGS - 1) / 3
};

/* Counts of instructions: from the one that begins a polygon to the last that needs it. */
struct polygon_life {
    uint64_t first;
    uint64_t last;
};

struct reading {
    const struct program_file *file;
    struct item_sink sink;
    struct diagnostics *diagnostics;
    uint64_t resumed;
    struct hpgl_state state; /* after what has been passed on */
    ARRAY(struct polygon_life) polygons;
    size_t next_polygon;
    bool is_unsure; /* of its position */
    char settings[SETTING_COUNT][HPGL_TEXT_CAPACITY];
    uint32_t line;
    uint64_t count;
    uint64_t place; /* the latest item that a plot can resume at */
    double time_s;
    double duration_s; /* of the current instruction */
    double drawn_mm;   /* likewise */
};

static char *setting_for(struct reading *reading, const char *text)
{
    const char name[] = {text[0], text[1], ' ', '\0'};
    const char *found = strstr(SETTINGS, name);
    return found != NULL ? reading->settings[SETTING_COUNT - strlen(found) / 3] : NULL;
}

static bool note_effect(const struct hpgl_effect *effect, void *user)
{
    struct reading *reading = user;
    const struct machine *machine = reading->file->machine;
    const struct hpgl_state *state = effect->state;
    if (effect->kind == HPGL_MOVE) {
        const double draw_mm_s =
            state->speed_mm_s > 0 ? state->speed_mm_s : machine->draw.speed_mm_s;
        const double length_mm =
            point_distance(effect->from, state->carriage.position) / machine->steps_per_mm[0];
        reading->duration_s +=
            length_mm / (state->carriage.is_down ? draw_mm_s : machine->move.speed_mm_s);
        reading->drawn_mm += state->carriage.is_down ? length_mm : 0;
        reading->is_unsure &= !effect->is_absolute;
    } else if (effect->kind == HPGL_PEN) {
        reading->duration_s +=
            state->carriage.is_down ? machine->pen.down_delay_s : machine->pen.up_delay_s;
    }
    reading->is_unsure |=
        effect->kind == HPGL_UNCHARTED && setting_for(reading, effect->instruction) == NULL;
    return true;
}

static bool pass(struct reading *reading, struct plot_item item, struct point from_units)
{
    item.origin = (struct place){reading->file->text.name, reading->line, 0};
    item.action.position_mm.xy = hpgl_position_of(reading->file->machine, from_units);
    item.action.start_s = reading->time_s;
    item.from.item = reading->place;
    item.to.item = reading->place = item.to.item > 0 ? item.to.item : reading->place;
    reading->time_s += item.action.duration_s;
    return reading->sink.accept(&item, reading->sink.user, reading->diagnostics);
}

static bool restate(struct reading *reading, const char *text)
{
    return text[0] == '\0' ||
           pass(reading, (struct plot_item){.action = {.kind = ACTION_DWELL}, .text = text},
                reading->state.position);
}

/* The session has initialised the plotter, and travelled with the pen up. */
static bool restore(struct reading *reading)
{
    bool is_well = true;
    for (size_t index = 0; is_well && index < SETTING_COUNT; index++) {
        is_well = restate(reading, reading->settings[index]);
    }
    return is_well && restate(reading, reading->state.lettering.is_alternate ? "SA;" : "") &&
           restate(reading, reading->state.relative ? "PR;" : "PA;") &&
           restate(reading, reading->state.pen_down ? "PD;" : "");
}

static bool is_transformed(struct reading *reading)
{
    return reading->state.is_scaled || setting_for(reading, "RO")[0] != '\0' ||
           setting_for(reading, "IW")[0] != '\0';
}

static void note_setting(struct reading *reading, const char *text)
{
    char *setting = setting_for(reading, text);
    if (setting != NULL && strlen(text) < HPGL_TEXT_CAPACITY) {
        memcpy(setting, text, strlen(text) + 1);
    } else if (text_starts_with(text, "IN") || text_starts_with(text, "DF")) {
        /* The paper and the pen stay, and DF also leaves the rotation and the scaling points. */
        for (size_t index = text[0] == 'I' ? 1 : 3; index < SETTING_COUNT; index++) {
            if (!text_starts_with(reading->settings[index], "SP")) {
                reading->settings[index][0] = '\0';
            }
        }
    }
    if (text_starts_with(text, "SP")) {
        setting_for(reading, "PT")[0] = '\0';
    }
}

/* Turns a line into the arc that an AA instruction draws between the same ends. */
static bool read_arc(const struct machine *machine, const char *text, struct move *move)
{
    double numbers[3];
    if (!hpgl_read_numbers(text, numbers, COUNT_OF(numbers))) {
        return false;
    }
    move->kind = numbers[2] < 0 ? MOVE_ARC_CLOCKWISE : MOVE_ARC_ANTICLOCKWISE;
    move->center_mm = hpgl_position_of(machine, (struct point){numbers[0], numbers[1]});
    return fabs(numbers[2]) <= 360;
}

/* A plotter that has been started afresh has forgotten its polygon. */
static bool needs_polygon(struct reading *reading)
{
    const struct polygon_life *polygons = reading->polygons.items;
    while (reading->next_polygon < reading->polygons.count &&
           polygons[reading->next_polygon].last < reading->count) {
        reading->next_polygon++;
    }
    return reading->next_polygon < reading->polygons.count &&
           polygons[reading->next_polygon].first < reading->count;
}

/* A version 1 journal may stop where a polygon is needed. The plot then resumes at its beginning.
 */
static bool begins_resumed_polygon(struct reading *reading)
{
    if (needs_polygon(reading) || reading->next_polygon == reading->polygons.count) {
        return false;
    }
    const struct polygon_life next = reading->polygons.items[reading->next_polygon];
    return next.first == reading->count && reading->resumed > next.first &&
           reading->resumed <= next.last;
}

/* Where positions cannot be worked out, a plot resumes only at a move to an absolute position with
 * the pen up. */
static bool pass_instruction(const char *text, uint32_t line, void *user)
{
    struct reading *reading = user;
    reading->line = line;
    const struct machine *machine = reading->file->machine;
    const struct hpgl_state before = reading->state;
    const bool is_point = hpgl_takes_points(text) && text[2] != ';';
    if (is_point && !before.relative && !before.pen_down && (text[1] == 'U' || text[1] == 'A') &&
        !needs_polygon(reading)) {
        reading->place = reading->count;
    }
    if (begins_resumed_polygon(reading)) {
        reading->place = reading->resumed;
    }
    if (reading->resumed > 0 && reading->place >= reading->resumed) {
        reading->resumed = 0;
        if (!restore(reading)) {
            return false;
        }
    }
    reading->duration_s = reading->drawn_mm = 0;
    for (const char *byte = text; *byte != '\0'; byte++) {
        (void)hpgl_interpret(&reading->state, *byte, (struct hpgl_sink){note_effect, reading});
    }
    if (reading->state.workspace->failure != NULL) {
        return FAIL_AT(reading->diagnostics, ((struct place){reading->file->text.name, line, 0}),
                       "%.2s %s", text, reading->state.workspace->failure);
    }
    note_setting(reading, text);
    reading->count++;
    struct move move = {.kind = MOVE_LINE,
                        .start_mm = {hpgl_position_of(machine, before.position), 0},
                        .end_mm = {hpgl_position_of(machine, reading->state.position), 0}};
    const bool is_sure = !reading->is_unsure && !is_transformed(reading);
    const bool has_move =
        is_point || (text_starts_with(text, "AA") && read_arc(machine, text, &move));
    const struct plot_item item = {
        .action = {.kind = ACTION_DRAW,
                   .moves = &move,
                   .move_count = has_move ? 1 : 0,
                   .duration_s = reading->duration_s},
        .text = text,
        .drawn_mm = reading->drawn_mm,
        .is_uncharted = !is_sure || before.line.is_broken || before.lettering.symbol != 0 ||
                        (!has_move && reading->duration_s > 0 && !hpgl_takes_points(text)),
        .to = {is_sure && !needs_polygon(reading) ? reading->count : 0, 0}};
    const bool asks_for_pen = machine->pen.carousel == 0 && before.pen != 0 &&
                              reading->state.pen != 0 && reading->state.pen != before.pen;
    return (!asks_for_pen ||
            pass(reading, (struct plot_item){.action = {.kind = ACTION_PAUSE}}, before.position)) &&
           pass(reading, item, before.position);
}

static bool note_polygon(const char *text, uint32_t line, void *user)
{
    struct reading *reading = user;
    const char name[] = {text[0], text[1], ' ', '\0'};
    const uint64_t count = reading->count++;
    (void)line;
    for (const char *byte = text; *byte != '\0'; byte++) {
        (void)hpgl_interpret(&reading->state, *byte, HPGL_NO_SINK);
    }
    double mode = 0;
    const bool is_mode = strcmp(name, "PM ") == 0;
    if (strstr("EA ER RA RR EW WG ", name) != NULL ||
        (is_mode && (!hpgl_read_numbers(text, &mode, 1) || mode == 0))) {
        return ARRAY_PUSH(&reading->polygons, (struct polygon_life){count, count}) ||
               FAIL_MEMORY(reading->diagnostics);
    }
    if (reading->polygons.count > 0 && (is_mode || strstr("EP FP ", name) != NULL)) {
        ARRAY_LAST(&reading->polygons).last = count;
    }
    return true;
}

static bool read_instructions(struct reading *reading, struct instruction_sink sink)
{
    const struct program_file *file = reading->file;
    const char *text = file->text.bytes;
    for (size_t index = 0; index < file->instruction_lines.count; index++) {
        if (!sink.accept(text, file->instruction_lines.items[index], sink.user)) {
            return false;
        }
        text += strlen(text) + 1;
    }
    return file->instruction_lines.count > 0 ||
           hpgl_split(&file->text, &reading->state, sink, reading->diagnostics);
}

static bool run_instructions(const struct plot_source *source, uint64_t resumed,
                             struct item_sink sink, struct diagnostics *diagnostics)
{
    const struct machine *machine = source->machine;
    const struct box limits = {hpgl_units_of(machine, (struct point){0, 0}),
                               hpgl_units_of(machine, machine->travel_mm)};
    struct hpgl_workspace workspace = {0};
    struct reading reading = {.file = source->data,
                              .sink = sink,
                              .diagnostics = diagnostics,
                              .resumed = resumed,
                              .state = hpgl_state_start(limits, !machine_is_one_way(machine))};
    bool is_done = read_instructions(&reading, (struct instruction_sink){note_polygon, &reading});
    reading.count = 0;
    reading.state = hpgl_state_start(limits, !machine_is_one_way(machine));
    reading.state.workspace = &workspace;
    is_done = is_done &&
              read_instructions(&reading, (struct instruction_sink){pass_instruction, &reading});
    hpgl_workspace_free(&workspace);
    ARRAY_FREE(&reading.polygons);
    return is_done;
}

struct plot_source hpgl_source_of(const struct program_file *file)
{
    return (struct plot_source){
        .run = run_instructions, .data = file, .machine = file->machine, .is_text = true};
}
