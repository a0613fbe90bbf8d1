#include "program/gcode/interpreter.h"
#include "support/test.h"

struct session {
    struct gcode_state state;
    struct gcode_outcome outcome; /* of the last line */
};

/* All lines but the last must be accepted. */
static struct session interpret(enum controller controller, const char *lines)
{
    struct session session = {.state = gcode_state_start(gcode_dialect_of(controller))};
    for (;;) {
        const size_t length = strcspn(lines, "\n");
        gcode_interpret(&session.state, lines, length, &session.outcome);
        if (lines[length] == '\0') {
            return session;
        }
        assert_int_equal(session.outcome.error, GCODE_OK);
        lines += length + 1;
    }
}

static void assert_position(struct position position, double x, double y, double z)
{
    assert_near(position.xy.x, x, 1e-9);
    assert_near(position.xy.y, y, 1e-9);
    assert_near(position.z, z, 1e-9);
}

TEST(each_controller_rejects_by_its_own_rules)
{
    static const struct {
        const char *lines;
        int grbl, marlin, linuxcnc;
    } cases[] = {
        {"G0 X1 Y2", 0, 0, 0},
        {"%", 1, 20, 0},
        {"G0 X", 2, 0, 2},
        {"G0 X1E3", 20, 0, 36},
        {"G1 X1 F-5", 4, 0, 4},
        {"G64 P0.1", 20, 20, 0},
        {"M6", 20, 20, 0},
        {"M280 P0 S90", 20, 0, 20},
        {"G90 G91", 21, 0, 21},
        {"G1 X1", 22, 0, 22},
        {"G1.5 X1", 23, 20, 23},
        {"G0 G1 X1", 24, 0, 24},
        {"G0 G80", 21, 0, 0},
        {"G0 X1 X2", 25, 0, 25},
        {"G92", 26, 0, 26},
        {"G2 I5 F60", 26, 0, 0},
        {"N10000001 G0 X1", 27, 0, 0},
        {"G4", 28, 0, 28},
        {"G10 L2 P7 X0", 29, 0, 0},
        {"X1", 0, 20, 31},
        {"g0 x1", 0, 20, 0},
        {"G2 Z1 I5 F60", 32, 0, 0},
        {"G2 X2.004 I1 F60", 0, 0, 0},
        {"G2 X2.006 I1 F60", 33, 0, 0},
        {"G2 X2.03 I1 F60", 33, 0, 33},
        {"G2 X200.09 I100 F60", 0, 0, 0},
        {"G2 X2000.6 I1000 F60", 33, 0, 0},
        {"G2 X0 R5 F60", 33, 33, 33},
        {"G2 X10.001 R5 F60", 34, 0, 0},
        {"G2 X10 F60", 35, 35, 35},
        {"G0 X1 R2", 36, 0, 36},
        {"T256", 38, 0, 0},
        {"G0 X1 (a (b) c)", 2, 0, 1},
        {"G0 X1 (open", 0, 0, 1},
        {"G5 X1 Y1 I1 P1 Q1 F60", 20, 0, 28},
        {"$J=G1 X1 F60", 16, 20, 1},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *lines = cases[index].lines;
        const int grbl = (int)interpret(CONTROLLER_GRBL, lines).outcome.error;
        const int marlin = (int)interpret(CONTROLLER_MARLIN, lines).outcome.error;
        const int linuxcnc = (int)interpret(CONTROLLER_LINUXCNC, lines).outcome.error;
        if (grbl != cases[index].grbl || marlin != cases[index].marlin ||
            linuxcnc != cases[index].linuxcnc) {
            fail_msg("%s gives %d, %d, %d", lines, grbl, marlin, linuxcnc);
        }
    }
}

TEST(a_rejected_line_changes_nothing)
{
    const struct session session = interpret(CONTROLLER_GRBL, "G0 X1\nG20 G91 M3 S9 G0 X5 R1");
    assert_int_equal(session.outcome.effect_count, 0);
    assert_false(session.state.inches || session.state.relative || session.state.spindle_on);
    assert_position(session.state.position_mm, 1, 0, 0);
}

