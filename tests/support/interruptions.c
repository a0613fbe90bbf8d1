#include "support/interruptions.h"

#include "base/random.h"
#include "device/plot/file_source.h"
#include "output/hpgl.h"
#include "support/plots.h"
#include "support/test.h"

/* Resuming cuts curves into other chords, whose lengths differ a little. Raw-step devices draw
 * chords of several steps, which also cut corners. */
#define LENGTH_SLACK_MM 0.1
#define STEPPED_LENGTH_SLACK_MM 1.5
#define ARDUINO_BOOT_S 1.5
#define STOPPING_S 0.2
#define RUN_OUT_S 30.0

/* A long stroke, short moves, closed and crossing strokes, a line that doubles back, dots and a
 * change of pen. */
static const char job_text[] = "layers:\n"
                               "  - shapes:\n"
                               "      - line: [[2, 2], [44, 4], [3, 20]]\n"
                               "      - circle: {center: [14, 12], radius: 3}\n"
                               "      - point: [30, 18]\n"
                               "      - path: M 22 14 l 1 2 1 -2 1 2 1 -2 1 2 1 -2 1 2 1 -2 1 2 1 "
                               "-2 1 2 1 -2 1 2 1 -2 1 2 1 -2"
                               " 1 2 1 -2 1 2 1 -2 1 2 1 -2\n"
                               "  - pen: 10\n"
                               "    speed: 30\n"
                               "    shapes:\n"
                               "      - point: [9, 6]\n"
                               "      - bezier: {points: [[20, 6], [34, 12], [16, 12], [28, 6]]}\n"
                               "      - line: [[6, 8], [6, 16], [6, 11], [9, 11]]\n";

/* On the last line, a position cannot tell the way back from the way out. */
#define DOUBLED_MM 10.0
#define NEAR_LAST_LINE_MM 17.0

struct trials {
    const struct interruptions *test;
    struct plot_source source;
    struct paper paper;
    struct random random;
    size_t firmware_index;
    double ink_mm;     /* of an undisturbed plot */
    double duration_s; /* likewise */
    double slack_mm;
    struct motor_position end;
};

struct trial {
    enum deed deed;
    enum fault fault;
    double at_s; /* after the plot has begun */
    const char *firmware;
};

static const char *next_firmware(struct trials *trials)
{
    const char *const *firmwares = trials->test->firmwares;
    if (firmwares == NULL) {
        return NULL;
    }
    trials->firmware_index =
        firmwares[trials->firmware_index + 1] != NULL ? trials->firmware_index + 1 : 0;
    return firmwares[trials->firmware_index];
}

static void require(bool holds, const struct trial *trial, const struct bench *bench,
                    const char *what, double first, double second)
{
    if (!holds) {
        fail_msg("%s (%g, %g) on %s with deed %d and fault %s at %.4f s; last error: %s", what,
                 first, second, bench->device->type->name, (int)trial->deed,
                 fault_name(trial->fault), trial->at_s, bench->heard.diagnostics.message);
    }
}

/* Returns how much may be drawn twice. */
static double interrupt(struct trials *trials, const struct trial *trial, struct bench *bench)
{
    struct virtual_device *device = bench->device;
    const enum controller controller = device->machine->controller;
    /* Only GRBL restarts in no time, when it is reset from its own pin. */
    device->boot_s = controller == CONTROLLER_GRBL ? 0 : ARDUINO_BOOT_S;
    bench->deed = trial->deed;
    bench->planned_fault = trial->fault;
    bench->after_s = trial->at_s;
    const enum failure failure = bench_run(bench, false);
    const bool is_orderly = trial->deed == DEED_PAUSE || trial->deed == DEED_CTRL_C;
    const enum failure expected = trial->deed == DEED_PAUSE    ? FAILURE_NONE
                                  : trial->deed == DEED_CTRL_C ? FAILURE_INTERRUPTED
                                                               : FAILURE_DEVICE;
    /* Some faults are ridden out, and some come after the last line that they could spoil. */
    const bool may_pass = trial->fault >= FAULT_NOISE || trial->fault == FAULT_ERROR;
    require(failure == expected || (failure == FAILURE_NONE && may_pass), trial, bench,
            "wrong status", failure, expected);
    require(!is_orderly || !device->pen_is_down, trial, bench, "pen left down", 0, 0);
    const double fault_s = bench->began_s + trial->at_s;
    const double left_mm = trials->ink_mm - paper_ink_at(&trials->paper, fault_s + STOPPING_S);
    const double least_mm =
        trials->test->stop_redraw_mm + (left_mm < NEAR_LAST_LINE_MM ? DOUBLED_MM : 0);
    if (failure == FAILURE_NONE) {
        return least_mm;
    }
    virtual_device_run_alone(device, RUN_OUT_S);
    const double queued_mm =
        device->ink_mm - paper_ink_at(&trials->paper, fault_s - trials->test->report_lag_s);
    const bool is_halted = trial->fault == FAULT_ALARM && controller == CONTROLLER_MARLIN;
    const bool restarts = is_halted || random_below(&trials->random, 2) == 0;
    device->boot_s = ARDUINO_BOOT_S;
    /* The others do not restart on opening, but may have been switched off meanwhile. */
    device->resets_on_open =
        restarts && controller != CONTROLLER_EBB && controller != CONTROLLER_HPGL;
    if (restarts && !device->resets_on_open) {
        virtual_device_inject(device, FAULT_RESET);
        virtual_device_run_alone(device, RUN_OUT_S);
    }
    device->rejects_next_command = false;
    require(bench_run(bench, true) == FAILURE_NONE, trial, bench, "cannot resume", 0, 0);
    return least_mm + (is_orderly ? 0 : queued_mm);
}

