#include "input/machine/machine_file.h"
#include "sim/report/report.h"
#include "sim/simulate.h"
#include "support/test.h"

struct reading {
    double draw_mm;
    uint64_t strokes;
    size_t layers;
    struct box bounds_mm;
    double duration_s;
    bool passes;
    char findings[2048];
};

static struct reading read_on(const struct machine *machine, const char *text)
{
    struct diagnostics diagnostics = {0};
    struct program_file file = {.machine = machine};
    struct dry_run run = {.name = "f"};
    struct writer *writer = writer_open_memory(&diagnostics);
    assert_true(source_copy(&file.text, "f", text, strlen(text), &diagnostics));
    file.kind = file_kind_of(&file.text);
    assert_int_not_equal(file.kind, FILE_JOB);
    assert_true(program_file_prepare(&file, &diagnostics));
    assert_true(simulate_file(&run, &file, NULL, &diagnostics));
    struct reading reading = {run.figures.draw_mm,
                              run.figures.strokes,
                              run.figures.layers.count,
                              run.figures.bounds_mm,
                              run.figures.duration_s,
                              dry_run_passes(&run),
                              ""};
    report_write_findings(&run, writer);
    (void)snprintf(reading.findings, sizeof reading.findings, "%s", writer_contents(writer, NULL));
    writer_discard(writer);
    dry_run_free(&run);
    program_file_free(&file);
    return reading;
}

static struct reading read_file(const char *machine_name, const char *text)
{
    struct diagnostics diagnostics = {0};
    struct machine machine = {0};
    assert_true(machine_load(machine_name, &machine, &diagnostics));
    const struct reading reading = read_on(&machine, text);
    machine_free(&machine);
    return reading;
}

/* Draws 10 mm, travels 5, and draws 20. */
#define TWO_LINES(up, down, travel)                                                                \
    "G21\n" up "\n" travel " X5 Y5 F600\n" down "\nG1 X15\n" up "\n" travel " Y10\n" down          \
    "\nG1 X35\n" up "\n" travel " X0 Y0\n"

