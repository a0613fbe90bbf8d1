/* Other programs' HP-GL, against lengths worked out from its rules, and against hp2xx. */
#include "program/file.h"
#include "program/hpgl/interpreter.h"
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

#define UNITS_PER_MM 40
#define SQUARE "PD400,0,400,400,0,400,0,0;"
#define PJL_START "\033%-12345X@PJL JOB NAME=\"PD9,9\"\r\n@PJL ENTER LANGUAGE=HPGL2\r\n\033%-1B"

/* In plotter units. */
struct ink {
    double length;
    struct box bounds;
    int strokes;
    char remarks[1024];
};

static bool note_effect(const struct hpgl_effect *effect, void *user)
{
    struct ink *ink = user;
    const struct hpgl_carriage *carriage = &effect->state->carriage;
    const size_t used = strlen(ink->remarks);
    if (effect->kind <= HPGL_PEN && carriage->is_down) {
        ink->bounds = box_include(ink->bounds, carriage->position);
        ink->strokes += effect->kind == HPGL_PEN;
        ink->length +=
            effect->kind == HPGL_MOVE ? point_distance(effect->from, carriage->position) : 0;
    } else if (effect->message != NULL && effect->kind != HPGL_NOT_MODELLED) {
        (void)snprintf(ink->remarks + used, sizeof ink->remarks - used, "%s: %s %s\n",
                       effect->kind == HPGL_ERROR     ? "error"
                       : effect->kind == HPGL_OMITTED ? "omitted"
                                                      : "warning",
                       effect->instruction, effect->message);
    }
    return true;
}

static struct ink ink_of(const char *text)
{
    struct ink ink = {.bounds = BOX_EMPTY};
    struct hpgl_workspace workspace = {0};
    struct hpgl_state reader = hpgl_state_start((struct box){{0, 0}, {12000, 8000}}, false);
    reader.workspace = &workspace;
    for (; *text != '\0'; text++) {
        assert_true(hpgl_interpret(&reader, *text, (struct hpgl_sink){note_effect, &ink}));
    }
    assert_true(hpgl_finish(&reader, (struct hpgl_sink){note_effect, &ink}));
    hpgl_workspace_free(&workspace);
    return ink;
}

static double box_difference(struct box first, struct box second)
{
    return greater(point_distance(first.min, second.min), point_distance(first.max, second.max));
}

static void assert_ink(const char *text, struct ink expected, double length_slack,
                       double bounds_slack)
{
    const struct ink ink = ink_of(text);
    if (!(fabs(ink.length - expected.length) <= length_slack) ||
        !(box_difference(ink.bounds, expected.bounds) <= bounds_slack) || ink.remarks[0] != '\0' ||
        (expected.strokes > 0 && ink.strokes != expected.strokes)) {
        fail_msg("%s draws %g, not %g, in %d strokes from %g,%g to %g,%g. %s", text, ink.length,
                 expected.length, ink.strokes, ink.bounds.min.x, ink.bounds.min.y, ink.bounds.max.x,
                 ink.bounds.max.y, ink.remarks);
    }
}

