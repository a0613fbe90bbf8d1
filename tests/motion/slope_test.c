/* Fitting moves to polylines whose height varies. */
#include "base/random.h"
#include "motion/move.h"
#include "motion/slope_fitter.h"
#include "support/test.h"

#define TOLERANCE_MM 0.012

enum {
    NODE_COUNT = 6000
};

struct polyline {
    struct node nodes[NODE_COUNT];
    double heights_mm[NODE_COUNT];
};

/* Each node must be passed, in order. Returns the number of moves. */
static size_t fit_and_check(const struct polyline *line, bool arcs)
{
    const struct machine machine = {.controller = CONTROLLER_GRBL,
                                    .travel_mm = {300, 300},
                                    .steps_per_mm = {800, 800, 400},
                                    .arcs = arcs};
    struct fitter fitter = fitter_for(&machine, TOLERANCE_MM);
    struct sloping_path rest = {{line->nodes, NODE_COUNT}, line->heights_mm};
    struct position end = {line->nodes[0].at, line->heights_mm[0]};
    size_t count = 0;
    size_t node = 0;
    while (rest.path.count > 1) {
        assert_true(slope_fit_part(&fitter, &rest, 1));
        for (const struct move *move = fitter.moves.items;
             move < fitter.moves.items + fitter.moves.count; move++) {
            assert_at_most(position_distance(move->start_mm, end), count++ == 0 ? 0.002 : 0);
            assert_true(arcs || !move_is_arc(move));
            end = move->end_mm;
            assert_near(end.z * 400, round(end.z * 400), 1e-9);
            const struct move_shape shape = move_shape_of(move);
            const int samples = 1 + (int)(shape.length_mm / 0.002);
            for (int sample = 0; sample <= samples; sample++) {
                const struct position at =
                    move_shape_at(&shape, (double)sample / samples).position_mm;
                while (node < NODE_COUNT &&
                       position_distance(
                           at, (struct position){line->nodes[node].at, line->heights_mm[node]}) <
                           TOLERANCE_MM + 0.001) {
                    node++;
                }
            }
        }
    }
    assert_int_equal(node, NODE_COUNT);
    fitter_free(&fitter);
    return count;
}

TEST(a_helix_needs_few_moves)
{
    static struct polyline line;
    for (int node = 0; node < NODE_COUNT; node++) {
        const double angle = 6 * M_PI * node / NODE_COUNT;
        line.nodes[node].at = (struct point){50 + 10 * cos(angle), 50 + 10 * sin(angle)};
        line.heights_mm[node] = -angle / 4;
    }
    assert_at_most((double)fit_and_check(&line, true), 6);
    assert_at_most((double)fit_and_check(&line, false), 220);
}

TEST(a_pass_over_hills_is_thinned)
{
    static struct polyline line;
    for (int node = 0; node < NODE_COUNT; node++) {
        line.nodes[node].at = (struct point){10 + node * 0.02, 30};
        line.heights_mm[node] = sin(node * 0.005) - 1;
    }
    assert_at_most((double)fit_and_check(&line, true), 100);
}

TEST(a_random_walk_keeps_its_turns)
{
    static struct polyline line;
    struct random random = {5};
    struct position at = {{150, 150}, 0};
    for (int node = 0; node < NODE_COUNT; node++) {
        const double most_mm = node % 50 < 25 ? 0.01 : 0.1;
        at.xy.x += random_between(&random, -most_mm, most_mm);
        at.xy.y += node % 400 < 200 ? random_between(&random, -most_mm, most_mm) : 0;
        at.z += node % 300 < 200 ? random_between(&random, -most_mm, most_mm) : 0;
        line.nodes[node].at = at.xy;
        line.heights_mm[node] = at.z;
    }
    assert_true(fit_and_check(&line, true) < NODE_COUNT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_helix_needs_few_moves),
        cmocka_unit_test(a_pass_over_hills_is_thinned),
        cmocka_unit_test(a_random_walk_keeps_its_turns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
