#include "output/hpgl.h"

#include <string.h>

#include "model/origin.h"
#include "motion/degree_arc.h"
#include "motion/move.h"
#include "motion/program.h"
#include "output/line.h"

#define LARGEST_COORDINATE 32767.0
#define LARGEST_CUTTER_COORDINATE 8388607.0
/* Any VS value also lowers the acceleration, so the plotter's own top speed is asked for without
 * one. */
#define DEFAULT_SPEED_MM_S 381.0
#define SLOWEST_SPEED_CM_S 0.38

enum {
    SPEED_DECIMALS = 2,
    NOMINAL_CAROUSEL = 32
};

struct wording {
    const char *up;
    const char *down;
    const char *end;
};

static const struct wording hpgl_wording = {"PU", "PD", ";"};
static const struct wording dmpl_wording = {"U", "D", " "};

struct hpgl_encoder {
    const struct machine *machine;
    const struct wording *wording;
    double largest_coordinate;
    bool has_started;
    bool has_warned;
    bool is_for_file;
    struct motor_frame frame;
    struct motor_position zero;
    uint32_t slot;     /* of the pen that is held; 0 for none */
    double speed_mm_s; /* 0 for the default */
    struct line_output output;
};

struct hpgl_encoder *hpgl_encoder_create(const struct machine *machine, enum gcode_use use,
                                         struct gcode_line_sink next,
                                         struct diagnostics *diagnostics)
{
    struct hpgl_encoder *encoder = malloc(sizeof *encoder);
    if (encoder == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    const struct motor_frame frame = motor_frame_of(machine);
    *encoder = (struct hpgl_encoder){
        .machine = machine,
        .wording = machine->controller == CONTROLLER_DMPL ? &dmpl_wording : &hpgl_wording,
        .largest_coordinate =
            machine_is_one_way(machine) ? LARGEST_CUTTER_COORDINATE : LARGEST_COORDINATE,
        .is_for_file = use == GCODE_FOR_FILE,
        .frame = frame,
        .zero = motor_frame_round(&frame, (struct position){machine->hpgl.zero_mm, 0}),
        .output = {.next = next}};
    return encoder;
}

static bool is_in_range(const struct hpgl_encoder *encoder, double x, double y)
{
    return fabs(x - encoder->zero.steps[0]) <= encoder->largest_coordinate &&
           fabs(y - encoder->zero.steps[1]) <= encoder->largest_coordinate;
}

static void add_pair(struct hpgl_encoder *encoder, const char *instruction, double x, double y)
{
    line_add_number(&encoder->output, instruction, x - encoder->zero.steps[0], 0);
    line_add_number(&encoder->output, ",", y - encoder->zero.steps[1], 0);
}

static void put_line_to(struct hpgl_encoder *encoder, struct point end_mm)
{
    struct line_output *output = &encoder->output;
    const struct motor_position end =
        motor_frame_round(&encoder->frame, (struct position){end_mm, 0});
    if (!is_in_range(encoder, end.steps[0], end.steps[1])) {
        output->failed =
            !FAIL(output->diagnostics,
                  "the plot reaches beyond HP-GL's coordinates, which end %.0f mm from "
                  "the plotter's zero",
                  floor(encoder->largest_coordinate / encoder->machine->steps_per_mm[0]));
        return;
    }
    add_pair(encoder,
             output->action->kind == ACTION_DRAW ? encoder->wording->down : encoder->wording->up,
             end.steps[0], end.steps[1]);
    line_put(output, encoder->wording->end);
}

/* Draws all but the last stretch of an arc. */
static void put_arc(struct hpgl_encoder *encoder, const struct move *move)
{
    const struct machine *machine = encoder->machine;
    const double unit_mm = 1 / machine->steps_per_mm[0];
    const struct degree_arc arc = degree_arc_of(move, unit_mm);
    if (machine->arcs && encoder->wording == &hpgl_wording &&
        machine->steps_per_mm[0] == machine->steps_per_mm[1] &&
        arc.deviation_mm <= greater(machine->tolerance_mm, unit_mm) &&
        is_in_range(encoder, arc.center_x, arc.center_y)) {
        add_pair(encoder, "AA", arc.center_x, arc.center_y);
        line_add_number(&encoder->output, ",", arc.sweep_degrees, 0);
        line_add_number(&encoder->output, ",", arc.chord_degrees, 0);
        line_put(&encoder->output, ";");
        return;
    }
    const struct move_shape shape = move_shape_of(move);
    const uint32_t chords = move_shape_chords(&shape, unit_mm / 4);
    for (uint32_t chord = 1; chord < chords; chord++) {
        put_line_to(encoder, move_shape_at(&shape, (double)chord / chords).position_mm.xy);
    }
}

/* Cutters differ in whether they heed a speed, and in its unit. */
static void leave_speed_to_panel(struct hpgl_encoder *encoder, const struct action *action)
{
    const struct layer *layer = action->layer;
    if (!encoder->has_warned && layer != NULL && layer->settings.speed_mm_s > 0 &&
        layer->settings.speed_mm_s != encoder->machine->draw.speed_mm_s) {
        encoder->has_warned = true;
        warn_at(encoder->output.diagnostics, NO_PLACE,
                "the job's speed is not sent; set the speed and the force on the cutter's panel");
    }
}

static void set_speed(struct hpgl_encoder *encoder, double feed_mm_s)
{
    if (machine_is_one_way(encoder->machine)) {
        leave_speed_to_panel(encoder, encoder->output.action);
        return;
    }
    const bool is_default =
        feed_mm_s >= greater(DEFAULT_SPEED_MM_S, encoder->machine->draw.speed_mm_s);
    const double speed_mm_s = is_default ? 0 : feed_mm_s;
    if (speed_mm_s == encoder->speed_mm_s) {
        return;
    }
    encoder->speed_mm_s = speed_mm_s;
    line_add(&encoder->output, "VS");
    if (!is_default) {
        line_add_number(&encoder->output, "", greater(speed_mm_s / 10, SLOWEST_SPEED_CM_S),
                        SPEED_DECIMALS);
    }
    line_put(&encoder->output, ";");
}

static void put_moves(struct hpgl_encoder *encoder, const struct action *action)
{
    for (size_t index = 0; index < action->move_count; index++) {
        const struct move *move = &action->moves[index];
        if (action->kind == ACTION_DRAW) {
            set_speed(encoder, move->feed_mm_s);
        }
        encoder->output.move = move;
        if (move_is_arc(move)) {
            put_arc(encoder, move);
        }
        put_line_to(encoder, move->end_mm.xy);
        encoder->output.move = NULL;
    }
}

static void select_slot(struct hpgl_encoder *encoder, uint32_t slot)
{
    if (slot != encoder->slot && encoder->wording == &hpgl_wording) {
        encoder->slot = slot;
        line_add_number(&encoder->output, "SP", slot, 0);
        line_put(&encoder->output, ";");
    }
}

static void take_pen(struct hpgl_encoder *encoder, const struct layer *layer)
{
    select_slot(encoder,
                layer != NULL ? program_pen_slot(encoder->machine, layer->settings.pen) : 1);
}

static void put_user_code(struct hpgl_encoder *encoder, const char *code)
{
    while (code != NULL && *code != '\0') {
        const size_t length = strcspn(code, "\n");
        line_add_bytes(&encoder->output, code, length);
        line_put(&encoder->output, length > 0 && code[length - 1] != encoder->wording->end[0]
                                       ? encoder->wording->end
                                       : "");
        code += length + (code[length] == '\n');
    }
}

/* A cutter may take the place where it stands for its origin when it is initialised, so that is not
 * done again after a pause. ECN is DM/PL's unit of 0.025 mm. */
static void put_start(struct hpgl_encoder *encoder)
{
    const bool is_hpgl = encoder->wording == &hpgl_wording;
    if (encoder->has_started && machine_is_one_way(encoder->machine)) {
        return;
    }
    encoder->has_started = true;
    encoder->slot = 0;
    encoder->speed_mm_s = 0;
    line_put(&encoder->output, is_hpgl ? "IN;" : ";:ECN A L0 ");
    put_user_code(encoder, encoder->machine->start_gcode);
    line_put(&encoder->output, is_hpgl ? "PA;" : "");
}

static void put_end(struct hpgl_encoder *encoder)
{
    select_slot(encoder, 0);
    put_user_code(encoder, encoder->machine->end_gcode);
    if (encoder->wording == &dmpl_wording) {
        line_put(&encoder->output, "@ ");
        encoder->has_started = false;
    }
}

static void put_pen(struct hpgl_encoder *encoder, const char *instruction)
{
    line_add(&encoder->output, instruction);
    line_put(&encoder->output, encoder->wording->end);
}

static bool put_pause(struct hpgl_encoder *encoder, const struct action *action,
                      struct diagnostics *diagnostics)
{
    if (!encoder->is_for_file) {
        if (encoder->machine->pen.carousel > 0) {
            select_slot(encoder, 0);
        }
        return !encoder->output.failed;
    }
    if (action->pause == PAUSE_PEN_CHANGE && action->layer != NULL) {
        return FAIL(diagnostics,
                    "layer \"%s\" needs pen %u fitted by hand, and an HP-GL file cannot pause; use "
                    "\"inkstep plot\", or write it to a file of its own with --layer",
                    action->layer->name, (unsigned)action->layer->settings.pen);
    }
    if (action->pause == PAUSE_SHEET) {
        return FAIL(diagnostics,
                    "an HP-GL file cannot pause for a new sheet; use \"inkstep plot\", "
                    "or write a file for each with --set page.tile.only=NUMBER");
    }
    return FAIL(diagnostics, "an HP-GL file cannot pause for a %s; use \"inkstep plot\"",
                action->pause == PAUSE_LAYER ? "layer" : "refill");
}

static bool accept_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct hpgl_encoder *encoder = user;
    struct line_output *output = &encoder->output;
    line_output_begin(output, action, diagnostics);
    switch (action->kind) {
    case ACTION_START:
        put_start(encoder);
        break;
    case ACTION_LAYER:
        take_pen(encoder, action->layer);
        break;
    case ACTION_PEN_UP:
        put_pen(encoder, encoder->wording->up);
        break;
    case ACTION_PEN_DOWN:
        take_pen(encoder, action->layer);
        put_pen(encoder, encoder->wording->down);
        break;
    case ACTION_TRAVEL:
    case ACTION_DRAW:
        put_moves(encoder, action);
        break;
    case ACTION_PAUSE:
        return put_pause(encoder, action, diagnostics);
    case ACTION_END:
        put_end(encoder);
        break;
    case ACTION_SPINDLE:
    case ACTION_DWELL:
        return FAIL(diagnostics, "HP-GL has no spindle and no dwell");
    }
    return !output->failed;
}