TEST(instructions_draw_what_their_rules_say)
{
    static const struct {
        const char *text;
        double length;
        struct box bounds;
        int strokes;
    } cases[] = {
        /* An I is one upright stroke in the middle of a capital's width, here 200 by 400. */
        {"SI.5,1;LBII\003", 800, {{100, 0}, {400, 400}}, 2},
        {"SI.5,1;LBI\r\nI\003", 800, {{100, -800}, {100, 400}}, 2},
        {"SI.5,1;LB I\bI\003", 800, {{400, 0}, {400, 400}}, 2},
        {"SI.5,1;DI0,1;LBII\003", 800, {{-400, 100}, {0, 400}}, 2},
        {"SI.5,1;SL.75;LBI\003", 500, {{100, 0}, {400, 400}}, 1},
        {"SI.5,1;ES1,-.5;LBII\nI\003", 1200, {{100, -400}, {1300, 400}}, 3},
        {"SI.5,1;CP2,1;LBI\003CP;LBI\003", 800, {{100, 0}, {700, 1200}}, 2},
        {"SI.5,1;LO5;LBII\003", 800, {{-150, -200}, {150, 200}}, 2},
        {"SI.5,1;LO19;LBI\003", 400, {{-200, -600}, {-200, -200}}, 1},
        {"SI.5,1;DV1;LBII\003", 800, {{100, -800}, {100, 400}}, 2},
        {"SI.5,1;DTI;LB IDTI,0;LBI", 400, {{400, 0}, {400, 400}}, 1},
        {"SI.5,1;BLI\003PU500,0;PB;", 400, {{600, 0}, {600, 400}}, 1},
        {"SI.5,1;SMI;PU500,0,900,0;SM;PU0,0;", 800, {{500, -200}, {900, 200}}, 2},
        {"IP0,0,3000,4000;SR10,12.5;DR1,1;LBI\003", 500, {{-310, 120}, {90, 420}}, 1},
        {"IP0,0,3000,4000;XT;TL10;YT;", 340, {{0, -20}, {300, 20}}, 2},
        {"EW400,0,180,90;", 800 + 800 * M_SQRT2, {{-400, 0}, {400, 400}}, 1},
        {"EW400,0,360,90;", 1600 * M_SQRT2, {{-400, -400}, {400, 400}}, 1},
        {"CT1;CI400,118;", 1600 * M_SQRT2, {{-400, -400}, {400, 400}}, 1},
        {"PM0;" SQUARE "PM2;PU;EP;", 1600, {{0, 0}, {400, 400}}, 1},
        {"PM0;PD400,0,400,300;PM2;EP;", 1200, {{0, 0}, {400, 300}}, 1},
        {"PM0;PD400,0,400,300;PU;PM2;EP;", 700, {{0, 0}, {400, 300}}, 1},
        {"PM0;CI400,90;CI200,90;PM2;EP;", 2400 * M_SQRT2, {{-400, -400}, {400, 400}}, 2},
        {"FT3,100,0;PU0,50;RA400,350;", 1200, {{0, 100}, {400, 300}}, 3},
        {"FT4,100,0;AC50,50;RR400,300;", 2400, {{0, 0}, {400, 300}}, 7},
        {"FT3,100;AC0,50;PM0;" SQUARE "PM1;PU100,100;PD300,100,300,300,100,300;PM2;FP;",
         1200,
         {{0, 50}, {400, 350}},
         6},
        {"FT3,100;AC0,50;PM0;" SQUARE "PM1;PU100,100;PD300,100,300,300,100,300;PM2;FP1;",
         1600,
         {{0, 50}, {400, 350}},
         4},
        /* Four lines, three links and the edge; and only the edge of what lies between two lines.
         */
        {"PT2.5;AC0,50;RA400,400;", 3500, {{0, 0}, {400, 400}}, 2},
        {"PU0,1;RA400,3;", 804, {{0, 1}, {400, 3}}, 1},
        {"LT2,10,1;PD100,0,500,0,500,500;", 600, {{0, 0}, {500, 500}}, 3},
        {"LT-2,10,1;PD900,0;", 450, {{0, 0}, {900, 0}}, 3},
        {"LT0;PD100,0,100,100;", 0, {{0, 0}, {100, 100}}, 3},
        {"UL1,1,3;LT1,10,1;LT;LT99;PD800,0;", 200, {{0, 0}, {500, 0}}, 2},
        {"IW100,100,300,300;PU0,200;PD400,200,200,0,200,400;", 400, {{100, 100}, {300, 300}}, 2},
        {"RO90;PU100,200;PD500,200;", 400, {{11800, 100}, {11800, 500}}, 1},
        {"PS4000,3000;RO270;PU100,200;PD500,200;", 400, {{200, 2500}, {200, 2900}}, 1},
        {"IP0,0,800,400;SC0,1,0,1,1;PU0,0;PD1,0,1,1;", 800, {{200, 0}, {600, 400}}, 1},
        {"IP0,0,800,400;SC0,1,0,1,1,100,0;PU0,0;PD1,0;", 400, {{400, 0}, {800, 0}}, 1},
        {"SC1,40,1,-20,2;PU1,1;PD11,1,11,11;", 600, {{0, -200}, {400, 0}}, 1},
        {"PS4000,2000;IR25,50,50,100;SC0,1,0,1;PU0,0;PD1,0;",
         1000,
         {{1000, 1000}, {2000, 1000}},
         1},
        {"PD;RT400,400,800,0,90;", 800 * M_SQRT2, {{0, 0}, {800, 400}}, 1},
        {"PD;AT400,0,800,0;BR100,0,200,0,300,0;", 1100, {{0, 0}, {1100, 0}}, 1},
        /* Up to 10,0, then down by 100,-10; the same in seven bits, and in halves. */
        {"PE<=\323\277G\302\324;", 100.4988, {{10, -10}, {110, 0}}, 1},
        {"PE7>a<=s_Get;", 50.2494, {{5, -5}, {55, 0}}, 1},
        {"BP1,\"PD9,9;\";CO\"PD9,9\";CO PD9,9;NP8;PC1,0,0,0;LA1,4;TR0;PD400,0;PG;",
         400,
         {{0, 0}, {400, 0}},
         1},
        {PJL_START "IN;PD400,0;\033%0A\033)s3WPD9\033E\033%-12345X@PJL EOJ\n",
         400,
         {{0, 0}, {400, 0}},
         1},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_ink(cases[index].text,
                   (struct ink){cases[index].length, cases[index].bounds, cases[index].strokes, ""},
                   0.01, 0.01);
    }
}