TEST(grbl_keeps_79_characters_and_8_digits)
{
    char line[200];
    (void)snprintf(line, sizeof line, "G0 X1.%074d (comments do not count)", 0);
    assert_int_equal(interpret(CONTROLLER_GRBL, line).outcome.error, GCODE_OK);
    (void)snprintf(line, sizeof line, "G0 X1.%075d", 0);
    assert_int_equal(interpret(CONTROLLER_GRBL, line).outcome.error, GCODE_ERROR_LINE_TOO_LONG);
    assert_position(interpret(CONTROLLER_GRBL, "G0 X00000012.5 Y-.5 Z3.").state.position_mm, 12,
                    -0.5, 3);
}

TEST(arcs_turn_the_way_they_are_told)
{
    struct session session = interpret(CONTROLLER_GRBL, "G2 X10 Y0 Z4 I5 F600");
    assert_position(gcode_effect_point(session.outcome.effects, 0.5), 5, 5, 2);
    assert_near(session.outcome.effects[0].move.feed_mm_s, 10, 0);
    session = interpret(CONTROLLER_GRBL, "G3 X5 Y5 R-5 F600");
    assert_near(session.outcome.effects[0].sweep_radians, 1.5 * M_PI, 1e-9);
    session = interpret(CONTROLLER_GRBL, "G2 X0 I0.001 F600");
    assert_near(session.outcome.effects[0].sweep_radians, -2 * M_PI, 1e-9);
    session = interpret(CONTROLLER_GRBL, "G18 G2 X10 I5 F600");
    assert_position(gcode_effect_point(session.outcome.effects, 0.5), 5, 0, -5);
}

TEST(dwells_are_in_the_controllers_unit)
{
    assert_near(interpret(CONTROLLER_GRBL, "G4 P150").outcome.effects[0].value, 150, 0);
    assert_near(interpret(CONTROLLER_MARLIN, "G4 P150").outcome.effects[0].value, 0.15, 1e-12);
    assert_near(interpret(CONTROLLER_MARLIN, "G4 P150 S2").outcome.effects[0].value, 2, 0);
}

TEST(offsets_outlast_a_reset_only_if_stored)
{
    struct session session = interpret(CONTROLLER_GRBL, "G0 X5\nG10 L20 P1 X1\nG92 Y-2\nG0 X0 Y0");
    assert_position(session.state.position_mm, 4, 2, 0);
    gcode_state_reset(&session.state);
    assert_position(gcode_work_offset(&session.state), 4, 0, 0);
}

TEST(a_jog_leaves_the_modes_alone)
{
    const struct session session = interpret(CONTROLLER_GRBL, "G0 X1\n$J=G91 X2 F60");
    assert_position(session.state.position_mm, 3, 0, 0);
    assert_false(session.state.relative);
    assert_near(session.state.feed_mm_s, 0, 0);
}

TEST(what_is_accepted_but_not_done_is_named)
{
    assert_contains(interpret(CONTROLLER_LINUXCNC, "G88 X1 Z-1 R1 F9\nX2").outcome.message, "G88");
    assert_contains(interpret(CONTROLLER_MARLIN, "M117 G1 X5").outcome.message, "M117");
    assert_int_equal(interpret(CONTROLLER_GRBL, "(Done!)").outcome.remark, GCODE_MISREAD);
    assert_int_equal(interpret(CONTROLLER_MARLIN, "G1 x5 Y5").outcome.remark, GCODE_MISREAD);
    const struct session session = interpret(CONTROLLER_MARLIN, "N1 G21 G91*7");
    assert_contains(session.outcome.message, "only the first command");
    assert_false(session.state.relative);
}

TEST(the_fullest_line_fits_its_outcome)
{
    const struct session session = interpret(CONTROLLER_LINUXCNC, "T1 M6 S5 M3 G55 G28 X1 M2");
    assert_int_equal(session.outcome.effect_count, 7);
    assert_int_equal(session.outcome.effects[6].kind, GCODE_END);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_controller_rejects_by_its_own_rules),
        cmocka_unit_test(a_rejected_line_changes_nothing),
        cmocka_unit_test(grbl_keeps_79_characters_and_8_digits),
        cmocka_unit_test(arcs_turn_the_way_they_are_told),
        cmocka_unit_test(dwells_are_in_the_controllers_unit),
        cmocka_unit_test(offsets_outlast_a_reset_only_if_stored),
        cmocka_unit_test(a_jog_leaves_the_modes_alone),
        cmocka_unit_test(what_is_accepted_but_not_done_is_named),
        cmocka_unit_test(the_fullest_line_fits_its_outcome),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
