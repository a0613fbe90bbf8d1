/* Connecting, and each protocol's traps. */
#include <errno.h>

#include "device/driver/grbl/replies.h"
#include "device/driver/marlin/stream.h"
#include "device/link/ports.h"
#include "device/link/system_link.h"
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

static const char job[] = "layers: [{name: \"Ä! — ~\", shapes: [{line: [[10, 10], [110, 10]]}]}]";

static void assert_plots(struct spy *spy, bool resumes)
{
    bench_run_ok(&spy->bench, resumes);
    assert_near(spy->device->ink_mm, 100, 0.05);
    assert_false(spy->device->pen_is_down);
    assert_near(point_length(spy->device->position_mm.xy), 0, 1e-9);
    assert_int_equal(spy->device->lost_byte_count, 0);
}

static void assert_fails(struct spy *spy, const char *message)
{
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_DEVICE);
    assert_contains(spy->bench.heard.diagnostics.message, message);
}

TEST(boards_that_restart_quickly_slowly_or_not_at_all_are_found)
{
    static const char *const profiles[] = {"extends: grbl", "extends: marlin"};
    static const double boot_times_s[] = {0, 0.1, 1.5, 2.4, 10};
    for (size_t index = 0; index < 2 * COUNT_OF(boot_times_s); index++) {
        struct spy *spy = spy_on_job(profiles[index % 2], NULL, job);
        spy->device->boot_s = boot_times_s[index / 2];
        spy->device->resets_on_open = spy->device->boot_s > 0;
        assert_plots(spy, false);
        assert_at_most(spy->bench.began_s, spy->device->boot_s + 1.5);
        spy_free(spy);
    }
}

TEST(a_dead_port_times_out_with_advice)
{
    static const char *const profiles[] = {"extends: grbl", "extends: marlin", "extends: hp7475a"};
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        struct spy *spy = spy_on_job(profiles[index], NULL, job);
        spy->device->awake_at_s = HUGE_VAL;
        assert_fails(spy, "baud");
        assert_at_most(spy->device->now_s, 25);
        spy_free(spy);
    }
}

