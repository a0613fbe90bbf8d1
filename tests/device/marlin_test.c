/* Marlin says "ok" whatever becomes of a move, and hides where it natively is. */
#include "device/plot/origin.h"
#include "device/plot/setup.h"
#include "device/virtual/cable.h"
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define PLAIN "extends: marlin"
#define ENDER "extends: ender-3"

static const char *const firmwares[] = {"marlin", "marlin-1.1"};
static const char line_job[] = "layers: [{shapes: [{line: [[10, 100], [190, 100]]}]}]";
static const char zigzag_job[] =
    "layers: [{shapes: [{line: [[150, 10], [20, 20], [150, 30], [20, 40], [150, 50]]}]}]";

static void configure(struct spy *spy, const char *const *settings)
{
    for (; *settings != NULL; settings++) {
        assert_true(spy->device->type->store_setting(spy->device, *settings));
    }
    virtual_device_inject(spy->device, FAULT_RESET);
}

static void assert_fails(struct spy *spy, const char *message)
{
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_DEVICE);
    assert_contains(spy->bench.heard.diagnostics.message, message);
}

static void assert_resumes_to_the_end(struct spy *spy, const struct paper *paper)
{
    struct point missing_mm = {0, 0};
    assert_false(paper_is_complete(paper, &missing_mm));
    bench_run_ok(&spy->bench, true);
    assert_true(paper_is_complete(paper, &missing_mm));
}

/* One command's time with the machine. */
struct visit {
    struct diagnostics diagnostics;
    struct link *link;
    struct session session;
    struct driver *driver;
};

static enum user_request agree(const struct session_status *status, void *user)
{
    (void)user;
    return status->wait != WAIT_NONE ? REQUEST_CONTINUE : REQUEST_NOTHING;
}

static void arrive(struct visit *visit, struct spy *spy, const char *port, bool only_looks)
{
    (void)scratch_enter();
    *visit = (struct visit){0};
    visit->link = cable_link_open(spy->device, FLOW_NONE, &visit->diagnostics);
    assert_non_null(visit->link);
    assert_true(session_open(&visit->session, visit->link, &spy->plan.machine,
                             (struct session_user){.attend = agree},
                             (struct session_access){port, only_looks}, &visit->diagnostics));
    visit->driver = visit->session.driver;
}

static void leave(struct visit *visit)
{
    session_close(&visit->session);
    link_close(visit->link);
}

static bool go_to(struct visit *visit, double x, double y)
{
    return origin_require(&visit->session, AXES_XY, &visit->diagnostics) &&
           setup_travel(&visit->session, (struct point){x, y}, &visit->diagnostics) &&
           setup_settle(&visit->session, &visit->diagnostics);
}

static void assert_truly_at(const struct spy *spy, double x, double y, double slack_mm)
{
    assert_near(spy->device->position_mm.xy.x, x, slack_mm);
    assert_near(spy->device->position_mm.xy.y, y, slack_mm);
}

TEST(the_models_shift_and_clamp_as_their_firmwares_do)
{
    static const char *const answers[][3] = {
        {"ok\n", "Min:  X55.00 Y57.00 ", "X:0.00 Y:0.00 Z:0.00 E:0.00 Count X:-4400 Y:-4560 Z:0"},
        {"echo:Unknown command: \"G21\"\nok\n", "On   Min: X50.00 Y57.00 ",
         "X:50.00 Y:57.00 Z:0.00 E:0.00 Count X:0 Y:0 Z:0"}};
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(PLAIN, firmwares[index], line_job);
        assert_string_equal(spy_converse(spy, "G21\n", 1), answers[index][0]);
        assert_contains(spy_converse(spy, "G1 X-5 Y3 F6000\nG92 X50 Y60\nM211\n", 1),
                        answers[index][1]);
        assert_contains(spy_converse(spy, "G1 X0 Y0\nM400\nM114\n", 3), answers[index][2]);
        assert_contains(spy_converse(spy, "G28\nG1 X-1 Y5.04\nG1 Y5.09\nM114\n", 15),
                        "ok\nX:0.00 Y:5.09 Z:2.00 E:0.00 Count X:0 Y:403 ");
        virtual_device_run_alone(spy->device, 110);
        assert_true(spy->device->holds_motors);
        virtual_device_run_alone(spy->device, 20);
        assert_false(spy->device->holds_motors);
        spy_free(spy);
    }
}

