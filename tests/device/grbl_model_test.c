/* The GRBL models, against what each firmware's own code answers and does. */
#include "base/array.h"
#include "base/text.h"
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

#define PLAIN "extends: grbl"
#define HOMING "extends: grbl\nhoming: true"
#define SERVO "extends: grbl-servo"
#define RESET "\x18"
#define GREETING "\r\nGrbl 1.1h ['$' for help]\r\n"
#define LOCKED "[MSG:'$H'|'$X' to unlock]\r\n"
#define HOMING_S 30
#define EXACT_MM 1e-9

static const char *const firmwares[] = {"grbl", "grbl-0.9", "grbl-servo", "grblhal", "fluidnc"};

/* Switched on with these settings, which end with NULL. */
static struct spy *start_with(const char *profile, const char *firmware,
                              const char *const *settings)
{
    struct spy *spy = spy_on_job(profile, firmware, "shapes: [{point: [1, 1]}]");
    for (; *settings != NULL; settings++) {
        assert_true(spy->device->type->store_setting(spy->device, *settings));
    }
    virtual_device_inject(spy->device, FAULT_RESET);
    return spy;
}

#define START(profile, firmware, ...) start_with(profile, firmware, (const char *[]){__VA_ARGS__})

static const char *say(struct spy *spy, const char *bytes)
{
    return spy_converse(spy, bytes, 2);
}

static const char *home(struct spy *spy)
{
    return spy_converse(spy, "$H\n", HOMING_S);
}

static void assert_is_at(const struct spy *spy, double x_mm, double y_mm, double z_mm)
{
    assert_near(spy->device->position_mm.xy.x, x_mm, EXACT_MM);
    assert_near(spy->device->position_mm.xy.y, y_mm, EXACT_MM);
    assert_near(spy->device->position_mm.z, z_mm, EXACT_MM);
}

TEST(settings_are_checked_listed_and_kept)
{
    struct spy *spy = START(PLAIN, "grbl", NULL);
    assert_string_equal(say(spy, "$20=1\n$0=1\n$62=1\n$27=-1\n$27=x\n"),
                        "error:10\r\nerror:6\r\nerror:3\r\nerror:4\r\nerror:2\r\n");
    assert_string_equal(say(spy, "$22=1\n$20=1\n$22=0\n$10=300\n$27=2.5\n"),
                        "ok\r\nok\r\nok\r\nok\r\nok\r\n");
    virtual_device_inject(spy->device, FAULT_RESET);
    const char *list = say(spy, "$$\n");
    assert_contains(list, "$10=44\r\n$11=0.050\r\n$12=0.002\r\n$13=0\r\n$20=0\r\n");
    assert_contains(list, "$27=2.500\r\n$30=1000\r\n");
    assert_string_equal(say(spy, "$RST=$\n"), "[MSG:Restoring defaults]\r\nok\r\n" GREETING);
    assert_contains(say(spy, "$$\n"), "$100=250.000\r\n");
    assert_false(spy->device->type->store_setting(spy->device, "G0 X1"));
    spy_free(spy);
    spy = START(PLAIN, "grbl-0.9", NULL);
    assert_contains(say(spy, "$$\n"), "$10=3 (status report mask:00000011)\r\n");
    assert_string_equal(say(spy, "$30=255\n"), "error: Invalid statement\r\n");
    spy_free(spy);
}

TEST(the_lasting_memory_carries_settings_and_offsets_to_another_device)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *first = START(PLAIN, firmwares[index], "$130=77", "G10 L2 P1 X30", NULL);
        struct spy *second = START(PLAIN, firmwares[index], NULL);
        size_t size = 0;
        assert_string_equal(say(first, "G10 L2 P2 Y5\n"), "ok\r\n");
        const void *memory = first->device->type->lasting_memory(first->device, &size);
        memcpy(second->device->type->lasting_memory(second->device, &size), memory, size);
        virtual_device_inject(second->device, FAULT_RESET);
        assert_contains(say(second, "$$\n"), "$130=77.000");
        assert_contains(say(second, "$#\n"), "[G54:30.000,0.000,0.000]\r\n[G55:0.000,5.000,0.000]");
        spy_free(first);
        spy_free(second);
    }
}

