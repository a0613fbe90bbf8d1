#include "output/gcode.h"

#include <glob.h>

#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"
#include "support/trace.h"

#define ONE_LINE "shapes: [{line: [[10, 10], [20, 10]]}]"
#define TWO_PENS                                                                                   \
    "layers:\n"                                                                                    \
    "  - {name: a, shapes: [{line: [[10, 10], [20, 10]]}]}\n"                                      \
    "  - {name: b, pen: 2, speed: 10, shapes: [{line: [[10, 20], [20, 20]]}]}\n"

static const char *gcode_of_plan(const struct plan *plan)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    assert_true(gcode_write_plan(plan, writer, &diagnostics));
    const char *text = scratch_format("%s", writer_contents(writer, NULL));
    writer_discard(writer);
    return text;
}

static const char *gcode_of(const char *profile, const char *job_text)
{
    struct plan plan = plan_job(profile, job_text);
    const char *text = gcode_of_plan(&plan);
    plan_free(&plan);
    return text;
}

static const char *interpret(const char *gcode)
{
    require_program("rs274");
    scratch_write("program.ngc", gcode);
    return run_ok("rs274 -g program.ngc");
}

/* The numbers of one of rs274's calls, if the line is that call. */
static bool read_call(const char *line, const char *call, double numbers[6])
{
    const char *cursor = strstr(line, call);
    if (cursor == NULL) {
        return false;
    }
    cursor += strlen(call);
    for (int index = 0; index < 6; index++) {
        char *end = NULL;
        numbers[index] = strtod(cursor, &end);
        cursor = end + (*end == ',');
    }
    return true;
}

struct replay {
    const struct plan *plan;
    size_t layer;
    size_t stroke;
    struct point position;
    struct trace ink; /* empty while the pen is up */
};

static bool find_next_stroke(struct replay *replay)
{
    const struct drawing *drawing = &replay->plan->drawing;
    while (replay->layer < drawing->layers.count &&
           replay->stroke == drawing->layers.items[replay->layer].paths.strokes.count) {
        replay->layer++;
        replay->stroke = 0;
    }
    return replay->layer < drawing->layers.count;
}

static void finish_stroke(struct replay *replay)
{
    assert_true(find_next_stroke(replay));
    const struct plan *plan = replay->plan;
    struct trace truth = {0};
    trace_add_path(&truth,
                   paths_get(&plan->drawing.layers.items[replay->layer].paths, replay->stroke++));
    assert_traces_match(&truth, &replay->ink, plan->tolerance_mm);
    assert_at_most(point_distance(truth.items[0], replay->ink.items[0]), plan->tolerance_mm);
    ARRAY_FREE(&truth);
    replay->ink.count = 0;
}

static void assert_on_a_step(const struct machine *machine, struct point point)
{
    const bool is_mixed = machine->kinematics == KINEMATICS_COREXY;
    const double first = (is_mixed ? point.x + point.y : point.x) * machine->steps_per_mm[0];
    const double second = (is_mixed ? point.x - point.y : point.y) * machine->steps_per_mm[1];
    assert_near(first, round(first), 0.25);
    assert_near(second, round(second), 0.25);
}

/* The pen is on Z: a feed move lowers it, and a rapid one raises it. */
static void replay_call(struct replay *replay, const char *line)
{
    double numbers[6];
    if (read_call(line, "STRAIGHT_TRAVERSE(", numbers)) {
        if (replay->ink.count > 0) {
            assert_true(point_equal(replay->position, (struct point){numbers[0], numbers[1]}));
            finish_stroke(replay);
        }
        assert_near(numbers[2], replay->plan->machine.pen.up, 0.005);
    } else if (read_call(line, "STRAIGHT_FEED(", numbers)) {
        trace_add(&replay->ink, (struct point){numbers[0], numbers[1]});
    } else if (read_call(line, "ARC_FEED(", numbers)) {
        const struct point center = {numbers[2], numbers[3]};
        const struct point end = {numbers[0], numbers[1]};
        assert_true(replay->ink.count > 0 && !point_equal(end, replay->position));
        assert_near(point_distance(center, end), point_distance(center, replay->position), 0.001);
        trace_add_arc(&replay->ink, center, end, (int)numbers[4]);
    } else {
        return;
    }
    replay->position = (struct point){numbers[0], numbers[1]};
    assert_on_a_step(&replay->plan->machine, replay->position);
}

