#include "output/hpgl.h"

#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"
#include "support/trace.h"

#define ONE_LINE "shapes: [{line: [[10, 10], [20, 10]]}]"
#define NOMINAL "extends: hp7475a\nsteps_per_mm: 40\nstart_gcode:\n"

/* The program, or the reason that there is none. */
static const char *hpgl_of_job(struct job *job)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    hpgl_adapt_job(job);
    const bool succeeded = hpgl_write_job(job, writer, &diagnostics);
    const char *text =
        scratch_format("%s", succeeded ? writer_contents(writer, NULL) : diagnostics.message);
    writer_discard(writer);
    return text;
}

static const char *hpgl_of(const char *profile, const char *job_text)
{
    struct job job = plot_job(profile, job_text);
    const char *text = hpgl_of_job(&job);
    job_free(&job);
    return text;
}

static struct job random_job(const char *profile, int strokes)
{
    struct job job = plot_job(profile, "shapes: [{rect: {at: [0, 0], size: [130, 130]}}]");
    struct random random = {3};
    for (int stroke = 0; stroke < strokes; stroke++) {
        plot_add_random_stroke(&job.drawing.layers.items[0].paths, &random);
    }
    return job;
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
static size_t replay_and_compare(struct job *job)
{
    const char *hpgl = hpgl_of_job(job);
    const double unit_mm = 1 / job->machine.steps_per_mm[0];
    const struct paths *paths = &job->drawing.layers.items[0].paths;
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
            assert_traces_match(&truth, &ink, job->tolerance_mm);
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
    struct job job = random_job("extends: hp7475a", 300);
    assert_true(replay_and_compare(&job) > 300);
    job.machine.arcs = false;
    assert_int_equal(replay_and_compare(&job), 0);
    job_free(&job);
}

static void write_true_curves(const struct job *job, const char *name)
{
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    (void)fputs("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 -130 130 130'>"
                "<g fill='none' stroke='black' stroke-width='0.2' stroke-linecap='round' "
                "stroke-linejoin='round' transform='scale(1 -1)'>",
                file);
    const struct paths *paths = &job->drawing.layers.items[0].paths;
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        struct trace trace = {0};
        trace_add_path(&trace, paths_get(paths, stroke));
        (void)fputs("<polyline points='", file);
        for (size_t index = 0; index < trace.count; index++) {
            (void)fprintf(file, "%.3f,%.3f ", trace.items[index].x, trace.items[index].y);
        }
        (void)fputs("'/>", file);
        ARRAY_FREE(&trace);
    }
    (void)fputs("</g></svg>", file);
    assert_int_equal(fclose(file), 0);
}

/* The pixels of one picture that are more than two pixels, 0.3 mm, from any in the other. */
static long stray_pixels(const char *picture, const char *other)
{
    return strtol(
        run_ok("convert %s \\( %s -morphology Erode Square:2 -negate \\) -compose Lighten "
               "-composite -format '%%[fx:round(w*h*(1-mean))]' info:",
               picture, other),
        NULL, 10);
}

TEST(hp2xx_renders_the_same_picture_as_the_true_curves)
{
    require_program("hp2xx");
    require_program("rsvg-convert");
    require_program("convert");
    struct job job = random_job(NOMINAL, 40);
    scratch_write("plot.hpgl", hpgl_of_job(&job));
    write_true_curves(&job, "true.svg");
    job_free(&job);
    run_ok("hp2xx -q -t -m pbm -d 300 -p 1 -f plot.pbm plot.hpgl && "
           "convert plot.pbm -trim +repage -scale '900x900!' -threshold 80%% plot.pgm && "
           "rsvg-convert -b white -w 900 -h 900 true.svg | convert - -threshold 80%% true.pgm && "
           "convert true.pgm -flip flipped.pgm");
    assert_int_equal(stray_pixels("plot.pgm", "true.pgm"), 0);
    assert_int_equal(stray_pixels("true.pgm", "plot.pgm"), 0);
    assert_true(stray_pixels("plot.pgm", "flipped.pgm") > 1000);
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
