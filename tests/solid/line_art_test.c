/* Drawings of solids, judged by a ray caster that shares no code with them. */
#include "support/outline_oracle.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

#define WIDTH_MM 150.0
#define BED "extends: grbl\ntravel: [3000, 3000]"

enum {
    BODY_COUNT = 6,
    FACE_COUNT = 4 * BODY_COUNT,
    SAMPLES = 400
};

struct xyz {
    double x, y, z;
};

static struct xyz mix(struct xyz first, double first_share, struct xyz second, double second_share)
{
    return (struct xyz){first.x * first_share + second.x * second_share,
                        first.y * first_share + second.y * second_share,
                        first.z * first_share + second.z * second_share};
}

static double dot(struct xyz first, struct xyz second)
{
    return first.x * second.x + first.y * second.y + first.z * second.z;
}

static double volume(struct xyz a, struct xyz b, struct xyz c)
{
    return dot(a,
               (struct xyz){b.y * c.z - b.z * c.y, b.z * c.x - b.x * c.z, b.x * c.y - b.y * c.x});
}

/* Tetrahedra that run through each other, all of whose edges are creases. */
struct stage {
    struct xyz corners[FACE_COUNT];
    struct xyz middle, right, up, back;
    double distance; /* 0 without perspective */
    struct box extent;
};

static struct xyz face_corner(const struct stage *stage, int face, int corner)
{
    return stage->corners[face / 4 * 4 + (face + corner) % 4];
}

/* By Cramer's rule. */
static bool is_seen(const struct stage *stage, struct xyz at)
{
    const struct xyz eye = mix(stage->middle, 1, stage->back, stage->distance);
    const struct xyz ray =
        stage->distance > 0 ? mix(eye, 1, at, -1) : mix(stage->back, 1000, at, 0);
    for (int face = 0; face < FACE_COUNT; face++) {
        const struct xyz origin = face_corner(stage, face, 0);
        const struct xyz first = mix(face_corner(stage, face, 1), 1, origin, -1);
        const struct xyz second = mix(face_corner(stage, face, 2), 1, origin, -1);
        const struct xyz offset = mix(at, 1, origin, -1);
        const double whole = volume(first, second, ray);
        const double u = volume(offset, second, ray) / whole;
        const double v = volume(first, offset, ray) / whole;
        if (u > 0 && v > 0 && u + v < 1 && -volume(first, second, offset) / whole > 1e-9) {
            return false;
        }
    }
    return true;
}

static struct point on_film(const struct stage *stage, struct xyz at)
{
    const struct xyz offset = mix(at, 1, stage->middle, -1);
    const double depth = stage->distance > 0 ? stage->distance - dot(offset, stage->back) : 1;
    return (struct point){dot(offset, stage->right) / depth, dot(offset, stage->up) / depth};
}

static struct point on_paper(const struct stage *stage, struct xyz at)
{
    const struct point film = on_film(stage, at);
    const double scale = WIDTH_MM / (stage->extent.max.x - stage->extent.min.x);
    return (struct point){10 + (film.x - stage->extent.min.x) * scale,
                          20 + (film.y - stage->extent.min.y) * scale};
}

static void write_bodies(struct stage *stage, struct random *random, struct xyz *low,
                         struct xyz *high)
{
    const char *text = "";
    for (int index = 0; index < FACE_COUNT; index++) {
        const struct xyz at = {random_between(random, 0, 40), random_between(random, -30, 0),
                               random_between(random, 100, 130)};
        stage->corners[index] = at;
        *low = (struct xyz){fmin(low->x, at.x), fmin(low->y, at.y), fmin(low->z, at.z)};
        *high = (struct xyz){fmax(high->x, at.x), fmax(high->y, at.y), fmax(high->z, at.z)};
    }
    /* Every vertex three times, and every other face the wrong way round. */
    for (int index = 0; index < 3 * FACE_COUNT; index++) {
        const struct xyz at = face_corner(stage, index / 3, index % 3);
        text = scratch_format("%sv %.12f %.12f %.12f\n%s", text, at.x, at.y, at.z,
                              index % 3 == 2 ? "f -3 -2 -1\n" : "");
    }
    scratch_write("stage.obj", text);
}

static const char *set_stage(struct stage *stage, struct random *random, bool has_perspective)
{
    struct xyz low = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
    struct xyz high = mix(low, -1, (struct xyz){0}, 0);
    write_bodies(stage, random, &low, &high);
    const double around = random_between(random, -3, 3);
    const double above = random_between(random, -1.5, 1.5);
    const double angle = random_between(random, 0.2, 1.5);
    const struct xyz half = mix(high, 0.5, low, -0.5);
    stage->middle = mix(low, 0.5, high, 0.5);
    stage->right = (struct xyz){cos(around), sin(around), 0};
    stage->up = (struct xyz){-sin(around) * sin(above), cos(around) * sin(above), cos(above)};
    stage->back = (struct xyz){sin(around) * cos(above), -cos(around) * cos(above), sin(above)};
    stage->distance = has_perspective ? sqrt(dot(half, half)) / sin(angle / 2) : 0;
    stage->extent = BOX_EMPTY;
    for (int index = 0; index < FACE_COUNT; index++) {
        stage->extent = box_include(stage->extent, on_film(stage, stage->corners[index]));
    }
    return scratch_format("{azimuth: %.12frad, elevation: %.12frad, perspective: %s}", around,
                          above, has_perspective ? scratch_format("%.12frad", angle) : "false");
}