TEST(fluidnc_lists_few_settings_and_explains_its_refusals)
{
    struct spy *spy = START(PLAIN, "fluidnc", NULL);
    assert_true(text_starts_with(say(spy, "$$\n"), "$13=0\r\n$20=0\r\n$21=0\r\n$22=0\r\n$23=0\r\n"
                                                   "$30=1000\r\n$32=0\r\n$100=80.000\r\n"));
    assert_string_equal(say(spy, "$1=25\n"), "error:3\r\n[MSG:ERR: Invalid $ statement]\r\n");
    assert_string_equal(say(spy, "$100=1\n"), "error:162\r\n[MSG:ERR: Read-only setting]\r\n");
    assert_string_equal(say(spy, "G1 X1\n"), "[MSG:ERR: Bad GCode: G1 X1]\r\nerror:22\r\n"
                                             "[MSG:ERR: Gcode undefined feed rate]\r\n");
    assert_string_equal(say(spy, "$/stepping/idle_ms=25\n$/stepping/idle_ms\n"),
                        "ok\r\n$/stepping/idle_ms=25\r\nok\r\n");
    virtual_device_inject(spy->device, FAULT_RESET);
    assert_contains(say(spy, "$/stepping/idle_ms\n"), "=255\r\n");
    spy_free(spy);
}

TEST(reports_follow_their_settings)
{
    static const struct {
        const char *firmware;
        const char *setting;
        const char *report;
    } cases[] = {
        {"grbl", "$10=1", "<Idle|MPos:0.000,0.000,0.000|FS:0,0|WCO:-5.000,0.000,0.000>\r\n"},
        {"grbl", "$10=2",
         "<Idle|WPos:5.000,0.000,0.000|Bf:15,128|FS:0,0|WCO:-5.000,0.000,0.000>\r\n"},
        {"grbl", "$13=1",
         "<Idle|MPos:0.0000,0.0000,0.0000|FS:0.0,0|WCO:-0.1969,0.0000,0.0000>\r\n"},
        {"grbl-0.9", "$10=30", "<Idle,WPos:5.000,0.000,0.000,Buf:0,RX:0,Lim:000>\r\n"},
        {"grblhal", "$10=1", "<Idle|MPos:0.000,0.000,0.000|A:|TLR:0>\r\n"},
        {"grblhal", "$10=35",
         "<Idle|MPos:0.000,0.000,0.000|Bf:100,1023|WCO:-5.000,0.000,0.000|A:|TLR:0>\r\n"},
        {"grblhal", "$10=511",
         "<Idle|MPos:0.000,0.000,0.000|Bf:100,1023|FS:0,0|Ov:100,100,100|A:|TLR:0>\r\n"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct spy *spy = START(PLAIN, cases[index].firmware, cases[index].setting, NULL);
        (void)say(spy, "G92 X5\n");
        assert_string_equal(say(spy, "?"), cases[index].report);
        spy_free(spy);
    }
}

TEST(fluidnc_does_not_hurry_to_report_a_new_offset)
{
    struct spy *spy = START(PLAIN, "fluidnc", NULL);
    assert_null(strstr(say(spy, "?G92 X5\n?????????"), "WCO:-5"));
    assert_contains(say(spy, "?"), "|WCO:-5.000,0.000,0.000>");
    spy_free(spy);
}

TEST(modes_are_shown_and_a_reset_clears_them)
{
    static const char *const modes[][2] = {
        {"[GC:G1 G55 G17 G21 G91 G94 M3 M9 T0 F124 S13]", "T0 F0 S0]"},
        {"[G1 G55 G17 G21 G91 G94 M0 M3 M9 T0 F124. S13.]", "T0 F0. S0.]"},
        {"[GC:G1 G55 G17 G21 G91 G94 M3 M9 T0 F124 S13]", "T0 F0 S0]"},
        {"[GC:G1 G55 G17 G21 G91 G94 G40 G49 G98 G50 M3 M9 T0 F123 S13.]", "T0 F0 S0.]"},
        {"[GC:G1 G55 G17 G21 G91 G94 M3 M9 T7 F124 S12]", "T0 F0 S0]"},
    };
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = START(PLAIN, firmwares[index], NULL);
        assert_contains(say(spy, "T7\nG55 G91 G1 F123.6 M3 S12.6\n$G\n"), modes[index][0]);
        assert_contains(say(spy, RESET "$G\n"), modes[index][1]);
        spy_free(spy);
    }
    struct spy *spy = START(PLAIN, "grblhal", NULL);
    assert_contains(say(spy, "M61 Q7\n" RESET "$G\n"), " T7 ");
    virtual_device_inject(spy->device, FAULT_RESET);
    assert_contains(say(spy, "$G\n"), " T0 ");
    spy_free(spy);
}

