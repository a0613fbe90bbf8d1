/* The commands that talk to machines, against emulators on pseudo-terminals and on loopback. */
#include "device/virtual/virtual_device.h"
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

TEST(each_controller_plots_a_job_and_its_own_file_over_a_terminal)
{
    static const char *const cases[][2] = {{"extends: marlin", "gcode"},
                                           {"extends: hp7475a", "hpgl"},
                                           {"extends: hp7475a\nserial: {flow: xon-xoff}", "hpgl"},
                                           {"extends: hp7475a\nserial: {flow: hardware}", "hpgl"}};
    for (size_t index = 0; index < sizeof cases / sizeof cases[0]; index++) {
        scratch_write("other.yaml", cases[index][0]);
        (void)run_ok("inkstep %s job.yaml -m other.yaml -o program", cases[index][1]);
        assert_outcome(
            run_with_emulator("-m other.yaml --speed 200",
                              "for file in job.yaml program; do " THROUGH_LIBSERIALPORT
                              "inkstep plot $file -m other.yaml --port port || exit; done"),
            0, "");
        assert_emulator_said(" 0 rejected, 0 bytes lost; drew 265.");
    }
}

TEST(a_fault_gives_status_3_and_a_command_that_resumes)
{
    scratch_write("it's.yaml", scratch_read("job.yaml", NULL));
    /* GRBL runs on after an error, so a busy host needs time to stop it before that line. */
    const struct outcome outcome =
        run_with_emulator("-m parked.yaml --speed 3 --fault error --after 18",
                          "inkstep plot \"it's.yaml\" -m parked.yaml --port port --yes 2>stopped; "
                          "test $? = 3 || exit\n"
                          "inkstep home -m parked.yaml --port port && echo | eval \"$(sed -n "
                          "'s/.*run: //p' stopped)\"");
    assert_outcome(outcome, 0, "Resuming from X 0.000 Y 0.000 Z 3.000");
    assert_contains(scratch_read("stopped", NULL), "does not support this code (error:20)");
    assert_emulator_said("drew 132.8 mm; at steps 1000,580,1200 with the pen up");
    assert_outcome(run("inkstep plot \"it's.yaml\" -m parked.yaml --port port --resume"), 1,
                   "no unfinished plot");
}

/* Returns how a plot of slow.yaml ended that was sent a signal in the middle of its line. */
static struct outcome signal_and_then(const char *signal, const char *command)
{
    scratch_write("slow.yaml", "machine: parked.yaml\n"
                               "layers: [{speed: 2, shapes: [{line: [[10, 10], [110, 10]]}]}]\n");
    return run_with_emulator(
        "-m parked.yaml --speed 50",
        scratch_format("rm -rf \"$XDG_STATE_HOME\"; inkstep plot slow.yaml --port port & plot=$!\n"
                       "until cat \"$XDG_STATE_HOME\"/inkstep/*.journal 2>/dev/null |\n"
                       "  awk '$8 > 2000000 { found = 1 } END { exit !found }'; do\n"
                       "  kill -0 $plot || exit 97; sleep 0.01\n"
                       "done; kill -%s $plot; wait $plot; echo \"status $?\"\n%s",
                       signal, command));
}

TEST(ctrl_c_lifts_the_pen_and_only_the_same_job_and_machine_resume)
{
    const struct outcome outcome =
        signal_and_then("INT", "inkstep plot slow.yaml --port port --resume -m grbl\n"
                               "inkstep plot slow.yaml --port port --resume --page a5 --fit\n"
                               "inkstep plot slow.yaml --port port --resume");
    assert_contains(outcome.output, "status 130");
    assert_contains(outcome.errors, "inkstep plot slow.yaml --port port --resume");
    assert_contains(outcome.errors, "the machine or its profile has changed");
    assert_contains(outcome.errors, "the job or its options have changed");
    assert_outcome(outcome, 0, "Y 10.000 Z 3.000, which the controller has kept");
    assert_emulator_said(",800,1200 with the pen up");
    assert_emulator_said("drew 100.0 mm; at steps 1000,580,1200 with the pen up");
}

TEST(kill_9_leaves_a_journal_that_resumes_inside_the_line)
{
    const struct outcome outcome = signal_and_then(
        "KILL", "inkstep home -m parked.yaml --port port && inkstep plot slow.yaml --port port "
                "--resume --yes");
    assert_contains(outcome.output, "status 137");
    assert_int_equal(outcome.status, 0);
    assert_null(strstr(outcome.output, "estimate 50."));
    assert_emulator_said("at steps 1000,580,1200 with the pen up");
}