TEST(what_is_left_out_or_guessed_is_said)
{
    static const char *const cases[][2] = {
        {"\033%0A\033*b5WPD9,9\033%0BPU;", "omitted: PCL raster data"},
        {"\033%0Atitle", "omitted: PCL text"},
        {"\033%0A\033*c9a9b0P", "omitted: PCL rectangles"},
        {"FT10,50;RA9,9;", "omitted: RA fills with a shade"},
        {"UC99,4,8;", "omitted: UC"},
        {"LB\351\003", "omitted: LB has a character"},
        {"CA7;LB\016A\003", "omitted: LB has a character"},
        {"PC1,255,255,255;SP1;PD9,9;", "omitted: PC makes a pen white"},
        {"PM0;PD9,9;", "omitted: PM"},
        {"CO\"PD9,9;", "omitted: CO"},
        {"PM0;LBA\003PM2;", "error: LB is not allowed"},
        {"PE<=\323;", "error: PE ends in the middle"},
        {"BZ1,2,3,4;", "error: BZ ends in the middle"},
        {"PS900,500;IW;PU0,600;PD900,600;", "warning: IW cuts off"},
        {"PW3;", "warning: PW"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct ink ink = ink_of(cases[index][0]);
        assert_contains(ink.remarks, cases[index][1]);
        assert_int_equal(ink.strokes, 0);
    }
    assert_contains(ink_of("PD9,9;PU;PG;PD0,0;").remarks, "omitted: PD draws on a further page");
}

/* hp2xx writes what it has read as plain PU and PD, from the corner of its extent. */
static struct ink judged_ink_of(const char *text)
{
    scratch_write("judged.hp", text);
    struct ink ink = ink_of(run_ok("hp2xx -q -t -m hpgl -f - judged.hp"));
    ink.strokes = 0;
    return ink;
}

TEST(hp2xx_draws_the_same)
{
    static const struct {
        const char *text;
        double length_share;
    } cases[] = {
        {"PU2000,2000;EW800,30,110;", 0.002},
        {"PU100,100;PM0;PD2000,100,1000,1500,100,100;PM2;EP;", 0.002},
        {"FT3,40,0;PU10,10;RA2010,1010;EA2010,1010;", 0.01},
        {"FT4,40,0;PU2010,2010;WG900,0,120;EW900,0,120;", 0.02},
        {"IP0,0,3000,4000;LT5,4;PU0,0;PD2000,0,2000,1900;", 0.002},
        {"IP0,0,3000,4000;UL2,30,20,10,40;LT-2,4;PU0,0;PD2000,0,2000,2000;", 0.002},
        {"IW500,500,1500,1200;PU0,0;PD2000,2000;PU0,700;PD2000,700;", 0.002},
        {"IP0,0,4000,2000;SC0,10,0,10,1;PU0,0;PD10,0,10,10;", 0.002},
        {"PU1000,1000;PD2000,1000;AT3000,1900,2000,3000;", 0.002},
        {"PU100,100;PD;BZ100,2000,2000,2000,3000,100;", 0.002},
        {"PE<=\323\277G\302\324\323G\302;", 0.002},
        /* An H has the same strokes in both fonts, but for the height of its bar. */
        {"SI.5,.8;PU400,400;LBH H\r\nHH\003", 0.002},
        {"SI.5,.8;DI1,1;SL.3;PU900,400;LBHHHH\003", 0.002},
        {"IP0,0,4000,4000;SR5,8;ES.5;PU400,400;LBH\003CP2,1;LBH\003", 0.002},
    };
    require_program("hp2xx");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *text = scratch_format("IN;SP1;%sPU;", cases[index].text);
        struct ink judged = judged_ink_of(text);
        const struct point corner = ink_of(text).bounds.min;
        judged.bounds = (struct box){corner, point_add(corner, box_size(judged.bounds))};
        assert_ink(text, judged, cases[index].length_share * judged.length, 4);
    }
}