TEST(the_models_report_a_hit_after_the_wait_and_only_the_old_one_counts_it)
{
    static const char *const counts[] = {"Count X:-800 Y:800 ", "Count X:-80 Y:80 "};
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(ENDER, firmwares[index], line_job);
        configure(spy, SETTINGS("#define ENDSTOPS_ALWAYS_ON_DEFAULT", "M211 S0"));
        const char *replies = spy_converse(spy, "G1 X-10 Y10\nM400\nM114\n", 2);
        assert_contains(replies, "ok\nok\necho:endstops hit:  X:-1.00\nX:-10.00 Y:10.00 ");
        assert_contains(replies, counts[index]);
        assert_truly_at(spy, -1, 1, 0.02);
        spy_free(spy);
    }
}

TEST(modes_that_a_build_has_no_choice_of_are_not_errors)
{
    struct spy *spy = spy_on_job(PLAIN "\nstart_gcode: G17", "marlin-1.1", line_job);
    bench_run_ok(&spy->bench, false);
    assert_near(spy->device->ink_mm, 180, 0.05);
    spy_free(spy);
    spy = spy_on_file(PLAIN, "a.gcode", "G20\nG1 X1");
    assert_fails(spy, "refused \"G20\"");
    assert_truly_at(spy, 0, 0, 0);
    spy_free(spy);
}

TEST(limits_that_a_zero_by_hand_has_displaced_do_not_clamp_and_return_with_homing)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(PLAIN, firmwares[index], line_job);
        struct visit visit;
        (void)spy_converse(spy, "G28\nG1 X136 Y100 F6000\nM84\n", 20);
        spy->device->type->move_by_hand(spy->device, (struct position){{0, 0}, 2});
        arrive(&visit, spy, NULL, false);
        assert_true(origin_zero(&visit.session, AXES_XY, false, &visit.diagnostics));
        assert_true(go_to(&visit, 190, 150));
        assert_truly_at(spy, 190, 150, 1e-6);
        assert_true(origin_home(&visit.session, &visit.diagnostics));
        assert_near(visit.driver->facts.limits_mm.most.xy.x, 200, 1e-6);
        leave(&visit);
        assert_null(strstr(spy_converse(spy, "M211\n", 1), index == 0 ? "OFF" : "Off"));
        spy_free(spy);
    }
}

TEST(a_build_that_refuses_to_move_before_homing_is_no_success)
{
    static const struct forgery german[] = {{"Home ", "Vorher "}, {NULL, NULL}};
    for (size_t index = 0; index < 2 * COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(PLAIN, firmwares[index % 2], line_job);
        configure(spy, SETTINGS("NO_MOTION_BEFORE_HOMING"));
        spy->forgeries = index < 2 ? NULL : german;
        assert_fails(spy, "did not make the move \"G0 Z2");
        spy_free(spy);
        spy = spy_on_job(ENDER, firmwares[index % 2], line_job);
        configure(spy, SETTINGS("NO_MOTION_BEFORE_HOMING"));
        bench_run_ok(&spy->bench, false);
        assert_near(spy->device->ink_mm, 180, 0.05);
        spy_free(spy);
    }
}

/* Marlin 2 does not say whether it has been homed, as here from its display. */
TEST(a_clamped_move_stops_the_plot_where_it_can_be_resumed)
{
    struct spy *spy = spy_on_job(PLAIN, NULL, line_job);
    struct paper paper = paper_for(&spy->plan.drawing);
    configure(spy, SETTINGS("X_MAX_POS 150"));
    bench_run_ok(&spy->bench, false);
    assert_near(spy->device->ink_mm, 180, 0.05);
    (void)spy_converse(spy, "G28\n", 15);
    paper_load(&paper, spy->device);
    assert_fails(spy, "software endstops cut it short");
    assert_false(spy->device->pen_is_down);
    (void)spy_converse(spy, "M211 S0\n", 1);
    assert_resumes_to_the_end(spy, &paper);
    assert_int_equal(paper.stray_count, 0);
    paper_free(&paper);
    spy_free(spy);
}