static void run_trial(struct trials *trials, const struct trial *trial)
{
    struct paper *paper = &trials->paper;
    struct bench bench = {.device = bench_device(trials->source.machine, trial->firmware),
                          .source = &trials->source};
    paper_load(paper, bench.device);
    const double allowed_mm = interrupt(trials, trial, &bench);
    const double redrawn_mm = bench.device->ink_mm - trials->ink_mm;
    const struct motor_position end = virtual_device_motors(bench.device);
    struct point missing_mm = {0, 0};
    const bool is_complete = paper_is_complete(paper, &missing_mm);
    require(paper->stray_count == 0, trial, &bench, "stray ink", paper->stray_mm.x,
            paper->stray_mm.y);
    require(is_complete, trial, &bench, "missing ink", missing_mm.x, missing_mm.y);
    require(redrawn_mm > -trials->slack_mm, trial, &bench, "a gap", redrawn_mm, 0);
    require(redrawn_mm < allowed_mm + trials->slack_mm, trial, &bench, "too much redrawn",
            redrawn_mm, allowed_mm);
    require(memcmp(&end, &trials->end, sizeof end) == 0 && !bench.device->pen_is_down, trial,
            &bench, "wrong end", end.steps[0], end.steps[1]);
    require(!bench.was_down_in_a_wait || trials->source.is_text, trial, &bench,
            "pen down while waiting", 0, 0);
    require(bench.device->lost_byte_count == 0, trial, &bench, "buffer overflow", 0, 0);
    virtual_device_free(bench.device);
}

static void run_undisturbed(struct trials *trials)
{
    struct bench bench = {.device = bench_device(trials->source.machine, NULL),
                          .source = &trials->source};
    paper_load(&trials->paper, bench.device);
    bench_run_ok(&bench, false);
    assert_paper_is_right(&trials->paper);
    assert_int_equal(bench.device->rejected_count, 0);
    assert_string_equal(bench.heard.warnings, "");
    trials->ink_mm = bench.device->ink_mm;
    trials->duration_s = ARRAY_LAST(&trials->paper.history).time_s - bench.began_s;
    trials->end = virtual_device_motors(bench.device);
    virtual_device_free(bench.device);
}

static void run_all(struct trials *trials)
{
    const struct trial kinds[] = {
        {.deed = DEED_PAUSE},     {.deed = DEED_CTRL_C},  {.deed = DEED_KILL},
        {.fault = FAULT_UNPLUG},  {.fault = FAULT_RESET}, {.fault = FAULT_ALARM},
        {.fault = FAULT_SILENCE}, {.fault = FAULT_ERROR}, {.fault = FAULT_NOISE},
        {.fault = FAULT_CORRUPT},
    };
    run_undisturbed(trials);
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        const bool is_skipped = (trials->test->skipped_faults >> kinds[kind].fault & 1) != 0;
        for (size_t index = 0; index < trials->test->count && !is_skipped; index++) {
            struct trial trial = kinds[kind];
            trial.at_s = random_between(&trials->random, 0, trials->duration_s);
            trial.firmware = next_firmware(trials);
            run_trial(trials, &trial);
        }
    }
}

static void write_file(struct plan *plan, struct program_file *file, struct plot_source *source)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    assert_non_null(writer);
    if (file->kind == FILE_HPGL) {
        plan->drawing.layers.items[1].settings.pen = 2;
    }
    assert_true(
        (file->kind == FILE_HPGL ? hpgl_write_plan : gcode_write_plan)(plan, writer, &diagnostics));
    size_t length = 0;
    const char *text = writer_contents(writer, &length);
    assert_true(source_copy(&file->text, "file", text, length, &diagnostics));
    assert_true(program_file_prepare(file, &diagnostics));
    *source = plot_source_of_file(file, false);
    writer_discard(writer);
}

void assert_survives_interruptions(const struct interruptions *test)
{
    struct diagnostics diagnostics = {0};
    struct plan plan = plan_job(test->profile, job_text);
    const struct driver_type *type = driver_type_for(&plan.machine, &diagnostics);
    assert_non_null(type);
    struct trials trials = {test, plot_source_of_plan(&plan, type->takes_steps),
                            paper_for(&plan.drawing), .random = {test->count},
                            .slack_mm =
                                type->takes_steps ? STEPPED_LENGTH_SLACK_MM : LENGTH_SLACK_MM};
    struct program_file file = {.kind = plan.machine.controller == CONTROLLER_HPGL ? FILE_HPGL
                                                                                   : FILE_GCODE,
                                .machine = &plan.machine};
    if (test->is_from_file) {
        write_file(&plan, &file, &trials.source);
    }
    assert_true(plot_source_measure(&trials.source, &diagnostics));
    run_all(&trials);
    program_file_free(&file);
    paper_free(&trials.paper);
    plan_free(&plan);
}
