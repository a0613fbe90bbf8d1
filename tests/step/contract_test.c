/* The contract of inkstep.h on random curves. INKSTEP_CURVES sets how many of each kind, and
 * makes the test print the worst errors. */
#include "support/specimens.h"
#include "support/test.h"

enum {
    QUICK_CURVES_OF_EACH_KIND = 1000
};

#define RANGE_STEPS 0x1p24

/* Cartesian, mirrored, unequal steps per mm, and CoreXY. */
static const inkstep_frame machines[] = {
    {.x_axis = {1, 0}, .y_axis = {0, 1}},
    {.x_axis = {-1, 0}, .y_axis = {0, 1}},
    {.x_axis = {1, 0}, .y_axis = {0, 0.2}},
    {.x_axis = {0.5, 0.5}, .y_axis = {0.5, -0.5}},
};

/* Most are small, as in drawings, where every special case of rounding comes up. */
static double random_size(struct random *random)
{
    const uint32_t draw = random_below(random, 1000);
    return exp2(random_between(random, -2,
                               draw < 500   ? 4
                               : draw < 950 ? 10
                               : draw < 999 ? 15
                                            : 20));
}

/* Whole and half steps bring out ties. They are kept for curves whose ends are given exactly. */
static struct specimen placed_specimen(enum specimen_kind kind, double size, struct random *random)
{
    struct specimen specimen = specimen_random(kind, size, random);
    inkstep_frame frame = machines[random_below(random, COUNT_OF(machines))];
    const double room = random_below(random, 2) ? 1 : fmax(0, RANGE_STEPS - 4 * size - 2);
    frame.center.x = random_between(random, -room, room);
    frame.center.y = random_between(random, -room, room);
    specimen_place(&specimen, frame);
    const double grid = 1 + random_below(random, 2);
    if (random_below(random, 4) == 0 && kind != SPECIMEN_ELLIPTIC_ARC && kind < SPECIMEN_SPLINE) {
        for (size_t index = 0; index < specimen.count; index++) {
            specimen.points[index].x = round(specimen.points[index].x * grid) / grid;
            specimen.points[index].y = round(specimen.points[index].y * grid) / grid;
        }
    }
    return specimen;
}

static size_t check_specimen(const struct specimen *specimen, struct worst_errors *worst)
{
    struct recording ticks = {0};
    const struct true_curve truth = specimen_truth(specimen);
    const inkstep_status status = specimen_step(specimen, record_ticks, &ticks);
    const char *fault =
        status == INKSTEP_OK ? judge_ticks(&truth, &ticks, worst) : inkstep_status_text(status);
    const size_t count = ticks.count;
    if (fault != NULL) {
        print_error("%s: %s\n", specimen_names[specimen->kind], fault);
        for (size_t index = 0; index < specimen->count; index++) {
            print_error("  (%.17g, %.17g) weight %.17g\n", specimen->points[index].x,
                        specimen->points[index].y, specimen->weights[index]);
        }
    }
    ARRAY_FREE(&ticks);
    assert_null(fault);
    return count;
}

TEST(random_curves_of_every_kind_keep_the_contract)
{
    const char *wanted = getenv("INKSTEP_CURVES");
    const long count = wanted != NULL ? strtol(wanted, NULL, 10) : QUICK_CURVES_OF_EACH_KIND;
    for (enum specimen_kind kind = 0; kind < SPECIMEN_KIND_COUNT; kind++) {
        struct random random = {kind};
        struct worst_errors worst = {0};
        size_t ticks = 0;
        for (long done = 0; done < count; done++) {
            /* A long run takes the largest curves too. */
            const double size = done % 20000 == 19999 ? RANGE_STEPS / 2 : random_size(&random);
            const struct specimen specimen = placed_specimen(kind, size, &random);
            ticks += check_specimen(&specimen, &worst);
        }
        if (wanted != NULL) {
            print_message("%-20s %ld curves, %11zu ticks, position %.3f, gap %.3f, spare %zu\n",
                          specimen_names[kind], count, ticks, worst.position, worst.gap,
                          worst.curves_with_spare_position);
        }
        /* A hook too small for the oracle to see looks like no tip. In the quick run, none may. */
        assert_true(worst.curves_with_spare_position <= (size_t)count / 5000);
    }
}

