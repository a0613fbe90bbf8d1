#include "input/machine/machine_keys.h"

#include <string.h>

#include "base/number.h"

#define MACHINE(member) offsetof(struct machine, member)
#define PEN(member) offsetof(struct pen_lift, member)
#define PROBE(member) offsetof(struct probe_settings, member)

static const char *const kinematics_names[] = {"cartesian", "corexy", NULL};
static const char *const corner_names[] = {"bottom-left", "top-left", "bottom-right", "top-right",
                                           NULL};
static const char *const reversal_names[] = {"none", "x", "y", "xy", NULL};
static const char *const lift_names[] = {"z", "servo", "gcode", "laser", NULL};
static const char *const tool_change_names[] = {"pause", "m6", NULL};
static const char *const flow_names[] = {"none", "poll", "xon-xoff", "hardware", NULL};

/* For keys that the loader has dealt with before the table is used. */
static bool read_nothing(const struct key *key, const struct tree_node *node, void *field,
                         struct diagnostics *diagnostics)
{
    (void)key;
    (void)node;
    (void)field;
    (void)diagnostics;
    return true;
}

/* Motors that are left out keep their values. */
static bool read_motors(const struct key *key, const struct tree_node *node, void *field,
                        struct diagnostics *diagnostics)
{
    double *motors = field;
    if (node->kind != TREE_LIST) {
        const bool is_read = read_number(key, node, &motors[0], diagnostics);
        motors[1] = motors[0];
        return is_read;
    }
    struct numbers numbers = {0};
    const bool is_read = read_numbers(key, node, &numbers, diagnostics) &&
                         ((numbers.count >= 2 && numbers.count <= MOTOR_COUNT) ||
                          FAIL_MISMATCH(key->name, node, "two or three numbers", diagnostics));
    if (is_read) {
        memcpy(motors, numbers.items, numbers.count * sizeof *motors);
    }
    ARRAY_FREE(&numbers);
    return is_read;
}

/* The field is the whole machine. Another bed is another machine, so it inherits no Z. */
static bool read_travel(const struct key *key, const struct tree_node *node, void *field,
                        struct diagnostics *diagnostics)
{
    struct machine *machine = field;
    double lengths_mm[MOTOR_COUNT] = {0};
    const bool is_read = node->kind == TREE_LIST && node->count == MOTOR_COUNT
                             ? read_motors(key, node, lengths_mm, diagnostics)
                             : read_point(key, node, &machine->travel_mm, diagnostics);
    if (lengths_mm[2] > 0) {
        machine->travel_mm = (struct point){lengths_mm[0], lengths_mm[1]};
    }
    machine->travel_z_mm = lengths_mm[2];
    return is_read;
}

static bool write_gcode_line(const struct key *key, const struct tree_node *node,
                             struct writer *lines, struct diagnostics *diagnostics)
{
    if (node->kind != TREE_TEXT) {
        return FAIL_MISMATCH(key->name, node, "lines of G-code", diagnostics);
    }
    for (const char *cursor = node->text; *cursor != '\0'; cursor++) {
        if ((*cursor < ' ' || *cursor > '~') && *cursor != '\n' && *cursor != '\t') {
            return FAIL_AT(diagnostics, node->place,
                           "\"%s\" must be plain ASCII, in comments too: controllers take other "
                           "bytes for commands",
                           key->name);
        }
        writer_bytes(lines, *cursor == '\t' ? " " : cursor, 1);
    }
    writer_text(lines, "\n");
    return true;
}

/* Text or a list of lines. The result has no final line end, and is NULL if there are no lines. */
static bool read_gcode(const struct key *key, const struct tree_node *node, void *field,
                       struct diagnostics *diagnostics)
{
    char **gcode = field;
    free(*gcode);
    *gcode = NULL;
    if (node->kind == TREE_NOTHING) {
        return true;
    }
    struct writer *lines = writer_open_memory(diagnostics);
    bool is_read = lines != NULL;
    const bool is_list = node->kind == TREE_LIST;
    for (size_t index = 0; is_read && index < (is_list ? node->count : 1); index++) {
        is_read = write_gcode_line(key, is_list ? &node->items[index] : node, lines, diagnostics);
    }
    if (is_read && (is_read = writer_check(lines, diagnostics))) {
        size_t length = 0;
        const char *text = writer_contents(lines, &length);
        while (length > 0 && (text[length - 1] == '\n' || text[length - 1] == ' ')) {
            length--;
        }
        is_read =
            length == 0 || (*gcode = strndup(text, length)) != NULL || FAIL_MEMORY(diagnostics);
    }
    writer_discard(lines);
    return is_read;
}

