/* What is taken for the pen in G-code. */
#include <glob.h>

#include "input/machine/machine_file.h"
#include "motion/move.h"
#include "output/gcode.h"
#include "program/gcode/pen_option.h"
#include "program/redraw.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

struct ink {
    double draw_mm;
    struct point moment; /* each length times its middle, so that misplaced ink shows too */
    size_t strokes;
    size_t dots; /* that may come besides */
    double duration_s;
    bool is_refused;
    char rule[FINDING_CAPACITY];
    char findings[4 * FINDING_CAPACITY];
};

static void add_line(struct ink *ink, struct point from, struct point to)
{
    const double length_mm = point_distance(from, to);
    ink->draw_mm += length_mm;
    ink->moment = point_add(ink->moment, point_scale(point_between(from, to, 0.5), length_mm));
}

static bool take_ink(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct ink *ink = user;
    ink->strokes += action->kind == ACTION_PEN_DOWN;
    ink->duration_s += action->duration_s;
    for (size_t index = 0; action->kind == ACTION_DRAW && index < action->move_count; index++) {
        const struct move_shape shape = move_shape_of(&action->moves[index]);
        const int parts = move_is_arc(&action->moves[index]) ? 100 : 1;
        for (int part = 0; part < parts; part++) {
            add_line(ink, move_shape_at(&shape, (double)part / parts).position_mm.xy,
                     move_shape_at(&shape, (part + 1.0) / parts).position_mm.xy);
        }
    }
    return true;
}

static struct program_file file_of(const struct machine *machine, const char *text,
                                   const char *pen_down)
{
    struct diagnostics diagnostics = {0};
    struct program_file file = {
        .kind = FILE_GCODE, .machine = machine, .options.pen_down = pen_down};
    assert_true(source_copy(&file.text, "f", text, strlen(text), &diagnostics));
    return file;
}

static struct ink ink_on(const struct machine *machine, const char *text, const char *pen_down)
{
    struct diagnostics diagnostics = {0};
    struct program_file file = file_of(machine, text, pen_down);
    struct findings findings = {0};
    struct ink ink = {0};
    struct file_plot plot = {
        .findings = &findings, .sink = {take_ink, &ink}, .diagnostics = &diagnostics};
    assert_true(program_file_run(&file, &plot));
    memcpy(ink.rule, plot.pen_rule, sizeof ink.rule);
    for (size_t index = 0; index < findings.kept.count; index++) {
        const struct finding *finding = &findings.kept.items[index];
        const size_t length = strlen(ink.findings);
        ink.is_refused |= strstr(finding->message, "--pen-down") != NULL &&
                          (finding_is_failure(finding->kind) || pen_follows_gcode(machine));
        (void)snprintf(ink.findings + length, sizeof ink.findings - length, "%s\n",
                       finding->message);
    }
    findings_free(&findings);
    program_file_free(&file);
    return ink;
}

static struct machine machine_named(const char *name)
{
    struct diagnostics diagnostics = {0};
    struct machine machine = {0};
    assert_true(machine_load(name, &machine, &diagnostics));
    return machine;
}

static struct ink ink_of(const char *name, const char *text, const char *pen_down)
{
    struct machine machine = machine_named(name);
    const struct ink ink = ink_on(&machine, text, pen_down);
    machine_free(&machine);
    return ink;
}

/* Draws 10 mm, travels 5, and draws 20. */
#define LINES(up, first_down, second_down, travel, draw)                                           \
    "G21 F600\n" up "\n" travel " X5 Y5\n" first_down "\n" draw " X15\n" up "\n" travel            \
    " Y10\n" second_down "\n" draw " X35\n" up "\n" travel " X0 Y0\n"
#define TWO_LINES(up, down, travel) LINES(up, down, down, travel, "G1")

