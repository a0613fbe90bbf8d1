/* Low hops: in raw steps, in G-code, in the dry run, and when a plot is resumed. */
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

/* A hop of 1 mm, and one of 100. */
#define JOB                                                                                        \
    "optimize: none\nshapes: [line: [[10, 10], [12, 10]], line: [[13, 10], [15, 10]], "            \
    "line: [[115, 10], [117, 10]]]\n"

/* What the AxiDraw's software waits for a servo to move so many percent at a rate in percent. */
static double vendor_wait_us(double distance, double rate)
{
    return 1000 * pow(pow(2.69 * distance + 45, 4) + pow(200 * distance / rate, 4), 0.25);
}

static struct plan plan_random_strokes(const char *profile, struct random *random)
{
    const char *job = "shapes:\n";
    struct point at = {100, 100};
    for (int stroke = 0; stroke < 60; stroke++) {
        const double reach_mm = pow(10, random_between(random, -1.5, 1.9));
        at = (struct point){clamp(at.x + random_between(random, -reach_mm, reach_mm), 5, 200),
                            clamp(at.y + random_between(random, -reach_mm, reach_mm), 5, 200)};
        job = scratch_format(stroke % 5 == 0 ? "%s- point: [%.3f, %.3f]\n"
                                             : "%s- circle: {center: [%.3f, %.3f], radius: 0.3}\n",
                             job, at.x, at.y);
    }
    return plan_job(profile, scratch_format("optimize: none\n%s", job));
}