TEST(curves_as_large_as_the_range_keep_the_contract)
{
    const double far = RANGE_STEPS;
    const struct specimen giants[] = {
        {SPECIMEN_RATIONAL_CUBIC, 3, 4, .weights = {1, 30, 0.05, 1},
         .points = {{-far, -far}, {-0.2 * far, -0.7 * far}, {0, 0}, {0.3, -0.9 * far}}},
        {SPECIMEN_ELLIPTIC_ARC, 2, 3, .points = {{0, 0}, {far, 0}, {0, far}}, .start_degrees = -2,
         .sweep_degrees = 4},
        {SPECIMEN_ELLIPTIC_ARC, 2, 3, .points = {{0, 0}, {far, 0}, {0, far}}, .start_degrees = 47,
         .sweep_degrees = -4},
    };
    for (size_t index = 0; index < COUNT_OF(giants); index++) {
        struct worst_errors worst = {.position = 0.71, .gap = 1.09};
        assert_true(check_specimen(&giants[index], &worst) > 800000);
        assert_int_equal(worst.curves_with_spare_position, 0);
    }
}

TEST(weights_far_apart_keep_the_contract)
{
    struct random random = {1};
    struct worst_errors worst = {0};
    for (int round = 0; round < 300; round++) {
        struct specimen specimen =
            specimen_random(round % 2 ? SPECIMEN_CUBIC : SPECIMEN_QUADRATIC, 500, &random);
        for (size_t index = 0; index < specimen.count; index++) {
            specimen.weights[index] = pow(10, random_between(&random, -4, 4));
        }
        check_specimen(&specimen, &worst);
    }
}

static const char *judge_spelled(inkstep_point end, const char *ticks, struct worst_errors *worst)
{
    const struct specimen line = {SPECIMEN_LINE, 1, 2, {{0, 0}, end}, .weights = {1, 1}};
    const struct true_curve truth = specimen_truth(&line);
    struct recording recording = {0};
    record_ticks((const inkstep_tick *)ticks, strlen(ticks), &recording);
    const char *fault = judge_ticks(&truth, &recording, worst);
    ARRAY_FREE(&recording);
    return fault != NULL ? fault : "none";
}

static inkstep_point hairpin_at(const void *shape, double t)
{
    (void)shape;
    return (inkstep_point){4 * t * (1 - t) * 3.2, 0};
}

TEST(the_oracle_finds_each_kind_of_fault)
{
    struct worst_errors worst = {0};
    assert_contains(judge_spelled((inkstep_point){4, 2}, "\1\3\1\3", &worst), "none");
    assert_near(worst.position, 1 / sqrt(5), 0.001);
    assert_contains(judge_spelled((inkstep_point){4, 2}, "\1\3\1\1", &worst), "rounded end");
    assert_contains(judge_spelled((inkstep_point){4, 2}, "\1\1\3\3", &worst), "off the curve");
    assert_contains(judge_spelled((inkstep_point){2, 0}, "\1\41", &worst), "malformed");
    assert_contains(judge_spelled((inkstep_point){3, 0}, "\1\1\1\21\21\1\1", &worst), "order");
    assert_contains(judge_spelled((inkstep_point){2, 0}, "\1\21\1\1", &worst), "back and forth");

    worst = (struct worst_errors){0};
    assert_contains(judge_spelled((inkstep_point){2, 2}, "\3\1\2", &worst), "none");
    assert_int_equal(worst.curves_with_spare_position, 1);

    const struct true_curve hairpin = {hairpin_at, NULL, 1, 0};
    inkstep_tick short_of_the_tip[] = {0x01, 0x01, 0x11, 0x11};
    assert_contains(judge_ticks(&hairpin, &(struct recording){short_of_the_tip, 4, 4}, &worst),
                    "left out");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_curves_of_every_kind_keep_the_contract),
        cmocka_unit_test(curves_as_large_as_the_range_keep_the_contract),
        cmocka_unit_test(weights_far_apart_keep_the_contract),
        cmocka_unit_test(the_oracle_finds_each_kind_of_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