#define SPEED_KEY                                                                                  \
    {                                                                                              \
        "speed", read_number, offsetof(struct motion_limits, speed_mm_s), QUANTITY_SPEED,          \
            .range = BETWEEN(0.01, 10000)                                                          \
    }
#define ACCELERATION_KEY                                                                           \
    {                                                                                              \
        "acceleration", read_number, offsetof(struct motion_limits, acceleration_mm_s2),           \
            QUANTITY_ACCELERATION, .range = BETWEEN(0.1, 1000000)                                  \
    }

static const struct key limit_keys[] = {SPEED_KEY, ACCELERATION_KEY, {0}};

static const struct key bed_limit_keys[] = {
    SPEED_KEY,
    ACCELERATION_KEY,
    {"jerk", read_number, offsetof(struct motion_limits, jerk_mm_s3), QUANTITY_JERK,
     .range = BETWEEN(0, 1000000000)},
    {0},
};

static const struct key pen_keys[] = {
    {"lift", read_choice, PEN(lift), .choices = lift_names},
    {"up", read_number, PEN(up), QUANTITY_LENGTH, .range = BETWEEN(-1000, 100000)},
    {"down", read_number, PEN(down), QUANTITY_LENGTH, .range = BETWEEN(-1000, 100000)},
    {"up_delay", read_number, PEN(up_delay_s), QUANTITY_DURATION, .range = BETWEEN(0, 10)},
    {"down_delay", read_number, PEN(down_delay_s), QUANTITY_DURATION, .range = BETWEEN(0, 10)},
    {"clear", read_number, PEN(clear), QUANTITY_LENGTH, .range = BETWEEN(-1000, 100000),
     .given = GIVEN_AT(struct pen_lift, has_clear)},
    {"lag", read_number, PEN(lag_s), QUANTITY_DURATION, .range = BETWEEN(0, 10),
     .given = GIVEN_AT(struct pen_lift, has_lag)},
    {"z", read_map, PEN(z), .keys = limit_keys},
    {"servo", read_count, PEN(servo), .range = BETWEEN(0, 255)},
    {"carousel", read_count, PEN(carousel), .range = BETWEEN(0, 32)},
    {"up_gcode", read_gcode, .offset = PEN(up_gcode)},
    {"down_gcode", read_gcode, .offset = PEN(down_gcode)},
    {0},
};

/* With `lift: gcode`, `up` and `down` can only mean the lines themselves. */
static bool read_pen(const struct key *key, const struct tree_node *node, void *field,
                     struct diagnostics *diagnostics)
{
    struct pen_lift *pen = field;
    const struct tree_node *lift = tree_find(node, "lift");
    if (lift != NULL && !key_read(keys_find(pen_keys, "lift"), lift, pen, diagnostics)) {
        return false;
    }
    struct key keys[COUNT_OF(pen_keys)];
    for (size_t index = 0; index < COUNT_OF(keys); index++) {
        keys[index] = pen_keys[index];
        const size_t offset = keys[index].offset;
        if (pen->lift == LIFT_GCODE && (offset == PEN(up) || offset == PEN(down))) {
            keys[index].read = read_gcode;
            keys[index].offset = offset == PEN(up) ? PEN(up_gcode) : PEN(down_gcode);
        }
    }
    return keys_read(keys, key->name, node, pen, diagnostics);
}

static const struct key spindle_keys[] = {
    {"max_rpm", read_number, offsetof(struct spindle_settings, max_rpm),
     .range = BETWEEN(0, 200000)},
    {"max_s", read_number, offsetof(struct spindle_settings, max_s), .range = BETWEEN(0, 200000)},
    {"spin_up", read_number, offsetof(struct spindle_settings, spin_up_s), QUANTITY_DURATION,
     .range = BETWEEN(0, 120)},
    {0},
};

static const struct key probe_keys[] = {
    {"thickness", read_number, PROBE(thickness_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 200),
     .given = GIVEN_AT(struct probe_settings, has_thickness)},
    {"wall", read_number, PROBE(wall_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 200)},
    {"tool", read_number, PROBE(tool_mm), QUANTITY_LENGTH, .range = BETWEEN(0.01, 200)},
    {"distance", read_number, PROBE(distance_mm), QUANTITY_LENGTH, .range = BETWEEN(0.5, 500)},
    {"depth", read_number, PROBE(depth_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 50)},
    {"back_off", read_number, PROBE(back_off_mm), QUANTITY_LENGTH, .range = BETWEEN(0.2, 20)},
    {"speed", read_number, PROBE(speed_mm_s), QUANTITY_SPEED, .range = BETWEEN(0.05, 15)},
    {"slow_speed", read_number, PROBE(slow_speed_mm_s), QUANTITY_SPEED, .range = BETWEEN(0.05, 5)},
    {0},
};

