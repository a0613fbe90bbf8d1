/* pen, jog, home, zero, frame and off. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/calibrate.h"
#include "cli/connection.h"
#include "cli/device_commands.h"
#include "cli/job_options.h"
#include "cli/key_jog.h"
#include "cli/plot_input.h"
#include "device/plot/origin.h"
#include "device/plot/tasks.h"

/* Without a task, the user jogs by the keys. */
static bool connect_and_run(const struct arguments *arguments, const struct machine *machine,
                            bool is_machine_named, const struct task *task,
                            struct diagnostics *diagnostics)
{
    struct connection connection;
    if (!connection_choose(&connection, arguments, machine, is_machine_named, diagnostics)) {
        return false;
    }
    const bool is_done =
        connection_open(&connection, arguments, machine, diagnostics) &&
        (task != NULL ? task_run(&connection.session, task, diagnostics)
                      : key_jog_run(&connection.session, &connection.console, diagnostics));
    const struct position position_mm = knowledge_position(&connection.session.knowledge);
    const unsigned axes = AXES_XY | (axes_in_use(machine) & (task != NULL ? task->axes : AXES_ALL));
    connection_close(&connection);
    if (is_done) {
        char place[PLACE_TEXT_CAPACITY];
        printf(machine_is_one_way(machine) ? "sent; the cutter cannot confirm that it is at %s\n"
                                           : "at %s\n",
               format_axes(place, axes, position_mm));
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

static bool run_pen(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    static const char *const words[] = {
        [TASK_PEN_UP] = "up", [TASK_PEN_DOWN] = "down", [TASK_PEN_TEST] = "test"};
    const char *word = arguments->operands.items[0];
    if (strcmp(word, "calibrate") == 0) {
        return calibrate_pen(arguments, diagnostics);
    }
    if (arguments_has(arguments, "output")) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "--output is only for \"pen calibrate\"");
    }
    for (size_t kind = 0; kind < COUNT_OF(words); kind++) {
        if (strcmp(word, words[kind]) == 0) {
            return run_task(arguments, &(struct task){.kind = (enum task_kind)kind}, diagnostics);
        }
    }
    return FAIL_AS(diagnostics, FAILURE_USAGE,
                   "pen needs up, down or test, or calibrate, not \"%s\"", word);
}

static bool run_jog(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    const size_t count = arguments->operands.count;
    struct task task = {TASK_JOG, count == MOTOR_COUNT ? AXES_ALL : AXES_XY,
                        .is_absolute = arguments_has(arguments, "to")};
    if (count == 0 && !task.is_absolute && tcgetpgrp(STDIN_FILENO) == getpgrp()) {
        return run_task(arguments, NULL, diagnostics);
    }
    if (count < 2) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "jog needs X Y, as in: %s; or nothing, at a terminal, for the arrow keys",
                       jog_command.example);
    }
    for (size_t axis = 0; axis < count; axis++) {
        if (!quantity_parse(arguments->operands.items[axis], QUANTITY_LENGTH,
                            position_axis(&task.position_mm, (int)axis), diagnostics)) {
            diagnostics->failure = FAILURE_USAGE;
            return false;
        }
    }
    return run_task(arguments, &task, diagnostics);
}

static bool run_home(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    const struct task task = {.kind =
                                  arguments_has(arguments, "here") ? TASK_HOME_HERE : TASK_HOME};
    return run_task(arguments, &task, diagnostics);
}

/* "zero x y" and "zero XY" are the same. */
static bool run_zero(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct task task = {TASK_ZERO, .axes = arguments->operands.count == 0 ? AXES_ALL : 0};
    for (size_t index = 0; index < arguments->operands.count; index++) {
        const char *word = arguments->operands.items[index];
        if (word[0] == '\0' || word[strspn(word, "xyzXYZ")] != '\0') {
            return FAIL_AS(diagnostics, FAILURE_USAGE,
                           "zero takes the axes x, y and z, not \"%.60s\"", word);
        }
        task.axes |= (strpbrk(word, "xX") != NULL ? AXES_X : 0U) |
                     (strpbrk(word, "yY") != NULL ? AXES_Y : 0U) |
                     (strpbrk(word, "zZ") != NULL ? AXES_Z : 0U);
    }
    return run_task(arguments, &task, diagnostics);
}

static bool run_frame(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct plot_input input;
    struct task task = {.kind = TASK_FRAME};
    bool is_done = plot_input_read(&input, arguments, diagnostics) &&
                   plot_input_load(&input, arguments, false, diagnostics) &&
                   plot_input_find_ink(&input, &task.box_mm, diagnostics);
    if (is_done && input.source.cannot_resume != NULL) {
        warn_at(diagnostics, (struct place){input.bytes.name, 0, 0},
                "the file may be drawn elsewhere than this frame: %s", input.source.cannot_resume);
    }
    if (is_done) {
        task.skips_start_code = input.source.is_text;
        printf("frame: X %.3f to %.3f, Y %.3f to %.3f\n", task.box_mm.min.x, task.box_mm.max.x,
               task.box_mm.min.y, task.box_mm.max.y);
        is_done =
            connect_and_run(arguments, input.has_plan ? &input.plan.machine : input.file.machine,
                            input.is_machine_named, &task, diagnostics);
    }
    plot_input_free(&input);
    return is_done;
}

static bool run_off(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    return run_task(arguments, &(struct task){.kind = TASK_OFF}, diagnostics);
}

static const struct command_option port_options[] = {PORT_OPTIONS, {NULL, 0, NULL, NULL}};

static const struct command_option pen_options[] = {
    PORT_OPTIONS,
    YES_OPTION,
    {"output", 'o', "FILE", "write the calibration sheet as a job, instead of plotting it"},
    {NULL, 0, NULL, NULL}};

static const struct command_option frame_options[] = {
    PORT_OPTIONS, YES_OPTION, FORCE_OPTION, {NULL, 0, NULL, NULL}};

static const struct command_option jog_options[] = {
    PORT_OPTIONS,
    YES_OPTION,
    {"to", 0, NULL, "the numbers are a position, not a distance"},
    {NULL, 0, NULL, NULL},
};

static const struct command_option home_options[] = {
    PORT_OPTIONS,
    YES_OPTION,
    {"here", 0, NULL, "do not move: the carriage is at the origin now"},
    {NULL, 0, NULL, NULL},
};

const struct command pen_command = {
    .name = "pen",
    .operands = "up|down|test|calibrate",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "raise or lower the pen, do both three times, or find how low it may hop",
    .example = "inkstep pen test -m grbl-servo",
    .options = pen_options,
    .shared = SHARES_MACHINE,
    .run = run_pen,
};

const struct command jog_command = {
    .name = "jog",
    .operands = "[X Y [Z]]",
    .most_operands = MOTOR_COUNT,
    .summary = "move by a distance with the pen up, or by the arrow keys",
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

const struct command zero_command = {
    .name = "zero",
    .operands = "[x] [y] [z]",
    .most_operands = MOTOR_COUNT,
    .summary = "make this place zero on these axes, or on all three",
    .example = "inkstep zero z -m cnc-3018",
    .options = port_options,
    .shared = SHARES_MACHINE,
    .run = run_zero,
};

const struct command frame_command = {
    .name = "frame",
    .operands = "JOB|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "go round the drawing's bounds with the pen up",
    .example = "inkstep frame art.svg -m grbl",
    .options = frame_options,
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
