#include <stdio.h>

#include "base/escape.h"
#include "cli/detect.h"
#include "cli/device_commands.h"
#include "cli/job_options.h"
#include "device/plot/origin.h"

enum {
    POSITION_DECIMALS = 3
};

static const char *const trust_names[] = {
    [TRUST_UNKNOWN] = "unknown", [TRUST_ASSUMED] = "assumed", [TRUST_KNOWN] = "known"};

static void write_row(struct writer *writer, const char *label, const char *text)
{
    if (text[0] != '\0') {
        writer_format(writer, "%-10s", label);
        (void)write_plain_text(writer, text);
        writer_text(writer, "\n");
    }
}

static void write_text(struct writer *writer, const struct connection *connection)
{
    const struct session *session = &connection->session;
    const struct controller_facts *facts = &session->driver->facts;
    const struct knowledge *knowledge = &session->knowledge;
    const unsigned axes = axes_in_use(&session->machine);
    char place[PLACE_TEXT_CAPACITY];
    write_row(writer, "port", connection->port);
    write_row(writer, "firmware", facts->firmware);
    write_row(writer, "state", facts->state);
    for (size_t index = 0; index < BEARING_COUNT && (axes & bearing_axes(index)) != 0; index++) {
        const struct ground_meaning *meaning = &ground_meanings[knowledge->bearings[index].ground];
        (void)format_axes(place, bearing_axes(index), knowledge_position(knowledge));
        writer_format(writer, "%-10s%s%s%s: %s\n", index == BEARING_XY ? "position" : "height",
                      meaning->trust != TRUST_UNKNOWN ? place : "",
                      meaning->trust != TRUST_UNKNOWN ? ", " : "", trust_names[meaning->trust],
                      meaning->reason);
    }
    if (position_length(knowledge->offset_mm) > 0) {
        write_row(writer, "offset", format_axes(place, axes, knowledge->offset_mm));
    }
    write_row(writer, "power", facts->power);
    write_row(writer, "switches", facts->switches);
}

static void write_json_text(struct writer *writer, const char *key, const char *text)
{
    writer_format(writer, "  \"%s\": ", key);
    if (text[0] != '\0') {
        write_json_string(writer, text);
    } else {
        writer_text(writer, "null");
    }
    writer_text(writer, ",\n");
}

static void write_json_axes(struct writer *writer, const char *key, unsigned axes,
                            struct position position_mm)
{
    writer_format(writer, "  \"%s\": {", key);
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        writer_format(writer, "%s\"%c\": ", axis > 0 ? ", " : "", "xyz"[axis]);
        if (axes_have(axes, axis)) {
            writer_number(writer, *position_axis(&position_mm, axis), POSITION_DECIMALS);
        } else {
            writer_text(writer, "null");
        }
    }
    writer_text(writer, "},\n");
}

static void write_json_bearing(struct writer *writer, const char *key,
                               const struct bearing *bearing)
{
    writer_format(writer, "  \"%s\": ", key);
    if (bearing == NULL) {
        writer_text(writer, "null");
        return;
    }
    const struct ground_meaning *meaning = &ground_meanings[bearing->ground];
    writer_format(writer, "{\"position\": \"%s\", \"how\": \"%s\", \"reason\": ",
                  trust_names[meaning->trust], meaning->name);
    write_json_string(writer, meaning->reason);
    writer_text(writer, "}");
}

static void write_json(struct writer *writer, const struct connection *connection)
{
    const struct session *session = &connection->session;
    const struct controller_facts *facts = &session->driver->facts;
    const struct knowledge *knowledge = &session->knowledge;
    const unsigned axes = axes_in_use(&session->machine);
    writer_text(writer, "{\n  \"version\": 1,\n");
    write_json_text(writer, "port", connection->port);
    write_json_text(writer, "controller", controller_name(session->machine.controller));
    write_json_text(writer, "firmware", facts->firmware);
    write_json_text(writer, "state", facts->state);
    write_json_text(writer, "power", facts->power);
    write_json_text(writer, "switches", facts->switches);
    write_json_axes(writer, "position_mm", axes & ~knowledge_axes(knowledge, TRUST_UNKNOWN),
                    knowledge_position(knowledge));
    write_json_axes(writer, "offset_mm", axes, knowledge->offset_mm);
    write_json_bearing(writer, "xy", &knowledge->bearings[BEARING_XY]);
    writer_text(writer, ",\n");
    write_json_bearing(writer, "z", (axes & AXES_Z) != 0 ? &knowledge->bearings[BEARING_Z] : NULL);
    writer_text(writer, "\n}\n");
}

/* Without a profile, the controller's own settings serve as one. */
static bool find_machine(struct connection *connection, const struct arguments *arguments,
                         struct machine *machine, struct diagnostics *diagnostics)
{
    if (arguments_has(arguments, "machine")) {
        return load_machine(arguments, machine, diagnostics) &&
               connection_choose(connection, arguments, machine, true, diagnostics);
    }
    struct writer *profile = writer_open_memory(diagnostics);
    const bool is_found = profile != NULL &&
                          detect_profile(connection, arguments, profile, diagnostics) &&
                          detect_read_profile(profile, machine, diagnostics);
    writer_discard(profile);
    return is_found;
}

static bool run_status(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct connection connection;
    struct machine machine = {0};
    struct writer *writer = NULL;
    if (find_machine(&connection, arguments, &machine, diagnostics)) {
        connection.only_looks = true;
        if (connection_open(&connection, arguments, &machine, diagnostics)) {
            writer = writer_open(NULL, diagnostics);
        }
        if (writer != NULL) {
            (arguments_has(arguments, "json") ? write_json : write_text)(writer, &connection);
        }
        connection_close(&connection);
    }
    machine_free(&machine);
    return writer != NULL && writer_commit(writer, diagnostics);
}

static const struct command_option options[] = {
    PORT_OPTIONS,
    {"json", 0, NULL, "print it as JSON"},
    {NULL, 0, NULL, NULL},
};

const struct command status_command = {
    .name = "status",
    .operands = "",
    .summary = "show the firmware, its state, and what is known of the position",
    .example = "inkstep status -m grbl",
    .options = options,
    .shared = SHARES_MACHINE,
    .run = run_status,
};