TEST(half_a_line_from_an_earlier_host_is_not_run)
{
    static const char *const cases[][3] = {{"extends: grbl", "grbl", "G0 X3"},
                                           {"extends: grbl", "grblhal", "G0 X3"},
                                           {"extends: marlin", NULL, "N1 G1 X3"},
                                           {"extends: hp7475a", NULL, "SP1;PD300,3"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct spy *spy = spy_on_job(cases[index][0], cases[index][1], job);
        (void)spy_converse(spy, cases[index][2], 3);
        assert_plots(spy, false);
        spy_free(spy);
    }
}

TEST(grbl_that_is_still_moving_or_held_is_stopped_without_an_alarm)
{
    static const char *const leftovers[] = {"G0 Z3\nG1 Y200 F300\n",
                                            "G0 Z3\nG1 Y200 F300\nG4 P9\n!",
                                            "G0 Z3\nG4 P1.5\nG1 Y200 F300\nG4 P0\n"};
    for (size_t index = 0; index < 2 * COUNT_OF(leftovers); index++) {
        struct spy *spy = spy_on_job("extends: grbl", index % 2 == 0 ? "grbl" : "grbl-0.9", job);
        (void)spy_converse(spy, leftovers[index / 2], 1);
        assert_plots(spy, false);
        assert_at_most(spy->device->now_s, 12);
        spy_free(spy);
    }
}

static void hold_during_set_up(struct spy *spy)
{
    if (spy->sent.count > 0 && ARRAY_LAST(&spy->sent) == 'I') {
        spy->real_type->receive(spy->device, '!');
    }
}

TEST(a_hold_while_connecting_is_not_waited_out_in_silence)
{
    struct spy *spy = spy_on_job("extends: grbl", NULL, job);
    spy->watch = hold_during_set_up;
    assert_fails(spy, "has not answered \"$I\"");
    spy_free(spy);
}

TEST(grbl_gets_only_plain_lines_and_is_not_reset_or_reconfigured)
{
    struct spy *spy =
        spy_on_job("extends: grbl\nstart_gcode: [\"G21 (go!)\", \"G10 L2 P2 X1\", G17]", NULL, job);
    assert_plots(spy, false);
    const char *sent = spy_take_sent(spy);
    assert_int_equal(sent[strspn(sent, "$#GILPXYZF0123456789. \n")], '\0');
    assert_null(strstr(sent, "\n\n"));
    assert_contains(sent, "G10 L2 P2 X1\nG17\n");
    spy_free(spy);
}

TEST(grbl_that_is_locked_is_not_unlocked_unasked)
{
    struct spy *spy = spy_on_job("extends: grbl", NULL, job);
    virtual_device_inject(spy->device, FAULT_ALARM);
    assert_fails(spy, "inkstep home --here");
    assert_null(strstr(spy_take_sent(spy), "$X"));
    spy_free(spy);
}

TEST(settings_that_contradict_the_profile_are_named)
{
    static const struct forgery forgeries[] = {
        {"$101=80", "$101=250.000"}, {"$110=9000", "$110=500.000"}, {"$120=750", "$120=10.000"},
        {"$32=0", "$32=1"},          {"$30=100", "$30=50"},         {NULL, NULL}};
    struct spy *spy = spy_on_job("extends: grbl-servo", NULL, job);
    spy->forgeries = forgeries;
    assert_plots(spy, false);
    const char *warnings = spy->bench.heard.warnings;
    assert_contains(warnings, "250 steps/mm for Y ($101), but the profile has 80");
    assert_contains(warnings, "500 mm/min for X ($110)");
    assert_contains(warnings, "10 mm/s^2 for X ($120)");
    assert_contains(warnings, "a servo needs $32=0");
    assert_contains(warnings, "S60 is beyond the controller's $30=50");
    spy_free(spy);
}

TEST(start_code_that_shifts_the_origin_puts_each_plot_in_the_same_place)
{
    static const char *const profiles[] = {"extends: ender-3", "extends: grbl\nhoming: true"};
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        struct spy *spy = spy_on_job(
            scratch_format("%s\nstart_gcode: [G0 Z3 X20 Y15, G92 X0 Y0]", profiles[index]), NULL,
            job);
        for (int round = 0; round < 3; round++) {
            spy->bench.deed = round == 1 ? DEED_CTRL_C : DEED_NOTHING;
            spy->bench.after_s = 1.5;
            if (bench_run(&spy->bench, false) != FAILURE_NONE) {
                virtual_device_inject(spy->device, FAULT_RESET);
                bench_run_ok(&spy->bench, true);
            }
            assert_near(point_distance(spy->device->position_mm.xy, (struct point){20, 15}), 0,
                        0.03);
        }
        spy_free(spy);
    }
}

TEST(a_servo_that_would_hardly_move_is_named)
{
    struct spy *spy = spy_on_job("extends: grbl-servo", "grbl-servo", job);
    assert_plots(spy, false);
    assert_string_equal(spy->bench.heard.warnings, "");
    assert_true(spy->real_type->store_setting(spy->device, "$30=1000"));
    virtual_device_inject(spy->device, FAULT_RESET);
    (void)bench_run(&spy->bench, false);
    assert_contains(spy->bench.heard.warnings, "will hardly move from S20 to S60");
    spy_free(spy);
}

TEST(a_plot_that_ends_elsewhere_is_no_success_and_can_be_resumed)
{
    static const struct forgery short_move[] = {
        {"<Idle|MPos:12.500,7.250", "<Idle|MPos:12.500,7.000"}, {NULL, NULL}};
    struct spy *spy = spy_on_job("extends: grbl\npark: [12.5, 7.25]", NULL, job);
    spy->forgeries = short_move;
    assert_fails(spy, "is at Y 7.000, but was sent to Y 7.250");
    spy->forgeries = NULL;
    bench_run_ok(&spy->bench, true);
    assert_near(spy->device->ink_mm, 100, 0.05);
    spy_free(spy);
}

