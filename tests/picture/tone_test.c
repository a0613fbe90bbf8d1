/* The tone styles, time and colour, judged by the ink of the G-code. */
#include <png.h>

#include "base/array.h"
#include "base/random.h"
#include "support/scratch.h"
#include "support/test.h"
#include "support/tone_oracle.h"

enum {
    SIDE = 96
};

static const struct {
    const char *name;
    double most_error;
} styles[] = {{"stipple", 0.015}, {"tour", 0.035},   {"hatch", 0.04}, {"squiggle", 0.035},
              {"spiral", 0.035},  {"sketch", 0.045}, {"flow", 0.05}};

/* 0xRRGGBB at a place from 0 to 1, with y up. */
typedef uint32_t painter(double x, double y, const void *user);

static void paint(const char *path, painter *color_at, const void *user)
{
    unsigned char pixels[SIDE][SIDE][3];
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            const uint32_t color = color_at((column + 0.5) / SIDE, 1 - (row + 0.5) / SIDE, user);
            for (int channel = 0; channel < 3; channel++) {
                pixels[row][column][channel] = (unsigned char)(color >> (16 - 8 * channel));
            }
        }
    }
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = SIDE, .height = SIDE, .format = PNG_FORMAT_RGB};
    scratch_enter();
    assert_true(png_image_write_to_file(&image, path, 0, pixels, 0, NULL));
}

static uint32_t grey(double darkness)
{
    return 0x010101 * (uint32_t)lround(255 * (1 - fmin(fmax(darkness, 0), 1)));
}

/* White in the first fifth, and black in the last. */
static uint32_t ramp(double x, double y, const void *user)
{
    (void)y;
    (void)user;
    return grey((x - 0.2) / 0.6);
}

static uint32_t plain(double x, double y, const void *user)
{
    (void)x;
    (void)y;
    return *(const uint32_t *)user;
}

static uint32_t disc(double x, double y, const void *user)
{
    (void)user;
    return grey(hypot(x - 0.5, y - 0.5) < 0.3 ? 0.5 : 0);
}

/* Four upright bands. */
static uint32_t bands(double x, double y, const void *user)
{
    (void)y;
    return ((const uint32_t *)user)[(int)(4 * x)];
}

/* Islands of any darkness on white, some cut by the edge. */
static uint32_t islands(double x, double y, const void *user)
{
    struct random random = {*(const uint64_t *)user};
    double darkness = 0;
    for (int island = 0; island < 14; island++) {
        const double across = x - random_between(&random, 0, 1);
        const double distance = hypot(across, y - random_between(&random, 0, 1));
        const double radius = random_between(&random, 0.02, 0.2);
        const double own = random_between(&random, -0.3, 1.3);
        darkness = distance < radius ? own : darkness;
    }
    return grey(darkness);
}

static void write_job(double pen_mm, const char *keys)
{
    scratch_write("job.yaml", scratch_format("machine: grbl\nlayers:\n- width: %g\n  shapes:\n"
                                             "  - picture: {file: in.png, %s}\n",
                                             pen_mm, keys));
}

static const char *gcode_of(double pen_mm, const char *keys)
{
    write_job(pen_mm, keys);
    return run_ok("inkstep gcode job.yaml --optimize fast");
}

static struct shades ink_of(const char *gcode, double pen_mm, double width_mm)
{
    const struct pen_trail trail = pen_trail_read(gcode);
    const struct shades frame = shades_of_file("in.png", width_mm);
    const struct shades ink = shades_of_trail(&trail, pen_mm, &frame);
    free(trail.points);
    free(frame.values);
    return ink;
}

static double mean_ink(const char *gcode, double pen_mm, double width_mm)
{
    const struct shades ink = ink_of(gcode, pen_mm, width_mm);
    const double mean = shades_mean(&ink, 0, 0, 1, 1);
    free(ink.values);
    return mean;
}

TEST(the_judge_measures_known_ink)
{
    paint("in.png", ramp, NULL);
    const char *gcode = "G0 Z5\nG0 X2 Y2\nG1 Z-1\nX18 Y18\nY2\nX2 Y18\nG0 Z5\n";
    const struct pen_trail trail = pen_trail_read(gcode);
    assert_int_equal(pen_trail_crossings(&trail), 1);
    free(trail.points);
    assert_near(400 * mean_ink("G0 X5 Y10\nG1 Z0\nG2 I5 J0\nG0 Z5\nX10\nG1 Z0\n", 1, 20),
                10 * M_PI + M_PI / 4, 0.1);
    const struct shades wanted = shades_of_file("in.png", 20);
    const struct shades none = ink_of("", 1, 20);
    assert_near(shades_error(&wanted, &none, 0.25), sqrt(0.2 + 0.6 / 3), 0.005);
    free(wanted.values);
    free(none.values);
}

