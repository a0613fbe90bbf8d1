/* Cutting jobs as users run them. What a cutter does to the stock is in stock_test.c. */
#include "support/failure.h"
#include "support/scratch.h"
#include "support/stock.h"
#include "support/test.h"

#define SQUARE "[{rect: {at: [10, 10], size: [20, 20]}}]"
#define PROFILE "operation: profile, tool: 4, depth: 1"

static const char *job_of(const char *machine, const char *cut, const char *shapes)
{
    return scratch_format("machine: %s\nlayers:\n- cut: {%s}\n  shapes: %s\n", machine, cut,
                          shapes);
}

static struct outcome convert(const char *job)
{
    scratch_write("job.yaml", job);
    return run("inkstep gcode job.yaml");
}

static const char *gcode_of(const char *job)
{
    const struct outcome outcome = convert(job);
    assert_string_equal(outcome.errors, "");
    return outcome.output;
}

static struct tool_moves moves_of(const char *job)
{
    scratch_write("job.nc", gcode_of(job));
    return tool_moves_of("job.nc");
}

/* The box around the moves that end in the stock. */
static struct box cut_extent(const struct tool_moves *moves)
{
    struct box extent = BOX_EMPTY;
    for (size_t index = 0; index < moves->count; index++) {
        const struct tool_move *move = &moves->items[index];
        extent = move->to_z < 0 ? box_include(extent, move->to) : extent;
    }
    return extent;
}

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (text = strstr(text, part); text != NULL; text = strstr(text + 1, part)) {
        count++;
    }
    return count;
}

TEST(drilling_pecks_with_the_spindle_running)
{
    assert_string_equal(
        gcode_of(job_of("cnc-3018",
                        "operation: drill, depth: 4, peck: 2, plunge: 1, spindle: 5000, "
                        "spin_up: 2, safe_height: 8",
                        "[{circle: {center: [30, 20], radius: 3}}, {point: [10, 10]},"
                        " {circle: {center: [30, 20], radius: 5}}]")),
        "; inkstep program for cnc-3018\nG17 G21 G90 G94\nG0 Z8\n; layer: layer 1\n"
        "; tool: the drill\nM3 S500\nG4 P2\n"
        "G0 X10 Y10\nG0 Z1\nG1 Z-2 F60\nG0 Z1\nG0 Z-1.5\nG1 Z-4\nG0 Z8\n"
        "G0 X30 Y20\nG0 Z1\nG1 Z-2\nG0 Z1\nG0 Z-1.5\nG1 Z-4\nG0 Z8\n"
        "M5\nG0 X0 Y0\nM2\n");
}

TEST(offsets_come_back_as_arcs_in_the_right_direction)
{
    static const struct {
        const char *machine;
        const char *keys;
        const char *turn;
    } cases[] = {
        {"cnc-3018", "side: outside", "\nG2 "},
        {"cnc-3018", "side: inside", "\nG3 "},
        {"cnc-3018", "side: outside, direction: conventional", "\nG3 "},
        {"linuxcnc", "side: inside, direction: conventional", "\nG2 "},
        {"mirrored.yaml", "side: outside", "\nG3 "},
    };
    scratch_write("mirrored.yaml", "extends: cnc-3018\norigin: top-left\n");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *gcode =
            gcode_of(job_of(cases[index].machine, scratch_format(PROFILE ", %s", cases[index].keys),
                            "[{circle: {center: [30, 30], radius: 15}}]"));
        assert_in_range(count_of(gcode, cases[index].turn), 2, 4);
        assert_int_equal(count_of(gcode, " X"), count_of(gcode, cases[index].turn) + 2);
        assert_int_equal(count_of(gcode, "G64 P"), strcmp(cases[index].machine, "linuxcnc") == 0);
    }
}

TEST(loose_lines_are_chained_and_holes_come_first)
{
    struct tool_moves moves = moves_of(job_of(
        "cnc-3018", PROFILE,
        "[{line: [[10, 10], [50, 10]]}, {line: [[10, 40], [10, 10.03]]}, {line: [[10, 10], [50, "
        "10]]},"
        " {arc: {center: [50, 25], radius: 15, from: -90, to: 90}}, {line: [[10, 40], [50, 40]]},"
        " {circle: {center: [50, 25], radius: 5}}]"));
    size_t first = 0;
    while (moves.items[first].to_z >= 0) {
        first++;
    }
    assert_near(point_distance(moves.items[first].to, (struct point){50, 25}), 3, 0.02);
    const struct box extent = cut_extent(&moves);
    assert_near(extent.min.x, 8, 0.02);
    assert_near(extent.max.x, 67, 0.02);
    ARRAY_FREE(&moves);
}