TEST(the_pen_is_found_however_a_file_moves_it)
{
    static const char *const cases[][2] = {
        {"grbl", TWO_LINES("G0 Z3", "G1 Z0", "G0")},
        {"grbl", TWO_LINES("G0 Z1", "G1 Z0", "G1")},
        {"grbl", TWO_LINES("G0 Z0", "G1 Z-1", "G0")},
        {"grbl", TWO_LINES("G0 Z9", "G1 Z5", "G1") "G0 Z20"},
        {"grbl", "M3 S9000\n" TWO_LINES("G0 Z5\nG0 Z1", "G1 Z-1", "G0") "M5"},
        {"grbl", TWO_LINES("M5", "M3", "G0")},
        {"grbl", "G0 Z5\nG0 Z0\n" TWO_LINES("M5", "M4 S300", "G0")},
        {"grbl", "M3\n" TWO_LINES("S0", "S255", "G1")},
        {"grbl", TWO_LINES("M3 S90", "M3 S30", "G0")},
        {"grbl", TWO_LINES("", "", "G0")},
        {"grbl-servo", TWO_LINES("M3 S20", "M3 S60", "G0")},
        {"grbl-servo", TWO_LINES("M5", "M3 S10", "G0")},
        {"grbl-servo", TWO_LINES("G0 Z2", "G1 Z-1", "G0")},
        {"idraw-2", "G0 Z0.5\nX5 Y-5\nG1 Z5 F600\nX15\nG0 Z0.5\nY-10\nG1 Z5\nX35\nG0 Z0.5"},
        {"marlin", "G28\n" TWO_LINES("M280 P0 S0", "M280 P0 S90", "G0")},
        {"grbl-laser", "M4 S300\n" TWO_LINES("", "", "G0") "S900\nM5"},
        {"hp7475a", TWO_LINES("M5", "M3", "G0")},
        {"grbl", "M4 S300\n" TWO_LINES("", "", "G0") "S900\nM5"},
        {"grbl", "M4 S0\nG0 X5\nG1 X15 S100 F600\nG0 Y5\nG1 X35 S900\nG0 X0\nM5"},
        /* Over a hill, and with less pressure in one stroke. */
        {"grbl", "G0 Z6\nG0 X5\nG1 Z0 F600\nX10 Z3\nX15 Z0\nG0 Z6\nY5\nG1 Z2\nX35 Z1\nG0 Z6"},
        {"grbl", "G0 Z3\nG0 X5\nG1 Z2 F600\nX15\nG0 Z3\nY5\nG1 Z-1\nX35\nG0 Z3"},
        {"grbl-servo", "M3 S20\nG0 X5\nS35\nG1 X15 F600\nS20\nG0 Y5\nS60\nG1 X35\nS20"},
        /* A feed at a middle height is travel if a plunge follows it. */
        {"grbl", "G0 Z9\nG0 X1\nG1 Z3 F600\nX5\nZ0\nX15\nG0 Z9\nY5\nG1 Z0\nX35\nG0 Z9"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct reading reading = read_file(cases[index][0], cases[index][1]);
        if (reading.strokes != 2 || fabs(reading.draw_mm - 30) > 0.05 || !reading.passes) {
            fail_msg("case %zu draws %g mm: %s", index, reading.draw_mm, reading.findings);
        }
    }
}

TEST(the_machines_own_lines_move_the_pen)
{
    struct diagnostics diagnostics = {0};
    struct machine machine = {0};
    assert_true(machine_load("grbl", &machine, &diagnostics));
    machine.pen.lift = LIFT_GCODE;
    machine.pen.up_gcode = strdup("M9\nG4 P0.1");
    machine.pen.down_gcode = strdup("M8\nG4 P0.1");
    const struct reading reading = read_on(&machine, TWO_LINES("M9\nG4 P0.1", "M8\nG4 P0.1", "G1"));
    assert_near(reading.draw_mm, 30, 1e-6);
    assert_string_equal(reading.findings, "");
    machine_free(&machine);
}

TEST(a_ramp_draws_from_where_it_meets_the_paper)
{
    assert_near(read_file("grbl", "G0 Z3\nG1 X40 Z-1 F600\nG0 Z3").draw_mm, 10, 0.02);
}

TEST(findings_name_their_lines)
{
    const struct reading reading = read_file("grbl", "G21\r\n"
                                                     "G1 X5\r\n"
                                                     "G0 X421 Y1\r\n"
                                                     "G0 X400\r\n"
                                                     "G3 X410 I5 F900\r\n"
                                                     "M8\r\n"
                                                     "M8 (Go!)\r\n"
                                                     "M8\r\n"
                                                     "G0 X9999999");
    assert_false(reading.passes);
    assert_string_equal(
        reading.findings,
        "f:2: rejected: error:22, no feed rate has been set with F\n"
        "f:3: outside the travel: X reaches 421.00 mm, which is 1.00 mm beyond the range of 0 to "
        "420\n"
        "f:5: outside the travel: Y reaches -4.00 mm, which is 4.00 mm beyond the range of 0 to "
        "297\n"
        "f:6: note: M8 (coolant) is not modelled (3 times)\n"
        "f:9: outside the travel: X reaches 9999999.00 mm, which is 9999579.00 mm beyond the range "
        "of 0 to 420\n"
        "f:9: outside the travel: the move goes too far to be stepped, and is left out\n");
}

TEST(linuxcnc_needs_an_end_and_stops_there)
{
    assert_contains(read_file("linuxcnc", "G1 X1 F60").findings, "needs M2");
    assert_true(read_file("linuxcnc", "%\nG1 X1 F60\n%").passes);
    assert_near(read_file("linuxcnc", "G1 X1 F600\nM2\nG1 X9").draw_mm, 1, 1e-6);
    assert_near(read_file("grbl", "G1 X1 F600\nM2\nG1 X9").draw_mm, 9, 1e-6);
}

TEST(tools_and_pauses_start_layers)
{
    assert_int_equal(read_file("linuxcnc", "T1 M6\nG1 X1 F600\nT2 M6\nX2\nT1 M6\nX3\nM2").layers,
                     2);
    assert_int_equal(read_file("grbl", "G1 X1 F600\nM0\nG1 X2").layers, 2);
}

TEST(dwells_count_in_the_controllers_unit)
{
    assert_near(read_file("grbl", "G4 P150").duration_s, 150, 1e-6);
    assert_near(read_file("marlin", "G4 P150").duration_s, 0.15, 1e-6);
}

TEST(hpgl_is_drawn_as_a_plotter_draws_it)
{
    const double chords_72 = 144 * sin(radians(2.5));
    const struct {
        const char *text;
        double draw_mm;
        uint64_t strokes;
    } cases[] = {
        {"IN;SP1;PU400,400;PD800,400,800,800;PU;", 20, 1},
        {"in sp1 pa400 400 pd pr+400-0\n0+400 pu", 20, 1},
        {"\033.Y\033.I80;;17:\033.N;19:IN;SP1;PD400,0", 10, 1},
        {"IN;SP1;PA800,800;CI400;", 10 * chords_72, 1},
        {"IN;SP1;PA800,800;CI400,90;PD;", 40 * sqrt(2), 2},
        {"IN;SP1;PA800,400;PD;AA400,400,90;AR0,-400,-90;", 5 * chords_72, 1},
        {"IN;SP1;PA400,400;ER400,800;EA0,0;", 100, 2},
        {"IN;SP1;IP0,0,4000,2000;SC-1,1,0,1;PU0,0;PD0.5,0,0.5,0.5;SC;PD3000,0;", 75, 1},
        {"IN;SP1;PD400,0;SP2;PA800,0;SP0;PA0,0;", 20, 2},
        {"IN;SP1;PU0,99;SI.2,.5;LBII\003DT|;LB I |PA400,0;", 15 + 5 * 32 / 21.0, 4},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct reading reading = read_file("roland-dxy", cases[index].text);
        if (reading.strokes != cases[index].strokes || !reading.passes ||
            fabs(reading.draw_mm - cases[index].draw_mm) > 0.06) {
            fail_msg("case %zu draws %g mm: %s", index, reading.draw_mm, reading.findings);
        }
    }
}

TEST(hpgl_faults_have_the_plotters_numbers)
{
    const struct reading reading = read_file("hp7475a", "IN;SP7;\n"
                                                        "ZZ1,2;PE<=AAPD;\n"
                                                        "PU1,2,3\n"
                                                        "PU40000,0,0,0;\n"
                                                        "FS2;LT;AA9,9,1.5;\n"
                                                        "PU12000,0;");
    assert_contains(reading.findings, "f:1: warning: SP7");
    assert_contains(reading.findings, "f:2: rejected: error 1: ZZ");
    assert_contains(reading.findings, "f:2: rejected: error 1: PE");
    assert_contains(reading.findings, "f:3: rejected: error 2: PU");
    assert_contains(reading.findings, "f:4: rejected: error 3: PU");
    assert_contains(reading.findings, "f:5: note: FS is not modelled\n");
    assert_contains(reading.findings, "f:5: warning: AA takes whole degrees");
    assert_contains(reading.findings, "f:6: outside the travel: X reaches 298.56");
    assert_int_equal(reading.strokes, 0);
}

TEST(kinds_are_told_by_name_or_by_contents)
{
    static const struct {
        const char *name;
        const char *text;
        enum file_kind kind;
    } cases[] = {
        {"a.NGC", "", FILE_GCODE},
        {"a.plt", "", FILE_HPGL},
        {"a.steps", "", FILE_STEPS},
        {"a.yaml", "G0 X1", FILE_JOB},
        {"-", "\xEF\xBB\xBF\n n10 g0", FILE_GCODE},
        {"-", ";Paper A4", FILE_GCODE},
        {"-", "%\nG0", FILE_GCODE},
        {"-", "INPU0,0", FILE_HPGL},
        {"-", "%YAML 1.1", FILE_JOB},
        {"-", "page: a4", FILE_JOB},
        {"-", "# G0", FILE_JOB},
        {"-", "<svg/>", FILE_JOB},
        {"-", "  0\nSECTION", FILE_JOB},
        {"-", "", FILE_JOB},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct diagnostics diagnostics = {0};
        struct source source;
        assert_true(source_copy(&source, cases[index].name, cases[index].text,
                                strlen(cases[index].text), &diagnostics));
        assert_int_equal(file_kind_of(&source), cases[index].kind);
        source_free(&source);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pen_is_found_however_a_file_moves_it),
        cmocka_unit_test(the_machines_own_lines_move_the_pen),
        cmocka_unit_test(a_ramp_draws_from_where_it_meets_the_paper),
        cmocka_unit_test(findings_name_their_lines),
        cmocka_unit_test(linuxcnc_needs_an_end_and_stops_there),
        cmocka_unit_test(tools_and_pauses_start_layers),
        cmocka_unit_test(dwells_count_in_the_controllers_unit),
        cmocka_unit_test(hpgl_is_drawn_as_a_plotter_draws_it),
        cmocka_unit_test(hpgl_faults_have_the_plotters_numbers),
        cmocka_unit_test(kinds_are_told_by_name_or_by_contents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
