/* The commands that talk to machines, against emulators on pseudo-terminals and on loopback. */
#include "support/serial.h"
#include "support/test.h"

/* 40 + 30 + 20 pi mm of ink. The machine parks at 1000 and 580 steps, with Z at 1200. */
#define ALL_DRAWN "0 rejected, 0 bytes lost; drew 132.8 mm; at steps 1000,580,1200 with the pen up"

static int write_files(void **state)
{
    (void)state;
    scratch_write("parked.yaml", "extends: grbl\npark: [12.5, 7.25]\n");
    scratch_write("job.yaml", "shapes:\n"
                              "  - line: [[10, 10], [50, 10], [50, 40]]\n"
                              "  - circle: {center: [80, 40], radius: 10}\n");
    return 0;
}

static void assert_outcome(struct outcome outcome, int status, const char *errors)
{
    assert_contains(outcome.errors, errors);
    assert_int_equal(outcome.status, status);
}

static void assert_emulator_said(const char *text)
{
    assert_contains(scratch_read("emulator.log", NULL), text);
}

TEST(virtual_port_runs_the_whole_job_and_prints_no_bar_into_a_pipe)
{
    const struct outcome outcome = run("inkstep plot job.yaml -m parked.yaml --port virtual");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.output, ALL_DRAWN);
    assert_string_equal(outcome.errors, "");
}

TEST(job_streams_through_libserialport_to_the_right_step)
{
    const struct outcome outcome = run_with_emulator(
        "-m parked.yaml --speed 100",
        "LIBSERIALPORT_DEBUG=1 " THROUGH_LIBSERIALPORT
        "inkstep plot job.yaml -m parked.yaml --port port 2>trace && "
        "grep -q 'sp_set_baudrate.*115200' trace && grep -q sp_nonblocking_write trace");
    assert_int_equal(outcome.status, 0);
    assert_emulator_said(ALL_DRAWN);
}

TEST(fluidnc_is_reached_over_tcp)
{
    assert_outcome(run_with_emulator("-m parked.yaml --firmware fluidnc --tcp 0 --speed 100",
                                     "inkstep plot job.yaml -m parked.yaml --port $PORT"),
                   0, "");
    assert_emulator_said(ALL_DRAWN);
}

TEST(a_real_port_needs_a_named_machine)
{
    assert_outcome(run("inkstep plot job.yaml --port port"), 2, "must be named");
    assert_outcome(run("inkstep pen up --port port"), 2, "must be named");
    assert_outcome(run("inkstep plot job.yaml -m linuxcnc --port virtual"), 1, "inkstep gcode");
}

TEST(ports_that_cannot_be_used_are_explained)
{
    assert_outcome(run("inkstep plot job.yaml -m grbl --port missing"), 3, "inkstep ports");
    assert_outcome(run("inkstep plot job.yaml -m grbl --port job.yaml"), 3, "not a serial port");
    assert_outcome(run("inkstep plot job.yaml -m grbl --port tcp:127.0.0.1"), 2, "tcp:HOST:PORT");
    assert_outcome(run(THROUGH_LIBSERIALPORT "inkstep plot job.yaml -m grbl"), 3, "no USB serial");
    assert_outcome(run(THROUGH_LIBSERIALPORT "inkstep ports"), 0, "No serial port");
    assert_outcome(run_with_emulator("", "flock port inkstep pen up -m grbl --port port"), 3,
                   "is busy");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(virtual_port_runs_the_whole_job_and_prints_no_bar_into_a_pipe),
        cmocka_unit_test(job_streams_through_libserialport_to_the_right_step),
        cmocka_unit_test(fluidnc_is_reached_over_tcp),
        cmocka_unit_test(a_real_port_needs_a_named_machine),
        cmocka_unit_test(ports_that_cannot_be_used_are_explained),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