static const struct key serial_keys[] = {
    {"baud", read_count, offsetof(struct serial_settings, baud), .range = BETWEEN(75, 12000000)},
    {"flow", read_choice, offsetof(struct serial_settings, flow), .choices = flow_names},
    {0},
};

static const struct key hpgl_keys[] = {
    {"zero", read_point, offsetof(struct hpgl_settings, zero_mm), QUANTITY_LENGTH,
     .range = BETWEEN(-1000000, 1000000)},
    {"line_breaks", read_flag, .offset = offsetof(struct hpgl_settings, line_breaks)},
    {"one_way", read_flag, .offset = offsetof(struct hpgl_settings, is_one_way)},
    {0},
};

static const struct key sheet_keys[] = {
    {"size", read_point, offsetof(struct sheet_settings, size_mm), QUANTITY_LENGTH,
     .range = BETWEEN(1, 1000000)},
    {"offset", read_point, offsetof(struct sheet_settings, offset_mm), QUANTITY_LENGTH,
     .range = BETWEEN(-1000000, 1000000)},
    {0},
};

const struct key machine_keys[] = {
    {"version", .read = read_nothing},
    {"extends", .read = read_nothing},
    {"name", read_string, .offset = MACHINE(name)},
    {"description", read_string, .offset = MACHINE(description)},
    {"controller", read_choice, MACHINE(controller), .choices = controller_names},
    {"kinematics", read_choice, MACHINE(kinematics), .choices = kinematics_names},
    {"travel", read_travel, 0, QUANTITY_LENGTH, .range = BETWEEN(1, 1000000)},
    {"below_zero", read_point, MACHINE(below_zero_mm), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"origin", read_choice, MACHINE(origin), .choices = corner_names},
    {"reverse", read_choice, MACHINE(reverse), .choices = reversal_names},
    {"sheet", read_map, MACHINE(sheet), .keys = sheet_keys},
    {"steps_per_mm", read_motors, MACHINE(steps_per_mm), .range = BETWEEN(0.1, 100000)},
    {"max_step_rate", read_number, MACHINE(max_step_rate_hz), .range = BETWEEN(0, 100000000)},
    {"draw", read_map, MACHINE(draw), .keys = bed_limit_keys},
    {"move", read_map, MACHINE(move), .keys = bed_limit_keys},
    {"junction_deviation", read_number, MACHINE(junction_deviation_mm), QUANTITY_LENGTH,
     .range = BETWEEN(0, 10)},
    {"tolerance", read_number, MACHINE(tolerance_mm), QUANTITY_LENGTH,
     .range = BETWEEN(0.0001, 10)},
    {"arcs", read_flag, .offset = MACHINE(arcs)},
    {"homing", read_flag, .offset = MACHINE(homing)},
    {"park", read_point, MACHINE(park_mm), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"queue", read_count, MACHINE(queue), .range = BETWEEN(0, 10000)},
    {"pen", read_pen, MACHINE(pen), .keys = pen_keys},
    {"spindle", read_map, MACHINE(spindle), .keys = spindle_keys},
    {"probe", read_map, MACHINE(probe), .keys = probe_keys},
    {"tool_change", read_choice, MACHINE(tool_change), .choices = tool_change_names},
    {"hpgl", read_map, MACHINE(hpgl), .keys = hpgl_keys},
    {"serial", read_map, MACHINE(serial), .keys = serial_keys},
    {"start_gcode", read_gcode, .offset = MACHINE(start_gcode)},
    {"end_gcode", read_gcode, .offset = MACHINE(end_gcode)},
    {0},
};

static void write_numbers(struct writer *writer, const double *numbers, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        writer_text(writer, index == 0 ? "[" : ", ");
        writer_number(writer, numbers[index], NUMBER_MOST_DECIMALS);
    }
    writer_text(writer, "]");
}

static void write_quoted(struct writer *writer, const char *text)
{
    writer_text(writer, "\"");
    for (const unsigned char *byte = (const unsigned char *)text; *byte != '\0'; byte++) {
        const bool starts_c1_control = byte[0] == 0xC2 && byte[1] >= 0x80 && byte[1] <= 0x9F;
        byte += starts_c1_control;
        if (*byte == '\n') {
            writer_text(writer, "\\n");
        } else if (starts_c1_control || *byte < ' ' || *byte == 0x7F) {
            writer_format(writer, "\\x%02X", *byte);
        } else {
            writer_format(writer, "%s%c", *byte == '"' || *byte == '\\' ? "\\" : "", *byte);
        }
    }
    writer_text(writer, "\"");
}