TEST(only_grblhal_keeps_g92_over_a_reset_and_without_power)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = START(PLAIN, firmwares[index], NULL);
        const char *g92 = strcmp(firmwares[index], "grblhal") == 0 ? "[G92:-5.000," : "[G92:0.000,";
        assert_contains(say(spy, "G92 X5\n" RESET "$#\n"), g92);
        virtual_device_inject(spy->device, FAULT_RESET);
        assert_contains(say(spy, "$#\n"), g92);
        spy_free(spy);
    }
    struct spy *spy = START(PLAIN, "grblhal", "$384=1", NULL);
    (void)say(spy, "G92 X5\nG43.1 Z0.5\n" RESET "G0 X5 Z0\n");
    assert_is_at(spy, 0, 0, 0.5);
    virtual_device_inject(spy->device, FAULT_RESET);
    assert_contains(say(spy, "$#\n"), "[G92:0.000,0.000,0.000]\r\n[TLO:0.000,0.000,0.000]");
    spy_free(spy);
}

TEST(homing_leaves_each_firmware_its_own_machine_space)
{
    static const char *const places[] = {"MPos:-199.000,-99.000,-1.000",
                                         "MPos:-199.000,-99.000,-1.000", "MPos:0.000,0.000,0.000",
                                         "MPos:-199.000,-99.000,-1.000", "MPos:0.000,0.000,0.000"};
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = START(HOMING, firmwares[index], "$130=200", "$131=100", NULL);
        spy->device->type->move_by_hand(spy->device, (struct position){{70, 40}, 0});
        assert_null(strstr(say(spy, "$H\n"), "ok"));
        assert_contains(spy_converse(spy, "", HOMING_S), "ok\r\n");
        assert_contains(say(spy, "?"), places[index]);
        assert_is_at(spy, 0, 0, strcmp(firmwares[index], "grbl-servo") == 0 ? 0 : 3);
        spy_free(spy);
    }
}

TEST(a_machine_that_homes_has_been_set_up_so_that_work_coordinates_are_true)
{
    static const char *const profiles[] = {HOMING, "extends: idraw-2\nhoming: true"};
    for (size_t index = 0; index < 2 * COUNT_OF(firmwares); index++) {
        struct spy *spy = START(profiles[index % 2], firmwares[index / 2], "$21=1", "$20=1", NULL);
        spy->device->type->move_by_hand(spy->device, (struct position){{7, 4}, 2});
        virtual_device_inject(spy->device, FAULT_RESET);
        assert_contains(home(spy), "ok\r\n");
        const bool homes_z = strcmp(firmwares[index / 2], "grbl-servo") != 0;
        const double y_mm = spy->plan.machine.reverse == REVERSE_NONE ? 297 : -297;
        (void)spy_converse(spy, scratch_format("G0 X297 Y%g Z1\n", y_mm), HOMING_S);
        assert_is_at(spy, 297, 297, homes_z ? 1 : 3);
        spy_free(spy);
    }
}

