/* Turning, scaling, aligning and tiling, choosing pens by name, and setting keys. */
#include "support/scratch.h"
#include "support/test.h"

/* An L of 40 by 20 mm, with its corner at 30, 50. It starts at the end of its long arm. */
#define ELL "shapes: [line: [[70, 50], [30, 50], [30, 70]]]\n"

static void write_svg(const char *size, const char *body)
{
    scratch_write("art.svg",
                  scratch_format("<svg xmlns='http://www.w3.org/2000/svg' xmlns:inkscape='http://"
                                 "www.inkscape.org/namespaces/inkscape' %s fill='none' "
                                 "stroke='black'>%s</svg>",
                                 size, body));
}

static void write_layers(const char *first, const char *second)
{
    const char *layer = "<g inkscape:groupmode='layer' inkscape:label=";
    write_svg("width='100mm' height='100mm' viewBox='0 0 100 100'",
              scratch_format("%s'%s'><path d='M10 10h30'/></g>%s'%s'><path d='M10 20h20'/></g>",
                             layer, first, layer, second));
}

/* Every place that the G-code goes to but the last, where it parks. */
static const char *corners(const char *file, const char *options)
{
    return run_ok("inkstep gcode %s --optimize none %s | awk '/^G[01] .*[XY]/ { for (i = 2; i <= "
                  "NF; i++) { if ($i ~ /^X/) x = substr($i, 2); if ($i ~ /^Y/) y = substr($i, 2) } "
                  "printf \"%%s\", last; last = x \",\" y \" \" }'",
                  file, options);
}

static const char *ell(const char *options)
{
    scratch_write("ell.yaml", ELL);
    return corners("ell.yaml", options);
}

static void assert_refused(int status, const char *command, const char *reason)
{
    const struct outcome outcome = run("inkstep %s", command);
    assert_int_equal(outcome.status, status);
    assert_contains(outcome.errors, reason);
}

TEST(the_lower_left_corner_stays_in_place)
{
    assert_string_equal(ell(""), "70,50 30,50 30,70 ");
    assert_string_equal(ell("--rotate 90"), "50,90 50,50 30,50 ");
    assert_string_equal(ell("--rotate -90"), "30,50 30,90 50,90 ");
    assert_string_equal(ell("--mirror x"), "30,50 70,50 70,70 ");
    assert_string_equal(ell("--mirror y"), "70,70 30,70 30,50 ");
    assert_string_equal(ell("--scale 50%"), "50,50 30,50 30,60 ");
    assert_string_equal(ell("--rotate 90 --scale 2 --mirror x"), "70,50 70,130 30,130 ");
    scratch_write("keys.yaml", "page: {rotate: 0.25turn, scale: 2, mirror: x}\n" ELL);
    assert_string_equal(corners("keys.yaml", ""), "70,50 70,130 30,130 ");
    assert_string_equal(corners("keys.yaml", "--rotate 0 --scale 1 --mirror none"), ell(""));
    assert_refused(2, "sim ell.yaml --scale 0", "--scale must be from");
    assert_refused(2, "sim ell.yaml --rotate left", "an angle or \"auto\"");
}

TEST(aligning_keeps_the_size_and_the_margins)
{
    assert_string_equal(ell("--page 100x100 --align center"), "70,40 30,40 30,60 ");
    assert_string_equal(ell("--page 100x100 --margin 5 --align top-right"), "95,75 55,75 55,95 ");
    assert_string_equal(ell("--page 100x100 --margin 5 --align left"), "45,40 5,40 5,60 ");
    assert_string_equal(ell("--page 100x100 --fit --align bottom"), "100,0 0,0 0,50 ");
}

TEST(auto_turns_only_what_then_fits_better)
{
    assert_string_equal(ell("--page 52x102 --margin 1 --fit --rotate auto"), "51,101 51,1 1,1 ");
    assert_string_equal(ell("--page 100x50 --fit --rotate auto"), "100,0 0,0 0,50 ");
    assert_string_equal(ell("--page 80x100 --rotate auto"), ell(""));
    assert_string_equal(ell("--page 30x60 --align left --rotate auto"), "20,50 20,10 0,10 ");
}