TEST(each_convention_gives_its_ink)
{
    static const struct {
        const char *text;
        double draw_mm;
        size_t strokes;
    } cases[] = {
        /* Laser power, also at an AxiDraw's servo values, and without M3. */
        {"M3 S0\nF600\nG0 X5 Y5 S0\nG1 X9 S200\nX15 S60\nG0 Y9 S0\nG1 X20 S30\nX35 S9\nM5", 30, 2},
        {"M3 S500\n" TWO_LINES("", "", "G0") "M5", 30, 2},
        {"G1 X5 F600\nX15 S0.5\nY5 S0\nX35 S1\nX0 S0", 30, 2},
        {"M4\nM8\nG0 X5\nG1 X15 S90 F600\nM9\nG0 Z-1\nG0 Y5\nM8\nG1 X35\nM9\nG1 S0\nM5", 30, 2},
        {"M4 S9\nG0 X5 Y5\nG1 F60\nM3 S9\nG4 P0.05\nM5\nG0 X9\nM4 S9\nG1 X19\nM5", 10, 2},
        {"M3 S9\nG0 X5\nG1 X15 F600\nM5\nM3 S9\nG0 Y5\nG1 X35\nM5", 30, 2},
        /* An output that lifts. */
        {TWO_LINES("M3 S70", "M5", "G0"), 30, 2},
        {"M5\n" TWO_LINES("M3", "M5", "G0") "M5\nM2", 30, 2},
        {TWO_LINES("M106", "M107", "G0"), 30, 2},
        {TWO_LINES("M3 S30", "M3 S60", "G1") "M5\nG1 X1", 30, 2},
        /* Other outputs. */
        {TWO_LINES("M300 S50", "M300 S30", "G1"), 30, 2},
        {TWO_LINES("m300 s20", "M300 S80.0 (down)", "G1") "M300 S255\nG1 X1", 30, 2},
        {TWO_LINES("M107", "M106 S200", "G1"), 30, 2},
        {TWO_LINES("M280 P0 S90", "M280 P0 S10", "G1"), 30, 2},
        {TWO_LINES("M42 P4 S0", "M42 P4 S255", "G1"), 30, 2},
        {TWO_LINES("M9", "M8", "G1"), 30, 2},
        /* A fan, a beep and coolant that are only that. */
        {"M106\nM300 S880 P200\nM8\n" TWO_LINES("", "", "G0") "M107\nM300 S440 P200\nM9", 30, 2},
        {"G0 Z4\nG0 X5 Y5\nG1 Z0 F600\nG1 X9\nM8\nG0 Z4\nM2", 4, 1},
        {"G0 Z4\nG0 X5 Y5\nG1 Z0 F600\nG1 X9\nM106\nG0 Z4\nM2", 4, 1},
        /* Z that grows downward. */
        {TWO_LINES("G0 Z0", "G1 Z4", "G0"), 30, 2},
        {TWO_LINES("G1 Z0.5", "G1 Z5", "G1"), 30, 2},
        /* Paper at other heights than zero. */
        {LINES("G1 Z12", "G1 Z10", "G1 Z9.7", "G1", "G1"), 30, 2},
        {"G0 Z9\n" TWO_LINES("G0 Z0", "G1 Z-3", "G0") "G0 Z9", 30, 2},
        {"G0 Z9\n" TWO_LINES("G1 Z-1", "G1 Z-3", "G1") "G0 Z9", 30, 2},
        /* Passes with Z zero on the bed, a tab, and a relief. */
        {"M3 S9000\nG0 Z12\nX5 Y5\nG1 Z6 F600\nX15\nZ3\nX5\nZ-0.2\nX15\nG0 Z12\nM5", 30, 1},
        {"M3 S9000\nG0 Z5\nX5 Y5\nG1 Z-3 F600\nX15\nZ-1\nX20\nZ-3\nX35\nG0 Z5\nM5", 30, 1},
        {"M3 S9000\nG0 Z12\nX5 Y5\nG1 Z6 F600\nX15 Z8\nX25 Z4\nX35 Z7\nG0 Z12\nM5", 30, 1},
        /* One figure, and an approach that cuts nothing. */
        {"G0 X5 Y5 Z0\nG1 X10 F600\nX15\nX20\nX25\nX35\nZ1\nG0 X0 Z5", 30, 1},
        {"G0 Z5\nG0 Z1\n" TWO_LINES("G0 Z5", "G1 Z-1", "G0"), 30, 2},
        /* A servo beside a Z that follows it on a slope. */
        {"F600\nM300 S50\nG1 X5 Z0\nM300 S30\nG1 X15 Z1\nM300 S50\nG1 Z0\nY5\nM300 S30\nG1 X35 "
         "Z1\nM300 S50\nG1 Z0\nX0",
         30, 2},
        /* Retracts to the machine's own places. */
        {"G28 G91 Z0\nG90\nG0 X2 Y2\nM3 S9000\n" TWO_LINES("G0 Z4", "G1 Z-1", "G0") "G28\nG0 X9",
         30, 2},
        {TWO_LINES("G53 G0 Z0", "G1 Z-1", "G0"), 30, 2},
        {TWO_LINES("G91 G28 Z0\nG90", "G1 Z0", "G0") "G0 Z5", 30, 2},
        /* Arcs that rise, and one that dips. */
        {"G0 Z4\nX5 Y5\nG1 Z0 F600\nX15\nG18 G3 X21 I3\nG1 X41\nG0 Z4", 30, 2},
        {"G0 Z4\nX5 Y5\nG1 Z0 F600\nX15\nG19 G2 Y11 J3\nG1 X35\nG0 Z4", 30, 2},
        {"G0 Z4\nX5 Y5\nG1 Z0 F600\nX15\nG0 Z3\nG18 G2 X25 I5\nG0 Z4", 18, 2},
        /* G0 with the pen down. */
        {LINES("G0 Z2", "G0 Z0", "G0 Z0", "G0", "G0"), 30, 2},
        {LINES("M5", "M3 S40", "M3 S40", "G0", "G0"), 30, 2},
    };
    static const char *const names[] = {"axidraw-v3", "linuxcnc"};
    for (size_t name = 0; name < COUNT_OF(names); name++) {
        struct machine machine = machine_named(names[name]);
        for (size_t index = 0; index < COUNT_OF(cases); index++) {
            if (name > 0 && strstr(cases[index].text, "M280") != NULL) {
                continue;
            }
            const struct ink ink = ink_on(&machine, cases[index].text, NULL);
            if (ink.is_refused || ink.strokes != cases[index].strokes ||
                fabs(ink.draw_mm - cases[index].draw_mm) > 0.01) {
                fail_msg("case %zu on %s draws %g mm in %zu, %s: %s", index, names[name],
                         ink.draw_mm, ink.strokes, ink.rule, ink.findings);
            }
        }
        machine_free(&machine);
    }
}