TEST(a_file_is_followed_through_homing_and_its_own_origin_to_the_limits)
{
    static const char *const cases[][2] = {
        {"G1 X-41 Y5\nG2 I0 J9", NULL},
        {"G1 X-51 Y5", "keep X between -50 and 150"},
        {"G91\nG1 Y100\nG1 Y51\nG1 Y-9", "keep Y between -50 and 150"},
        {"G1 X-45 Y0\nG2 I0 J9", "\"G2 I0 J9\" was not sent"},
        {"M211 S0\nG1 X-51 Y5", NULL}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct spy *spy =
            spy_on_file(PLAIN, "a.gcode",
                        scratch_format("G28\nG1 X50 Y50 F6000\nG92 X0 Y0\n%s", cases[index][0]));
        if (cases[index][1] == NULL) {
            bench_run_ok(&spy->bench, false);
        } else {
            assert_fails(spy, cases[index][1]);
        }
        spy_free(spy);
    }
}

static void close_a_switch_once(struct spy *spy)
{
    struct virtual_device *device = spy->device;
    if (spy->note == 0 && device->ink_mm > 300) {
        device->switches_mm.least.xy.x = 60;
        spy->note = 1;
    }
}

TEST(a_hit_endstop_stops_the_plot_and_the_journal_is_not_ahead)
{
    static const struct forgery unheard[] = {{"endstops hit", "endst?ps hit"}, {NULL, NULL}};
    for (size_t index = 0; index < 3; index++) {
        struct spy *spy = spy_on_job(ENDER, firmwares[index > 0], zigzag_job);
        struct paper paper = paper_for(&spy->plan.drawing);
        configure(spy, SETTINGS("M120"));
        paper_load(&paper, spy->device);
        spy->watch = close_a_switch_once;
        spy->forgeries = index == 2 ? unheard : NULL;
        assert_fails(spy, "the position is lost");
        assert_true(!spy->device->pen_is_down || spy->bench.plot.pen_may_be_down);
        spy->device->switches_mm.least.xy.x = -1;
        (void)spy_take_sent(spy);
        assert_resumes_to_the_end(spy, &paper);
        assert_contains(spy_take_sent(spy), "G28*");
        paper_free(&paper);
        spy_free(spy);
    }
}

TEST(a_hit_in_the_last_move_before_the_end_or_before_homing_is_noticed)
{
    static const char *const endings[] = {"", "G28 X"};
    for (size_t index = 0; index < COUNT_OF(endings); index++) {
        struct spy *spy = spy_on_file(PLAIN, "a.gcode",
                                      scratch_format("G1 X90 F6000\nG1 X10\n%s", endings[index]));
        configure(spy, SETTINGS("M120"));
        spy->device->switches_mm.least.xy.x = 20;
        assert_fails(spy, "an endstop was hit at X:20");
        spy_free(spy);
    }
}

/* Homing ends just beyond the switches, so going back there closes them before the move is over. */
TEST(touching_the_switches_at_the_origin_is_made_up_for)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(ENDER, firmwares[index],
                                     "layers: [{shapes: [{line: [[9, 9], [0, 90], [2, 190]]}]}]");
        struct paper paper = paper_for(&spy->plan.drawing);
        configure(spy, SETTINGS("M120", "HOMING_BACKOFF_POST_MM 0"));
        spy->device->switches_mm.least.xy = (struct point){3.0 / 80, 3.0 / 80};
        paper_load(&paper, spy->device);
        bench_run_ok(&spy->bench, false);
        assert_contains(spy_take_sent(spy), "M410*");
        assert_paper_is_right(&paper);
        assert_truly_at(spy, 0, 0, 0.08);
        paper_free(&paper);
        spy_free(spy);
    }
}

TEST(a_wrong_end_is_no_success)
{
    static const struct forgery astray[] = {{"X:7.00", "X:6.00"}, {NULL, NULL}};
    struct spy *spy = spy_on_file(PLAIN, "a.gcode", "G1 X3\nG91\nG1 X4");
    spy->forgeries = astray;
    assert_fails(spy, "at X 6.00 Y 0.00 Z 0.00 instead of X 7.00");
    spy_free(spy);
}

