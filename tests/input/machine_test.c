#include "input/machine/machine_file.h"
#include "input/machine/machine_keys.h"
#include "input/machine/profiles.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/test.h"

static struct machine load(const char *reference)
{
    scratch_enter();
    struct diagnostics diagnostics = {0};
    struct machine machine;
    const bool is_loaded = machine_load(reference, &machine, &diagnostics);
    assert_string_equal(diagnostics.message, "");
    assert_true(is_loaded);
    return machine;
}

static struct machine load_text(const char *text)
{
    scratch_write("m.yaml", text);
    return load("m.yaml");
}

static void assert_refused(const char *reference, const char *message)
{
    struct diagnostics diagnostics = {0};
    struct machine machine;
    assert_false(machine_load(reference, &machine, &diagnostics));
    assert_contains(diagnostics.message, message);
}

static const char *written(struct machine machine)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    machine_write(&machine, writer);
    const char *text = scratch_format("%s", writer_contents(writer, NULL));
    writer_discard(writer);
    machine_free(&machine);
    return text;
}

TEST(default_profile_has_the_documented_values)
{
    struct machine machine = load(DEFAULT_MACHINE);
    assert_string_equal(machine.name, "grbl");
    assert_true(machine.controller == CONTROLLER_GRBL && machine.origin == CORNER_BOTTOM_LEFT);
    assert_true(machine.travel_mm.x == 420 && machine.travel_mm.y == 297);
    assert_true(machine.steps_per_mm[1] == 80 && machine.steps_per_mm[2] == 400);
    assert_true(machine.draw.speed_mm_s == 50 && machine.move.acceleration_mm_s2 == 1100);
    assert_true(machine.junction_deviation_mm == 0.05 && machine.tolerance_mm == 0.04);
    assert_true(machine.pen.lift == LIFT_Z && machine.pen.up == 3 && machine.pen.down == 0);
    assert_int_equal(machine.serial.baud, 115200);
    machine_free(&machine);
}

TEST(built_in_profiles_read_back_as_they_are_written)
{
    for (const struct built_in_profile *row = built_in_profiles; row->name != NULL; row++) {
        const char *text = written(load(row->name));
        assert_string_equal(written(load_text(text)), text);
    }
}

TEST(every_key_reaches_its_field)
{
    struct machine machine = load_text(
        "name: n\ndescription: \"d\\e\"\ncontroller: Marlin\nkinematics: corexy\n"
        "travel: [10in, 20cm]\norigin: top-right\nsteps_per_mm: [1, 2, 3]\nmax_step_rate: 4000\n"
        "draw: {speed: 600mm/min, acceleration: 5}\nmove: {speed: 6, acceleration: 1m/s2}\n"
        "junction_deviation: 0.7\ntolerance: 80um\narcs: no\nhoming: yes\npark: [9, 10]\n"
        "pen: {lift: gcode, up: [M5, G4 P1], down_gcode: M3, up_delay: 110ms, down_delay: 1.2,\n"
        "      z: {speed: 13, acceleration: 14}, servo: 15, carousel: 16}\nqueue: 17\n"
        "serial: {baud: 9600, flow: xon-xoff}\nstart_gcode: |\n  G28\n  G54\nend_gcode: M18\n");
    assert_string_equal(machine.name, "n");
    assert_true(machine.controller == CONTROLLER_MARLIN && machine.origin == CORNER_TOP_RIGHT);
    assert_true(machine.kinematics == KINEMATICS_COREXY && machine.max_step_rate_hz == 4000);
    assert_true(machine.travel_mm.x == 254 && machine.travel_mm.y == 200);
    assert_true(machine.steps_per_mm[0] == 1 && machine.steps_per_mm[2] == 3);
    assert_true(machine.draw.speed_mm_s == 10 && machine.draw.acceleration_mm_s2 == 5);
    assert_true(machine.move.speed_mm_s == 6 && machine.move.acceleration_mm_s2 == 1000);
    assert_true(machine.junction_deviation_mm == 0.7 && machine.tolerance_mm == 0.08);
    assert_true(!machine.arcs && machine.homing && machine.park_mm.y == 10);
    assert_true(machine.pen.up_delay_s == 0.11 && machine.pen.down_delay_s == 1.2);
    assert_true(machine.pen.z.speed_mm_s == 13 && machine.pen.servo == 15);
    assert_true(machine.pen.carousel == 16 && machine.queue == 17);
    assert_true(machine.serial.baud == 9600 && machine.serial.flow == FLOW_XON_XOFF);
    assert_string_equal(machine.pen.up_gcode, "M5\nG4 P1");
    assert_string_equal(machine.pen.down_gcode, "M3");
    assert_string_equal(machine.start_gcode, "G28\nG54");
    assert_string_equal(machine.end_gcode, "M18");
    const char *text = written(machine);
    assert_contains(text, "description: \"d\\x1B\"\n");
    assert_string_equal(written(load_text(text)), text);
}

