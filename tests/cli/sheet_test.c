/* Plotters whose 0,0 lies inside the sheet. */
#include "base/array.h"
#include "support/scratch.h"
#include "support/test.h"

#define DOT "shapes: [{point: [100, 100]}]\n"

/* The extent of the pen-down points in a job's HP-GL, in the plotter's units. */
static void read_extent(const char *options, double low[2], double high[2])
{
    const char *hpgl = run_ok("inkstep hpgl job.yaml %s", options);
    low[0] = low[1] = INFINITY;
    high[0] = high[1] = -INFINITY;
    for (const char *word = strstr(hpgl, "\nPD"); word != NULL; word = strstr(word + 1, "\nPD")) {
        char *comma = NULL;
        const double x = strtod(word + 3, &comma);
        for (int axis = 0; *comma == ',' && axis < 2; axis++) {
            const double value = axis == 0 ? x : strtod(comma + 1, NULL);
            low[axis] = fmin(low[axis], value);
            high[axis] = fmax(high[axis], value);
        }
    }
}

/* Where each plotter's 0,0 lies is measured from the top left of the sheet, as vpype gives it. */
TEST(a_fitted_drawing_is_centred_on_the_sheet)
{
    static const struct {
        const char *options;
        double unit_mm;
        double sheet_mm[2];
        double zero_mm[2];
    } cases[] = {
        {"-m hp7475a --page a4 --margin 15", 0.02488, {297, 210}, {10, 206}},
        {"-m hp7475a-a3 --page a3 --margin 15", 0.02488, {420, 297}, {15, 287}},
        {"-m hp7550a --page a4 --margin 16", 0.025, {297, 210}, {12, 206}},
        {"-m hp7550a-a3 --page a3 --margin 20", 0.025, {420, 297}, {20, 285}},
        {"-m roland-dxy --page a3 --margin 15", 0.025, {420, 297}, {0, 297}},
    };
    scratch_write("job.yaml", "shapes: [{rect: {at: [0, 0], size: [148, 100]}}]");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        double low[2];
        double high[2];
        read_extent(scratch_format("%s --landscape --fit", cases[index].options), low, high);
        const double half_unit_mm = cases[index].unit_mm / 2;
        assert_near(cases[index].zero_mm[0] + (low[0] + high[0]) * half_unit_mm,
                    cases[index].sheet_mm[0] / 2, 0.03);
        assert_near(cases[index].zero_mm[1] - (low[1] + high[1]) * half_unit_mm,
                    cases[index].sheet_mm[1] / 2, 0.03);
    }
}

TEST(only_a_page_that_is_the_sheet_is_moved)
{
    static const char moved[] = "PU3617,3859;"; /* 90 and 96 mm */
    static const char unmoved[] = "PU4019,4019;";
    static const char *const cases[][3] = {
        {"", "--page a4 --landscape", moved},
        {"page: [11.69in, 8.27in]", "", moved},
        {"", "--page a4 --landscape --offset=-10,-4", moved},
        {"page: {size: [297, 210], offset: [-10, -4]}", "", moved},
        {"", "", unmoved},
        {"", "--page 274.6x192", unmoved},
        {"", "--page a5 --landscape", unmoved},
        {"", "--page a4 --landscape --offset 0,0", unmoved},
        {"page: {size: [297, 210], offset: [0, 0]}", "", unmoved},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("job.yaml", scratch_format(DOT "%s", cases[index][0]));
        assert_contains(run_ok("inkstep hpgl job.yaml -m hp7475a %s", cases[index][1]),
                        cases[index][2]);
    }
    scratch_write("a4.svg",
                  "<svg xmlns='http://www.w3.org/2000/svg' width='297mm' height='210mm' "
                  "viewBox='0 0 297 210'><path d='M100 110h5' stroke='black' fill='none'/></svg>");
    assert_contains(run_ok("inkstep hpgl a4.svg -m hp7475a"), moved);
}

TEST(the_advice_for_ink_out_of_reach_works)
{
    static const char *const cases[][3] = {
        {"--page a4 --landscape", "8 mm at the left and 1 mm at the bottom", ""},
        {"--page a4 --landscape", "--offset -2,-3 to move it", "--offset -2,-3"},
        {"--page a4 --landscape", "--margin 14 with --fit", "--margin 14 --fit"},
        {"--page a4 --landscape", "or --clip to cut it off", "--margin 14 --clip"},
        {"--page a4 --fit", "--landscape --margin 14 --fit to turn", "--landscape --margin 14"},
    };
    scratch_write("job.yaml", "shapes: [{line: [[2, 3], [100, 190]]}]");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *command =
            scratch_format("inkstep hpgl job.yaml -m hp7475a %s", cases[index][0]);
        const struct outcome outcome = run("%s", command);
        assert_int_equal(outcome.status, 1);
        assert_contains(outcome.errors, cases[index][1]);
        if (cases[index][2][0] != '\0') {
            run_ok("%s %s", command, cases[index][2]);
        }
    }
}

TEST(the_preview_shows_the_whole_sheet_around_the_bed)
{
    scratch_write("job.yaml", DOT);
    run_ok("inkstep sim job.yaml -m hp7475a --page a4 --landscape --preview p.svg");
    const char *svg = scratch_read("p.svg", NULL);
    assert_contains(svg, "x=\"-1000\" y=\"-1400\" width=\"29700\" height=\"21000\"");
    assert_contains(svg, "viewBox=\"");
    assert_at_most(strtod(strstr(svg, "viewBox=\"") + strlen("viewBox=\""), NULL), -1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fitted_drawing_is_centred_on_the_sheet),
        cmocka_unit_test(only_a_page_that_is_the_sheet_is_moved),
        cmocka_unit_test(the_advice_for_ink_out_of_reach_works),
        cmocka_unit_test(the_preview_shows_the_whole_sheet_around_the_bed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