TEST(a_code_that_moves_the_pen_is_not_called_unmodelled)
{
    const struct ink ink = ink_of("axidraw-v3", TWO_LINES("M300 S50", "M300 S30", "G1"), NULL);
    assert_string_equal(ink.rule, "down at M300 S40 and below");
    assert_string_equal(ink.findings, "");
}

TEST(mixed_evidence_is_refused_with_rules_that_can_be_given)
{
    static const struct {
        const char *text;
        const char *rules[2];
        double draw_mm[2];
    } cases[] = {
        {"F600\nM280 S10\nG1 X5\nM280 S90\nG1 X15\nM280 S10\nG1 X35\nM280 S90",
         {"'M280 S>=50'", "'M280 S<=50'"},
         {10, 25}},
        {"F600\nG0 X1\nM3\nG1 X5\nG0 X15\nM5\nG0 X20\nM3\nG1 X21\nM5", {"M3", "M3,feed"}, {15, 5}},
        {"F600\nG0 Z5\nG1 Z0\nG1 X5\nG0 X15\nG1 X16\nG0 Z5", {"'Z<=0'", "feed"}, {16, 6}},
        /* Coolant that comes late, or a laser on its pin. */
        {"F600\nG0 Z4\nG0 X5\nG1 Z0\nG1 X9\nM8\nG1 X15\nM9\nG0 Z4", {"M8", "'Z<=0'"}, {6, 10}},
        /* Relative lifts that do not add up to nothing. */
        {"G91 G1 "
         "F600\nZ-2\nX1\nZ5\nX1\nY1\nX1\nZ-2\nX4\nZ5\nX2\nY2\nX2\nZ-2\nX16\nZ5\nX32\nZ-2\nX64",
         {"Z-", "Z+"},
         {85, 41}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct ink ink = ink_of("axidraw-v3", cases[index].text, NULL);
        assert_true(ink.is_refused);
        for (size_t rule = 0; rule < 2; rule++) {
            const struct ink told =
                ink_of("axidraw-v3", cases[index].text, cases[index].rules[rule]);
            assert_contains(ink.findings, cases[index].rules[rule]);
            assert_false(told.is_refused);
            assert_near(told.draw_mm, cases[index].draw_mm[rule], 1e-6);
        }
    }
}

TEST(a_machine_that_would_do_otherwise_is_told)
{
    assert_contains(ink_of("grbl", TWO_LINES("G0 Z0", "G1 Z4", "G0"), NULL).findings, "profile");
    assert_contains(ink_of("grbl-laser", TWO_LINES("G0 Z3", "G1 Z0", "G0"), NULL).findings,
                    "profile");
    assert_contains(ink_of("grbl-servo", TWO_LINES("M3 S9", "M5", "G0"), NULL).findings, "profile");
    assert_string_equal(ink_of("grbl-servo", TWO_LINES("M5", "M3 S9", "G0"), NULL).findings, "");
}

TEST(the_option_is_read_as_people_write_it)
{
    static const char *const cases[][2] = {
        {"z<0", "down below Z0"},
        {" Z <= -0.5mm", "down at Z-0.5 and below"},
        {"z>2", "down above Z2"},
        {"z<0.1in", "down below Z2.54"},
        {"G1 Z-1 F300", "down at Z-1"},
        {"m03", "down from M3 until M5 or S0"},
        {"M5", "down at M5 or M3 S0"},
        {"M05 S0", "down at M5 or M3 S0"},
        {"M3, feed", "down from M3 until M5 or S0, but not in G0"},
        {"M4 S>=40", "down at M3 S40 and above"},
        {"S>0", "down from M3 until M5 or S0, but not in G0"},
        {"M300 S30.00", "down at M300 S30"},
        {"M280 P0 S<45", "down below M280 S45"},
        {"M106", "down from M106 until M107 or S0"},
        {"M107", "down at M107 or M106 S0"},
        {"feed", "all but G0 counts as drawn"},
        {"G01", "all but G0 counts as drawn"},
    };
    static const char *const wrong[] = {
        "",     "z",     "z<",   "z<>1",    "M300",
        "M6",   "M0",    "x<0",  "z<0 x",   "G0",
        "down", "M8 S1", "M3 S", "z<1e999", "z<0000000000000000000000000000000000000000000000001"};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct diagnostics diagnostics = {0};
        struct pen_rule rule;
        char text[FINDING_CAPACITY];
        assert_true(pen_option_read(cases[index][0], &rule, &diagnostics));
        pen_rule_describe(&rule, text);
        assert_string_equal(text, cases[index][1]);
    }
    for (size_t index = 0; index < COUNT_OF(wrong); index++) {
        struct diagnostics diagnostics = {0};
        assert_false(pen_option_check(wrong[index], &diagnostics));
        assert_int_equal(diagnostics.failure, FAILURE_USAGE);
        assert_contains(diagnostics.message, "z<=0");
    }
}