static void assert_draws_its_curves(const struct plan *plan)
{
    char *calls = strdup(interpret(gcode_of_plan(plan)));
    assert_non_null(calls);
    struct replay replay = {.plan = plan};
    for (char *line = strtok(calls, "\n"); line != NULL; line = strtok(NULL, "\n")) {
        replay_call(&replay, line);
    }
    assert_false(find_next_stroke(&replay));
    assert_int_equal(replay.ink.count, 0);
    ARRAY_FREE(&replay.ink);
    free(calls);
}

TEST(rs274_finds_every_example_within_tolerance)
{
    require_program("rs274");
    scratch_enter();
    glob_t examples;
    assert_int_equal(
        glob(scratch_format("%s/examples/*.yaml", getenv("INKSTEP_SOURCE")), 0, NULL, &examples),
        0);
    for (size_t index = 0; index < examples.gl_pathc; index++) {
        struct plan plan = plan_job_file(examples.gl_pathv[index]);
        if (cut_is_milling(&plan.drawing.layers.items[0].settings.cut)) {
            plan_free(&plan); /* the stock-removal test runs these */
            continue;
        }
        if (plan.machine.pen.lift != LIFT_Z) {
            assert_contains(interpret(gcode_of_plan(&plan)), "STRAIGHT_TRAVERSE");
            plan.machine.pen.lift = LIFT_Z;
        }
        assert_draws_its_curves(&plan);
        plan_free(&plan);
    }
    globfree(&examples);
}

TEST(rs274_finds_random_strokes_within_tolerance)
{
    require_program("rs274");
    static const char *const profiles[] = {
        "extends: linuxcnc", "extends: grbl\nkinematics: corexy\nsteps_per_mm: 53.333"};
    struct random random = {11};
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        struct plan plan = plan_job(profiles[index], ONE_LINE);
        for (int stroke = 0; stroke < 150; stroke++) {
            plot_add_random_stroke(&plan.drawing.layers.items[0].paths, &random);
        }
        assert_draws_its_curves(&plan);
        plan_free(&plan);
    }
}

TEST(grbl_lifts_first_pauses_parked_and_ends_raised)
{
    assert_string_equal(gcode_of("extends: grbl\npark: [5, 0]", TWO_PENS),
                        "; inkstep program for bench\nG17 G21 G90 G94\nG0 Z3\n"
                        "; layer: a\nG0 X10 Y10\nG1 Z0 F1500\nG1 X20 Y10 F3000\nG0 Z3\n"
                        "; layer: b\nG0 X5 Y0\n; change to pen 2\nM0\n"
                        "G0 X10 Y20\nG1 Z0 F1500\nG1 X20 Y20 F600\nG0 Z3\n"
                        "G0 X5 Y0\nM2\n");
}

TEST(the_first_lift_and_travel_are_never_left_out)
{
    assert_contains(gcode_of("extends: grbl\npen: {up: 0, down: -2}", "shapes: [{point: [0, 0]}]"),
                    "G0 Z0\n; layer: layer 1\nG0 X0 Y0\nG1 Z-2 F1500\nG0 Z0\nM2\n");
}

TEST(a_servo_has_its_own_dwells_and_is_not_dropped_at_the_end)
{
    const char *gcode =
        gcode_of("extends: grbl-servo\npen: {up_delay: 0.1, down_delay: 0.25}", ONE_LINE);
    assert_contains(gcode, "G0 X10 Y10\nM3 S60\nG4 P0.25\nG1 X20 Y10 F3000\nM3 S20\nG4 P0.1\n");
    assert_contains(interpret(gcode), "PROGRAM_END");
    assert_null(strstr(gcode_of("extends: grbl-servo\npen: {up: 90, down: 10}", ONE_LINE), "M2"));
    gcode = gcode_of("extends: linuxcnc\npen: {lift: servo, up: 90, down: 10}", ONE_LINE);
    assert_null(strstr(interpret(gcode), "STOP_SPINDLE"));
}