TEST(homing_fails_without_a_switch_or_when_it_is_reset)
{
    struct spy *spy = START(PLAIN, "grbl", "$22=1", "$132=2", NULL);
    assert_string_equal(home(spy), "ALARM:9\r\nok\r\n" GREETING LOCKED);
    assert_is_at(spy, 0, 0, 3);
    assert_string_equal(spy_converse(spy, "$H\n?", 0.1), "");
    assert_string_equal(say(spy, RESET), "ALARM:6\r\nok\r\n" GREETING LOCKED);
    spy_free(spy);
    spy = START(PLAIN, "fluidnc", "$22=1", "$132=2", NULL);
    assert_contains(home(spy), "[MSG:INFO: ALARM: Homing Fail Approach]\r\nALARM:9\r\nok\r\n");
    assert_contains(say(spy, "?"), "<Alarm|MPos:0.000,0.000,2.200|");
    spy_free(spy);
}

TEST(grblhal_homes_and_locks_as_its_bits_say)
{
    struct spy *spy = START(HOMING, "grblhal", NULL);
    assert_contains(say(spy, "?"), "<Idle|");
    spy_free(spy);
    spy = START(HOMING, "grblhal", "$22=13", NULL);
    assert_string_equal(say(spy, "$X\n"), "error:46\r\n");
    assert_contains(home(spy), ">\r\n[MSG:]\r\nok\r\n");
    assert_contains(say(spy, RESET "?"), "<Idle|MPos:0.000,0.000,0.000|");
    (void)say(spy, "G1 X50 F300\n");
    assert_contains(say(spy, RESET), "ALARM:11\r\n[MSG:Homing cycle required]\r\n");
    spy_free(spy);
}

TEST(grbl_is_deaf_after_a_soft_limit_and_grblhal_answers_questions)
{
    struct spy *spy = START(HOMING, "grbl", "$20=1", "G10 L2 P1 Z0", NULL);
    (void)home(spy);
    assert_string_equal(say(spy, "$J=Z3 F600\n"), "error:15\r\n");
    assert_string_equal(say(spy, "G0 Z3\n"), "ALARM:2\r\n[MSG:Reset to continue]\r\n");
    assert_string_equal(say(spy, "?$X\n"), "");
    assert_string_equal(say(spy, RESET), "ok\r\n" GREETING LOCKED);
    assert_is_at(spy, 0, 0, 3);
    spy_free(spy);
    spy = START(HOMING, "grblhal", "$20=1", NULL);
    (void)home(spy);
    assert_string_equal(say(spy, "G0 Z9\n"), "ALARM:2\r\n[MSG:Reset to continue]\r\n");
    assert_contains(say(spy, "?"), "<Alarm|");
    assert_string_equal(say(spy, "$X\n$H\nG0 X1\n"), "error:79\r\nerror:79\r\nerror:9\r\n");
    assert_contains(say(spy, RESET "$X\n"), LOCKED "[MSG:Caution: Unlocked]\r\nok\r\n");
    spy_free(spy);
}

TEST(fluidnc_says_ok_to_moves_that_a_limit_stops)
{
    struct spy *spy = START(HOMING, "fluidnc", "$20=1", NULL);
    (void)home(spy);
    assert_string_equal(
        say(spy, "G1 X5 F600\nX-10\n"),
        "ok\r\n[MSG:INFO: Soft limit on X target:-10.000]\r\nok\r\n"
        "[MSG:INFO: ALARM: Soft Limit]\r\nALARM:2\r\n[MSG:ERR: Reset to continue]\r\n");
    assert_string_equal(say(spy, "$X\nG0 X9\n"), "ok\r\nok\r\n");
    assert_contains(say(spy, RESET "?"), "<Idle|MPos:5.000,");
    assert_is_at(spy, 5, 0, 3);
    spy_free(spy);
}