TEST(extends_keeps_what_is_not_given)
{
    run_ok("mkdir -p 'my shop'");
    scratch_write("my shop/base.YML", "extends: grbl-servo\nsteps_per_mm: 100\nend_gcode: M18\n");
    scratch_write("my shop/top.yaml", "extends: base.YML\npen: {up: 70}\nend_gcode:\n");
    struct machine machine = load("my shop/top.yaml");
    assert_string_equal(machine.name, "top");
    assert_true(machine.pen.lift == LIFT_SERVO && machine.pen.up == 70 && machine.pen.down == 60);
    assert_true(machine.steps_per_mm[1] == 100 && machine.steps_per_mm[2] == 400);
    assert_null(machine.end_gcode);
    machine_free(&machine);
}

TEST(the_first_release_knew_no_reversal_and_no_sheet)
{
    static const char *const cases[][2] = {
        {"idraw-2", "travel: [297, 430]\norigin: bottom-left\nsteps_per_mm: "},
        {"hp7550a-a3", "travel: [399.25, 271.75]\norigin: bottom-left\nsteps_per_mm: "},
        {"axidraw-v3", "travel: [300, 218]\norigin: top-left\nsteps_per_mm: "},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct machine machine = load(cases[index][0]);
        machine_as_version_1(&machine);
        assert_contains(written(machine), cases[index][1]);
    }
}

