/* Pausing, stopping and resuming with a spindle or a laser. */
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

#define MARLIN_ROUTER "extends: cnc-3018\ncontroller: marlin\narcs: false\nqueue: 16"
#define SAFE_Z_MM 5.0
#define STEP_SLACK_MM 0.003

enum {
    TRIALS = 18
};

static const char part[] =
    "layers: [{cut: {operation: profile, side: outside, tool: 3, depth: 2, step_down: 1},\n"
    "          shapes: [{rect: {at: [10, 10], size: [20, 10], radius: 3}}]}]";

static const char slot[] = "layers: [{cut: {operation: engrave, tool: 3, depth: 1, feed: 5},\n"
                           "          shapes: [{line: [[1, 1], [251, 1]]}]}]";

static void watch_cutter(struct spy *spy)
{
    static struct position last_mm;
    const struct virtual_device *device = spy->device;
    const struct position now_mm = device->position_mm;
    const bool is_cutting = now_mm.z < 0 && last_mm.z < 0 &&
                            (now_mm.z < last_mm.z - STEP_SLACK_MM ||
                             point_distance(now_mm.xy, last_mm.xy) > STEP_SLACK_MM);
    const bool is_pausing_in_stock =
        spy->bench.pause_count > 0 && spy->bench.paused_s > 0 && now_mm.z < 0;
    spy->note = device->spindle_level == 0 ? device->now_s : spy->note;
    assert_false(is_pausing_in_stock);
    assert_true(!is_cutting ||
                device->now_s - spy->note > device->machine->spindle.spin_up_s - 0.1);
    last_mm = now_mm;
}

static void watch_turning_cutter(struct spy *spy)
{
    watch_cutter(spy);
    assert_true(spy->device->position_mm.z >= 0 || spy->device->spindle_level > 0);
}

static void assert_is_retracted(const struct spy *spy)
{
    assert_near(spy->device->spindle_level, 0, 0);
    assert_near(spy->device->position_mm.z, SAFE_Z_MM, STEP_SLACK_MM);
}

static struct spy *spy_on_deed(const char *profile, const char *job, enum deed deed, size_t trial)
{
    struct spy *spy = spy_on_job(profile, NULL, job);
    spy->watch = deed == DEED_CTRL_C_TWICE ? watch_cutter : watch_turning_cutter;
    spy->bench.deed = deed;
    spy->bench.after_s = spy->source.duration_s * (double)trial / TRIALS;
    return spy;
}

/* The last trials come when the command that stops the spindle is queued but has not run. */
TEST(a_cutter_only_cuts_at_full_speed_and_stops_above_the_stock)
{
    static const enum deed deeds[] = {DEED_PAUSE, DEED_CTRL_C, DEED_CTRL_C_TWICE};
    for (size_t index = 0; index < 2 * COUNT_OF(deeds) * TRIALS; index++) {
        const enum deed deed = deeds[index / 2 % COUNT_OF(deeds)];
        const size_t trial = index / 2 / COUNT_OF(deeds);
        struct spy *spy =
            spy_on_deed(index % 2 == 0 ? "extends: cnc-3018" : MARLIN_ROUTER, part, deed, trial);
        const enum failure failure = bench_run(&spy->bench, false);
        assert_is_retracted(spy);
        if (trial < 2 * TRIALS / 3) {
            assert_int_equal(failure, deed == DEED_PAUSE ? FAILURE_NONE : FAILURE_INTERRUPTED);
            assert_int_equal(spy->bench.pause_count, deed == DEED_PAUSE);
        }
        if (failure != FAILURE_NONE) {
            bench_run_ok(&spy->bench, true);
        }
        spy_free(spy);
    }
}

TEST(ctrl_c_ends_a_long_cut_in_seconds_and_a_second_one_at_once)
{
    static const char *const firmwares[] = {"grbl", "grblhal"};
    for (size_t index = 0; index < 2 * COUNT_OF(firmwares); index++) {
        const bool is_twice = index % 2 == 1;
        struct spy *spy = spy_on_job("extends: cnc-3018", firmwares[index / 2], slot);
        spy->watch = is_twice ? watch_cutter : watch_turning_cutter;
        spy->bench.deed = is_twice ? DEED_CTRL_C_TWICE : DEED_CTRL_C;
        spy->bench.after_s = 15;
        assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
        assert_contains(spy->bench.heard.warnings, "Ctrl-C again");
        assert_is_retracted(spy);
        const double left_s = (251 - spy->device->position_mm.xy.x) / 5;
        const double stopped_s = spy->device->now_s - spy->bench.began_s - 15;
        assert_true(left_s > 30);
        assert_at_most(stopped_s, is_twice ? 2.5 : 5.5);
        bench_run_ok(&spy->bench, true);
        assert_near(spy->device->ink_mm, 250, 0.1);
        spy_free(spy);
    }
}