static double plotted_mm(const char *machine, const char *text)
{
    struct spy *spy = spy_on_file(scratch_format("extends: %s", machine), "a.plt", text);
    assert_int_equal(findings_failure_count(&spy->file.findings), 0);
    bench_run_ok(&spy->bench, false);
    const double ink_mm = spy->device->ink_mm;
    spy_free(spy);
    return ink_mm;
}

TEST(labels_wedges_fills_and_dashes_are_plotted_by_every_kind_of_machine)
{
    static const char *const machines[] = {"grbl", "axidraw-v3", "roland-dxy"};
    static const char text[] =
        "IN;IP0,0,3000,4000;SP1;PU200,200;PD900,200;PU200,400;SI.4,.6;LBNo 7\003CI50;"
        "PU1000,1000;EW300,45,90;FT3,60;RR200,200;LT2,3;PD1400,1000;PR0,100;PU;";
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        assert_near(plotted_mm(machines[index], text), ink_of(text).length / UNITS_PER_MM, 0.5);
    }
}

static void move_journal_to(uint64_t item)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    assert_true(journal_open(&journal, "/bench/job", "/bench/port", true, &diagnostics));
    journal.record.place.item = item;
    assert_true(journal_save(&journal, &diagnostics));
    journal_close(&journal);
}

/* `item` is where the journal says that the plot stopped, or 0 to leave it as it was written. */
static void assert_resumes_with_polygon(uint64_t item)
{
    struct spy *spy = spy_on_file("extends: roland-dxy\nhpgl: {line_breaks: false}", "a.plt",
                                  "IN;SP1;VS2;PU400,400;PM0;PD1200,400,1200,1200;PM2;PU;"
                                  "PU0,2000;PD1000,2000,2000,2000,3000,2000,4000,2000;PU0,0;EP;");
    spy->bench.deed = DEED_CTRL_C;
    spy->bench.after_s = 5;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
    const double before_mm = spy->device->ink_mm;
    assert_true(before_mm > 25 && before_mm < 100);
    (void)spy_take_sent(spy);
    if (item > 0) {
        move_journal_to(item);
    }
    bench_run_ok(&spy->bench, true);
    assert_contains(spy_take_sent(spy), "PM0;");
    assert_near(spy->device->ink_mm - before_mm, 100 + 40 + 20 * M_SQRT2, 0.1);
    spy_free(spy);
}

TEST(a_plotter_resumes_before_the_polygon_that_it_still_needs)
{
    assert_resumes_with_polygon(0);
    /* A version 1 journal may stop within the polygon, or between it and its use. */
    assert_resumes_with_polygon(6);
    assert_resumes_with_polygon(12);
}