TEST(the_option_overrides_the_file)
{
    const char *text = TWO_LINES("G0 Z3\nM3", "G1 Z0\nM5", "G1");
    assert_near(ink_of("axidraw-v3", text, "z<1").draw_mm, 30, 1e-6);
    assert_near(ink_of("axidraw-v3", text, "M5").draw_mm, 30, 1e-6);
    assert_near(ink_of("axidraw-v3", text, "M3").draw_mm, hypot(5, 5) + 5 + hypot(35, 10), 1e-6);
    assert_contains(ink_of("axidraw-v3", text, "z<0").findings, "never goes down");
    assert_true(ink_of("axidraw-v3", text, "M300 S30").is_refused);
}

TEST(a_redrawing_never_crawls)
{
    static const char *const texts[] = {"G0 Z2\nX5 Y5\nZ0\nX7\nZ2",
                                        "G0 Z2\nX5 Y5\nG1 Z0 F0.01\nX7\nG0 Z2"};
    struct machine machine = machine_named("axidraw-v3");
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        struct diagnostics diagnostics = {0};
        struct program_file file = file_of(&machine, texts[index], NULL);
        struct ink ink = {0};
        assert_true(program_file_redraw(&file, (struct action_sink){take_ink, &ink}, &diagnostics));
        assert_near(ink.draw_mm, 2, 1e-6);
        assert_at_most(ink.duration_s, 1);
        program_file_free(&file);
    }
    assert_contains(ink_on(&machine, texts[1], NULL).findings, "a feed under 1 mm/min");
    machine_free(&machine);
}

