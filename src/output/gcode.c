#include "output/gcode.h"

#include <string.h>

#include "base/utf8.h"
#include "motion/program.h"
#include "output/gcode_moves.h"
#include "output/gcode_sweeps.h"

enum {
    LONGEST_NAME = 48,
    LEVEL_DECIMALS = 3
};

struct dialect {
    const char *modes;  /* lines */
    const char *dwell;  /* up to its number */
    double dwell_per_s; /* the number for one second */
    int dwell_decimals;
    const char *finish_moves; /* a line that waits for motion, if servos and pauses do not */
    const char *before_pause;
    const char *laser_on;  /* up to its number */
    const char *laser_dot; /* up to its number, if `laser_on` is dark at rest */
    const char *end;       /* it also turns the spindle output off */
    const char *wrapper;   /* a first and last line that can take the place of `end` */
    bool rapids_take_feed;
    bool has_bracket_comments;
    bool has_servo_command;
    bool blends_corners;
};

static const struct dialect grbl = {
    .modes = "G17 G21 G90 G94",
    .dwell = "G4 P",
    .dwell_per_s = 1,
    .dwell_decimals = 3,
    .laser_on = "M4 S", /* the power follows the speed, and is off at rest */
    .laser_dot = "M3 S",
    .end = "M2",
    .has_bracket_comments = true,
};

static const struct dialect linuxcnc = {
    .modes = "G17 G21 G40 G90 G91.1 G94",
    .dwell = "G4 P",
    .dwell_per_s = 1,
    .dwell_decimals = 3,
    .laser_on = "M3 S",
    .end = "M2",
    .wrapper = "%",
    .has_bracket_comments = true,
    .blends_corners = true,
};

static const struct dialect marlin = {
    .modes = "G21\nG90",
    .dwell = "G4 P",
    .dwell_per_s = 1000,
    .finish_moves = "M400",
    .before_pause = "M84 S0", /* or the motors would let go after two minutes */
    .laser_on = "M3 S",
    .rapids_take_feed = true,
    .has_servo_command = true,
};

/* A machine that takes no G-code gets the plainest dialect. */
static const struct dialect *const dialects[] = {
    [CONTROLLER_GRBL] = &grbl, [CONTROLLER_MARLIN] = &marlin, [CONTROLLER_LINUXCNC] = &linuxcnc,
    [CONTROLLER_HPGL] = &grbl, [CONTROLLER_EBB] = &grbl,      [CONTROLLER_INKSTEP] = &grbl,
    [CONTROLLER_DMPL] = &grbl,
};

struct gcode_encoder {
    const struct machine *machine;
    const struct dialect *dialect;
    bool is_for_file;
    struct gcode_mover mover;
    struct line_output output;
    uint32_t first_tool; /* if not 0, the controller changes the tools */
    double dot_level;    /* of a laser that has not moved since it was switched on; or 0 */
    struct gcode_sweeper sweeper;
};

