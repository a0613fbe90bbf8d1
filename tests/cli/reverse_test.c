/* Machines whose controller counts downward from the origin. */
#include "base/array.h"
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

/* No mirror image of it is itself, and its arcs turn both ways. */
#define HOOK                                                                                       \
    "page: [100, 80]\noptimize: none\n"                                                            \
    "shapes: [{path: 'M10 10 H40 A15 15 0 0 1 55 25 A10 10 0 0 0 65 35 V70'}]\n"

/* Each is a machine on which X rises to the right and Y up the page. `shift` is where the page's
 * bottom left corner lies in the controller's numbers. */
static const struct {
    const char *keys;
    const char *shift;
} machines[] = {
    {"origin: top-left, reverse: y", "X0 Y-80"},
    {"origin: bottom-right, reverse: x", "X-100 Y0"},
    {"origin: top-right, reverse: xy", "X-100 Y-80"},
};

static void write_machine(const char *base, size_t index)
{
    scratch_write("m.yaml", scratch_format("{extends: %s, %s}", base, machines[index].keys));
}

/* The vendor's software draws a page with its long side across, from its top left corner, and
 * sends X = -y and Y = -x. That corner is 297 mm along X from home. */
TEST(an_idraw_is_sent_the_vendors_numbers)
{
    scratch_write("job.yaml", "page: [297, 430]\noptimize: none\n"
                              "shapes: [{line: [[277, 400], [277, 330], [247, 330]]}]");
    const char *gcode = run_ok("inkstep gcode job.yaml -m idraw-2");
    assert_contains(gcode, "G0 X277 Y-30\n");
    assert_contains(gcode, "G1 X277 Y-100 F");
    assert_contains(gcode, "G1 X247 Y-100\n");
    assert_contains(gcode, "G0 X0 Y0\n");
}

static const char *feeds_by_rs274(const char *before, const char *program)
{
    scratch_write("program.ngc", scratch_format("%s\n%s", before, program));
    return run_ok("rs274 -g program.ngc | awk -F '[(,)]' '"
                  "/SET_G92_OFFSET/ { x = $2; y = $3 }"
                  "/STRAIGHT_FEED/ { printf \"line %%.2f %%.2f\\n\", $2 + x, $3 + y }"
                  "/ARC_FEED/ { printf \"arc %%.2f %%.2f %%.2f %%.2f %%d\\n\","
                  "             $2 + x, $3 + y, $4 + x, $5 + y, $6 }'");
}

TEST(rs274_sees_the_same_picture_as_from_the_bottom_left)
{
    require_program("rs274");
    scratch_write("job.yaml", HOOK);
    const char *plain = feeds_by_rs274("G21", run_ok("inkstep gcode job.yaml -m grbl"));
    assert_contains(plain, "arc 55.00 25.00 40.00 25.00 1\narc 65.00 35.00 65.00 25.00 -1\n");
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        write_machine("grbl", index);
        assert_string_equal(feeds_by_rs274(scratch_format("G21 G92 %s", machines[index].shift),
                                           run_ok("inkstep gcode job.yaml -m m.yaml")),
                            plain);
    }
}

static const char *checksum_of(const char *json)
{
    assert_contains(json, "\"checksum\"");
    const char *start = strstr(json, "\"checksum\"");
    return scratch_format("%.*s", (int)strcspn(start, ",}"), start);
}