TEST(fluidnc_explains_its_errors_and_a_silent_grbl_is_not_asked_about_its_door)
{
    static const struct forgery no_modes[] = {{"[GC:", "[??:"}, {NULL, NULL}};
    struct spy *spy = spy_on_job("extends: grbl\nstart_gcode: G41", "fluidnc", job);
    assert_fails(spy, "error:20");
    assert_contains(spy->bench.heard.warnings, "the controller says: Unsupported");
    spy->forgeries = no_modes;
    assert_fails(spy, "does not answer \"$G\"");
    spy_free(spy);
}

TEST(a_pause_keeps_an_origin_that_the_user_has_set)
{
    static const char *const origins[] = {"G0 Z3\nG0 X7 Y5\nG92 X0 Y0\n",
                                          "G0 Z3\nG10 L2 P2 X7 Y5\n", "G55\n"};
    for (size_t index = 0; index < 2; index++) {
        struct spy *spy = spy_on_job("extends: grbl", NULL, job);
        (void)spy_converse(spy, origins[index], 1);
        (void)spy_converse(spy, index == 1 ? origins[2] : "", 1);
        spy->bench.deed = DEED_PAUSE;
        spy->bench.after_s = 1.5;
        bench_run_ok(&spy->bench, false);
        assert_int_equal(spy->bench.pause_count, 1);
        assert_near(spy->device->ink_mm, 100, 0.05);
        assert_near(point_distance(spy->device->position_mm.xy, (struct point){7, 5}), 0, 1e-9);
        spy_free(spy);
    }
}

static void garble_one_report(struct spy *spy)
{
    struct virtual_device *device = spy->device;
    const bool is_stopping = spy->bench.began_s > 0 && spy->bench.deed == DEED_NOTHING;
    uint8_t *comma = memchr(device->output, ',', device->output_count);
    if (is_stopping && comma != NULL && device->output[0] == '<' && --spy->note == 0) {
        comma[1] = '7';
    }
}

/* Each round garbles a later one of the reports that are made during the stop. */
TEST(one_garbled_report_does_not_shift_a_paused_plot)
{
    for (size_t round = 1; round <= 8; round++) {
        struct spy *spy = spy_on_job("extends: grbl", NULL, job);
        spy->bench.deed = DEED_PAUSE;
        spy->bench.after_s = 1.5;
        spy->watch = garble_one_report;
        spy->note = (double)round;
        assert_plots(spy, false);
        assert_true(spy->note <= 0);
        spy_free(spy);
    }
}

TEST(a_pause_does_not_reset_a_grbl_whose_servo_would_drop)
{
    struct spy *spy = spy_on_job("extends: grbl-servo\npen: {up: 60, down: 20}", NULL, job);
    spy->bench.deed = DEED_PAUSE;
    spy->bench.after_s = 0.1;
    spy->plan.drawing.layers.items[0].settings.speed_mm_s = 5;
    assert_plots(spy, false);
    assert_int_equal(spy->bench.pause_count, 1);
    assert_false(spy->bench.was_down_in_a_wait);
    assert_null(strchr(spy_take_sent(spy), '\x18'));
    spy_free(spy);
}