struct gcode_encoder *gcode_encoder_create(const struct machine *machine, enum gcode_use use,
                                           struct gcode_line_sink next,
                                           struct diagnostics *diagnostics)
{
    struct gcode_encoder *encoder = malloc(sizeof *encoder);
    if (encoder == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    const struct dialect *dialect = dialects[machine->controller];
    *encoder = (struct gcode_encoder){machine,
                                      dialect,
                                      use == GCODE_FOR_FILE,
                                      gcode_mover_for(machine, dialect->rapids_take_feed),
                                      {.next = next},
                                      .dot_level = 0};
    return encoder;
}

static void add_without_comments(struct gcode_encoder *encoder, const char *line, size_t length)
{
    struct line_output *output = &encoder->output;
    bool in_brackets = false;
    for (size_t index = 0; index < length && (in_brackets || line[index] != ';'); index++) {
        in_brackets = in_brackets || (line[index] == '(' && encoder->dialect->has_bracket_comments);
        if (!in_brackets) {
            line_add_bytes(output, line + index, 1);
        }
        in_brackets = in_brackets && line[index] != ')';
    }
    while (output->length > 0 && output->text[output->length - 1] == ' ') {
        output->length--;
    }
}

/* NULL is allowed. */
static void put_lines(struct gcode_encoder *encoder, const char *lines)
{
    while (lines != NULL && *lines != '\0') {
        const size_t length = strcspn(lines, "\n");
        if (encoder->is_for_file) {
            line_add_bytes(&encoder->output, lines, length);
        } else {
            add_without_comments(encoder, lines, length);
        }
        line_end(&encoder->output);
        lines += length + (lines[length] == '\n');
    }
}

/* Whether the code has a word such as "G91", in either case, with a number in a range. */
static bool has_word(const char *code, const char *letters, long low, long high)
{
    for (code = strpbrk(code, letters); code != NULL; code = strpbrk(code + 1, letters)) {
        const long number = strtol(code + 1, NULL, 10);
        if (number >= low && number <= high) {
            return true;
        }
    }
    return false;
}

/* The user's lines may leave any position, feed or mode behind. */
static void put_user_code(struct gcode_encoder *encoder, const char *code)
{
    if (code != NULL) {
        put_lines(encoder, code);
        put_lines(encoder, has_word(code, "Gg", 17, 99) ? encoder->dialect->modes : NULL);
        gcode_mover_forget(&encoder->mover);
    }
}

/* Only characters that mean nothing to any controller or sender are kept. The fixed words before
 * the name keep it from being one of LinuxCNC's comment commands. */
static void put_comment(struct gcode_encoder *encoder, const char *words, const char *name)
{
    static const char harmless[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 +-._#";
    struct line_output *output = &encoder->output;
    if (!encoder->is_for_file) {
        return;
    }
    line_add(output, "; ");
    line_add(output, words);
    for (size_t kept = 0; name != NULL && *name != '\0' && kept < LONGEST_NAME; name++) {
        if (!utf8_is_continuation(*name)) {
            line_add(output, kept++ == 0 ? " " : "");
            line_add_bytes(output, strchr(harmless, *name) != NULL ? name : "_", 1);
        }
    }
    line_end(output);
}

static void put_layer(struct gcode_encoder *encoder, const struct layer *layer)
{
    put_comment(encoder, "layer:", layer->name);
    if (cut_is_milling(&layer->settings.cut)) {
        char tool[TOOL_NAME_CAPACITY];
        put_comment(encoder, "tool:", cut_tool_name(tool, &layer->settings.cut));
    }
}

static bool takes_gcode(const struct machine *machine)
{
    return dialects[machine->controller] != &grbl || machine->controller == CONTROLLER_GRBL;
}

/* Ending the program turns the spindle output off, which would drop a pen that it holds up. */
static bool may_end_program(const struct gcode_encoder *encoder)
{
    const struct pen_lift *pen = &encoder->machine->pen;
    if (pen->lift == LIFT_GCODE) {
        return !has_word(pen->up_gcode, "Mm", 3, 4);
    }
    return pen->lift == LIFT_Z || pen->up < pen->down || !takes_gcode(encoder->machine);
}

/* Until G43, the tool's length does not count. */
static void put_tool(struct gcode_encoder *encoder, uint32_t tool)
{
    line_add_number(&encoder->output, "T", tool, 0);
    line_put(&encoder->output, " M6 G43");
    gcode_mover_forget(&encoder->mover);
}

/* The change may leave the machine elsewhere, and a longer tool's tip is lower than the last. */
static void put_tool_change(struct gcode_encoder *encoder, const struct action *action)
{
    const struct position at_mm = action->position_mm;
    const struct move across = {.kind = MOVE_RAPID, .start_mm = at_mm, .end_mm = at_mm};
    struct line_output *output = &encoder->output;
    put_tool(encoder, action->layer->settings.pen);
    output->action = &(struct action){.kind = ACTION_TRAVEL};
    gcode_mover_write(&encoder->mover, &across, output);
    output->action = action;
    line_add_number(output, "G0 Z", at_mm.z, encoder->mover.decimals);
    line_end(output);
}

static void put_start(struct gcode_encoder *encoder)
{
    const struct machine *machine = encoder->machine;
    if (encoder->is_for_file && !may_end_program(encoder)) {
        put_lines(encoder, encoder->dialect->wrapper);
    }
    put_comment(encoder, "inkstep program for", machine->name);
    put_lines(encoder, encoder->dialect->modes);
    if (encoder->dialect->blends_corners) {
        /* Without a bound, or with Q, LinuxCNC leaves the path by more. */
        const double blend_mm = lesser(machine->junction_deviation_mm, machine->tolerance_mm);
        if (blend_mm >= pow(10, -encoder->mover.decimals)) {
            line_add_number(&encoder->output, "G64 P", blend_mm, encoder->mover.decimals);
            line_put(&encoder->output, " Q0");
        } else {
            line_put(&encoder->output, "G61");
        }
    }
    gcode_mover_forget(&encoder->mover);
    put_user_code(encoder, machine->start_gcode);
    if (encoder->first_tool != 0) {
        put_tool(encoder, encoder->first_tool);
    }
}

static void put_end(struct gcode_encoder *encoder)
{
    const struct dialect *dialect = encoder->dialect;
    put_lines(encoder, encoder->machine->end_gcode);
    if (encoder->is_for_file) {
        put_lines(encoder, dialect->finish_moves);
        put_lines(encoder, may_end_program(encoder) ? dialect->end : dialect->wrapper);
    }
}

static void put_spindle(struct gcode_encoder *encoder, const char *on, double level)
{
    if (level > 0) {
        line_add_number(&encoder->output, on, level, LEVEL_DECIMALS);
        line_end(&encoder->output);
    } else {
        line_put(&encoder->output, "M5");
    }
}

/* Laser mode keeps the beam off after a G0, so a G1 that goes nowhere comes first. The pulse is
 * GRBL's shortest dwell. */
static void put_laser_dot(struct gcode_encoder *encoder)
{
    if (encoder->dot_level > 0 && encoder->dialect->laser_dot != NULL) {
        line_put(&encoder->output, "G1 F60");
        put_spindle(encoder, encoder->dialect->laser_dot, encoder->dot_level);
        line_put(&encoder->output, "G4 P0.05");
        gcode_mover_forget(&encoder->mover);
    }
}

static void put_pen(struct gcode_encoder *encoder, const struct action *action)
{
    const struct pen_lift *pen = &encoder->machine->pen;
    struct line_output *output = &encoder->output;
    if (pen->lift == LIFT_Z) {
        return;
    }
    put_lines(encoder, encoder->dialect->finish_moves);
    if (pen->lift == LIFT_GCODE) {
        put_user_code(encoder, action->kind == ACTION_PEN_UP ? pen->up_gcode : pen->down_gcode);
        return;
    }
    if (pen->lift == LIFT_LASER) {
        put_laser_dot(encoder);
        put_spindle(encoder, encoder->dialect->laser_on,
                    action->kind == ACTION_PEN_DOWN ? action->level : 0);
        return;
    }
    if (encoder->dialect->has_servo_command) {
        line_add_number(output, "M280 P", pen->servo, 0);
    } else {
        line_add(output, "M3");
    }
    line_add_number(output, " S", action->level, LEVEL_DECIMALS);
    line_end(output);
}

static void put_pause(struct gcode_encoder *encoder, const struct action *action)
{
    struct line_output *output = &encoder->output;
    if (!encoder->is_for_file) {
        return;
    }
    const bool changes = action->pause == PAUSE_PEN_CHANGE && action->layer != NULL;
    if (changes && action->layer->settings.cut.operation != CUT_NONE) {
        char tool[TOOL_NAME_CAPACITY];
        put_comment(encoder, "change to", cut_tool_name(tool, &action->layer->settings.cut));
    } else if (changes) {
        line_add(output, "; change to ");
        line_add(output, machine_tool_word(encoder->machine));
        line_add_number(output, " ", action->layer->settings.pen, 0);
        line_end(output);
    } else if (action->pause == PAUSE_REFILL) {
        line_put(output, "; refill the pen");
    } else if (action->pause == PAUSE_SHEET) {
        line_put(output, "; put in a new sheet");
    }
    if (changes && encoder->first_tool != 0) {
        put_tool_change(encoder, action);
        return;
    }
    put_lines(encoder, encoder->dialect->finish_moves);
    put_lines(encoder, encoder->dialect->before_pause);
    line_put(output, "M0");
}

static bool accept_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct gcode_encoder *encoder = user;
    struct line_output *output = &encoder->output;
    line_output_begin(output, action, diagnostics);
    if (gcode_sweeper_write(&encoder->sweeper, &encoder->mover, output)) {
        return !output->failed;
    }
    switch (action->kind) {
    case ACTION_START:
        put_start(encoder);
        break;
    case ACTION_LAYER:
        put_layer(encoder, action->layer);
        break;
    case ACTION_PEN_UP:
    case ACTION_PEN_DOWN:
        put_pen(encoder, action);
        break;
    case ACTION_PAUSE:
        put_pause(encoder, action);
        break;
    case ACTION_SPINDLE:
        put_spindle(encoder, "M3 S", action->level);
        break;
    case ACTION_END:
        put_end(encoder);
        break;
    case ACTION_TRAVEL:
    case ACTION_DRAW:
    case ACTION_DWELL:
        break;
    }
    encoder->dot_level = action->kind == ACTION_PEN_DOWN ? action->level : 0;
    for (size_t index = 0; index < action->move_count; index++) {
        output->move = &action->moves[index];
        gcode_mover_write(&encoder->mover, output->move, output);
    }
    output->move = NULL;
    if (action->wait_s > 0) {
        const struct dialect *dialect = encoder->dialect;
        line_add_number(output, dialect->dwell, action->wait_s * dialect->dwell_per_s,
                        dialect->dwell_decimals);
        line_end(output);
    }
    return !output->failed;
}

struct action_sink gcode_encoder_input(struct gcode_encoder *encoder)
{
    return (struct action_sink){accept_action, encoder};
}

void gcode_encoder_free(struct gcode_encoder *encoder)
{
    free(encoder);
}

void gcode_adapt_plan(struct plan *plan, struct diagnostics *diagnostics)
{
    struct machine *machine = &plan->machine;
    if (takes_gcode(machine)) {
        return;
    }
    warn_at(
        diagnostics, NO_PLACE,
        "%s takes no G-code, so this is for GRBL with that machine's bed, speeds and pen values",
        machine->name);
    machine->pen.carousel = 0;
    machine->pen.has_clear = false; /* its hops would count on commands in mid-travel */
    free(machine->start_gcode);
    free(machine->end_gcode);
    machine->start_gcode = machine->end_gcode = NULL;
}

static bool write_line(const struct gcode_line *line, void *user, struct diagnostics *diagnostics)
{
    writer_bytes(user, line->text, line->length);
    writer_bytes(user, "\n", 1);
    return writer_check(user, diagnostics);
}

/* The number is all that the controller knows of a tool. Layers that draw nothing take none. */
static bool number_tools(const struct drawing *drawing, uint32_t *first_tool,
                         struct diagnostics *diagnostics)
{
    const struct layer *layers = drawing->layers.items;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer_settings *settings = &layers[index].settings;
        if (layers[index].paths.strokes.count == 0) {
            continue;
        }
        *first_tool = *first_tool != 0 ? *first_tool : settings->pen;
        for (size_t before = index; before-- > 0;) {
            if (layers[before].paths.strokes.count == 0 ||
                layers[before].settings.pen != settings->pen) {
                continue;
            }
            if (cuts_share_tool(&layers[before].settings.cut, &settings->cut)) {
                break;
            }
            return FAIL(
                diagnostics,
                "layers \"%.60s\" and \"%.60s\" need different tools, but both are T%u; give "
                "each its number in the tool table, as \"pen\"",
                layers[before].name, layers[index].name, (unsigned)settings->pen);
        }
    }
    return true;
}

bool gcode_write_plan(const struct plan *plan, struct writer *writer,
                      struct diagnostics *diagnostics)
{
    const struct machine machine = plan_fitted_machine(plan);
    struct gcode_encoder *encoder = gcode_encoder_create(
        &machine, GCODE_FOR_FILE, (struct gcode_line_sink){write_line, writer}, diagnostics);
    const bool succeeded = encoder != NULL &&
                           (machine.tool_change != TOOL_CHANGE_M6 ||
                            number_tools(&plan->drawing, &encoder->first_tool, diagnostics)) &&
                           program_run_unplanned(plan, gcode_encoder_input(encoder), diagnostics);
    gcode_encoder_free(encoder);
    return succeeded;
}