TEST(every_style_gives_the_tones_with_bare_whites_and_solid_blacks)
{
    paint("in.png", ramp, NULL);
    for (size_t index = 0; index < COUNT_OF(styles); index++) {
        const double pen_mm = index % 2 == 0 ? 0.4 : 0.7;
        const double width_mm = 90 * pen_mm;
        const char *keys = scratch_format("width: %g, style: %s", width_mm, styles[index].name);
        const struct shades ink = ink_of(gcode_of(pen_mm, keys), pen_mm, width_mm);
        const struct shades wanted = shades_of_file("in.png", width_mm);
        print_message("%s\n", styles[index].name);
        assert_at_most(shades_error(&wanted, &ink, 2.5 * pen_mm), styles[index].most_error);
        assert_near(shades_mean(&ink, 0, 0, 1, 1), 0.5, styles[index].most_error / 2);
        assert_near(shades_mean(&ink, 0, 0, 0.18, 1), 0, 0);
        assert_near(shades_mean(&ink, 0.83, 0.03, 0.97, 0.97), 1, 0.012);
        free(ink.values);
        free(wanted.values);
    }
}

TEST(the_seed_alone_decides_the_bytes)
{
    paint("in.png", ramp, NULL);
    static const char *const names[] = {"stipple", "hatch", "sketch"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const char *keys = scratch_format("width: 20, style: %s, seed: ", names[index]);
        const char *first = gcode_of(0.4, scratch_format("%s7", keys));
        assert_string_equal(first,
                            run_ok("INKSTEP_THREADS=1 inkstep gcode job.yaml --optimize fast"));
        assert_string_not_equal(first, gcode_of(0.4, scratch_format("%s8", keys)));
    }
}

TEST(a_tour_is_one_line_that_never_crosses_itself)
{
    const char *wanted = getenv("INKSTEP_TRIALS");
    const uint64_t trials = wanted != NULL ? strtoull(wanted, NULL, 10) : 2;
    for (uint64_t seed = 0; seed < trials; seed++) {
        paint("in.png", islands, &seed);
        write_job(0.3, scratch_format("width: 25, style: tour, seed: %d", (int)seed));
        const struct pen_trail trail = pen_trail_read(run_ok("inkstep gcode job.yaml"));
        assert_int_equal(trail.stroke_count, 1);
        assert_int_equal(pen_trail_crossings(&trail), 0);
        free(trail.points);
    }
}

/* In a grid, the directions from dots to their neighbours agree four or six times round. */
TEST(dots_keep_their_distance_and_form_no_grid)
{
    paint("in.png", plain, &(uint32_t){grey(0.2)});
    const struct pen_trail trail = pen_trail_read(gcode_of(0.4, "width: 25, style: stipple"));
    const double gap_mm = 25 / sqrt((double)trail.count);
    double sums[4] = {0};
    double pairs = 0;
    for (size_t first = 0; first < trail.count; first++) {
        for (size_t second = 0; second < first; second++) {
            const double x = trail.points[first].x - trail.points[second].x;
            const double y = trail.points[first].y - trail.points[second].y;
            assert_true(hypot(x, y) > 0.55 * gap_mm);
            for (int part = 0; part < 4 && hypot(x, y) < 1.25 * gap_mm; part++) {
                sums[part] += cos((part < 2 ? 4 : 6) * atan2(y, x) + part * M_PI / 2);
                pairs += 0.25;
            }
        }
    }
    assert_at_most(hypot(sums[0], sums[1]) / pairs, 0.15);
    assert_at_most(hypot(sums[2], sums[3]) / pairs, 0.15);
    free(trail.points);
}

TEST(lines_have_the_angle_spacing_and_length_that_are_asked_for)
{
    paint("in.png", plain, &(uint32_t){grey(0.2)});
    static const char *const keys[] = {"hatch, spacing: 2", "squiggle, spacing: 2",
                                       "flow, length: 5"};
    for (size_t index = 0; index < COUNT_OF(keys); index++) {
        const struct pen_trail trail = pen_trail_read(
            gcode_of(0.4, scratch_format("width: 20, angle: 90, style: %s", keys[index])));
        const struct pen_point *start = trail.points;
        for (const struct pen_point *at = start; at < trail.points + trail.count; at++) {
            start = at->starts_stroke ? at : start;
            assert_near(at->x, start->x, 0.6);
            assert_at_most(fabs(at->y - start->y), index == 2 ? 5.1 : 20);
        }
        assert_true(index == 2 ? trail.stroke_count >= 30
                               : trail.stroke_count == 10 || trail.stroke_count == 11);
        free(trail.points);
    }
    assert_near(mean_ink(gcode_of(0.4, "width: 30, style: stipple, spacing: 0.8"), 0.4, 30), 0.05,
                0.004);
}