TEST(marlin_has_feeds_on_travel_and_waits_before_its_servo)
{
    const char *gcode = gcode_of("extends: marlin\npen: {lift: servo, servo: 1, up: 90, down: 30, "
                                 "up_delay: 0.15, down_delay: 0.2}",
                                 TWO_PENS);
    assert_contains(gcode, "G21\nG90\nM400\nM280 P1 S90\nG4 P150\n; layer: a\nG0 X10 Y10 F6000\n"
                           "M400\nM280 P1 S30\nG4 P200\nG1 X20 Y10 F2400\n");
    assert_contains(gcode, "M400\nM84 S0\nM0\n");
    assert_null(strstr(gcode, "M2\n"));
}

TEST(modes_and_feed_are_restated_after_the_users_code)
{
    const char *gcode =
        gcode_of("extends: grbl\nstart_gcode: [G20, M8]\nend_gcode: M9\n"
                 "pen: {lift: gcode, up_gcode: [G91, G0 Z2], down_gcode: G1 Z0 F99}",
                 TWO_PENS);
    assert_contains(gcode, "G20\nM8\nG17 G21 G90 G94\nG91\nG0 Z2\nG17 G21 G90 G94\n");
    assert_contains(gcode, "G1 Z0 F99\nG1 X20 Y10 F3000\n");
    assert_contains(gcode, "G0 X0 Y0\nM9\nM2\n");
}

TEST(names_never_become_code)
{
    const char *gcode =
        gcode_of("extends: linuxcnc\nname: \"py,print(1)\"",
                 "layers: [{name: \"a)\\nM3 S9 (MSG,\\xC4!?~%*\\u2014\", " ONE_LINE "}]");
    assert_contains(gcode, "; inkstep program for py_print_1_\n");
    assert_contains(gcode, "; layer: a__M3 S9 _MSG________\n");
    const char *calls = interpret(gcode);
    assert_null(strstr(calls, "START_SPINDLE"));
    assert_null(strstr(calls, "MESSAGE"));
    gcode = gcode_of("extends: grbl", scratch_format("layers: [{name: a%0400d, " ONE_LINE "}]", 0));
    assert_at_most(strcspn(strstr(gcode, "; layer"), "\n"), 79);
}

static bool collect(const struct gcode_line *line, void *user, struct diagnostics *diagnostics)
{
    writer_format(user, "%s\n", line->text);
    return writer_check(user, diagnostics);
}

static const char *stream(const char *profile, const struct action *actions, size_t count)
{
    struct diagnostics diagnostics = {0};
    struct machine machine = plot_machine(profile);
    struct writer *writer = writer_open_memory(&diagnostics);
    struct gcode_encoder *encoder = gcode_encoder_create(
        &machine, GCODE_FOR_STREAM, (struct gcode_line_sink){collect, writer}, &diagnostics);
    const struct action_sink sink = gcode_encoder_input(encoder);
    for (size_t index = 0; index < count; index++) {
        assert_true(sink.accept(&actions[index], sink.user, &diagnostics));
    }
    const char *text = scratch_format("%s", writer_contents(writer, NULL));
    gcode_encoder_free(encoder);
    writer_discard(writer);
    machine_free(&machine);
    return text;
}

static const char *stream_arc(struct point start, struct point end, struct point center)
{
    const struct move move = {MOVE_ARC_ANTICLOCKWISE, {start, 0}, {end, 0}, center, .feed_mm_s = 1};
    return stream("extends: grbl",
                  &(struct action){.kind = ACTION_DRAW, .moves = &move, .move_count = 1}, 1);
}