static enum controller_past look(struct spy *spy)
{
    struct visit visit;
    arrive(&visit, spy, NULL, true);
    const enum controller_past past = visit.driver->facts.past;
    leave(&visit);
    return past;
}

TEST(a_restart_is_told_from_rest_at_the_origin_and_looking_leaves_no_mark)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(PLAIN, firmwares[index], line_job);
        struct visit visit;
        assert_int_equal(look(spy), PAST_SWITCHED_ON);
        assert_int_equal(look(spy), PAST_SWITCHED_ON);
        arrive(&visit, spy, NULL, false);
        leave(&visit);
        assert_int_equal(look(spy), PAST_IN_USE);
        virtual_device_inject(spy->device, FAULT_RESET);
        assert_int_equal(look(spy), PAST_SWITCHED_ON);
        (void)spy_converse(spy, "G1 X5\n", 1);
        assert_int_equal(look(spy), PAST_IN_USE);
        spy_free(spy);
    }
}

TEST(looking_tells_the_offsets_the_switches_and_whether_it_moves)
{
    struct spy *spy = spy_on_job(ENDER, NULL, line_job);
    struct visit visit;
    configure(spy, SETTINGS("M206 Y-7", "X_MIN_POS -3.5"));
    spy->device->switches_mm.least.xy.y = 50;
    (void)spy_converse(spy, "G1 X20 F6000\nG1 X20.06\nG92 X1\nG1 Z50 F300\n", 1);
    arrive(&visit, spy, NULL, true);
    const struct controller_facts *facts = &visit.driver->facts;
    assert_near(visit.driver->offset_mm.xy.x, 19.06, 1e-6);
    assert_near(visit.driver->offset_mm.xy.y, 7, 1e-6);
    assert_near(facts->stored_offset_mm.xy.y, 7, 1e-6);
    assert_near(facts->limits_mm.least.xy.x, -3.5, 1e-6);
    assert_string_equal(facts->firmware, "Marlin 2.1.2");
    assert_string_equal(facts->switches, "Y min");
    assert_contains(facts->state, "moving");
    leave(&visit);
    virtual_device_run_alone(spy->device, 15);
    assert_near(spy->device->position_mm.z, 50, 1e-6);
    spy_free(spy);
}

TEST(a_homed_position_is_used_until_the_motors_are_released_or_it_restarts)
{
    for (size_t index = 0; index < 3 * COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(ENDER, firmwares[index % 2], line_job);
        const char *port = scratch_format("/homed/%zu", index);
        struct visit visit;
        arrive(&visit, spy, port, false);
        assert_true(go_to(&visit, 30, 40));
        assert_true(index / 2 != 1 || origin_release(&visit.session, AXES_ALL, &visit.diagnostics));
        leave(&visit);
        spy->device->resets_on_open = index / 2 == 2;
        if (index / 2 > 0) {
            spy->device->type->move_by_hand(spy->device, (struct position){{90, 9}, 5});
        }
        (void)spy_take_sent(spy);
        arrive(&visit, spy, port, false);
        assert_true(go_to(&visit, 100, 100));
        leave(&visit);
        assert_true((strstr(spy_take_sent(spy), "G28") != NULL) == (index / 2 > 0));
        assert_truly_at(spy, 100, 100, 1e-6);
        spy_free(spy);
    }
}

TEST(motors_released_by_the_users_own_code_are_reported_once)
{
    static const char *const endings[] = {"M84", "M84 E"};
    for (size_t index = 0; index < COUNT_OF(endings); index++) {
        struct spy *spy =
            spy_on_job(scratch_format(ENDER "\nend_gcode: %s", endings[index]), NULL, line_job);
        struct visit visit;
        bench_run_ok(&spy->bench, false);
        for (size_t visits = 0; visits < 2; visits++) {
            spy->device->planned_fault = FAULT_CORRUPT;
            spy->device->planned_fault_command = spy->device->command_count + 7;
            arrive(&visit, spy, NULL, false);
            assert_true(visit.driver->facts.has_released_motors == (index + visits == 0));
            leave(&visit);
        }
        spy_free(spy);
    }
}