TEST(sim_and_plot_say_the_same_of_the_pen)
{
    scratch_write("f.gcode", TWO_LINES("M300 S50", "M300 S30", "G1"));
    assert_contains(run_ok("inkstep sim f.gcode -m axidraw-v3"), "down at M300 S40 and below\n");
    assert_contains(run("inkstep plot f.gcode -m axidraw-v3 --port virtual").errors,
                    "down at M300 S40 and below.\n");
    assert_contains(
        run("inkstep plot f.gcode -m axidraw-v3 --port virtual --pen-down 'm300 s30'").errors,
        "down at M300 S30.\n");
    assert_int_equal(run("inkstep sim f.gcode --pen-down pen").status, FAILURE_USAGE);

    scratch_write("f.gcode", "F600\nG0 Z5\nG1 Z0\nG1 X5\nG0 X15\nG1 X16\nG0 Z5");
    const struct outcome refused = run("inkstep plot f.gcode -m axidraw-v3 --port virtual");
    assert_int_equal(refused.status, FAILURE_INPUT);
    assert_contains(refused.errors, "--pen-down feed");
    assert_int_equal(run("inkstep sim f.gcode -m axidraw-v3").status, FAILURE_INPUT);
    (void)run_ok("inkstep sim f.gcode -m axidraw-v3 --pen-down feed");
}

static void check_read_back(const char *writer_name, const struct machine *readers, size_t count,
                            const char *job, double draw_mm, size_t strokes)
{
    struct diagnostics diagnostics = {0};
    struct plan plan = plan_job(scratch_format("extends: %s", writer_name), job);
    struct writer *writer = writer_open_memory(&diagnostics);
    gcode_adapt_plan(&plan, &diagnostics);
    assert_true(gcode_write_plan(&plan, writer, &diagnostics));
    for (size_t index = 0; index < count; index++) {
        const struct ink ink = ink_on(&readers[index], writer_contents(writer, NULL), NULL);
        if (ink.is_refused || ink.strokes != strokes || fabs(ink.draw_mm - draw_mm) > 0.2) {
            fail_msg("%s read on %s draws %g mm in %zu, %s: %s\n%s", writer_name,
                     readers[index].name, ink.draw_mm, ink.strokes, ink.rule, ink.findings,
                     writer_contents(writer, NULL));
        }
    }
    writer_discard(writer);
    plan_free(&plan);
}

#define A_LINE "{line: [[10, 10], [20, 10]]}"
#define A_DOT "{point: [30, 30]}"