TEST(a_refusal_suggests_what_mends_it)
{
    write_svg("width='210mm' height='297mm' viewBox='0 0 210 297'",
              "<rect x='10' y='10' width='190' height='277'/>");
    assert_refused(1, "sim art.svg -m axidraw-v3", "use --rotate 90 to turn it");
    assert_contains(run_ok("inkstep sim art.svg -m axidraw-v3 --rotate 90"),
                    "(10.0, 10.0) to (287.0, 200.0)");
    assert_contains(run_ok("inkstep sim art.svg -m axidraw-v3 --rotate auto"),
                    "(10.0, 10.0) to (287.0, 200.0)");
    scratch_write("far.yaml", "shapes: [circle: {radius: 20}]\n");
    assert_refused(1, "sim far.yaml", "--align center to place it");
    run_ok("inkstep sim far.yaml --align center");
    scratch_write("tall.yaml", "shapes: [rect: {at: [-50, 0], size: [100, 280]}]\n");
    assert_refused(1, "sim tall.yaml -m axidraw-v3", "--rotate 90 --align center to turn it");
    run_ok("inkstep sim tall.yaml -m axidraw-v3 --rotate 90 --align center");
    scratch_write("huge.yaml", "shapes: [circle: {radius: 2000}]\n");
    assert_null(strstr(run("inkstep sim huge.yaml").errors, "--align"));
}

TEST(tiles_cover_the_drawing_and_their_marks_meet)
{
    scratch_write("wide.yaml", "shapes: [line: [[0, 0], [150, 0], [150, 20]]]\n");
    const char *options = "--page 100x50 --margin 5 --tile --set page.tile.overlap=20";
    /* Two sheets cover 160 mm, so 5 are spare at each end, and the second starts at 70. */
    assert_string_equal(
        corners("wide.yaml", scratch_format("%s --set page.tile.marks=no", options)),
        "10,15 95,15 0,0 5,15 90,15 90,35 ");
    const char *first = corners("wide.yaml", scratch_format("%s --set page.tile.only=1", options));
    const char *second = corners("wide.yaml", scratch_format("%s --set page.tile.only=2", options));
    assert_contains(first, "82,35 88,35 85,32 85,38 ");
    assert_contains(second, "12,35 18,35 15,32 15,38 ");
    assert_null(strstr(first, "12,35"));
    assert_contains(run_ok("inkstep gcode wide.yaml %s", options), "; put in a new sheet\nM0\n");
    assert_contains(run("inkstep plot wide.yaml %s -m axidraw-v3 --port virtual", options).errors,
                    "Put in a new sheet for layer \"layer 1 (sheet 2: row 1, column 2)\"");
    run_ok("inkstep steps wide.yaml %s -m axidraw-v3 -o t.steps && inkstep sim t.steps", options);
    assert_refused(1, "sim wide.yaml --tile --fit", "leave nothing to \"tile\"");
    assert_refused(1, "sim wide.yaml --tile --page a6 --scale 100", "over the limit of 400");
    assert_refused(1, "sim wide.yaml --tile --set page.tile.only=2", "there is no sheet 2");
}

TEST(blank_sheets_are_left_out)
{
    scratch_write("frame.yaml", "shapes: [rect: {size: 250}]\n");
    const struct outcome outcome = run("inkstep gcode frame.yaml --page 100x100 --tile");
    assert_contains(outcome.errors, "1 of the 3 x 3 sheets would be blank");
    assert_contains(outcome.output, "sheet 4");
    assert_null(strstr(outcome.output, "sheet 5"));
}

TEST(a_layer_goes_by_the_number_in_its_name)
{
    write_layers("1 Hatching", "12 Stroke");
    assert_near(json_number(run_ok("inkstep sim art.svg --layer 1 --json"), "draw_mm"), 30, 0);
    assert_refused(1, "sim art.svg --layer 2", "no layer is named \"2\"");
    scratch_write("import.yaml", "shapes: [import: {file: art.svg, layers: 12}]\n");
    assert_near(json_number(run_ok("inkstep sim import.yaml --json"), "draw_mm"), 20, 0);
    write_layers("1", "1 Hatching");
    assert_near(json_number(run_ok("inkstep sim art.svg --layer 1 --json"), "draw_mm"), 30, 0);
}