TEST(a_hard_limit_stops_the_carriage_on_the_switch)
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct spy *spy = START(HOMING, firmwares[index], "$21=1", "$22=0", NULL);
        assert_contains(say(spy, "G91 G0 X-50\n"), "Reset to continue");
        assert_is_at(spy, -1, 0, 0);
        spy_free(spy);
    }
}

TEST(grbl_drops_an_early_reset_and_trips_again_on_leaving_the_switch)
{
    struct spy *spy = START(HOMING, "grbl", "$21=1", "$1=255", NULL);
    assert_contains(spy_converse(spy, "$X\nG91 G0 X-5\n", 0.2), "ALARM:1\r\n");
    assert_false(spy->device->holds_motors);
    assert_string_equal(say(spy, RESET), "[MSG:Reset to continue]\r\n");
    assert_string_equal(say(spy, RESET), GREETING "[MSG:Check Limits]\r\n" LOCKED);
    assert_contains(say(spy, "?"), "|Pn:X|");
    assert_contains(say(spy, "$X\nG91 G0 X5\n"), "ALARM:1\r\n");
    spy_free(spy);
}

TEST(fluidnc_hangs_after_a_hard_limit_in_motion)
{
    struct spy *spy = START(HOMING, "fluidnc", "$21=1", NULL);
    (void)home(spy);
    assert_contains(say(spy, "M3 S500\nG0 X-5\n"), "ALARM:1\r\n");
    assert_near(spy->device->spindle_level, 500, 0);
    assert_string_equal(say(spy, "$I\n"), "");
    assert_contains(say(spy, RESET), "ALARM:14\r\n");
    assert_contains(say(spy, "$X\nG0 X5\n"), "Unlocked");
    assert_contains(say(spy, "G0 X-5\n"), "ALARM:1\r\n");
    assert_contains(say(spy, "!~?"), "<Hold:1|");
    assert_contains(say(spy, RESET "?"), "<Idle|");
    spy_free(spy);
}

TEST(fluidnc_runs_one_line_from_before_a_reset_in_a_hold)
{
    struct spy *spy = START(PLAIN, "fluidnc", NULL);
    (void)say(spy, "!G0 X7\nG0 Y8\n" RESET);
    assert_is_at(spy, 7, 0, 0);
    spy_free(spy);
}

TEST(each_firmware_releases_its_motors_in_its_own_way)
{
    static const struct {
        const char *firmware;
        const char *setting;
        const char *line;
        bool holds_motors;
    } cases[] = {
        {"grbl", "$1=25", "\n", false},         {"grbl", "$1=255", "$SLP\n", false},
        {"grbl-0.9", "$1=255", "$SLP\n", true}, {"grblhal", "$62=0", "$SLP\n", true},
        {"grblhal", "$62=1", "$SLP\n", false},  {"grblhal", "$62=1", "$MD\n", true},
        {"fluidnc", "$10=1", "$MD\n", false},   {"fluidnc", "$10=1", "$MD\n" RESET, true},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct spy *spy = START(PLAIN, cases[index].firmware, "$1=255", cases[index].setting, NULL);
        (void)spy_converse(spy, "G1 X5 F300\n", 0.5);
        assert_true(spy->device->holds_motors);
        (void)say(spy, "");
        (void)say(spy, cases[index].line);
        assert_int_equal(spy->device->holds_motors, cases[index].holds_motors);
        spy_free(spy);
    }
}

TEST(grblhal_holds_a_refused_command_against_the_lines_after_it)
{
    struct spy *spy = START(PLAIN, "grblhal", NULL);
    assert_string_equal(say(spy, "$MD\nG0 X1\n\nG0 X1\n"), "error:3\r\nerror:3\r\nok\r\nok\r\n");
    spy_free(spy);
}