struct action_sink hpgl_encoder_input(struct hpgl_encoder *encoder)
{
    return (struct action_sink){accept_action, encoder};
}

void hpgl_encoder_free(struct hpgl_encoder *encoder)
{
    free(encoder);
}

void hpgl_adapt_plan(struct plan *plan)
{
    struct machine *machine = &plan->machine;
    if (machine_has_own_zero(machine)) {
        return;
    }
    const struct transform flip = machine_from_bottom_left(machine);
    drawing_transform(&plan->drawing, &flip);
    machine->park_mm = transform_point(&flip, machine->park_mm);
    machine->below_zero_mm = point_scale(transform_box(&flip, machine_bed(machine)).min, -1);
    machine->hpgl.is_one_way = false;
    machine->origin = CORNER_BOTTOM_LEFT;
    machine->reverse = REVERSE_NONE;
    machine->controller = CONTROLLER_HPGL;
    machine->kinematics = KINEMATICS_CARTESIAN;
    machine->steps_per_mm[0] = machine->steps_per_mm[1] = HPGL_UNITS_PER_MM;
    machine->pen.lift = LIFT_SERVO;
    machine->pen.carousel = NOMINAL_CAROUSEL;
    free(machine->start_gcode);
    free(machine->end_gcode);
    machine->start_gcode = machine->end_gcode = NULL;
}

struct hpgl_file {
    struct writer *writer;
    bool line_breaks;
};

static bool write_line(const struct gcode_line *line, void *user, struct diagnostics *diagnostics)
{
    const struct hpgl_file *file = user;
    writer_bytes(file->writer, line->text, line->length);
    writer_text(file->writer, file->line_breaks ? "\n" : "");
    return writer_check(file->writer, diagnostics);
}

bool hpgl_write_plan(const struct plan *plan, struct writer *writer,
                     struct diagnostics *diagnostics)
{
    const struct machine machine = plan_fitted_machine(plan);
    struct hpgl_file file = {writer, machine.hpgl.line_breaks};
    struct hpgl_encoder *encoder = hpgl_encoder_create(
        &machine, GCODE_FOR_FILE, (struct gcode_line_sink){write_line, &file}, diagnostics);
    const bool succeeded =
        encoder != NULL && program_run_unplanned(plan, hpgl_encoder_input(encoder), diagnostics);
    hpgl_encoder_free(encoder);
    return succeeded;
}