TEST(pens_come_from_names)
{
    write_layers("Pen 3", "pen_1");
    const char *report = run_ok("inkstep sim art.svg --pens number --json");
    assert_near(json_number(report, "pen"), 3, 0);
    assert_near(json_number(strstr(report, "pen_1"), "pen"), 1, 0);
    write_layers("1 first", "!1 second");
    assert_string_equal(run_ok("inkstep gcode art.svg --pens number | grep -c ^M0"), "1\n");
    write_layers("1 first", "1 second");
    assert_null(strstr(run_ok("inkstep gcode art.svg --pens number"), "M0"));
    write_layers("2+S30", "0.5 mm");
    const char *errors = run("inkstep sim art.svg --pens number").errors;
    assert_contains(errors, "\"2+S30\" is ignored");
    assert_contains(errors, "\"0.5 mm\" names no pen, so it gets pen 3");
}

TEST(a_key_that_is_set_counts_as_written)
{
    scratch_write("base.yaml", "page: a5\nlayers:\n"
                               "- {name: red, fill: hatch, shapes: &s [circle: {center: [30, 30], "
                               "radius: 5}]}\n- {shapes: *s}\n");
    scratch_write("slow.yaml", "extends: grbl\npen: {up: 7}\n");
    scratch_write(
        "meant.yaml",
        "machine: slow.yaml\npage: {size: a5, offset: [1, 2]}\nlayers:\n"
        "- {name: red, speed: 9, fill: {spacing: 2}, shapes: [circle: {center: [30, 30], "
        "radius: 5}]}\n- {speed: 9, shapes: [circle: {center: [30, 30], radius: 1/4in}]}\n");
    assert_string_equal(
        run_ok("inkstep gcode base.yaml --set 'page.offset=[1, 2]' --set speed=3 --set Speed=9 "
               "--set layers.red.fill.spacing=2 --set layers.2.shapes.1.circle.radius=6.35 "
               "--set machine.pen.up=7 | grep -v '^;'"),
        run_ok("inkstep gcode meant.yaml | grep -v '^;'"));
    assert_refused(2, "sim base.yaml --set margin", "--set needs KEY=VALUE");
    assert_refused(1, "sim base.yaml --set margin=3", "it belongs under \"page\"");
    assert_refused(1, "sim base.yaml --set page.margin=wide", "--set page.margin: expected a len");
    assert_refused(1, "sim base.yaml --set layers.3.pen=1", "its number from 1 to 2");
    assert_refused(1, "sim base.yaml --set 'machine.park=[0, 9999]'", "outside the travel");
    assert_refused(1, "sim base.yaml --set expect.pen_lifts=999", "");
}

TEST(keys_are_set_in_a_drawing_too)
{
    write_layers("ink", "wash");
    const char *gcode = run_ok("inkstep gcode art.svg --speed 30ipm");
    assert_contains(gcode, "F762");
    gcode = run_ok("inkstep gcode art.svg --set layers.wash.speed=10 --set layers.2.pen=1");
    assert_contains(strstr(gcode, "wash"), "F600");
    assert_null(strstr(gcode, "M0"));
    assert_contains(run_ok("inkstep gcode art.svg -m cnc-3018 --set cut.operation=engrave "
                           "--set cut.depth=0.7 --set cut.feed=2 --speed 5"),
                    "Z-0.7");
    assert_contains(run_ok("inkstep svg art.svg --set color=#c03020"), "#c03020");
    assert_refused(1, "sim art.svg --set layers.inc.pen=2", "names no layer");
    assert_refused(1, "sim art.svg --set page.y_axis=down", "import it into a job");
    assert_refused(1, "sim art.svg --speed 3000", "3000mm/min");
    /* A key of the machine leaves a program as it stands. */
    scratch_write("line.gcode", "G21 G90\nG0 X10 Y10\nG1 Z0 F100\nG1 X20\n");
    assert_refused(1, "plot line.gcode -m grbl --port virtual --set 'machine.travel=[15, 15]'",
                   "line.gcode:4");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lower_left_corner_stays_in_place),
        cmocka_unit_test(aligning_keeps_the_size_and_the_margins),
        cmocka_unit_test(auto_turns_only_what_then_fits_better),
        cmocka_unit_test(a_refusal_suggests_what_mends_it),
        cmocka_unit_test(tiles_cover_the_drawing_and_their_marks_meet),
        cmocka_unit_test(blank_sheets_are_left_out),
        cmocka_unit_test(a_layer_goes_by_the_number_in_its_name),
        cmocka_unit_test(pens_come_from_names),
        cmocka_unit_test(a_key_that_is_set_counts_as_written),
        cmocka_unit_test(keys_are_set_in_a_drawing_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