/* How many of 36 directions from the middle have ink on the disc's edge. */
static int rim_inked(const char *keys)
{
    const struct shades ink = ink_of(gcode_of(0.4, keys), 0.4, 30);
    int count = 0;
    for (int step = 0; step < 36; step++) {
        const double x = 0.5 + 0.296 * cos(step * M_PI / 18);
        const double y = 0.5 + 0.296 * sin(step * M_PI / 18);
        count += shades_mean(&ink, x, y, x + 1e-9, y + 1e-9) > 0.5;
    }
    free(ink.values);
    return count;
}

TEST(edges_go_round_a_shape)
{
    paint("in.png", disc, NULL);
    assert_int_equal(rim_inked("width: 30, style: squiggle, edges: true"), 36);
    assert_at_most(rim_inked("width: 30, style: squiggle"), 28);
}

TEST(odd_sizes_are_drawn_inside_the_frame_or_refused)
{
    paint("in.png", ramp, NULL);
    for (size_t index = 0; index < COUNT_OF(styles); index++) {
        scratch_write("job.yaml", scratch_format("machine: grbl\nshapes:\n"
                                                 "- picture: {file: in.png, at: [5, 5], width: 30, "
                                                 "height: 0.1, style: %s, edges: true}\n"
                                                 "- line: [[5, 5], [35, 5.1]]\n"
                                                 "expect: {within: [4.98, 4.98, 35.02, 5.12]}\n",
                                                 styles[index].name));
        run_ok("inkstep sim job.yaml");
    }
    write_job(0.05, "width: 200, style: tour");
    assert_contains(run("inkstep gcode job.yaml").errors,
                    "job.yaml:5:14: a picture of 200 by 200 mm is too large for a pen of 0.05 mm");
}

static double duration_of(const char *options)
{
    return json_number(run_ok("inkstep sim job.yaml --json --optimize fast %s", options),
                       "duration_s");
}

TEST(the_plot_takes_the_time_that_it_is_given)
{
    paint("in.png", ramp, NULL);
    write_job(0.4, "width: 35, style: hatch, edges: true, time: 1min");
    assert_near(duration_of(""), 57, 3);
    assert_near(duration_of("-m axidraw-v3 --style stipple --time 2min"), 114, 6);
    assert_near(duration_of("--style squiggle --time 40 --set passes=2"), 38, 2);
    assert_contains(run("inkstep gcode job.yaml --optimize fast --time 9h").errors,
                    "has all the ink that it needs");
    const struct outcome outcome = run("inkstep gcode job.yaml --time 0.1");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors, "the plot cannot be made in 0.1 s");
}

static void assert_bands(const char *layer, const double expected[4])
{
    const struct shades ink =
        ink_of(run_ok("inkstep gcode job.yaml --optimize fast --layer '%s'", layer), 0.4, 40);
    for (int band = 0; band < 4; band++) {
        assert_near(shades_mean(&ink, (band + 0.2) / 4, 0.1, (band + 0.8) / 4, 0.9), expected[band],
                    expected[band] > 0 ? 0.06 : 0);
    }
    free(ink.values);
}

TEST(colours_are_separated_and_greys_and_near_black_get_only_black)
{
    paint("in.png", bands, (uint32_t[]){0xFF0000, 0x80FFFF, 0x808080, 0x281408});
    write_job(0.4, "width: 40, style: squiggle, colors: cmyk");
    assert_bands("cyan", (double[]){0, 0.5, 0, 0});
    assert_bands("magenta", (double[]){1, 0, 0, 0});
    assert_bands("yellow", (double[]){1, 0, 0, 0});
    assert_bands("black", (double[]){0, 0, 0.5, 0.91});

    paint("in.png", bands, (uint32_t[]){0xFFA500, 0xFFD280, 0x000080, 0x8080C0});
    write_job(0.4, "width: 40, style: squiggle, colors: ['#000080', orange]");
    assert_bands("orange", (double[]){1, 0.5, 0, 0});
    assert_bands("navy", (double[]){0, 0, 1, 0.5});
}