TEST(a_reversal_or_a_sheet_is_inherited_only_where_it_is_still_true)
{
    static const char *const cases[][2] = {
        {"extends: idraw-2\ntravel: [432, 594]", "origin: top-left\nreverse: y\n"},
        {"extends: idraw-2\norigin: top-left", "origin: top-left\nsteps_per_mm"},
        {"extends: idraw-2\norigin: top-right\nreverse: xy", "origin: top-right\nreverse: xy\n"},
        {"extends: idraw-2\ncontroller: marlin", "origin: bottom-left\nsteps_per_mm"},
        {"extends: hp7475a\ndraw: {speed: 100}", "  size: [297, 210]\n  offset: [-10, -4]\n"},
        {"extends: hp7475a\nsheet: {offset: [-9, -5]}", "  size: [297, 210]\n  offset: [-9, -5]\n"},
        {"extends: hp7475a\ntravel: [297, 210]", "origin: bottom-left\nsteps_per_mm"},
        {"extends: hp7475a\nhpgl: {zero: [10, 4]}", "origin: bottom-left\nsteps_per_mm"},
        {"extends: roland-dxy", "origin: bottom-left\nsteps_per_mm"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_contains(written(load_text(cases[index][0])), cases[index][1]);
    }
}

TEST(users_profiles_come_first_and_leave_the_built_in_ones_alone)
{
    scratch_enter();
    const char *folder = scratch_format("%s/inkstep/machines", getenv("XDG_CONFIG_HOME"));
    run_ok("mkdir -p '%s'", folder);
    scratch_write(scratch_format("%s/grbl.yaml", folder), "extends: grbl\ntravel: [100, 50]\n");
    scratch_write(scratch_format("%s/Studio.YAML", folder), "extends: grbl\n");
    assert_contains(written(load("grbl")), "travel: [100, 50]");
    assert_contains(written(load("studio")), "travel: [100, 50]");
    assert_contains(written(load("grbl-servo")), "travel: [420, 297]");
    assert_refused("stuido", "unknown machine \"stuido\"; did you mean \"Studio\"?");
    scratch_write(scratch_format("%s/studio.yml", folder), "extends: grbl\n");
    assert_refused("studio", "two profiles named \"studio\"");
    run_ok("rm -r '%s'", folder);
}

TEST(bad_profiles_are_refused_with_their_place)
{
    static const struct bad_input cases[] = {
        {"", "m.yaml:1:1: this is not a machine profile"},
        {"version: 2\nlasers: 3", "m.yaml:1:10: version 2 needs a newer inkstep"},
        {"travel: [1, 1]\nsteps_per_mm: 3", "needs \"controller\", or \"extends: grbl\""},
        {"extends: grlb", "m.yaml:1:10: unknown machine \"grlb\"; did you mean \"grbl\"?"},
        {"extends: gone.yaml", "m.yaml:1:10: cannot read gone.yaml"},
        {"extends: m.yaml", "in a cycle"},
        {"extends: grbl\ntravle: [1, 1]", "m.yaml:2:1: unknown key \"travle\"; did you mean"},
        {"extends: grbl\nbaud: 9600", "it belongs under \"serial\""},
        {"extends: grbl\ntravel: [0, 10]", "m.yaml:2:10: \"travel\" must be at least 1 mm, not 0"},
        {"extends: grbl\ntravel: [300m, 10]", "over the limit of 16777216"},
        {"extends: grbl\nsteps_per_mm: [80,5, 80]", "\"80,5\" looks like a decimal comma"},
        {"extends: grbl\nsteps_per_mm: [1, 2, 3, 4]", "needs two or three numbers"},
        {"extends: grbl\npark: [500, 0]", "m.yaml:2:7: \"park\" is outside the travel"},
        {"extends: grbl\npen: {up_delay: 150}", "must be at most 10 s, not 150"},
        {"extends: grbl\npen: {up: 0}", "would not lift"},
        {"extends: grbl\npen: {lift: servo}", "needs its own \"up\" and \"down\""},
        {"extends: grbl-servo\npen: {up: -1}", "cannot be negative"},
        {"extends: grbl\npen: {lift: gcode, up: M5}", "needs \"up_gcode\" and \"down_gcode\""},
        {"extends: grbl\npen: {up_gcode: M5}", "only used with \"lift: gcode\""},
        {"extends: grbl\nstart_gcode: G28 (\xC3\x84)", "must be plain ASCII"},
        {"extends: grbl\ncontroller: marlyn", "did you mean \"marlin\"?"},
        {"extends: marlin\nreverse: y",
         "m.yaml:2:10: \"reverse\" is only for the controllers grbl"},
        {"extends: axidraw-v3\nreverse: x", "linuxcnc, not ebb"},
        {"extends: hp7475a\nreverse: xy", "linuxcnc, not hpgl"},
        {"extends: grbl\nsheet: {offset: [-1, -1]}", "\"sheet\" needs a \"size\""},
        {"extends: grbl\nserial: {baud: 9600.5}", "needs a whole number"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("m.yaml", cases[index].text);
        assert_refused("m.yaml", cases[index].message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(default_profile_has_the_documented_values),
        cmocka_unit_test(built_in_profiles_read_back_as_they_are_written),
        cmocka_unit_test(every_key_reaches_its_field),
        cmocka_unit_test(extends_keeps_what_is_not_given),
        cmocka_unit_test(the_first_release_knew_no_reversal_and_no_sheet),
        cmocka_unit_test(a_reversal_or_a_sheet_is_inherited_only_where_it_is_still_true),
        cmocka_unit_test(users_profiles_come_first_and_leave_the_built_in_ones_alone),
        cmocka_unit_test(bad_profiles_are_refused_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