TEST(ctrl_c_before_the_first_plunge_leaves_the_stock_untouched)
{
    for (int tenths = 3; tenths < 35; tenths += 4) {
        struct spy *spy = spy_on_job("extends: cnc-3018", NULL, slot);
        spy->bench.deed = DEED_CTRL_C;
        spy->bench.after_s = tenths / 10.0;
        assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
        assert_is_retracted(spy);
        assert_near(spy->device->ink_mm, 0, 0);
        spy_free(spy);
    }
}

static void watch_hands(struct spy *spy)
{
    if (spy->bench.session.status.wait == WAIT_CHECK) {
        assert_is_retracted(spy);
        spy->note = 1;
    }
}

TEST(nobody_is_asked_to_park_a_spindle_that_was_left_running)
{
    struct spy *spy = spy_on_job("extends: cnc-3018", NULL, slot);
    spy->bench.deed = DEED_KILL;
    spy->bench.after_s = 15;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_DEVICE);
    virtual_device_run_alone(spy->device, 60);
    assert_true(spy->device->spindle_level > 0);
    spy->watch = watch_hands;
    spy->bench.has_pushed = true;
    bench_run_ok(&spy->bench, true);
    assert_near(spy->note, 1, 0);
    assert_int_equal(spy->bench.parking_count, 1);
    spy_free(spy);
}

static void watch_travel(struct spy *spy)
{
    const struct position at_mm = spy->device->position_mm;
    assert_true(at_mm.xy.x < 1 || at_mm.xy.x > 29 || at_mm.z > SAFE_Z_MM - STEP_SLACK_MM);
}

TEST(a_drill_that_is_stopped_between_pecks_travels_at_the_safe_height)
{
    static const char hole[] = "layers: [{cut: {operation: drill, tool: 3, depth: 8, peck: 1},\n"
                               "          shapes: [{point: [30, 1]}]}]";
    struct spy *spy = spy_on_job("extends: cnc-3018", NULL, hole);
    spy->bench.planned_fault = FAULT_RESET;
    spy->bench.after_s = spy->source.duration_s / 2;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_DEVICE);
    virtual_device_run_alone(spy->device, 1);
    spy->watch = watch_travel;
    bench_run_ok(&spy->bench, true);
    spy_free(spy);
}

TEST(a_laser_on_marlin_is_off_while_a_file_is_paused)
{
    const char *text = "G1 F600\nM3 S100\n";
    for (int x = 1; x <= 60; x++) {
        text = scratch_format("%sG1 X%d\n", text, x);
    }
    struct spy *spy = spy_on_file("extends: marlin\npen: {lift: laser, up: 0, down: 100}",
                                  "a.gcode", scratch_format("%sM5\n", text));
    spy->bench.deed = DEED_PAUSE;
    spy->bench.after_s = 1;
    bench_run_ok(&spy->bench, false);
    assert_int_equal(spy->bench.pause_count, 1);
    assert_false(spy->bench.was_down_in_a_wait);
    assert_near(spy->device->ink_mm, 60, 0.05);
    spy_free(spy);
}

TEST(a_pen_that_the_spindle_output_holds_up_stays_up_after_a_file_is_stopped)
{
    struct spy *spy =
        spy_on_file("extends: grbl\npen: {lift: gcode, up_gcode: M3 S90, down_gcode: M3 S10}",
                    "a.nc", "M3 S90\nG0 X1\nM3 S10\nG1 X100 F600\nG1 Y50\n");
    spy->bench.deed = DEED_CTRL_C;
    spy->bench.after_s = 2;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
    assert_near(spy->device->spindle_level, 90, 0);
    spy_free(spy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cutter_only_cuts_at_full_speed_and_stops_above_the_stock),
        cmocka_unit_test(ctrl_c_ends_a_long_cut_in_seconds_and_a_second_one_at_once),
        cmocka_unit_test(ctrl_c_before_the_first_plunge_leaves_the_stock_untouched),
        cmocka_unit_test(nobody_is_asked_to_park_a_spindle_that_was_left_running),
        cmocka_unit_test(a_drill_that_is_stopped_between_pecks_travels_at_the_safe_height),
        cmocka_unit_test(a_laser_on_marlin_is_off_while_a_file_is_paused),
        cmocka_unit_test(a_pen_that_the_spindle_output_holds_up_stays_up_after_a_file_is_stopped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