static void write_value(struct writer *writer, const struct key *key, const void *field)
{
    if (key->read == read_number) {
        writer_number(writer, *(const double *)field, NUMBER_MOST_DECIMALS);
    } else if (key->read == read_count) {
        writer_integer(writer, *(const uint32_t *)field);
    } else if (key->read == read_flag) {
        writer_text(writer, *(const bool *)field ? "true" : "false");
    } else if (key->read == read_choice) {
        writer_text(writer, key->choices[*(const unsigned *)field]);
    } else if (key->read == read_point) {
        const struct point *point = field;
        write_numbers(writer, (const double[]){point->x, point->y}, 2);
    } else if (key->read == read_travel) {
        const struct machine *machine = field;
        const double lengths_mm[] = {machine->travel_mm.x, machine->travel_mm.y,
                                     machine->travel_z_mm};
        write_numbers(writer, lengths_mm, machine->travel_z_mm > 0 ? MOTOR_COUNT : 2);
    } else if (key->read == read_motors) {
        write_numbers(writer, field, MOTOR_COUNT);
    } else if (key->read == read_string || key->read == read_gcode) {
        write_quoted(writer, *(char *const *)field);
    }
}

static bool is_given_for_probe(const struct probe_settings *probe, const struct key *key)
{
    const void *field = (const char *)probe + key->offset;
    return key->given != 0 ? probe->has_thickness : *(const double *)field > 0;
}

/* Whether it is a key that is only written where it has been given, and has not. */
static bool is_left_out(const struct machine *machine, const struct key *key, const void *field)
{
    bool has_probe = false;
    for (const struct key *row = probe_keys; row->name != NULL; row++) {
        if (row == key) {
            return !is_given_for_probe(&machine->probe, key);
        }
        has_probe |= is_given_for_probe(&machine->probe, row);
    }
    return (key->keys == probe_keys && !has_probe) ||
           (field == &machine->below_zero_mm && point_length(machine->below_zero_mm) == 0) ||
           (field == &machine->tool_change && machine->tool_change == TOOL_CHANGE_PAUSE) ||
           (field == &machine->hpgl.is_one_way && !machine->hpgl.is_one_way);
}

static bool is_in_use(const struct machine *machine, const struct key *key, const void *field)
{
    if (is_left_out(machine, key, field)) {
        return false;
    }
    if (key->read == read_string || key->read == read_gcode) {
        return *(char *const *)field != NULL && field != &machine->name;
    }
    if (key->keys == hpgl_keys) {
        return machine_has_own_zero(machine);
    }
    /* Journals hold the checksum of this text, so it is as it was before these keys came. */
    if (key->keys == sheet_keys) {
        return machine_has_sheet(machine);
    }
    if (key->choices == reversal_names) {
        return machine->reverse != REVERSE_NONE;
    }
    if (field == &machine->draw.jerk_mm_s3 || field == &machine->move.jerk_mm_s3) {
        return *(const double *)field > 0;
    }
    if (field == &machine->pen.clear || field == &machine->pen.lag_s) {
        return machine->pen.has_clear && (field == &machine->pen.clear || machine->pen.has_lag);
    }
    if (field == &machine->pen.up || field == &machine->pen.down) {
        return machine->pen.lift != LIFT_GCODE;
    }
    return key->read != read_nothing;
}

static void write_keys(struct writer *writer, const struct machine *machine, const struct key *keys,
                       const char *values, int indentation)
{
    for (const struct key *key = keys; key->name != NULL; key++) {
        const char *field = values + key->offset;
        if (!is_in_use(machine, key, field)) {
            continue;
        }
        if (key->keys != NULL) {
            writer_format(writer, "%*s%s:\n", indentation, "", key->name);
            write_keys(writer, machine, key->keys, field, indentation + 2);
        } else {
            writer_format(writer, "%*s%s: ", indentation, "", key->name);
            write_value(writer, key, field);
            writer_text(writer, "\n");
        }
    }
}

void machine_write(const struct machine *machine, struct writer *writer)
{
    writer_format(writer, "version: %d\n", MACHINE_FILE_VERSION);
    write_keys(writer, machine, machine_keys, (const char *)machine, 0);
}