static struct xyz at_right_angles(struct xyz vector, struct xyz axis)
{
    return mix(vector, 1, axis, -dot(vector, axis) / dot(axis, axis));
}

/* One edge in some thousands is too flat to be a crease. */
static bool has_flat_edge(const struct stage *stage)
{
    bool has_one = false;
    for (int face = 0; face < FACE_COUNT; face++) {
        for (int end = 1; end < 4; end++) {
            const struct xyz start = face_corner(stage, face, 0);
            const struct xyz axis = mix(face_corner(stage, face, end), 1, start, -1);
            const struct xyz first =
                at_right_angles(mix(face_corner(stage, face, end % 3 + 1), 1, start, -1), axis);
            const struct xyz second = at_right_angles(
                mix(face_corner(stage, face, (end + 1) % 3 + 1), 1, start, -1), axis);
            has_one |= -dot(first, second) >
                       cos(0.1 * M_PI / 180) * sqrt(dot(first, first) * dot(second, second));
        }
    }
    return has_one;
}

/* Each sample that is not near a change must be inked, and the lengths must agree, so that there is
 * no other ink. */
static void judge_edge(const struct stage *stage, struct xyz from, struct xyz to,
                       const struct oracle_outline inks[2], double lengths_mm[2])
{
    for (int sample = 0; sample < SAMPLES; sample++) {
        struct xyz places[3];
        int seen_count = 0;
        for (int index = 0; index < 3; index++) {
            const double share = (sample + 0.01 + index * 0.49) / SAMPLES;
            places[index] = mix(from, 1 - share, to, share);
            seen_count += is_seen(stage, places[index]);
        }
        const int kind = is_seen(stage, places[1]) ? 0 : 1;
        lengths_mm[kind] +=
            point_distance(on_paper(stage, places[0]), on_paper(stage, places[2])) / 0.98;
        if (seen_count % 3 == 0 && sample % 4 == 0) {
            assert_at_most(oracle_distance(&inks[kind], on_paper(stage, places[1])), 0.005);
        }
    }
}

TEST(a_ray_caster_sees_the_same_lines)
{
    const char *given = getenv("INKSTEP_SOLID_ROUNDS");
    struct random random = {20};
    for (long round = 0; round < (given != NULL ? strtol(given, NULL, 10) : 12); round++) {
        struct stage stage;
        const char *view = set_stage(&stage, &random, round % 2 == 1);
        while (has_flat_edge(&stage)) {
            view = set_stage(&stage, &random, round % 2 == 1);
        }
        struct plan plan = plan_job(
            BED,
            scratch_format("layers: [{width: 0.001, shapes: [solid: {file: stage.obj, at: [10, "
                           "20], width: %g, hidden_pen: 2, crease: 0.1, view: %s}]}]",
                           WIDTH_MM, view));
        assert_int_equal(plan.drawing.layers.count, 2);
        struct oracle_outline inks[2] = {oracle_sample(&plan.drawing.layers.items[0].paths, 1),
                                         oracle_sample(&plan.drawing.layers.items[1].paths, 1)};
        double lengths_mm[2] = {0, 0};
        for (int from = 0; from < FACE_COUNT; from++) {
            for (int to = from + 1; to % 4 != 0; to++) {
                judge_edge(&stage, stage.corners[from], stage.corners[to], inks, lengths_mm);
            }
        }
        for (int kind = 0; kind < 2; kind++) {
            assert_near(oracle_length(&inks[kind]), lengths_mm[kind], 2.5);
            ARRAY_FREE(&inks[kind]);
        }
        plan_free(&plan);
    }
}

struct tally {
    double length_mm;
    size_t strokes;
    size_t pieces;
};

static struct tally tally_of(const char *solid, size_t layer)
{
    struct plan plan = plan_job(BED, scratch_format("shapes: [solid: {%s}]", solid));
    struct tally tally = {0};
    if (layer < plan.drawing.layers.count) {
        const struct paths *paths = &plan.drawing.layers.items[layer].paths;
        struct oracle_outline ink = oracle_sample(paths, 1);
        tally = (struct tally){oracle_length(&ink), paths->strokes.count, ink.count};
        ARRAY_FREE(&ink);
    }
    plan_free(&plan);
    return tally;
}

