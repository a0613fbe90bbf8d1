/* CAD drawings as users run them: what depends on the tool, the fill and the final size. */
#include "base/array.h"
#include "support/dxf_sample.h"
#include "support/scratch.h"
#include "support/test.h"

#define LINE(x1, y1, x2, y2) " 0 LINE 10 " #x1 " 20 " #y1 " 11 " #x2 " 21 " #y2
#define THREE_SIDES LINE(35, 25, 35, 5) LINE(5, 5, 5, 25) LINE(35, 25, 5, 25)
#define PLATE LINE(5, 5, 35, 5) THREE_SIDES
#define WHOLE_PLATE " 0 LWPOLYLINE 70 1 10 5 20 5 10 35 20 5 10 35 20 25 10 5 20 25"
#define HOLE " 0 CIRCLE 10 20 20 15 40 4"
#define DASHED " 6 dashed"
#define STRIPES " 0 HATCH 70 0 92 2 10 5 20 5 10 35 20 5 10 35 20 25 10 5 20 25 75 0 53 0 44 1 46 5"
#define HOLE_MM (8 * M_PI)

static void write_part(const char *entities)
{
    const char *sections = IN_MM SECTION("TABLES", "0 LTYPE 2 DASHED 73 2 49 2 49 -3");
    scratch_write("part.dxf", dxf_text(dxf_words(sections, entities + 1), "\n"));
}

static double drawn_mm(const char *entities, const char *arguments)
{
    write_part(entities);
    return json_number(run_ok("inkstep sim --json %s", arguments), "draw_mm");
}

static double job_mm(const char *entities, const char *job)
{
    scratch_write("job.yaml", job);
    return drawn_mm(entities, "job.yaml");
}

#define FILL_JOB(keys) "shapes: [{import: part.dxf, fill: {spacing: 1, link: false" keys "}}]"

/* With lines 1 mm apart, their length is the area within the inset. */
#define FILLED_MM (29.7 * 19.7 - M_PI * 4.15 * 4.15)

static const char *const plates[] = {
    WHOLE_PLATE HOLE,
    HOLE PLATE,
    LINE(12, 5, 20, 5) PLATE HOLE,
    LINE(5, 5, 22, 5) LINE(35, 5, 14, 5) THREE_SIDES HOLE,
    LINE(5, 5, 20, 5) LINE(20, 5, 35, 5) PLATE HOLE,
    LINE(9, 25, 30, 25) WHOLE_PLATE HOLE HOLE,
    PLATE " 0 ARC 10 20 20 15 40 4 50 10 51 250 0 ARC 10 20 20 15 40 4 50 200 51 30",
    PLATE HOLE " 0 ARC 10 20 20 15 40 4 50 33 51 393",
};

TEST(loose_and_overlapping_pieces_bound_a_fill)
{
    for (size_t index = 0; index < COUNT_OF(plates); index++) {
        assert_near(job_mm(plates[index], FILL_JOB("")), FILLED_MM + 100 + HOLE_MM, 3);
        assert_near(job_mm(plates[index], FILL_JOB(", outline: false")), FILLED_MM, 3);
    }
    assert_near(job_mm(PLATE HOLE LINE(1, 1, 5, 5), FILL_JOB(", outline: false")),
                FILLED_MM + 4 * M_SQRT2, 3);
}

#define CUT_JOB(cut) "machine: cnc-3018\nlayers: [{cut: {" cut "}, shapes: [import: part.dxf]}]"
#define PROFILE_JOB CUT_JOB("operation: profile, side: inside, tool: 2, depth: 0.5, entry: plunge")

TEST(overlapping_pieces_are_cut_as_one_contour)
{
    for (size_t index = 0; index < COUNT_OF(plates); index++) {
        assert_near(job_mm(plates[index], PROFILE_JOB), 92 + 10 * M_PI, 0.2);
    }
}