/* Judged by the vendor's formula for its servo, which the planner does not use. */
TEST(a_servo_is_clear_for_travel_and_down_for_ink)
{
    struct random random = {7};
    struct plan plan = plan_random_strokes("extends: axidraw-v3\npen: {clear: 42}", &random);
    struct recording steps = record_plan(&plan);
    double level = 60;
    double free_us = 0; /* from when on the carriage may move */
    double hovering_us = 0;
    uint64_t last_tick_us = 0;
    size_t counts[3] = {0}; /* of short hops, long ones, and descents on the way */
    for (size_t index = 0; index < steps.count; index++) {
        const struct recorded_step *step = &steps.items[index];
        const double now_us = (double)step->time_us;
        if (step->kind == STEP_TICKS) {
            assert_true(now_us + 1000 >= free_us);
            assert_true(step->pen_down ? level == 30 : level >= 42);
            last_tick_us = step->time_us;
        } else if (step->kind == STEP_PEN && step->pen_down) {
            assert_true(now_us + 1000 >= hovering_us);
            free_us = now_us + vendor_wait_us(level - 30, 50);
        } else if (step->kind == STEP_PEN && level == 30) {
            assert_true(now_us + 1000 >= free_us);
            free_us = now_us + vendor_wait_us(12, 75);
            counts[step->level == 60]++;
        } else if (step->kind == STEP_PEN && step->level < level) {
            assert_at_most(now_us - (double)last_tick_us, 2000);
            hovering_us = now_us + vendor_wait_us(18, 50);
            counts[2]++;
        }
        level = step->kind == STEP_PEN ? step->level : level;
    }
    assert_true(counts[0] > 10 && counts[1] > 10);
    assert_int_equal(counts[2], counts[1] - 1);
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

TEST(a_z_axis_travels_between_clear_and_up)
{
    struct random random = {8};
    struct plan plan = plan_random_strokes(
        "extends: uno-steps\npen: {lift: z, up: -2, down: 0, clear: -0.5, up_delay: 0}", &random);
    struct recording steps = record_plan(&plan);
    size_t counts[2] = {0}; /* of ticks at those two heights */
    for (size_t index = 1; index < steps.count; index++) {
        const int32_t *now = steps.items[index].motors.steps;
        const int32_t *before = steps.items[index - 1].motors.steps;
        if (now[0] != before[0] || now[1] != before[1]) {
            assert_true(steps.items[index].pen_down ? now[2] == 0
                                                    : now[2] <= -200 && now[2] >= -800);
            counts[0] += now[2] == -200;
            counts[1] += now[2] == -800;
        }
    }
    assert_true(counts[0] > 1000 && counts[1] > 1000);
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

TEST(gcode_hops_and_reads_back)
{
    scratch_write("job.yaml", JOB);
    assert_contains(run_ok("inkstep gcode job.yaml --set machine.pen.clear=1 | tee z.gcode"),
                    "G0 Z1\nG0 X13 Y10\nG1 Z0 F1500\nG1 X15 Y10 F3000\n"
                    "G0 Z1\nG0 X39 Y10 Z3\nG0 X91 Y10\nG0 X115 Y10 Z1\nG1 Z0 F1500\n");
    /* A quarter of the way takes the lag of 90 ms, and a quarter of the other 110. */
    assert_contains(
        run_ok("inkstep gcode job.yaml -m grbl-servo --set machine.pen.clear=50 | tee s.gcode"),
        "M3 S50\nG4 P0.118\nG0 X13 Y10\nM3 S60\nG4 P0.118\nG1 X15 Y10\n"
        "M3 S20\nG4 P0.118\nG0 X115 Y10\nM3 S60\nG4 P0.2\n");
    const char *const files[] = {"z.gcode --set machine.pen.clear=1",
                                 "s.gcode -m grbl-servo --set machine.pen.clear=50"};
    for (size_t index = 0; index < 2; index++) {
        assert_near(json_number(run_ok("inkstep sim %s --json", files[index]), "draw_mm"), 6, 0.02);
        assert_contains(run_ok("inkstep plot %s --port virtual 2>&1", files[index]), "drew 6.0 mm");
    }
}

static void assert_too_low(const char *arguments)
{
    const struct outcome outcome = run("inkstep sim %s", arguments);
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.output, "travels with the pen below its clear height");
}

TEST(the_dry_run_fails_a_travel_below_clear)
{
    scratch_write("job.yaml", JOB);
    run_ok("inkstep gcode job.yaml --set machine.pen.clear=1 -o z.gcode");
    assert_too_low("z.gcode --set machine.pen.clear=1.1");
    run_ok("inkstep gcode job.yaml -m grbl-servo --set machine.pen.clear=50 -o s.gcode");
    assert_too_low("s.gcode -m grbl-servo --set machine.pen.clear=48");
    run_ok("sed 's/P0.118/P0.05/' s.gcode >early.gcode");
    assert_too_low("early.gcode -m grbl-servo --set machine.pen.clear=50");
    run_ok("inkstep steps job.yaml -m axidraw-v3 --set machine.pen.clear=45 -o a.steps");
    run_ok("inkstep sim a.steps");
    assert_contains(run("inkstep sim a.steps -m axidraw-v3").errors, "pen");
}

TEST(it_is_only_taken_where_it_is_safe)
{
    scratch_write("job.yaml", JOB);
    assert_contains(run("inkstep sim job.yaml --set machine.pen.clear=4").errors, "between");
    assert_contains(run("inkstep sim job.yaml -m hp7475a --set pen_clear=1").errors, "a servo");
    scratch_write("low.yaml", "extends: grbl\npen: {clear: 1}\n");
    const char *full = run_ok("inkstep gcode job.yaml --set pen_down=2 | tail -n +2");
    assert_string_equal(run_ok("inkstep gcode job.yaml -m low.yaml --set pen_down=2 | tail -n +2"),
                        full);
    assert_contains(run("inkstep sim job.yaml -m low.yaml --set machine.pen.down=0.9").errors,
                    "every lift is a full one");
    assert_contains(
        run("inkstep sim job.yaml -m low.yaml --set 'cut={operation: engrave, depth: 1}'").errors,
        "not used with milling");
}

TEST(a_plot_that_starts_part_way_has_its_pen_down_in_time)
{
    scratch_write("job.yaml", JOB);
    run_ok("inkstep plot job.yaml -m axidraw-v3 --set machine.pen.clear=45 --port virtual "
           "--from 45 --yes --log log");
    /* In full to 60%, across, to 45% with a full wait, and only then down with the short one. */
    assert_string_equal(run_ok("grep -o 'SC,4,[0-9]*\\|SP,[01],[0-9]*' log | "
                               "sed 's/[0-9]$//' | uniq | head -n 5 | tr '\\n' ' '"),
                        "SC,4,2064 SP,1,13 SC,4,1794 SP,1,14 SP,0,10 ");
}

TEST(the_calibration_sheet_hops_at_each_row_s_height)
{
    run_ok("inkstep pen calibrate -m grbl-servo -o sheet.yaml");
    assert_string_equal(run_ok("inkstep gcode sheet.yaml -m grbl-servo | sed -n 's/^M3 S//p' | "
                               "sort -un | tr '\\n' ' '"),
                        "20 24 28 32 36 40 44 48 52 56 60 ");
    assert_contains(run_ok("inkstep pen calibrate -m axidraw-v3 --port virtual"), "lowest row");
    assert_int_equal(run("inkstep pen calibrate -m hp7475a --port virtual").status, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_servo_is_clear_for_travel_and_down_for_ink),
        cmocka_unit_test(a_z_axis_travels_between_clear_and_up),
        cmocka_unit_test(gcode_hops_and_reads_back),
        cmocka_unit_test(the_dry_run_fails_a_travel_below_clear),
        cmocka_unit_test(it_is_only_taken_where_it_is_safe),
        cmocka_unit_test(a_plot_that_starts_part_way_has_its_pen_down_in_time),
        cmocka_unit_test(the_calibration_sheet_hops_at_each_row_s_height),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