TEST(the_servo_fork_needs_a_range_that_suits_the_pen)
{
    struct spy *spy = START(SERVO, "grbl-servo", NULL);
    (void)say(spy, "M3 S60\n" RESET);
    assert_true(spy->device->pen_is_down);
    (void)say(spy, "M3 S20\n");
    assert_false(spy->device->pen_is_down);
    (void)say(spy, "$30=1000\nM3 S60\n");
    assert_false(spy->device->pen_is_down);
    spy_free(spy);
}

TEST(in_laser_mode_the_beam_is_on_only_in_cuts)
{
    struct spy *spy = START("extends: grbl-laser", "grbl", NULL);
    (void)say(spy, "M4 S100\n");
    assert_false(spy->device->pen_is_down);
    (void)say(spy, "G0 X5\nG1 X8 F1200\nG0 X20\nG1 X22\n");
    assert_near(spy->device->ink_mm, 5, EXACT_MM);
    assert_false(spy->device->pen_is_down);
    (void)say(spy, "M3\n");
    assert_true(spy->device->pen_is_down);
    spy_free(spy);
}

TEST(a_jog_locks_out_gcode_and_can_be_cancelled)
{
    struct spy *spy = START(PLAIN, "grbl", NULL);
    assert_contains(say(spy, "$J=G91 X90 F300\nG0 X0\n?"), "ok\r\nerror:9\r\n<Jog|");
    (void)say(spy, "\x85");
    assert_contains(say(spy, "?"), "<Idle|");
    assert_near(spy->device->position_mm.xy.x, 10, 0.1);
    spy_free(spy);
}

TEST(startup_lines_run_after_every_reset)
{
    struct spy *spy = START(PLAIN, "grbl", "$N0=G20", NULL);
    assert_string_equal(say(spy, RESET), GREETING ">G20:ok\r\n");
    assert_contains(say(spy, "$G\n"), " G20 ");
    spy_free(spy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_are_checked_listed_and_kept),
        cmocka_unit_test(the_lasting_memory_carries_settings_and_offsets_to_another_device),
        cmocka_unit_test(fluidnc_lists_few_settings_and_explains_its_refusals),
        cmocka_unit_test(reports_follow_their_settings),
        cmocka_unit_test(fluidnc_does_not_hurry_to_report_a_new_offset),
        cmocka_unit_test(modes_are_shown_and_a_reset_clears_them),
        cmocka_unit_test(only_grblhal_keeps_g92_over_a_reset_and_without_power),
        cmocka_unit_test(homing_leaves_each_firmware_its_own_machine_space),
        cmocka_unit_test(a_machine_that_homes_has_been_set_up_so_that_work_coordinates_are_true),
        cmocka_unit_test(homing_fails_without_a_switch_or_when_it_is_reset),
        cmocka_unit_test(grblhal_homes_and_locks_as_its_bits_say),
        cmocka_unit_test(grbl_is_deaf_after_a_soft_limit_and_grblhal_answers_questions),
        cmocka_unit_test(fluidnc_says_ok_to_moves_that_a_limit_stops),
        cmocka_unit_test(a_hard_limit_stops_the_carriage_on_the_switch),
        cmocka_unit_test(grbl_drops_an_early_reset_and_trips_again_on_leaving_the_switch),
        cmocka_unit_test(fluidnc_hangs_after_a_hard_limit_in_motion),
        cmocka_unit_test(fluidnc_runs_one_line_from_before_a_reset_in_a_hold),
        cmocka_unit_test(each_firmware_releases_its_motors_in_its_own_way),
        cmocka_unit_test(grblhal_holds_a_refused_command_against_the_lines_after_it),
        cmocka_unit_test(the_servo_fork_needs_a_range_that_suits_the_pen),
        cmocka_unit_test(in_laser_mode_the_beam_is_on_only_in_cuts),
        cmocka_unit_test(a_jog_locks_out_gcode_and_can_be_cancelled),
        cmocka_unit_test(startup_lines_run_after_every_reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