TEST(set_up_commands_move_as_told_and_never_draw)
{
    const struct outcome outcome = run_with_emulator(
        "--speed 200",
        "set -e; on='-m grbl --port port'\n"
        "inkstep pen test $on; inkstep pen down $on; inkstep jog 1in 20 $on\n"
        "inkstep jog -5.4 -10 $on; inkstep home --here $on; inkstep jog --to 3 4 $on\n"
        "inkstep frame job.yaml $on; inkstep off $on");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.output,
                    "at X 20.000 Y 10.000\nat X 0.000 Y 0.000\nat X 3.000 Y 4.000\n");
    assert_contains(outcome.output, "frame: X 10.000 to 90.000, Y 10.000 to 50.000");
    assert_emulator_said("drew 0.0 mm; at steps 1600,800,1200 with the pen up");
    assert_outcome(run("inkstep jog --to 500 0 --port virtual"), 1, "outside the travel");
    assert_outcome(run("inkstep pen down -m grbl-laser --port virtual"), 1, "laser");
    assert_outcome(run("inkstep pen sideways --port virtual"), 2, "up, down or test");
}

TEST(a_pen_test_that_is_interrupted_ends_with_the_pen_up)
{
    scratch_write("slow-pen.yaml", "extends: grbl\npen: {down_delay: 10}\n");
    (void)run_with_emulator("--speed 5", "on='-m slow-pen.yaml --port port'; inkstep pen up $on\n"
                                         "inkstep pen test $on & sleep 1.5; kill $!; wait $!");
    assert_null(strstr(scratch_read("emulator.log", NULL), "pen down"));
    assert_emulator_said("with the pen up");
}

TEST(the_emulators_help_names_every_model)
{
    const char *help = run_ok("inkstep emulate --help");
    for (const struct virtual_type *const *type = virtual_types; *type != NULL; type++) {
        assert_contains(help, (*type)->name);
    }
}

TEST(a_faulty_file_is_refused_before_anything_moves)
{
    scratch_write("bad.nc", "G0 Z3\nG41 X5\n");
    scratch_write("far.nc", "G0 Z3\nG0 X-5\n");
    const struct outcome outcome = run("inkstep plot bad.nc --port virtual");
    assert_outcome(outcome, 1, "bad.nc:2: error:20");
    assert_string_equal(outcome.output, "");
    assert_outcome(run("inkstep plot bad.nc --port virtual --force"), 3,
                   "bad.nc:2: the controller");
    assert_outcome(run(": >empty.nc; inkstep plot empty.nc --port virtual"), 1, "moves nothing");
    assert_outcome(run("inkstep plot far.nc --port virtual"), 1, "far.nc:2:");
    assert_outcome(run("inkstep plot far.nc --port virtual --force"), 0, "warning");
    assert_outcome(run("inkstep plot far.nc --port virtual --dpi 90"), 2, "as it stands");
}

TEST(a_steps_file_plots_only_on_a_controller_that_takes_steps)
{
    (void)run_ok(
        "inkstep steps job.yaml -m uno-steps -o a.steps && inkstep steps job.yaml -o b.steps");
    assert_contains(run_ok("inkstep plot a.steps --port virtual"),
                    "0 rejected, 0 bytes lost; drew 13");
    assert_outcome(run("inkstep plot b.steps --port virtual"), 1, "makes its own steps");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(virtual_port_runs_the_whole_job_and_prints_no_bar_into_a_pipe),
        cmocka_unit_test(job_streams_through_libserialport_to_the_right_step),
        cmocka_unit_test(fluidnc_is_reached_over_tcp),
        cmocka_unit_test(a_real_port_needs_a_named_machine),
        cmocka_unit_test(ports_that_cannot_be_used_are_explained),
        cmocka_unit_test(each_controller_plots_a_job_and_its_own_file_over_a_terminal),
        cmocka_unit_test(a_fault_gives_status_3_and_a_command_that_resumes),
        cmocka_unit_test(ctrl_c_lifts_the_pen_and_only_the_same_job_and_machine_resume),
        cmocka_unit_test(kill_9_leaves_a_journal_that_resumes_inside_the_line),
        cmocka_unit_test(set_up_commands_move_as_told_and_never_draw),
        cmocka_unit_test(a_pen_test_that_is_interrupted_ends_with_the_pen_up),
        cmocka_unit_test(the_emulators_help_names_every_model),
        cmocka_unit_test(a_faulty_file_is_refused_before_anything_moves),
        cmocka_unit_test(a_steps_file_plots_only_on_a_controller_that_takes_steps),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