TEST(a_cube_along_its_diagonal_is_nine_edges)
{
    const double edge_mm = 30 * sqrt(2.0 / 3);
    const struct tally cube = tally_of("box: 30", 0);
    assert_int_equal(cube.pieces, 9);
    assert_near(cube.length_mm, 9 * edge_mm, 1e-6);
    assert_at_most((double)cube.strokes, 4);
    assert_near(tally_of("box: 30, hidden_pen: 2", 1).length_mm, 3 * edge_mm, 1e-3);
    assert_near(tally_of("box: 30, hidden: dashed", 0).length_mm, (9 + 3 * 0.6) * edge_mm, 3);
    assert_near(tally_of("box: 30, width: 100", 0).length_mm, 900 / sqrt(3), 1e-6);
}

TEST(no_line_is_drawn_twice)
{
    assert_near(tally_of("box: [40, 20, 10], view: front, hidden: solid", 0).length_mm, 100, 1e-6);
    assert_near(tally_of("box: [40, 20, 10], view: left, hidden_pen: 2", 1).length_mm, 0, 0);
    assert_near(tally_of("box: [40, 20, 10], view: top", 0).length_mm, 120, 1e-6);
    assert_near(
        tally_of("cylinder: {radius: 10, height: 30}, view: front, hidden: solid", 0).length_mm,
        100, 1e-3);
    assert_near(tally_of("cone: {diameter: 60, height: 40}, view: right", 0).length_mm, 160, 1e-3);
    const struct tally ball =
        tally_of("sphere: {radius: 20}, view: {azimuth: 13, elevation: 7}", 0);
    assert_near(ball.length_mm, 40 * M_PI, 0.05);
    assert_int_equal(ball.strokes, 1);
}

/* A square whose right half has a corner in the middle of the left half's side, with a sliver there
 * and a face twice. */
TEST(seams_and_slivers_in_a_flat_face_leave_no_line)
{
    scratch_write("flat.obj", "v 0 0 0\nv 10 0 0\nv 10 20 0\nv 0 20 0\nv 20 0 0\nv 20 20 0\n"
                              "v 10.0000001 7 0\nv 10 0.000001 0\n"
                              "f 1 2 3 4\nf 8 5 7\nf 7 5 6\nf 6 7 3\nf 2 7 3\nf 3 6 7\n");
    assert_near(tally_of("file: flat.obj, view: top", 0).length_mm, 80, 1e-3);
}

TEST(parts_hide_each_other_and_show_where_they_meet)
{
    const char *plate = "view: top, parts: [{box: [40, 40, 5]}, ";
    assert_near(tally_of(scratch_format("%s{box: 2}]", plate), 0).length_mm, 160, 1e-6);
    /* The ball comes out of the plate well above its equator, in a circle of radius 8. */
    assert_near(tally_of(scratch_format("%s{sphere: {radius: 10}, move: [0, 0, -11]}]", plate), 0)
                    .length_mm,
                160 + 16 * M_PI, 0.05);
}

TEST(surfaces_have_their_true_outlines)
{
    assert_near(tally_of("equation: x^2 + y^2 + z^2 = 400, within: 25, segments: 50", 0).length_mm,
                40 * M_PI, 0.6);
    /* A tube along x, cut off by the window. */
    assert_near(
        tally_of("equation: y^2 + z^2 = 100, within: 15, segments: 40, view: front", 0).length_mm,
        100, 0.2);
    /* A quarter of a cylinder, exact by its weights. */
    const char *row = "[[20, 0, %d], [20, 20, %d, 0.70710678], [0, 20, %d]]";
    assert_near(tally_of(scratch_format("view: top, nurbs: {points: [%s, %s]}",
                                        scratch_format(row, 0, 0, 0), scratch_format(row, 9, 9, 9)),
                         0)
                    .length_mm,
                10 * M_PI, 0.002);
}

TEST(slices_and_shading_follow_the_surface)
{
    /* Circles of radius 15, 10 and 5, inside the base. */
    assert_near(tally_of("cone: {radius: 20, height: 40}, view: top, slices: 10", 0).length_mm,
                100 * M_PI, 0.05);
    const char *shaded =
        "box: 40, view: front, shade: {spacing: 0.5, angle: 0, light: {azimuth: %d, elevation: 0}}";
    assert_near(tally_of(scratch_format(shaded, 0), 0).length_mm, 160, 1e-6);
    assert_near(tally_of(scratch_format(shaded, 55), 0).length_mm, 160 + 20 * 40, 1e-3);
    assert_near(tally_of(scratch_format(shaded, 180), 0).length_mm, 160 + 120 * 40, 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ray_caster_sees_the_same_lines),
        cmocka_unit_test(a_cube_along_its_diagonal_is_nine_edges),
        cmocka_unit_test(no_line_is_drawn_twice),
        cmocka_unit_test(seams_and_slivers_in_a_flat_face_leave_no_line),
        cmocka_unit_test(parts_hide_each_other_and_show_where_they_meet),
        cmocka_unit_test(surfaces_have_their_true_outlines),
        cmocka_unit_test(slices_and_shading_follow_the_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