TEST(gaps_are_judged_at_the_final_size)
{
    const char *leaky = LINE(5.2, 5, 35, 5) THREE_SIDES;
    assert_near(job_mm(leaky, FILL_JOB("")), 99.8, 0.1);
    assert_contains(run("inkstep sim job.yaml").errors, "1 outline is not filled for a gap");
    assert_near(job_mm(leaky, "join: 0.3\n" FILL_JOB("")), 29.7 * 19.7 + 100, 3);
    assert_near(job_mm(leaky, "shapes: [{import: part.dxf, scale: 0.2,\n"
                              "          fill: {spacing: 0.1, inset: 0, link: false}}]"),
                6 * 4 / 0.1 + 20, 3);
}

TEST(each_copy_has_its_own_area)
{
    assert_near(
        job_mm(PLATE HOLE, "repeat: {columns: 2, rows: 1, pitch: 10.3}\noptimize: none\n" FILL_JOB(
                               ", outline: false")),
        2 * FILLED_MM, 6);
}

TEST(the_fill_option_does_what_an_imports_fill_does)
{
    const double by_key_mm = job_mm(PLATE HOLE, "shapes: [{import: part.dxf, fill: hatch}]");
    assert_true(by_key_mm > FILLED_MM / 0.3);
    assert_near(drawn_mm(PLATE HOLE, "part.dxf --fill hatch"), by_key_mm, 0);
}

/* The long sides get 6 gaps of 3 mm, and the short ones 4. */
TEST(only_a_pen_draws_dashes)
{
    const char *dashed = WHOLE_PLATE DASHED;
    assert_near(drawn_mm(dashed, "part.dxf"), 40, 0.1);
    assert_near(drawn_mm(dashed, "part.dxf -m grbl-laser"), 100, 0.1);
    assert_contains(run("inkstep sim part.dxf -m grbl-laser").errors, "dashed lines are cut whole");
    assert_near(drawn_mm(dashed, "part.dxf -m cnc-3018"), 100, 0.1);
    assert_near(job_mm(dashed, PROFILE_JOB), 92, 0.1);
    assert_near(job_mm(dashed, "layers: [{cut: {operation: knife, offset: 0.01, overcut: 0},\n"
                               "          shapes: [import: part.dxf]}]"),
                100, 0.2);
}

TEST(a_dashed_line_still_bounds_a_fill)
{
    assert_near(job_mm(WHOLE_PLATE DASHED HOLE, FILL_JOB("")), FILLED_MM + 40 + HOLE_MM, 3);
    const char *one_side = LINE(5, 5, 35, 5) DASHED THREE_SIDES HOLE;
    assert_near(job_mm(one_side, FILL_JOB("")), FILLED_MM + 82 + HOLE_MM, 3);
    assert_near(job_mm(one_side, FILL_JOB(", outline: false")), FILLED_MM, 3);
}

TEST(a_pattern_gives_way_to_a_fill_and_is_never_cut)
{
    assert_near(drawn_mm(STRIPES, "part.dxf"), 4 * 30, 0.1);
    assert_near(drawn_mm(LINE(20, 7, 20, 10) STRIPES, "part.dxf --hide"), 4 * 30 + 3, 0.1);
    assert_near(job_mm(STRIPES, FILL_JOB("")), 29.7 * 19.7, 3);
    assert_near(job_mm(PLATE STRIPES, PROFILE_JOB), 92, 0.1);
    assert_contains(run("inkstep sim job.yaml").errors, "hatch patterns are left out of a cut");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loose_and_overlapping_pieces_bound_a_fill),
        cmocka_unit_test(overlapping_pieces_are_cut_as_one_contour),
        cmocka_unit_test(gaps_are_judged_at_the_final_size),
        cmocka_unit_test(each_copy_has_its_own_area),
        cmocka_unit_test(the_fill_option_does_what_an_imports_fill_does),
        cmocka_unit_test(only_a_pen_draws_dashes),
        cmocka_unit_test(a_dashed_line_still_bounds_a_fill),
        cmocka_unit_test(a_pattern_gives_way_to_a_fill_and_is_never_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
