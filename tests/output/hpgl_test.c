#include "output/hpgl.h"

#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"
#include "support/trace.h"

#define ONE_LINE "shapes: [{line: [[10, 10], [20, 10]]}]"
#define NOMINAL "extends: hp7475a\nsteps_per_mm: 40\nstart_gcode:\n"

/* The program, or the reason that there is none. */
static const char *hpgl_of_plan(struct plan *plan)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    hpgl_adapt_plan(plan);
    const bool succeeded = hpgl_write_plan(plan, writer, &diagnostics);
    const char *text =
        scratch_format("%s", succeeded ? writer_contents(writer, NULL) : diagnostics.message);
    writer_discard(writer);
    return text;
}

static const char *hpgl_of(const char *profile, const char *job_text)
{
    struct plan plan = plan_job(profile, job_text);
    const char *text = hpgl_of_plan(&plan);
    plan_free(&plan);
    return text;
}

static struct plan random_plan(const char *profile, int strokes)
{
    struct plan plan = plan_job(profile, "shapes: [{rect: {at: [0, 0], size: [130, 130]}}]");
    struct random random = {3};
    for (int stroke = 0; stroke < strokes; stroke++) {
        plot_add_random_stroke(&plan.drawing.layers.items[0].paths, &random);
    }
    return plan;
}

/* Reads whole numbers only, as the oldest plotters do. */
static size_t read_parameters(const char *instruction, double parameters[4])
{
    size_t count = 0;
    for (const char *cursor = instruction + 2; *cursor != ';' && count < 4; count++) {
        char *end = NULL;
        parameters[count] = (double)strtol(cursor, &end, 10);
        assert_true(*end == ',' || *end == ';');
        cursor = end + (*end == ',');
    }
    return count;
}

static void add_chords(struct trace *ink, struct point center, double sweep, double chord)
{
    const struct point spoke = point_subtract(ARRAY_LAST(ink), center);
    const int chords = (int)ceil(fabs(sweep) / chord);
    for (int index = 1; index <= chords; index++) {
        const double angle = copysign(fmin(index * chord, fabs(sweep)), sweep) * M_PI / 180;
        trace_add(ink, (struct point){center.x + spoke.x * cos(angle) - spoke.y * sin(angle),
                                      center.y + spoke.x * sin(angle) + spoke.y * cos(angle)});
    }
}

/* Returns the number of arcs. */
static size_t replay_and_compare(struct plan *plan)
{
    const char *hpgl = hpgl_of_plan(plan);
    const double unit_mm = 1 / plan->machine.steps_per_mm[0];
    const struct paths *paths = &plan->drawing.layers.items[0].paths;
    struct trace ink = {0};
    struct point position = {0, 0};
    size_t strokes = 0;
    size_t arcs = 0;
    for (const char *line = hpgl; *line != '\0'; line = strchr(line, '\n') + 1) {
        double numbers[4] = {0};
        if (read_parameters(line, numbers) >= 2) {
            position = (struct point){numbers[0] * unit_mm, numbers[1] * unit_mm};
        }
        if (strncmp(line, "PD", 2) == 0) {
            trace_add(&ink, position);
        } else if (strncmp(line, "AA", 2) == 0) {
            assert_true(ink.count > 0);
            add_chords(&ink, position, numbers[2], numbers[3]);
            arcs++;
        } else if (strncmp(line, "PU", 2) == 0 && ink.count > 0) {
            struct trace truth = {0};
            trace_add_path(&truth, paths_get(paths, strokes++));
            assert_traces_match(&truth, &ink, plan->tolerance_mm);
            ARRAY_FREE(&truth);
            ink.count = 0;
        }
    }
    assert_int_equal(strokes, paths->strokes.count);
    ARRAY_FREE(&ink);
    return arcs;
}

TEST(whole_degree_arcs_stay_within_tolerance)
{
    struct plan plan = random_plan("extends: hp7475a", 300);
    assert_true(replay_and_compare(&plan) > 300);
    plan.machine.arcs = false;
    assert_int_equal(replay_and_compare(&plan), 0);
    plan_free(&plan);
}

enum {
    PICTURE_SIDE = 900,
    REACH_PIXELS = 2 /* 0.3 mm */
};

/* Of the square that frames a random job, with y up. */
struct picture {
    bool has_ink[PICTURE_SIDE][PICTURE_SIDE];
};

static void add_ink(struct picture *picture, struct box frame, struct point at)
{
    const double x = (at.x - frame.min.x) / box_size(frame).x * PICTURE_SIDE;
    const double y = (at.y - frame.min.y) / box_size(frame).y * PICTURE_SIDE;
    picture->has_ink[(int)clamp(y, 0, PICTURE_SIDE - 1)][(int)clamp(x, 0, PICTURE_SIDE - 1)] = true;
}

static void paint_true_curves(const struct plan *plan, struct picture *picture)
{
    const struct paths *paths = &plan->drawing.layers.items[0].paths;
    const struct box frame = drawing_bounds(&plan->drawing);
    const double pixel_mm = box_size(frame).x / PICTURE_SIDE;
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        struct trace trace = {0};
        trace_add_path(&trace, paths_get(paths, stroke));
        for (size_t index = 0; index < trace.count; index++) {
            const struct point from = trace.items[index > 0 ? index - 1 : 0];
            const int dots = 1 + (int)(2 * point_distance(from, trace.items[index]) / pixel_mm);
            for (int dot = 1; dot <= dots; dot++) {
                add_ink(picture, frame,
                        point_between(from, trace.items[index], (double)dot / dots));
            }
        }
        ARRAY_FREE(&trace);
    }
}

