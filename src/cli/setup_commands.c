/* pen, jog, home, frame and off. */
#include <stdio.h>
#include <string.h>

#include "cli/connection.h"
#include "cli/device_commands.h"
#include "cli/job_options.h"
#include "device/plot/origin.h"
#include "device/plot/setup.h"

#define PEN_TEST_REST_S 0.5

enum {
    PEN_TEST_ROUNDS = 3
};

/* What a command does once it is connected. */
struct task {
    bool (*run)(struct session *session, const struct task *task, struct diagnostics *diagnostics);
    bool is_down;
    bool is_absolute;
    struct box box_mm; /* to frame; or `min` is where to jog */
};

static bool connect_and_run(const struct arguments *arguments, const struct machine *machine,
                            bool is_machine_named, const struct task *task,
                            struct diagnostics *diagnostics)
{
    struct connection connection;
    if (!connection_choose(&connection, arguments, machine, is_machine_named, diagnostics)) {
        return false;
    }
    struct session *session = &connection.session;
    bool is_done = connection_open(&connection, arguments, machine, diagnostics);
    session->status.activity = "moving";
    if (is_done && !task->run(session, task, diagnostics)) {
        struct diagnostics consequences = {0};
        /* Bad input is found before anything moves. */
        if (diagnostics->failure == FAILURE_INTERRUPTED) {
            (void)setup_stop(session, &consequences);
        } else if (diagnostics->failure != FAILURE_INPUT) {
            (void)setup_brake(session, &consequences);
        }
        is_done = false;
    }
    const struct position position_mm =
        is_done ? session->driver->ledger.position_mm : (struct position){{0, 0}, 0};
    connection_close(&connection);
    if (is_done) {
        printf("at X %.3f Y %.3f\n", position_mm.xy.x, position_mm.xy.y);
    }
    return is_done;
}

static bool run_task(const struct arguments *arguments, const struct task *task,
                     struct diagnostics *diagnostics)
{
    struct machine machine;
    if (!load_machine(arguments, &machine, diagnostics)) {
        return false;
    }
    const bool is_done = connect_and_run(arguments, &machine, arguments_has(arguments, "machine"),
                                         task, diagnostics);
    machine_free(&machine);
    return is_done;
}

/* A machine with switches homes once, when it has just been switched on. */
static bool get_ready(struct session *session, struct diagnostics *diagnostics)
{
    const bool homes = session->machine.homing && session->driver->facts.past == PAST_SWITCHED_ON;
    return homes ? setup_home(session, diagnostics) : setup_begin(session, diagnostics);
}

static bool get_pen_ready(struct session *session, struct diagnostics *diagnostics)
{
    return session->machine.pen.lift == LIFT_Z || session->driver->is_locked
               ? get_ready(session, diagnostics)
               : setup_begin(session, diagnostics);
}

static bool check_is_no_laser(const struct session *session, struct diagnostics *diagnostics)
{
    return session->machine.pen.lift != LIFT_LASER ||
           FAIL(diagnostics, "this machine has a laser, which only a plot switches on");
}

static bool set_pen(struct session *session, const struct task *task,
                    struct diagnostics *diagnostics)
{
    return (!task->is_down || check_is_no_laser(session, diagnostics)) &&
           get_pen_ready(session, diagnostics) &&
           setup_set_pen(session, task->is_down, diagnostics) &&
           session_finish(session, diagnostics);
}

static bool test_pen(struct session *session, const struct task *task,
                     struct diagnostics *diagnostics)
{
    (void)task;
    session->tool.up_wait_s += PEN_TEST_REST_S;
    session->tool.down_wait_s += PEN_TEST_REST_S;
    bool is_well = check_is_no_laser(session, diagnostics) && get_pen_ready(session, diagnostics) &&
                   setup_set_pen(session, false, diagnostics);
    for (size_t round = 0; is_well && round < PEN_TEST_ROUNDS; round++) {
        is_well =
            setup_set_pen(session, true, diagnostics) && setup_set_pen(session, false, diagnostics);
    }
    return is_well && session_finish(session, diagnostics);
}

static bool run_pen(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    const char *word = arguments->operands.items[0];
    const bool is_test = strcmp(word, "test") == 0;
    const struct task task = {is_test ? test_pen : set_pen, .is_down = strcmp(word, "down") == 0};
    if (!is_test && !task.is_down && strcmp(word, "up") != 0) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "pen needs up, down or test, not \"%s\"", word);
    }
    return run_task(arguments, &task, diagnostics);
}

/* Without switches, the origin is only where the carriage happened to be, and jogging is how it is
 * found. So only the length of a relative move can be checked. */
static bool jog(struct session *session, const struct task *task, struct diagnostics *diagnostics)
{
    if (!get_ready(session, diagnostics)) {
        return false;
    }
    const struct point given_mm = task->box_mm.min;
    const struct point travel_mm = session->machine.travel_mm;
    const struct point to_mm =
        task->is_absolute ? given_mm : point_add(session->driver->ledger.position_mm.xy, given_mm);
    const struct point checked_mm = task->is_absolute || session->machine.homing
                                        ? to_mm
                                        : (struct point){fabs(given_mm.x), fabs(given_mm.y)};
    if (!box_contains((struct box){{0, 0}, travel_mm}, (struct box){checked_mm, checked_mm})) {
        return FAIL(diagnostics, "X %g Y %g is outside the travel of %g by %g mm", to_mm.x, to_mm.y,
                    travel_mm.x, travel_mm.y);
    }
    return setup_raise(session, diagnostics) && setup_travel(session, to_mm, diagnostics) &&
           session_finish(session, diagnostics);
}