TEST(what_cannot_be_cut_is_reported_with_its_position)
{
    static const struct {
        const char *cut;
        const char *shapes;
        int status;
        const char *message;
    } cases[] = {
        {PROFILE, "[{line: [[10, 10], [50, 10], [50, 40]]}]", 1, "ends at (10, 10), (50, 40)"},
        {PROFILE ", skip_open: true",
         "[{line: [[10, 10], [30, 10]]}, {line: [[30, 10], [45, 10]]},"
         " {line: [[30, 10], [30, 30], [10, 10]]}]",
         0, "skipped, with loose ends at (30, 10), (45, 10)\n"},
        {PROFILE, "[{rect: {at: [9, 9], size: [20, 20]}}, {circle: {center: [15, 16], radius: 1}}]",
         0, "too small for the 4 mm tool at (15, 16"},
        {PROFILE, "[{rect: {at: [9, 9], size: [9, 20]}}, {rect: {at: [20, 9], size: [9, 20]}}]", 0,
         "closer than the 4 mm tool at (19, 19), and will not be separated"},
        {PROFILE, "[{rect: {at: [9, 9], size: [9, 9]}}, {rect: {at: [12, 12], size: [9, 9]}}]", 0,
         "contours overlap at (18, 12.5), (12, 12)"},
        {PROFILE, "[{rect: {at: [9, 9], size: [9, 9]}}, {rect: {at: [18, 9], size: [9, 9]}}]", 0,
         "contours overlap at (18, 9.5), (18, 17.5)"},
        {PROFILE, "[{rect: {at: [9, 20], size: [40, 5]}}, {rect: {at: [12, 9], size: [5, 40]}}]", 0,
         "contours overlap at (12.5, 20), (17, 20.5)"},
        {PROFILE,
         "[{rect: {at: [-9, -9], size: [400, 400]}}, {circle: {center: [20, 20], radius: 9}}]\n"
         "page: {clip: true}",
         1, "\"clip\" would open or remove contours"},
        {"operation: pocket, tool: 4, depth: 100, step_down: 0.05",
         "[{circle: {center: [90, 90], radius: 80}}]", 1, "over 10 million points"},
        {"operation: pocket, tool: 4, depth: 1", "[{rect: {at: [10, 10], size: [20, 3]}}]", 1,
         "too small for the 4 mm tool at (20, 11.5)"},
        {"operation: drill, depth: 1", SQUARE, 1, "no point or circle to drill"},
        {PROFILE ", tabs: 40", SQUARE, 0, "too short for all its tabs at (20, 20)"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome =
            convert(job_of("cnc-3018", cases[index].cut, cases[index].shapes));
        assert_contains(outcome.errors, cases[index].message);
        assert_contains(outcome.errors, "job.yaml:3:8: ");
        assert_int_equal(outcome.status, cases[index].status);
    }
}

TEST(settings_that_would_ruin_the_work_are_refused)
{
    static const struct bad_input cases[] = {
        {PROFILE ", feed: 600", "a number without a unit is in mm/s"},
        {PROFILE ", plunge: 100", "\"plunge\" is 100 mm/s"},
        {PROFILE ", spindle: 24000", "over the 10000 that cnc-3018 can do"},
        {PROFILE ", stepover: 1", "does not apply to the operation profile"},
        {PROFILE ", tabs: {height: 2}", "higher than the cut is deep"},
        {PROFILE ", step_down: 0.0001", "over the limit of 2000 passes"},
        {"operation: profile, depth: 1", "needs \"tool\""},
        {"operation: engrave, depth: -1", "\"depth\""},
        {"operation: pocket, tool: 3, depth: 1, stepover: 40", "from 2% to 90% of the tool"},
        {"operation: poket", "did you mean \"pocket\""},
        {"operation: laser, power: 50", "has no laser"},
        {"operation: laser, power: 800", "up to 100"},
        {"operation: profile, tool: 30, depth: 1", "leaves the travel"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = convert(job_of("cnc-3018", cases[index].text, SQUARE));
        assert_contains(outcome.errors, cases[index].message);
        assert_int_equal(outcome.status, 1);
        assert_string_equal(outcome.output, "");
    }
    assert_contains(convert(job_of("grbl-servo", PROFILE, SQUARE)).errors, "needs a Z axis");
    assert_contains(convert(job_of("grbl-laser", PROFILE, SQUARE)).errors, "is a laser");
    assert_contains(convert(job_of("cnc-3018", PROFILE, SQUARE "\n  fill: hatch")).errors,
                    "cannot have both \"fill\"");
    assert_contains(run("inkstep gcode --single-layer $INKSTEP_SOURCE/examples/sign.yaml").errors,
                    "the same cut");
}

TEST(an_imported_job_never_loses_its_cut_silently)
{
    scratch_write("part.yaml", job_of("cnc-3018", PROFILE, SQUARE));
    assert_contains(gcode_of("machine: cnc-3018\nshapes: [import: part.yaml]"), "Z-1");
    assert_contains(
        gcode_of(job_of("cnc-3018", "operation: engrave, depth: 2", "[import: part.yaml]")), "Z-2");
    const struct outcome outcome = convert("shapes: [import: part.yaml, point: [1, 1]]");
    assert_contains(outcome.errors, "job.yaml:1:");
    assert_contains(outcome.errors, "would lose its \"cut\"");
    assert_int_equal(outcome.status, 1);
}

TEST(another_tool_stops_the_spindle_and_pauses)
{
    const char *gcode =
        gcode_of("machine: cnc-3018\nlayers:\n"
                 "- {cut: {operation: engrave, tool: 4, depth: 1}, shapes: " SQUARE "}\n"
                 "- {cut: {" PROFILE ", tabs: 2}, shapes: " SQUARE "}\n"
                 "- {cut: {operation: engrave, tool: 1, depth: 1}, shapes: " SQUARE "}\n");
    assert_int_equal(count_of(gcode, "M3"), 2);
    assert_contains(gcode, "; layer: layer 1\n; tool: the 4 mm cutter\nM3");
    assert_contains(gcode, "G0 Z5\nM5\n; layer: layer 3\n; tool: the 1 mm cutter\n"
                           "G0 X0 Y0\n; change to the 1 mm cutter\nM0\n"
                           "M3 S1000\nG4 P3\nG0 X10 Y10\n");
}

static const char *drill_then_engrave(const char *keys)
{
    return gcode_of(
        scratch_format("machine: cnc-3018\nlayers:\n- shapes: [point: [5, 5]]\n"
                       "- {cut: {operation: drill, depth: 1%s}, shapes: [point: [9, 9]]}\n"
                       "- {cut: {operation: engrave, depth: 1%s}, shapes: " SQUARE "}\n",
                       keys, keys));
}

TEST(a_drill_is_never_left_in_for_a_sideways_cut)
{
    const char *gcode = drill_then_engrave("");
    assert_contains(gcode, "change to the drill\nM0");
    assert_contains(gcode, "change to the cutter\nM0");
    gcode = drill_then_engrave(", tool: 3");
    assert_contains(gcode, "change to the 3 mm cutter\nM0");
    assert_int_equal(count_of(gcode, "M0"), 1);
}

TEST(the_safe_height_holds_for_a_layer_cut_alone)
{
    scratch_write("job.yaml", "machine: linuxcnc\nlayers:\n"
                              "- {cut: {" PROFILE ", safe_height: 20}, shapes: " SQUARE "}\n"
                              "- {name: b, cut: {" PROFILE "}, shapes: " SQUARE "}\n");
    const char *gcode = run("inkstep gcode job.yaml --layer b").output;
    assert_int_equal(count_of(gcode, "G0 Z20\n"), 2);
    assert_contains(gcode, " F600\n");
}

TEST(an_engraved_fill_allows_for_the_tool)
{
    struct tool_moves moves =
        moves_of(job_of("cnc-3018", "operation: engrave, tool: 4, depth: 1",
                        SQUARE "\n  fill: {pattern: concentric, outline: false}"));
    const struct box extent = cut_extent(&moves);
    ARRAY_FREE(&moves);
    assert_near(extent.min.x, 12, 0.02);
    assert_near(extent.max.y, 28, 0.02);
}

TEST(a_near_copy_of_an_outline_is_not_a_hole)
{
    const char *gcode = convert(job_of("cnc-3018", PROFILE,
                                       "[{circle: {center: [30, 30], radius: 10}},"
                                       " {circle: {center: [30, 30], radius: 9.99}}]"))
                            .output;
    assert_contains(gcode, "\nG2 ");
    assert_int_equal(count_of(gcode, "\nG3 "), 0);
}

TEST(a_hole_that_holds_a_part_gets_tabs)
{
    const char *const job = job_of("cnc-3018", PROFILE ", entry: plunge, tabs: 2",
                                   "[{rect: {at: [5, 5], size: [150, 70]}},"
                                   " {circle: {center: [40, 40], radius: 30}},"
                                   " {circle: {center: [110, 40], radius: 30}},"
                                   " {circle: {center: [40, 40], radius: 10}}]");
    assert_int_equal(count_of(gcode_of(job), "G1 Z-0.5"), 3 * 2);
}

TEST(a_preview_marks_each_tab_once)
{
    scratch_write("job.yaml",
                  job_of("cnc-3018", PROFILE ", step_down: 0.2, finish: 0.3, tabs: 3", SQUARE));
    run_ok("inkstep sim job.yaml --preview job.svg");
    const size_t in_the_legend = 1;
    assert_int_equal(count_of(run("cat job.svg").output, "=\"tab\""), 3 + in_the_legend);
}

TEST(a_part_is_not_mended_by_scaling_it)
{
    const char *errors =
        convert(job_of("cnc-3018", "operation: profile, tool: 30, depth: 1", SQUARE)).errors;
    assert_contains(errors, "use --offset 5,5 to move it, or --align center to place it, or --zero "
                            "bottom-left if the machine is zeroed on the stock\n");
    assert_contains(run("inkstep gcode job.yaml --fit").errors, "use a wider --margin");
}

TEST(optimising_neither_reverses_nor_merges_passes)
{
    const char *gcode = gcode_of(
        job_of("cnc-3018", "operation: engrave, depth: 1, step_down: 0.5, feed: 5, plunge: 1",
               "[{line: [[50, 10], [10, 10]]}]\noptimize: best"));
    assert_contains(gcode, "G0 X50 Y10\nG0 Z1\nG1 Z-0.5 F60\nG1 X10 Y10 F300\nG0 Z5\n"
                           "G0 X50 Y10\nG0 Z0\nG1 Z-1 F60\nG1 X10 Y10 F300\nG0 Z5\n");
}

TEST(ramps_keep_to_their_angle)
{
    static const char *const cuts[] = {"operation: engrave, entry: ramp", "operation: pocket",
                                       "operation: pocket, entry: ramp", "operation: profile"};
    for (size_t cut = 0; cut < COUNT_OF(cuts); cut++) {
        struct tool_moves moves = moves_of(
            job_of("cnc-3018", scratch_format("%s, tool: 4, depth: 1, ramp_angle: 4", cuts[cut]),
                   cut == 0 ? "[{line: [[10, 10], [13, 10]]}]"
                            : "[{rect: {at: [9, 9], size: [20, 30]}}]"));
        double descent_mm = 0;
        for (size_t index = 0; index < moves.count; index++) {
            const struct tool_move *move = &moves.items[index];
            if (move->to_z < 0 && move->to_z < move->from_z) {
                descent_mm += move->from_z - move->to_z;
                assert_at_most(move->from_z - move->to_z,
                               0.071 * point_distance(move->from, move->to) + 0.002);
            }
        }
        assert_near(descent_mm, 1, 0.002);
        ARRAY_FREE(&moves);
    }
}

TEST(a_laser_is_off_for_every_rapid_move)
{
    assert_string_equal(
        gcode_of(job_of("grbl-laser", "operation: laser, power: 80%, passes: 2, feed: 10",
                        "[{polygon: [[0, 0], [40, 0], [0, 40]]}, {line: [[9, 5], [5, 5]]}]")),
        "; inkstep program for grbl-laser\nG17 G21 G90 G94\nM5\n; layer: layer 1\n"
        "G0 X9 Y5\nM4 S800\nG1 X5 Y5 F600\nM5\nG0 X9 Y5\nM4 S800\nG1 X5 Y5\nM5\n"
        "G0 X0 Y0\nM4 S800\nG1 X40 Y0\nG1 X0 Y40\nG1 X0 Y0\nG1 X40 Y0\nG1 X0 Y40\nG1 X0 "
        "Y0\nM5\nM2\n");
    assert_contains(gcode_of(job_of("grbl-laser",
                                    "operation: laser, power: 9, kerf: 0.4, side: inside", SQUARE)),
                    "X29.8 Y10.2");
}

/* Pulls a blade's tip along behind the axis, as the material would. */
TEST(a_dragged_blade_follows_the_line_and_overcuts)
{
    static const struct point corners[] = {{10, 10}, {10, 30}, {30, 28}, {18, 20}, {30, 10}};
    struct oracle_segment sides[COUNT_OF(corners)];
    for (size_t index = 0; index < COUNT_OF(corners); index++) {
        sides[index] =
            (struct oracle_segment){corners[index], corners[(index + 1) % COUNT_OF(corners)]};
    }
    const struct oracle_outline outline = {sides, COUNT_OF(sides), 0};
    struct tool_moves moves =
        moves_of(job_of("cnc-3018", "operation: knife, offset: 0.5, overcut: 2, depth: 0.1",
                        "[{polygon: [[10, 10], [10, 30], [30, 28], [18, 20], [30, 10]]}]"));
    struct point tip = corners[0];
    double cut_mm = 0;
    for (size_t index = 0; index < moves.count; index++) {
        const struct tool_move *move = &moves.items[index];
        const int steps = 1 + (int)(point_distance(move->from, move->to) / 0.002);
        assert_false(move->is_turning);
        for (int step = 1; step <= steps && move->from_z < 0 && move->to_z < 0; step++) {
            const struct point axis = point_between(move->from, move->to, (double)step / steps);
            const struct point next = point_between(axis, tip, 0.5 / point_distance(axis, tip));
            cut_mm += point_distance(tip, next);
            tip = next;
            assert_at_most(oracle_distance(&outline, tip), 0.02);
        }
    }
    assert_near(cut_mm, oracle_length(&outline) + 2, 0.2);
    assert_near(point_distance(tip, (struct point){10, 12}), 0, 0.02);
    ARRAY_FREE(&moves);
}

TEST(a_blade_keeps_its_heading_from_layer_to_layer)
{
    assert_contains(
        gcode_of("machine: cnc-3018\nlayers:\n"
                 "- {cut: {operation: knife, offset: 0.5}, shapes: [line: [[5, 5], [5, 9]]]}\n"
                 "- {cut: {operation: knife, offset: 0.5}, shapes: [line: [[20, 5], [20, 9]]]}\n"),
        "G0 X20 Y5.5\n");
}

/* A saddle, with a ridge along x = 20: exactly what a bilinear grid can hold. */
static double surface_mm(struct point at)
{
    return 0.001 * at.x * at.y - 0.02 * fabs(at.x - 20);
}

static void check_follows_surface(const char *job, double depth_mm)
{
    struct tool_moves moves = moves_of(scratch_format("height_map: map.csv\n%s", job));
    size_t cutting = 0;
    for (size_t index = 0; index < moves.count; index++) {
        const struct tool_move *move = &moves.items[index];
        const bool crosses = !point_equal(move->from, move->to);
        if (crosses && move->feed_mm_min == 0) {
            assert_near(fmin(move->from_z, move->to_z), 5 + 1.2, 0.002);
        }
        for (int step = 0; step <= 20 && crosses && move->feed_mm_min > 0; step++, cutting++) {
            assert_near(move->from_z + (move->to_z - move->from_z) * step / 20,
                        surface_mm(point_between(move->from, move->to, step / 20.0)) - depth_mm,
                        0.01);
        }
    }
    assert_true(cutting > 100);
    ARRAY_FREE(&moves);
}

TEST(a_height_map_corrects_pens_and_cutters)
{
    static const char *const shapes =
        "[{line: [[1, 1], [39, 37]]}, {circle: {center: [20, 20], radius: 12}}]";
    static const char *const maps[] = {
        "x,y,z\n0,0,-0.4\n20,0,0\n40,0,-0.4\n40,40,1.2\n20,40,0.8\n0,40,-0.4\n",
        ("\xEF\xBB\xBFProbed today\r\n\r\nY;X;Height (mm)\r\n0;0;-0,4\r\n0;20;0\r\n0;40;-0,4;\r\n"
         "40;40;1,2\r\n40;20;0,8\r\n40,001;0;\"-0,4\""),
        "# a table\n,0,20,40\n40,-0.4,0.8,1.2\n0,-0.4,0,-0.4\n",
    };
    for (size_t index = 0; index < COUNT_OF(maps); index++) {
        scratch_write("map.csv", maps[index]);
        check_follows_surface(job_of("cnc-3018", "operation: engrave, depth: 0.1", shapes), 0.1);
    }
    check_follows_surface(scratch_format("machine: cnc-3018\nshapes: %s", shapes), 0);
    run_ok("inkstep sim job.yaml");
    assert_contains(run("inkstep gcode job.yaml -m grbl-servo").errors, "needs a Z axis");
    assert_contains(run("inkstep gcode job.yaml --offset 9,0").errors, "beyond the map");
}

TEST(a_faulty_height_map_is_refused_with_its_line)
{
    static const struct bad_input cases[] = {
        {"0,0,0\n9,0,0\n0,9,0\n", "map.csv: the grid has no height at 9, 9"},
        {"0,0,0\n9,0,0\n0,9,0\n9,9,0\n9,0,1\n", "map.csv:5: the point 9, 0 is also on line 2"},
        {"0,0,0\n9,0,0\n0,9,0\n9,9,0\n9,9,1\n", "map.csv:5: the point 9, 9 is also on line 4"},
        {"0,0,0\n9,0,O.1\n", "map.csv:2: value 3 needs a length, not \"O.1\""},
        {"0,0,0,5\n", "map.csv:1: this line needs 3 values, not 4"},
        {"0,0,0\n9,0,0\n", "at least 2 by 2"},
        {"", "at least 2 by 2"},
        {"0,0,-23\n9,0,-23.1\n0,9,-23.2\n9,9,-23\n", "23 mm or more below Z zero"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("map.csv", cases[index].text);
        assert_contains(convert("height_map: map.csv\nshapes: " SQUARE).errors,
                        cases[index].message);
    }
    assert_contains(convert("height_map: none.csv\nshapes: " SQUARE).errors, "job.yaml:1:13: ");
}

TEST(the_examples_pass_rs274_and_run_on_the_virtual_grbl)
{
    static const char *const names[] = {"box", "bracket", "sign", "sticker"};
    require_program("rs274");
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const char *job = scratch_format("$INKSTEP_SOURCE/examples/%s.yaml", names[index]);
        assert_string_equal(run("inkstep gcode %s -o job.nc", job).errors, "");
        run_ok("rs274 -g job.nc && inkstep plot %s --port virtual --yes", job);
    }
    scratch_write("job.yaml", job_of("grbl-laser", "operation: laser, power: 50", SQUARE));
    run_ok("inkstep gcode job.yaml -o job.nc && rs274 -g job.nc");
    run_ok("inkstep plot job.yaml --port virtual --yes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drilling_pecks_with_the_spindle_running),
        cmocka_unit_test(offsets_come_back_as_arcs_in_the_right_direction),
        cmocka_unit_test(loose_lines_are_chained_and_holes_come_first),
        cmocka_unit_test(what_cannot_be_cut_is_reported_with_its_position),
        cmocka_unit_test(settings_that_would_ruin_the_work_are_refused),
        cmocka_unit_test(an_imported_job_never_loses_its_cut_silently),
        cmocka_unit_test(another_tool_stops_the_spindle_and_pauses),
        cmocka_unit_test(a_drill_is_never_left_in_for_a_sideways_cut),
        cmocka_unit_test(the_safe_height_holds_for_a_layer_cut_alone),
        cmocka_unit_test(an_engraved_fill_allows_for_the_tool),
        cmocka_unit_test(a_near_copy_of_an_outline_is_not_a_hole),
        cmocka_unit_test(a_hole_that_holds_a_part_gets_tabs),
        cmocka_unit_test(a_preview_marks_each_tab_once),
        cmocka_unit_test(a_part_is_not_mended_by_scaling_it),
        cmocka_unit_test(optimising_neither_reverses_nor_merges_passes),
        cmocka_unit_test(ramps_keep_to_their_angle),
        cmocka_unit_test(a_laser_is_off_for_every_rapid_move),
        cmocka_unit_test(a_dragged_blade_follows_the_line_and_overcuts),
        cmocka_unit_test(a_blade_keeps_its_heading_from_layer_to_layer),
        cmocka_unit_test(a_height_map_corrects_pens_and_cutters),
        cmocka_unit_test(a_faulty_height_map_is_refused_with_its_line),
        cmocka_unit_test(the_examples_pass_rs274_and_run_on_the_virtual_grbl),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