TEST(other_programs_files_are_read_in_the_controllers_numbers)
{
    /* The same moves, with offsets, arcs in every plane and a spline. */
    static const char *const programs[] = {
        "G0 X10 Y20\nG1 Z-1 F600\nG3 X20 Y30 I0 J10\nG2 X30 Y40 R10\nG92 X5 Y6\nG91 G1 X3 "
        "Y-2\nG90\n"
        "G5 X30 Y20 I5 J1 P-2 Q-4\nG18 G2 X34 I2 K0\nG19 G3 Y24 J2 K0\n",
        "G0 X10 Y-20\nG1 Z-1 F600\nG2 X20 Y-30 I0 J-10\nG3 X30 Y-40 R10\nG92 X5 Y-6\nG91 G1 X3 "
        "Y2\nG90\n"
        "G5 X30 Y-20 I5 J-1 P-2 Q4\nG18 G2 X34 I2 K0\nG19 G2 Y-24 J-2 K0\n",
        "G0 X-10 Y20\nG1 Z-1 F600\nG2 X-20 Y30 I0 J10\nG3 X-30 Y40 R10\nG92 X-5 Y6\nG91 G1 X-3 "
        "Y-2\nG90\n"
        "G5 X-30 Y20 I-5 J1 P2 Q-4\nG18 G3 X-34 I-2 K0\nG19 G3 Y24 J2 K0\n",
        "G0 X-10 Y-20\nG1 Z-1 F600\nG3 X-20 Y-30 I0 J-10\nG2 X-30 Y-40 R10\nG92 X-5 Y-6\nG91 G1 "
        "X-3 Y2\nG90\n"
        "G5 X-30 Y-20 I-5 J-1 P2 Q4\nG18 G3 X-34 I-2 K0\nG19 G2 Y-24 J-2 K0\n",
    };
    scratch_write("a.ngc", scratch_format("G21 G0 Z5\n%sM2\n", programs[0]));
    const char *plain = checksum_of(run_ok("inkstep sim --json a.ngc -m linuxcnc"));
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        write_machine("linuxcnc", index);
        scratch_write("a.ngc", scratch_format("G21 G0 Z5\n%sM2\n", programs[index + 1]));
        assert_string_equal(checksum_of(run_ok("inkstep sim --json a.ngc -m m.yaml")), plain);
    }
}

TEST(a_file_that_counts_the_wrong_way_is_refused_in_its_own_numbers)
{
    scratch_write("a.gcode", "G21\nG1 X10 Y20 F600\n");
    const struct outcome outcome = run("inkstep plot a.gcode -m idraw-2 --port virtual --yes");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors,
                    "Y reaches 20.00 mm, which is 20.00 mm beyond the range of 0 to -430");
}

TEST(steps_that_count_from_the_bottom_left_still_suit_an_idraw)
{
    scratch_write("job.yaml", HOOK);
    scratch_write("m.yaml", "{extends: idraw-2, origin: bottom-left}");
    run_ok("inkstep steps job.yaml -m m.yaml -o a.steps");
    assert_string_equal(checksum_of(run_ok("inkstep sim --json a.steps -m idraw-2")),
                        checksum_of(run_ok("inkstep sim --json job.yaml -m m.yaml")));
}

/* The paper and the carriage are in machine coordinates, so they show a sign that is lost. */
TEST(plots_and_resumes_leave_the_ink_where_it_belongs)
{
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        const char *profile = scratch_format("{extends: grbl, %s}", machines[index].keys);
        struct spy *spy = spy_on_job(profile, NULL, HOOK);
        struct paper paper = paper_for(&spy->plan.drawing);
        paper_load(&paper, spy->device);
        spy->bench.deed = DEED_CTRL_C;
        spy->bench.after_s = 2;
        assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
        assert_true(spy->device->position_mm.xy.x > 1 && spy->device->position_mm.xy.y > 1);
        bench_run_ok(&spy->bench, true);
        assert_paper_is_right(&paper);
        paper_free(&paper);
        spy_free(spy);
    }
}

TEST(another_programs_file_is_sent_and_resumed_with_its_own_signs)
{
    struct spy *spy = spy_on_file("extends: idraw-2", "a.nc",
                                  "G0 Z0.5\nX20 Y-30\nG1 Z5 F3000\nX60 F600\nY-50\nG0 Z0.5\n");
    spy->bench.deed = DEED_CTRL_C;
    spy->bench.after_s = 3;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
    assert_contains(spy_take_sent(spy), "\nX20 Y-30\n");
    bench_run_ok(&spy->bench, true);
    assert_contains(spy_take_sent(spy), "G0 X20 Y-30\n");
    assert_near(point_distance(spy->device->position_mm.xy, (struct point){60, 50}), 0, 0.01);
    spy_free(spy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_idraw_is_sent_the_vendors_numbers),
        cmocka_unit_test(rs274_sees_the_same_picture_as_from_the_bottom_left),
        cmocka_unit_test(other_programs_files_are_read_in_the_controllers_numbers),
        cmocka_unit_test(a_file_that_counts_the_wrong_way_is_refused_in_its_own_numbers),
        cmocka_unit_test(steps_that_count_from_the_bottom_left_still_suit_an_idraw),
        cmocka_unit_test(plots_and_resumes_leave_the_ink_where_it_belongs),
        cmocka_unit_test(another_programs_file_is_sent_and_resumed_with_its_own_signs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