static bool run_jog(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct task task = {jog, .is_absolute = arguments_has(arguments, "to")};
    const char *const *operands = arguments->operands.items;
    if (!quantity_parse(operands[0], QUANTITY_LENGTH, &task.box_mm.min.x, diagnostics) ||
        !quantity_parse(operands[1], QUANTITY_LENGTH, &task.box_mm.min.y, diagnostics)) {
        diagnostics->failure = FAILURE_USAGE;
        return false;
    }
    return run_task(arguments, &task, diagnostics);
}

static bool go_home(struct session *session, const struct task *task,
                    struct diagnostics *diagnostics)
{
    (void)task;
    return (session->machine.homing ? setup_home(session, diagnostics)
                                    : setup_begin(session, diagnostics)) &&
           setup_raise(session, diagnostics) &&
           setup_travel(session, (struct point){0, 0}, diagnostics) &&
           session_finish(session, diagnostics);
}

static bool take_as_home(struct session *session, const struct task *task,
                         struct diagnostics *diagnostics)
{
    (void)task;
    const struct driver *driver = session->driver;
    const struct position home_mm = {.z = driver->is_locked ? 0 : driver->position_mm.z};
    return setup_set_position(session, home_mm, diagnostics) &&
           session_finish(session, diagnostics);
}

static bool run_home(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    const struct task task = {.run = arguments_has(arguments, "here") ? take_as_home : go_home};
    return run_task(arguments, &task, diagnostics);
}

static bool frame(struct session *session, const struct task *task, struct diagnostics *diagnostics)
{
    const struct box box = task->box_mm;
    const struct point corners[] = {box.min, {box.max.x, box.min.y},
                                    box.max, {box.min.x, box.max.y},
                                    box.min, session->machine.park_mm};
    bool is_well =
        origin_establish(session, NULL, true, diagnostics) && setup_raise(session, diagnostics);
    session->status.activity = "framing";
    for (size_t index = 0; is_well && index < COUNT_OF(corners); index++) {
        is_well = setup_travel(session, corners[index], diagnostics);
    }
    return is_well && session_finish(session, diagnostics);
}

static bool run_frame(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct job job = JOB_DEFAULTS;
    bool is_done = load_job(arguments, arguments->operands.items[0], &job, diagnostics);
    if (is_done) {
        const struct task task = {frame, .box_mm = drawing_bounds(&job.drawing)};
        printf("frame: X %.3f to %.3f, Y %.3f to %.3f\n", task.box_mm.min.x, task.box_mm.max.x,
               task.box_mm.min.y, task.box_mm.max.y);
        is_done = connect_and_run(arguments, &job.machine, job.machine_reference != NULL, &task,
                                  diagnostics);
    }
    job_free(&job);
    return is_done;
}

/* A Z axis that does not know its height is left alone. */
static bool switch_off(struct session *session, const struct task *task,
                       struct diagnostics *diagnostics)
{
    (void)task;
    struct driver *driver = session->driver;
    const bool can_raise = !driver->is_locked && (driver->facts.past != PAST_SWITCHED_ON ||
                                                  session->machine.pen.lift != LIFT_Z);
    if (session->machine.spindle.max_rpm > 0 && !driver->type->takes_steps) {
        session->spindle = SPINDLE_TURNING;
    }
    return (!can_raise ||
            (setup_begin(session, diagnostics) && setup_retract(session, diagnostics))) &&
           (driver->type->release_motors == NULL ||
            driver->type->release_motors(driver, true, diagnostics));
}

static bool run_off(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    return run_task(arguments, &(struct task){.run = switch_off}, diagnostics);
}

static const struct command_option port_options[] = {PORT_OPTION, {NULL, 0, NULL, NULL}};

static const struct command_option jog_options[] = {
    PORT_OPTION,
    {"to", 0, NULL, "X and Y are a position, not a distance"},
    {NULL, 0, NULL, NULL},
};

static const struct command_option home_options[] = {
    PORT_OPTION,
    {"here", 0, NULL, "do not move: the carriage is at the origin now"},
    {NULL, 0, NULL, NULL},
};

const struct command pen_command = {
    .name = "pen",
    .operands = "up|down|test",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "raise or lower the pen, or do both three times",
    .example = "inkstep pen test -m grbl-servo",
    .options = port_options,
    .shared = SHARES_MACHINE,
    .run = run_pen,
};

const struct command jog_command = {
    .name = "jog",
    .operands = "X Y",
    .least_operands = 2,
    .most_operands = 2,
    .summary = "move by a distance, with the pen up",
    .example = "inkstep jog 10 -5 -m grbl",
    .options = jog_options,
    .shared = SHARES_MACHINE,
    .run = run_jog,
};

const struct command home_command = {
    .name = "home",
    .operands = "",
    .summary = "go to the origin, by the switches if there are any",
    .example = "inkstep home -m ender-3",
    .options = home_options,
    .shared = SHARES_MACHINE,
    .run = run_home,
};

const struct command frame_command = {
    .name = "frame",
    .operands = "JOB",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "go round the drawing's bounds with the pen up",
    .example = "inkstep frame art.svg -m grbl",
    .options = port_options,
    .shared = SHARES_JOB,
    .run = run_frame,
};

const struct command off_command = {
    .name = "off",
    .operands = "",
    .summary = "raise the pen and release the motors",
    .example = "inkstep off -m marlin",
    .options = port_options,
    .shared = SHARES_MACHINE,
    .run = run_off,
};