TEST(inksteps_own_files_read_back_on_every_profile)
{
    static const struct {
        const char *job;
        double draw_mm;
        size_t strokes;
    } jobs[] = {
        {"shapes: [" A_LINE "]", 10, 1},
        {"shapes: [" A_DOT "]", 0, 1},
        {"shapes: [" A_DOT ", {point: [40, 30]}]", 0, 2},
        {"layers: [{shapes: [" A_LINE ", " A_DOT
         "]}, {pen: 2, shapes: [rect: {at: [9, 40], size: 5}]}]",
         30, 3},
    };
    glob_t paths;
    assert_int_equal(
        glob(scratch_format("%s/machines/*.yaml", getenv("INKSTEP_SOURCE")), 0, NULL, &paths), 0);
    struct machine *machines = calloc(paths.gl_pathc, sizeof *machines);
    assert_non_null(machines);
    for (size_t index = 0; index < paths.gl_pathc; index++) {
        *strrchr(paths.gl_pathv[index], '.') = '\0';
        machines[index] = machine_named(strrchr(paths.gl_pathv[index], '/') + 1);
    }
    for (size_t index = 0; index < paths.gl_pathc * COUNT_OF(jobs); index++) {
        const size_t job = index % COUNT_OF(jobs);
        check_read_back(machines[index / COUNT_OF(jobs)].name, machines, paths.gl_pathc,
                        jobs[job].job, jobs[job].draw_mm, jobs[job].strokes);
    }
    for (size_t index = 0; index < paths.gl_pathc; index++) {
        machine_free(&machines[index]);
    }
    free(machines);
    globfree(&paths);
}

/* In `up` and `down`, # stands for a level. */
static const struct convention {
    const char *start;
    const char *up;
    const char *down;
    const char *end;
    bool needs_rapids;
    int direction; /* of down, or 0 for either */
} conventions[] = {
    {"", "G0 Z#", "G1 Z#", "", false, 0},
    {"", "G1 Z#", "G1 Z#", "M2", false, 0},
    {"G0 Z120", "G1 Z#", "G1 Z#", "G0 Z120", false, -1},
    {"G28 G91 Z0\nG90\nM3 S9000\nM8", "G0 Z#", "G1 Z#", "M9\nG53 G0 Z0\nG0 X1 Y1\nM5", false, -1},
    {"", "M3 S#\nG4 P0.2", "M3 S#\nG4 P0.2", "M5", false, 0},
    {"", "M5", "M3 S#", "M2", false, 0},
    {"", "M3 S#", "M5", "M2", false, 0},
    {"", "M5", "M3", "", false, 0},
    {"", "M3", "M5", "", false, 0},
    {"M4 S0\nM8", "S0", "S#", "M9\nM5", false, 0},
    {"M3 S0", "", "S#", "M5", true, 0},
    {"", "M300 S#", "M300 S#", "M300 S255\nX1 Y1", false, 0},
    {"G28", "M280 P0 S#", "M280 P0 S#", "", false, 0},
    {"", "M107", "M106 S#", "", false, 0},
    {"", "M106 S#", "M107", "", false, 0},
    {"", "G0 Z#\nM5", "G1 Z#\nM3 S500", "", false, -1},
    {"", "", "", "M2", true, 0},
};

static void write_code(struct writer *writer, const char *code, double level)
{
    const size_t before = strcspn(code, "#");
    writer_bytes(writer, code, before);
    if (code[before] == '#') {
        writer_format(writer, "%g%s", level, code + before + 1);
    }
    writer_text(writer, "\n");
}

static struct point write_move(struct writer *writer, const char *code, struct random *random)
{
    const struct point to = {2 + random_below(random, 980) / 10.0,
                             2 + random_below(random, 980) / 10.0};
    writer_format(writer, "%s X%g Y%g\n", code, to.x, to.y);
    return to;
}

/* A writer has at most one. */
enum lapse {
    LAPSE_STARTS_UNLIFTED,
    LAPSE_ENDS_UNLIFTED,
    LAPSE_TESTS_THE_PEN,
};