TEST(hpgl_2_is_redrawn_but_is_a_fault_for_a_pen_plotter)
{
    scratch_write("a.plt", "IN;\nVS32,1;\nWU0;\nPW0.350,1;\nSP1;\nPU200 200;\nPD1000 200;\nSP0;\n");
    assert_near(json_number(run_ok("inkstep sim a.plt -m grbl --json"), "draw_mm"), 20, 0.01);
    assert_int_equal(run("inkstep sim a.plt -m hp7475a").status, 1);
    const struct outcome sent = run("inkstep plot a.plt -m hp7475a --port virtual");
    assert_int_equal(sent.status, 1);
    assert_contains(sent.errors, "WU is not an instruction");
}

TEST(raster_data_stops_a_redrawing)
{
    scratch_write("a.plt", "\033%0BIN;SP1;PD400,0;\033%0A\033*b2Wab");
    const struct outcome outcome = run("inkstep plot a.plt -m grbl --port virtual");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors, "raster data");
}

TEST(hpgl_is_known_by_its_wrapper_or_after_control_characters)
{
    static const char *const cases[][2] = {{"a.nc", PJL_START},
                                           {"a.yaml", "\033E\033%0B"},
                                           {"a.prn", "@PJL\n"},
                                           {"a.txt", "\003"},
                                           {"a.hp", "\003"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write(cases[index][0],
                      scratch_format("%sIN;SP1;PU200,200;PD600,200;PU;", cases[index][1]));
        assert_near(
            json_number(run_ok("inkstep sim %s -m roland-dxy --json", cases[index][0]), "draw_mm"),
            10, 0.01);
    }
}

TEST(scaling_without_points_keeps_shapes_and_warns)
{
    const struct ink ink = ink_of("SC0,100,0,100;PU50,50;CI10;");
    assert_near(box_difference(ink.bounds, (struct box){{3200, 3200}, {4800, 4800}}), 0, 0.01);
    assert_contains(ink.remarks, "warning: SC without IP");
    assert_string_equal(ink_of("SC0,100,0,100;IP0,0,90,90;PD9,9;").remarks, "");
    scratch_write("a.plt", "IN;SC0,100,0,100;SP1;PU50,50;CI2;");
    assert_contains(run_ok("inkstep sim a.plt -m hp7475a --json"), "SC without IP");
}

TEST(a_small_file_cannot_ask_for_endless_lines)
{
    static const char *const cases[] = {
        "LT2,0.00000001;PD4000,0;",
        "FT3,1;RA16000,11000;FP;FP;",
        "FT4,1,45;RA9000000,9000000;",
        "IW0,0,1,1;PU9,9;FT3,1;RA99,99999;FP;FP;FP;FP;FP;FP;FP;FP;FP;",
        "PM0;PD;AA9,9,32000,.5;PM2;IW-9,-9,-8,-8;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;EP;",
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("a.plt", cases[index]);
        const struct outcome outcome = run("inkstep sim a.plt -m grbl");
        assert_int_equal(outcome.status, 1);
        assert_contains(outcome.errors, "makes too many lines");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instructions_draw_what_their_rules_say),
        cmocka_unit_test(what_is_left_out_or_guessed_is_said),
        cmocka_unit_test(hp2xx_draws_the_same),
        cmocka_unit_test(labels_wedges_fills_and_dashes_are_plotted_by_every_kind_of_machine),
        cmocka_unit_test(a_plotter_resumes_before_the_polygon_that_it_still_needs),
        cmocka_unit_test(hpgl_2_is_redrawn_but_is_a_fault_for_a_pen_plotter),
        cmocka_unit_test(raster_data_stops_a_redrawing),
        cmocka_unit_test(hpgl_is_known_by_its_wrapper_or_after_control_characters),
        cmocka_unit_test(scaling_without_points_keeps_shapes_and_warns),
        cmocka_unit_test(a_small_file_cannot_ask_for_endless_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
