/* Vinyl cutters that never answer. */
#include "support/bench_plot.h"
#include "support/plots.h"
#include "support/serial.h"
#include "support/test.h"

/* Many times the cutter's buffer. */
static const char job[] = "shapes: [{circle: {center: [12, 12], radius: 9},\n"
                          "          repeat: {columns: 4, rows: 3, gap: 2}}]\n";

static int write_files(void **state)
{
    (void)state;
    scratch_write("long.yaml", "shapes: [line: [[10, 20], [1010, 20], [1010, 45.5]]]\n");
    return 0;
}

/* The cutter is set to a share of the speed that the profile states. */
static void cut_circles(const char *profile, double speed_share, enum deed deed)
{
    struct diagnostics diagnostics = {0};
    scratch_write("cutter.yaml", profile);
    scratch_write("job.yaml", scratch_format("machine: cutter.yaml\n%s", job));
    struct plan plan = plan_job_file("job.yaml");
    struct machine real = plan.machine;
    real.draw.speed_mm_s *= speed_share;
    struct plot_source source = plot_source_of_plan(&plan, false);
    struct paper paper = paper_for(&plan.drawing);
    assert_true(plot_source_measure(&source, &diagnostics));
    struct bench bench = {bench_device(&real, NULL), &source, deed, .after_s = 4};
    paper_load(&paper, bench.device);
    assert_int_equal(bench_run(&bench, false), deed == DEED_CTRL_C ? FAILURE_INTERRUPTED : 0);
    assert_int_equal(bench.device->lost_byte_count + bench.device->rejected_count, 0);
    assert_int_equal(paper.stray_count, 0);
    assert_int_equal(bench.pause_count, deed == DEED_PAUSE);
    assert_false(bench.device->pen_is_down);
    assert_true(paper_is_complete(&paper, &(struct point){0, 0}) == (deed != DEED_CTRL_C));
    virtual_device_free(bench.device);
    paper_free(&paper);
    plan_free(&plan);
}

TEST(a_handshake_keeps_a_slow_cutter_from_losing_data)
{
    cut_circles("extends: vinyl-hpgl", 0.2, DEED_NOTHING);
    cut_circles("extends: vinyl-dmpl\nserial: {flow: xon-xoff}", 0.2, DEED_NOTHING);
}

TEST(without_a_handshake_sending_keeps_pace)
{
    cut_circles("extends: vinyl-hpgl\nserial: {flow: none, baud: 38400}", 1, DEED_NOTHING);
}

TEST(a_pause_or_a_stop_cuts_nothing_astray)
{
    cut_circles("extends: vinyl-dmpl", 0.2, DEED_PAUSE);
    cut_circles("extends: vinyl-hpgl", 0.2, DEED_CTRL_C);
    cut_circles("extends: vinyl-dmpl", 0.2, DEED_CTRL_C);
}

TEST(the_files_have_only_the_plainest_instructions)
{
    assert_string_equal(run_ok("inkstep hpgl long.yaml -m vinyl-dmpl"),
                        ";:ECN A L0 U U400,800 D D40400,800 D40400,1820 U U0,0 @ ");
    assert_string_equal(run_ok("inkstep hpgl long.yaml -m vinyl-hpgl | tee long.plt"),
                        "IN;PA;PU;SP1;PU400,800;PD;PD40400,800;PD40400,1820;PU;PU0,0;SP0;");
    assert_contains(run_ok("inkstep plot long.plt -m vinyl-hpgl -p virtual"), "drew 1025.5 mm");
    assert_contains(run_ok("inkstep plot long.plt -m vinyl-dmpl -p virtual"), "drew 1025.5 mm");
}

TEST(nothing_is_called_done_or_known)
{
    const struct outcome outcome = run_with_emulator(
        "-m vinyl-dmpl --speed 100",
        "on='-m vinyl-dmpl -p port'; inkstep plot long.yaml $on && ! inkstep status $on &&"
        "! inkstep plot long.yaml --resume $on && ! inkstep jog 1 1 $on");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.output, "sent; the cutter does not say whether it has cut it");
    assert_null(strstr(outcome.output, "plotted"));
    assert_contains(outcome.errors, "nothing can be known of its state");
    assert_contains(outcome.errors, "cannot be resumed");
    assert_contains(outcome.errors, "only jogs --to");
    assert_contains(run_ok("inkstep jog 5 5 --to -m vinyl-hpgl -p virtual"), "cannot confirm");
    scratch_write("polled.yaml", "extends: vinyl-hpgl\nserial: {flow: poll}");
    assert_contains(run("inkstep machines ./polled.yaml").errors, "cannot be polled");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_handshake_keeps_a_slow_cutter_from_losing_data),
        cmocka_unit_test(without_a_handshake_sending_keeps_pace),
        cmocka_unit_test(a_pause_or_a_stop_cuts_nothing_astray),
        cmocka_unit_test(the_files_have_only_the_plainest_instructions),
        cmocka_unit_test(nothing_is_called_done_or_known),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
