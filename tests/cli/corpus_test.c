/* Other people's drawings, from SVG to the virtual machine. */
#include "support/scratch.h"
#include "support/test.h"

#define LAYOUT "--page a4 --landscape --margin 10 --fit --single-layer"

/* Calls `check` with each drawing's path and the length that vpype draws of it. */
static void for_each_drawing(void (*check)(const char *path, double draw_mm))
{
    const char *rows = run_ok("tail -n +2 '%s' | cut -f 1,4", corpus_path("peers.tsv"));
    assert_contains(rows, ".svg\t");
    for (const char *row = rows; *row != '\0'; row = strchr(row, '\n') + 1) {
        const int length = (int)strcspn(row, "\t");
        print_message("%.*s\n", length, row);
        check(corpus_path(scratch_format("%.*s", length, row)), strtod(row + length, NULL));
    }
}

static void check_length(const char *path, double draw_mm)
{
    const char *json = run_ok("inkstep sim '%s' " LAYOUT " --optimize none --json", path);
    assert_near(json_number(json, "draw_mm"), draw_mm, 0.025 * draw_mm);
    assert_at_most(json_number(json, "max_error_steps"), 0.75);
}

TEST(the_drawn_length_agrees_with_vpype)
{
    for_each_drawing(check_length);
}

static void check_plot(const char *path, double draw_mm)
{
    (void)draw_mm;
    assert_contains(run_ok("inkstep gcode '%s' " LAYOUT " --optimize fast", path), "\nG1 ");
    run_ok("inkstep plot '%s' " LAYOUT " --optimize fast --port virtual --yes", path);
}

TEST(each_drawing_is_written_and_plotted)
{
    for_each_drawing(check_plot);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_drawn_length_agrees_with_vpype),
        cmocka_unit_test(each_drawing_is_written_and_plotted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