/* Each layer's pen and name, in the order of plotting. */
static const char *layers_of(const char *job)
{
    scratch_write("job.yaml", job);
    return run_ok("inkstep sim job.yaml --optimize none --json | tr -d ' \\n' | "
                  "grep -oE '\"(name|pen)\":[^,{]+' | cut -d: -f2 | tr -d '\"' | tr '\\n' ' '");
}

TEST(each_pen_gets_a_layer_and_a_free_number_and_the_lightest_goes_first)
{
    paint("in.png", bands, (uint32_t[]){0xFF0000, 0x00FFFF, 0xFFFF00, 0});
#define PICTURE "picture: {file: in.png, width: 10, style: squiggle, colors: cmyk}"
    assert_string_equal(layers_of("shapes: [" PICTURE "]"), "yellow 3 cyan 1 magenta 2 black 4 ");
    assert_string_equal(layers_of("layers:\n- {name: a, shapes: [" PICTURE
                                  ", line: [[0, 0], [9, 0]]]}\n"
                                  "- {name: b, pen: 3, shapes: [line: [[0, 0], [0, 9]]]}\n"),
                        "yellow 5 cyan 2 magenta 4 black 1 a 1 b 3 ");
}

TEST(a_later_shape_hides_all_the_colours)
{
    paint("in.png", plain, &(uint32_t){0xFF0000});
    scratch_write(
        "job.yaml",
        "machine: grbl\nlayers:\n- width: 0.4\n  hide: true\n  shapes:\n"
        "  - picture: {file: in.png, width: 20, style: hatch, colors: [yellow, magenta]}\n"
        "  - {rect: {at: [0, 0], size: [10, 20]}, fill: none}\n");
    const struct shades ink = ink_of(run_ok("inkstep gcode job.yaml"), 0.4, 20);
    assert_near(shades_mean(&ink, 0.1, 0.1, 0.4, 0.9), 0, 0);
    assert_near(shades_mean(&ink, 0.6, 0.1, 0.9, 0.9), 1, 0.01);
    free(ink.values);
}

TEST(what_cannot_be_done_or_is_ignored_is_said)
{
    static const char *const cases[][3] = {
        {"style: hatch, colors: [red, rouge]", "",
         "job.yaml:5:68: expected cmyk, or opaque colours"},
        {"style: hatch, colors: [red, '#f00']", "", "the colour red is listed twice"},
        {"style: hatch, colors: [white]", "", "white is the paper's colour"},
        {"style: hatch, colors: []", "", "\"colors\" needs"},
        {"style: hatch", "--colors red,", "--colors: expected cmyk"},
        {"style: hatch", "--time 0", "--time must be above 0"},
        {"style: hatch, colors: cmyk", "-m grbl-laser", "\"colors\" needs pens"},
        {"style: outline, time: 1h", "", "\"time\" needs the style stipple"},
        {"style: outline", "--time 1h", "there is no picture in a tone style"},
        {"style: hatch, length: 3", "", "the style \"hatch\" ignores \"length\""},
        {"style: hatch, levels: 9", "", "has at most 4 levels"},
        {"style: hatch, colors: cmyk", "", "nothing to draw in the picture for cyan"},
    };
    paint("in.png", disc, NULL);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        write_job(0.4, scratch_format("width: 10, %s", cases[index][0]));
        assert_contains(run("inkstep gcode job.yaml --optimize none %s", cases[index][1]).errors,
                        cases[index][2]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_judge_measures_known_ink),
        cmocka_unit_test(every_style_gives_the_tones_with_bare_whites_and_solid_blacks),
        cmocka_unit_test(the_seed_alone_decides_the_bytes),
        cmocka_unit_test(a_tour_is_one_line_that_never_crosses_itself),
        cmocka_unit_test(dots_keep_their_distance_and_form_no_grid),
        cmocka_unit_test(lines_have_the_angle_spacing_and_length_that_are_asked_for),
        cmocka_unit_test(edges_go_round_a_shape),
        cmocka_unit_test(odd_sizes_are_drawn_inside_the_frame_or_refused),
        cmocka_unit_test(the_plot_takes_the_time_that_it_is_given),
        cmocka_unit_test(colours_are_separated_and_greys_and_near_black_get_only_black),
        cmocka_unit_test(each_pen_gets_a_layer_and_a_free_number_and_the_lightest_goes_first),
        cmocka_unit_test(a_later_shape_hides_all_the_colours),
        cmocka_unit_test(what_cannot_be_done_or_is_ignored_is_said),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