TEST(arcs_that_a_controller_would_misread_are_rewritten)
{
    const struct point start = {20, 10};
    const struct point center = {10, 10};
    assert_string_equal(stream_arc(start, start, center),
                        "G3 X0 Y10 I-10 J0 F60\nG3 X20 Y10 I10 J0\n");
    assert_string_equal(stream_arc(start, (struct point){20, 10.00001}, center),
                        "G1 X20 Y10 F60\n");
    assert_string_equal(stream_arc(start, (struct point){20, 11}, (struct point){-1e7, 10.5}),
                        "G1 X20 Y11 F60\n");
    assert_null(strstr(stream_arc(start, (struct point){10, 20.02}, center), "G3"));
    assert_null(strstr(stream_arc(start, (struct point){-0.001, 10}, center), "G3"));
}

TEST(lines_in_place_of_an_arc_keep_within_a_quarter_step_of_it)
{
    const char *gcode =
        stream_arc((struct point){20, 10}, (struct point){-0.001, 10}, (struct point){10, 10});
    const double first_y = strtod(strchr(gcode, 'Y') + 1, NULL);
    assert_at_most(10 * (1 - cos(asin((first_y - 10) / 10) / 2)), 0.25 / 80);
}

TEST(a_stream_has_no_comments_and_restates_everything_after_a_reset)
{
    const struct move line = {MOVE_LINE, .end_mm = {{1, 2}, 0}, .feed_mm_s = 1};
    const struct action draw = {.kind = ACTION_DRAW, .moves = &line, .move_count = 1};
    const struct action actions[] = {{.kind = ACTION_START}, draw, {.kind = ACTION_PAUSE},
                                     {.kind = ACTION_START}, draw, {.kind = ACTION_END}};
    assert_string_equal(
        stream("extends: grbl\nend_gcode: [\"(done!)\", \"M9 (air;) ; off?\"]", actions, 6),
        "G17 G21 G90 G94\nG1 X1 Y2 F60\nG17 G21 G90 G94\nG1 X1 Y2 F60\nM9\n");
}

TEST(fine_steps_get_more_decimals)
{
    assert_contains(
        gcode_of("extends: grbl\nsteps_per_mm: 20000", "shapes: [{line: [[1, 1], [2.00005, 1]]}]"),
        "G1 X2.00005 Y1 ");
}

TEST(rounding_to_a_step_never_passes_the_edge)
{
    assert_contains(gcode_of("extends: grbl\ntravel: [420, 297]\nsteps_per_mm: 157.48",
                             "shapes: [{line: [[0, 0], [420, 297]]}]"),
                    "G1 X420 Y297 ");
    assert_contains(gcode_of("extends: grbl\nkinematics: corexy\nsteps_per_mm: [80, 3, 400]",
                             "shapes: [{point: [0, 0.3]}, {point: [0.3, 0]}]"),
                    "G0 X0 Y0.3167\nG1 Z0 F1500\nG0 Z3\nG0 X0.3167 Y0\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rs274_finds_every_example_within_tolerance),
        cmocka_unit_test(rs274_finds_random_strokes_within_tolerance),
        cmocka_unit_test(grbl_lifts_first_pauses_parked_and_ends_raised),
        cmocka_unit_test(the_first_lift_and_travel_are_never_left_out),
        cmocka_unit_test(a_servo_has_its_own_dwells_and_is_not_dropped_at_the_end),
        cmocka_unit_test(marlin_has_feeds_on_travel_and_waits_before_its_servo),
        cmocka_unit_test(modes_and_feed_are_restated_after_the_users_code),
        cmocka_unit_test(names_never_become_code),
        cmocka_unit_test(arcs_that_a_controller_would_misread_are_rewritten),
        cmocka_unit_test(lines_in_place_of_an_arc_keep_within_a_quarter_step_of_it),
        cmocka_unit_test(a_stream_has_no_comments_and_restates_everything_after_a_reset),
        cmocka_unit_test(fine_steps_get_more_decimals),
        cmocka_unit_test(rounding_to_a_step_never_passes_the_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