/* A build without offsets forgets where its switches are, so that zero ends with the next homing.
 */
TEST(a_zero_on_a_homed_machine_outlasts_homing_if_the_build_has_offsets)
{
    for (size_t index = 0; index < 2; index++) {
        struct spy *spy = spy_on_job(ENDER, NULL, line_job);
        struct visit visit;
        configure(spy, SETTINGS(index == 0 ? "M211 S1" : "NO_WORKSPACE_OFFSETS"));
        arrive(&visit, spy, NULL, false);
        assert_true(go_to(&visit, 30, 40));
        assert_true(origin_zero(&visit.session, AXES_XY, true, &visit.diagnostics));
        assert_true(go_to(&visit, -5, 5));
        assert_truly_at(spy, 25, 45, 1e-6);
        const uint64_t origin_id = visit.session.knowledge.bearings[BEARING_XY].origin_id;
        assert_true(origin_home(&visit.session, &visit.diagnostics) && go_to(&visit, 1, 1));
        assert_truly_at(spy, index == 0 ? 31 : 1, index == 0 ? 41 : 1, 1e-6);
        assert_true((visit.session.knowledge.bearings[BEARING_XY].origin_id == origin_id) ==
                    (index == 0));
        leave(&visit);
        spy_free(spy);
    }
}

TEST(the_profile_comes_from_the_firmwares_settings)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = spy_on_job(PLAIN, firmwares[index], line_job);
        struct visit visit;
        configure(spy, SETTINGS("M92 X100 Z4000", "Y_MAX_POS 235"));
        (void)spy_converse(spy, "G1 X10\nG92 X0 Y5\n", 2);
        arrive(&visit, spy, NULL, true);
        struct writer *writer = writer_open_memory(&visit.diagnostics);
        assert_non_null(writer);
        assert_true(visit.driver->type->write_profile(visit.driver, writer, &visit.diagnostics));
        assert_contains(writer_contents(writer, NULL), "\ntravel: [200, 235]\n");
        assert_contains(writer_contents(writer, NULL), "\nsteps_per_mm: [100, 80, 4000]\n");
        writer_discard(writer);
        leave(&visit);
        spy_free(spy);
        assert_contains(run_ok("inkstep detect --port virtual:%s", firmwares[index]),
                        "\nextends: marlin\n");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_models_shift_and_clamp_as_their_firmwares_do),
        cmocka_unit_test(the_models_report_a_hit_after_the_wait_and_only_the_old_one_counts_it),
        cmocka_unit_test(modes_that_a_build_has_no_choice_of_are_not_errors),
        cmocka_unit_test(
            limits_that_a_zero_by_hand_has_displaced_do_not_clamp_and_return_with_homing),
        cmocka_unit_test(a_build_that_refuses_to_move_before_homing_is_no_success),
        cmocka_unit_test(a_clamped_move_stops_the_plot_where_it_can_be_resumed),
        cmocka_unit_test(a_file_is_followed_through_homing_and_its_own_origin_to_the_limits),
        cmocka_unit_test(a_hit_endstop_stops_the_plot_and_the_journal_is_not_ahead),
        cmocka_unit_test(a_hit_in_the_last_move_before_the_end_or_before_homing_is_noticed),
        cmocka_unit_test(touching_the_switches_at_the_origin_is_made_up_for),
        cmocka_unit_test(a_wrong_end_is_no_success),
        cmocka_unit_test(a_restart_is_told_from_rest_at_the_origin_and_looking_leaves_no_mark),
        cmocka_unit_test(looking_tells_the_offsets_the_switches_and_whether_it_moves),
        cmocka_unit_test(a_homed_position_is_used_until_the_motors_are_released_or_it_restarts),
        cmocka_unit_test(motors_released_by_the_users_own_code_are_reported_once),
        cmocka_unit_test(a_zero_on_a_homed_machine_outlasts_homing_if_the_build_has_offsets),
        cmocka_unit_test(the_profile_comes_from_the_firmwares_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