/* Returns the lines that are meant. */
static struct ink write_random_file(struct writer *writer, const struct convention *convention,
                                    struct random *random)
{
    const bool is_height = strchr(convention->up, 'Z') != NULL;
    const int direction =
        convention->direction != 0 ? convention->direction : 2 * (int)random_below(random, 2) - 1;
    const double down = is_height ? (random_below(random, 2) ? 0 : random_below(random, 30) - 10.0)
                                  : 50.0 + random_below(random, 50);
    const double up = down - direction * (1.0 + random_below(random, is_height ? 8 : 40));
    const double pressing = is_height && random_below(random, 3) == 0 ? 0.1 * direction : 0;
    const char *travel = convention->needs_rapids || random_below(random, 2) ? "G0" : "G1";
    const bool only_rapids = travel[1] == '0' && !convention->needs_rapids &&
                             convention->start[0] != 'M' && random_below(random, 5) == 0;
    const uint32_t most_lines = random_below(random, 2) ? 1 : 6;
    const enum lapse lapse = (enum lapse)random_below(random, 6);
    struct ink ink = {.strokes = 1 + random_below(random, 6), .dots = lapse == LAPSE_TESTS_THE_PEN};
    writer_format(writer, "G21\nG90\nG1 F900\n%s\n", convention->start);
    write_code(writer, lapse == LAPSE_TESTS_THE_PEN ? convention->down : "", down);
    write_code(writer, lapse == LAPSE_STARTS_UNLIFTED ? "" : convention->up, up);
    for (size_t stroke = 0; stroke < ink.strokes; stroke++) {
        if (random_below(random, 8) == 0) {
            (void)write_move(writer, travel, random);
        }
        struct point at = write_move(writer, travel, random);
        write_code(writer, convention->down, down + pressing * random_below(random, 4));
        for (uint32_t left = 1 + random_below(random, most_lines); left > 0; left--) {
            const struct point to = write_move(writer, only_rapids ? "G0" : "G1", random);
            add_line(&ink, at, to);
            at = to;
        }
        if (lapse == LAPSE_ENDS_UNLIFTED && stroke + 1 == ink.strokes) {
            return ink;
        }
        write_code(writer, convention->up, up);
    }
    writer_format(writer, "%s%s\n%s\n", travel, random_below(random, 2) ? " X0 Y0" : "",
                  convention->end);
    return ink;
}

TEST(random_strokes_are_read_rightly_or_refused)
{
    enum {
        FILES = 3400
    };
    struct machine machines[] = {machine_named("axidraw-v3"), machine_named("hp7475a"),
                                 machine_named("uno-steps")};
    struct random random = {15};
    size_t refusals = 0;
    for (size_t index = 0; index < FILES; index++) {
        struct diagnostics diagnostics = {0};
        struct writer *writer = writer_open_memory(&diagnostics);
        const struct ink meant =
            write_random_file(writer, &conventions[index % COUNT_OF(conventions)], &random);
        const char *text = writer_contents(writer, NULL);
        const struct ink ink = ink_on(&machines[index % COUNT_OF(machines)], text, NULL);
        refusals += ink.is_refused;
        if (!ink.is_refused &&
            (ink.strokes < meant.strokes || ink.strokes > meant.strokes + meant.dots ||
             fabs(ink.draw_mm - meant.draw_mm) > 1e-6 ||
             point_distance(ink.moment, meant.moment) > 1e-4)) {
            fail_msg("file %zu draws %g mm in %zu, not %g in %zu; %s:\n%s", index, ink.draw_mm,
                     ink.strokes, meant.draw_mm, meant.strokes, ink.rule, text);
        }
        writer_discard(writer);
    }
    print_message("%zu of %d files were refused\n", refusals, FILES);
    assert_at_most((double)refusals, FILES * 0.15);
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        machine_free(&machines[index]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_convention_gives_its_ink),
        cmocka_unit_test(a_code_that_moves_the_pen_is_not_called_unmodelled),
        cmocka_unit_test(mixed_evidence_is_refused_with_rules_that_can_be_given),
        cmocka_unit_test(a_machine_that_would_do_otherwise_is_told),
        cmocka_unit_test(the_option_is_read_as_people_write_it),
        cmocka_unit_test(the_option_overrides_the_file),
        cmocka_unit_test(a_redrawing_never_crawls),
        cmocka_unit_test(sim_and_plot_say_the_same_of_the_pen),
        cmocka_unit_test(inksteps_own_files_read_back_on_every_profile),
        cmocka_unit_test(random_strokes_are_read_rightly_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