TEST(faults_are_put_in_plain_words)
{
    static const struct {
        const char *profile;
        const char *firmware;
        enum fault fault;
        const char *message;
    } cases[] = {
        {"extends: grbl", NULL, FAULT_ALARM, "a limit switch was hit (ALARM:1)"},
        {"extends: grbl", "grbl-0.9", FAULT_ALARM, "alarm: Hard limit"},
        {"extends: grbl", NULL, FAULT_ERROR, "does not support this code (error:20)"},
        {"extends: grbl", "grbl-0.9", FAULT_ERROR, "Unsupported command"},
        {"extends: grbl", "fluidnc", FAULT_RESET, "restarted"},
        {"extends: grbl", NULL, FAULT_SILENCE, "stopped answering"},
        {"extends: marlin", NULL, FAULT_ERROR, "does not have this command"},
        {"extends: marlin", NULL, FAULT_ALARM, "Printer halted"},
        {"extends: marlin", NULL, FAULT_SILENCE, "stopped answering"},
        {"extends: hp7475a", NULL, FAULT_ERROR, "does not know an instruction (error 1)"},
        {"extends: hp7475a", NULL, FAULT_ALARM, "paper is not gripped"},
        {"extends: hp7475a", NULL, FAULT_UNPLUG, "check the cable"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct spy *spy = spy_on_job(cases[index].profile, cases[index].firmware, job);
        spy->bench.planned_fault = cases[index].fault;
        /* Marlin's first line is G21, which it need not know. */
        spy->bench.after_s = spy->plan.machine.controller == CONTROLLER_MARLIN ? 0.5 : 0;
        assert_fails(spy, cases[index].message);
        assert_at_most(spy->device->now_s, 60);
        spy_free(spy);
    }
}

TEST(grbl_reports_of_every_form_are_read)
{
    struct grbl_report report = {0};
    assert_true(grbl_read_report("<Run|WPos:1.5,-2.000,3,90|Bf:35,1023|WCO:4,5,6>", &report));
    assert_true(!report.has_machine_position && report.free_blocks == 35);
    assert_true(grbl_read_report("<Door:2|MPos:1,2|FS:0,0|Pn:XD>", &report));
    assert_true(report.state == GRBL_BRAKING && report.offset.z == 6 && report.position.xy.y == 2);
    assert_true(grbl_read_report("<Hold,MPos:5,5,5,WPos:1,2,3>", &report));
    assert_true(report.state == GRBL_BRAKING && report.offset.xy.x == 4);
    assert_true(grbl_read_report("<Hold,MPos:5,5,5,WPos:1,2,3>", &report));
    assert_int_equal(report.state, GRBL_HELD);
    assert_false(grbl_read_report("<Idle|MPos:1,2", &report));
    assert_false(grbl_read_report("<Idle|MPos:1,?,3>", &report));
    assert_int_equal(report.state, GRBL_HELD);
}

TEST(marlin_frames_match_the_firmwares_checksums)
{
    char framed[2 * QUEUED_LINE_CAPACITY];
    assert_int_equal(marlin_frame(framed, 0, "M110 N0"), strlen("N0 M110 N0*125"));
    assert_string_equal(framed, "N0 M110 N0*125\n");
    (void)marlin_frame(framed, 1, "G1 X10 Y20 F3000");
    assert_string_equal(framed, "N1 G1 X10 Y20 F3000*78\n");
}

TEST(marlin_rides_out_a_garbled_line_or_reply)
{
    static const struct forgery lost_error[] = {{"Error:", "?rror:"}, {NULL, NULL}};
    static const struct forgery lost_resend[] = {{"Resend:", "R?send:"}, {NULL, NULL}};
    static const struct forgery advanced_ok[] = {{"ok\n", "wait\nok N1 P31 B3\n"}, {NULL, NULL}};
    const struct forgery *forgeries[] = {NULL, lost_error, lost_resend, advanced_ok};
    for (size_t index = 0; index < 2 * COUNT_OF(forgeries); index++) {
        struct spy *spy = spy_on_job("extends: marlin", NULL, job);
        spy->forgeries = forgeries[index / 2];
        spy->bench.planned_fault = index % 2 == 0 ? FAULT_CORRUPT : FAULT_NOISE;
        spy->bench.after_s = 0.5;
        assert_plots(spy, false);
        assert_true(!spy->device->corrupts_next_digit && !spy->device->garbles_next_reply);
        spy_free(spy);
    }
}

TEST(marlin_is_waited_for_while_busy_and_keeps_its_motors_on)
{
    struct spy *spy = spy_on_job("extends: ender-3\nstart_gcode: G1 Z200 F300", NULL, job);
    assert_plots(spy, false);
    const char *sent = spy_take_sent(spy);
    assert_null(strstr(sent, "M105"));
    assert_contains(sent, "G28*");
    assert_contains(strstr(sent, "M84 S0*"), "M84 S120*");
    spy_free(spy);
}

TEST(hpgl_warns_of_paper_that_is_smaller_than_the_profiles)
{
    static const struct forgery a4[] = {{"0,0,16158,11037", "0,0,11040,7721"}, {NULL, NULL}};
    struct spy *spy = spy_on_job("extends: hp7475a-a3", NULL, job);
    spy->forgeries = a4;
    assert_plots(spy, false);
    assert_contains(spy->bench.heard.warnings,
                    "to 275,192 mm, but the profile from 0,0 to 402,275");
    spy_free(spy);
}

static void overstate_buffer_once(struct spy *spy)
{
    static const struct forgery lost_position[] = {{"0,0,0\r", "?,0,0\r"}, {NULL, NULL}};
    if (spy->forgeries == NULL && spy->device->output_count > 0) {
        spy->device->output[0] = '9';
        spy->forgeries = lost_position;
    }
}

TEST(hpgl_that_garbles_its_first_answers_meets_a_deadline)
{
    struct spy *spy = spy_on_job("extends: hp7475a", NULL, job);
    spy->watch = overstate_buffer_once;
    assert_fails(spy, "lost data");
    spy_free(spy);
}

TEST(the_only_usb_port_is_chosen_and_trouble_with_one_is_explained)
{
    struct port list[] = {{.name = "built-in"}, {"one", .is_usb = true}, {"two", .is_usb = true}};
    struct diagnostics diagnostics = {0};
    assert_ptr_equal(ports_choose(&(struct ports){list, 2, 3}, &diagnostics), &list[1]);
    assert_null(ports_choose(&(struct ports){list, 3, 3}, &diagnostics));
    assert_contains(diagnostics.message, "several ports (one, two)");
    diagnostics_clear(&diagnostics);
    assert_false(fail_to_open_port("no-such-port", EACCES, &diagnostics));
    assert_contains(diagnostics.message, "usermod -aG dialout");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boards_that_restart_quickly_slowly_or_not_at_all_are_found),
        cmocka_unit_test(a_dead_port_times_out_with_advice),
        cmocka_unit_test(half_a_line_from_an_earlier_host_is_not_run),
        cmocka_unit_test(grbl_that_is_still_moving_or_held_is_stopped_without_an_alarm),
        cmocka_unit_test(a_hold_while_connecting_is_not_waited_out_in_silence),
        cmocka_unit_test(grbl_gets_only_plain_lines_and_is_not_reset_or_reconfigured),
        cmocka_unit_test(grbl_that_is_locked_is_not_unlocked_unasked),
        cmocka_unit_test(settings_that_contradict_the_profile_are_named),
        cmocka_unit_test(start_code_that_shifts_the_origin_puts_each_plot_in_the_same_place),
        cmocka_unit_test(a_servo_that_would_hardly_move_is_named),
        cmocka_unit_test(a_plot_that_ends_elsewhere_is_no_success_and_can_be_resumed),
        cmocka_unit_test(fluidnc_explains_its_errors_and_a_silent_grbl_is_not_asked_about_its_door),
        cmocka_unit_test(a_pause_keeps_an_origin_that_the_user_has_set),
        cmocka_unit_test(one_garbled_report_does_not_shift_a_paused_plot),
        cmocka_unit_test(a_pause_does_not_reset_a_grbl_whose_servo_would_drop),
        cmocka_unit_test(faults_are_put_in_plain_words),
        cmocka_unit_test(grbl_reports_of_every_form_are_read),
        cmocka_unit_test(marlin_frames_match_the_firmwares_checksums),
        cmocka_unit_test(marlin_rides_out_a_garbled_line_or_reply),
        cmocka_unit_test(marlin_is_waited_for_while_busy_and_keeps_its_motors_on),
        cmocka_unit_test(hpgl_warns_of_paper_that_is_smaller_than_the_profiles),
        cmocka_unit_test(hpgl_that_garbles_its_first_answers_meets_a_deadline),
        cmocka_unit_test(the_only_usb_port_is_chosen_and_trouble_with_one_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