/* The file is a raw PBM: "P4", the size, and rows of bits from the top. Its ink is scaled to fill
 * the picture. */
static void paint_bitmap(const char *name, struct picture *picture)
{
    size_t length = 0;
    const char *text = scratch_read(name, &length);
    assert_memory_equal(text, "P4", 2);
    char *end = NULL;
    const size_t row_bytes = (strtoul(text + 2, &end, 10) + 7) / 8;
    const size_t height = strtoul(end, &end, 10);
    const unsigned char *bits = (const unsigned char *)end + 1;
    assert_true((size_t)(end + 1 - text) + row_bytes * height <= length);
    struct trace ink = {0};
    struct box frame = BOX_EMPTY;
    for (size_t row = 0; row < height; row++) {
        for (size_t column = 0; column < row_bytes * 8; column++) {
            if ((bits[row * row_bytes + column / 8] & (0x80U >> column % 8)) != 0) {
                trace_add(&ink, (struct point){(double)column, -(double)row});
                frame = box_include(frame, ARRAY_LAST(&ink));
            }
        }
    }
    for (size_t index = 0; index < ink.count; index++) {
        add_ink(picture, frame, ink.items[index]);
    }
    ARRAY_FREE(&ink);
}

static bool has_ink_near(const struct picture *picture, int x, int y)
{
    for (int row = y - REACH_PIXELS; row <= y + REACH_PIXELS; row++) {
        for (int column = x - REACH_PIXELS; column <= x + REACH_PIXELS; column++) {
            if (row >= 0 && row < PICTURE_SIDE && column >= 0 && column < PICTURE_SIDE &&
                picture->has_ink[row][column]) {
                return true;
            }
        }
    }
    return false;
}

/* The ink of one picture that has none of the other's near it. */
static int stray_pixels(const struct picture *picture, const struct picture *other, bool is_flipped)
{
    int count = 0;
    for (int y = 0; y < PICTURE_SIDE; y++) {
        for (int x = 0; x < PICTURE_SIDE; x++) {
            count += picture->has_ink[y][x] &&
                     !has_ink_near(other, x, is_flipped ? PICTURE_SIDE - 1 - y : y);
        }
    }
    return count;
}

TEST(hp2xx_renders_the_same_picture_as_the_true_curves)
{
    static struct picture plotted;
    static struct picture truth;
    require_program("hp2xx");
    struct plan plan = random_plan(NOMINAL, 40);
    scratch_write("plot.hpgl", hpgl_of_plan(&plan));
    paint_true_curves(&plan, &truth);
    plan_free(&plan);
    run_ok("hp2xx -q -t -m pbm -d 300 -p 1 -f plot.pbm plot.hpgl");
    paint_bitmap("plot.pbm", &plotted);
    assert_int_equal(stray_pixels(&plotted, &truth, false), 0);
    assert_int_equal(stray_pixels(&truth, &plotted, false), 0);
    assert_true(stray_pixels(&plotted, &truth, true) > 1000);
}

TEST(pens_come_from_the_carousel_and_layers_have_their_speed)
{
    assert_string_equal(
        hpgl_of("extends: hp7475a\nsteps_per_mm: 40\nhpgl: {line_breaks: false}\nend_gcode: PG",
                "layers:\n- {pen: 3, speed: 50, " ONE_LINE "}\n"
                "- {name: \"x;LB\", pen: 6, shapes: [{point: [1, 2]}]}\n- {pen: 6, " ONE_LINE "}"),
        "IN;PS4;PA;PU;SP3;PU400,400;PD;VS5;PD800,400;PU;SP6;PU40,80;PD;PU;"
        "PU400,400;PD;VS;PD800,400;PU;PU0,0;SP0;PG;");
}

TEST(what_a_file_cannot_do_is_refused)
{
    assert_contains(hpgl_of(NOMINAL, "layers: [{name: red, pen: 7, " ONE_LINE "}]"),
                    "layer \"red\" needs pen 7 fitted by hand");
    assert_contains(hpgl_of(NOMINAL "travel: [2000, 100]", "shapes: [{point: [900, 1]}]"),
                    "beyond HP-GL's coordinates, which end 819 mm");
}

TEST(coordinates_follow_the_plotters_unit_and_zero)
{
    assert_contains(hpgl_of("extends: hp7475a", "shapes: [{point: [200, 100]}]"), "PU8039,4019;");
    assert_contains(hpgl_of(NOMINAL "hpgl: {zero: [100, 50]}", ONE_LINE), "PD-3200,-1600;");
}

TEST(another_kind_of_machine_gives_the_same_picture)
{
    const char *hpgl = hpgl_of("extends: grbl\norigin: top-right\nstart_gcode: G28", ONE_LINE);
    assert_contains(hpgl, "IN;\nPA;\nPU;\nSP1;\nPU400,400;\nPD;\nVS5;\nPD800,400;\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_degree_arcs_stay_within_tolerance),
        cmocka_unit_test(hp2xx_renders_the_same_picture_as_the_true_curves),
        cmocka_unit_test(pens_come_from_the_carousel_and_layers_have_their_speed),
        cmocka_unit_test(what_a_file_cannot_do_is_refused),
        cmocka_unit_test(coordinates_follow_the_plotters_unit_and_zero),
        cmocka_unit_test(another_kind_of_machine_gives_the_same_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
