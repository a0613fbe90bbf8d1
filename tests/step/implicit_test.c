/* Implicit curves, judged against their well-known parametric forms. */
#include "input/job/equation_text.h"
#include "step/path.h"
#include "support/specimens.h"
#include "support/test.h"

/* Dense enough that the nearest sample is at most 0.002 step further than the curve. */
#define SAMPLE_STEPS 0.1
#define COVERAGE_SAMPLING_ERROR 0.002

struct classic {
    const char *equation;
    struct box window;
    /* For an angle from 0 to 2 pi. Points outside the window are ignored. */
    struct point (*at)(double angle, int part);
    int parts;
    size_t strokes; /* 0 if the pen may take either way where branches touch */
};

static struct point polar(double radius, double angle)
{
    return (struct point){radius * cos(angle), radius * sin(angle)};
}

static struct point lemniscate(double angle, int part)
{
    (void)part;
    const double x = cos(angle) / (1 + sin(angle) * sin(angle));
    return (struct point){x, x * sin(angle)};
}

static struct point moved_lemniscate(double angle, int part)
{
    return point_add(lemniscate(angle, part), (struct point){3.1, -1.7});
}

static struct point folium(double angle, int part)
{
    (void)part;
    const struct point unit = polar(1, angle / 2);
    return point_scale(unit, 1.5 * unit.x * unit.y / (pow(unit.x, 3) + pow(unit.y, 3)));
}

static struct point cardioid(double angle, int part)
{
    (void)part;
    return polar((1 - cos(angle)) / 2, angle);
}

static struct point astroid(double angle, int part)
{
    (void)part;
    return (struct point){pow(cos(angle), 3), pow(sin(angle), 3)};
}

static struct point hyperbola(double angle, int part)
{
    return (struct point){(part - 0.5) * cosh(angle - M_PI) / 5, sinh(angle - M_PI) / 10};
}

static struct point near_ovals(double angle, int part)
{
    return (struct point){(2 * part - 1) * 0.500001 + cos(angle) / 2, sin(angle) / 4};
}

static struct point touching_circles(double angle, int part)
{
    return point_add(polar(0.5 / (part + 1), angle), polar(0.25 * part, atan2(3, 4)));
}

static struct point rose(double angle, int part)
{
    (void)part;
    return polar(sin(2 * angle), angle);
}

static struct point trefoil(double angle, int part)
{
    (void)part;
    return polar(cos(1.5 * angle), angle / 2);
}

static struct point star_of_lines(double angle, int part)
{
    return polar(angle - M_PI, part * M_PI / 4);
}

static struct point circle_and_speck(double angle, int part)
{
    return point_add(polar(part == 0 ? 1 : 0.001, angle), polar(0.25 * part, 0));
}

static struct point close_rings(double angle, int part)
{
    return polar(sqrt(1 - part * 1e-4), angle);
}

static struct point cubic_and_axis(double angle, int part)
{
    return (struct point){angle - M_PI, part * pow(angle - M_PI, 3)};
}

static const struct classic classics[] = {
    {"(x^2 + y^2)^2 = x^2 - y^2", {{-1.2, -1}, {1.2, 1}}, lemniscate, 1, 1},
    {"((x-3.1)^2 + (y+1.7)^2)^2 = (x-3.1)^2 - (y+1.7)^2",
     {{2, -3}, {5, 0}},
     moved_lemniscate,
     1,
     1},
    {"x^3 + y^3 = 1.5xy", {{-1, -1}, {1, 1}}, folium, 1, 1},
    {"(x^2 + y^2 + x/2)^2 = (x^2 + y^2)/4", {{-1, -1}, {1, 1}}, cardioid, 1, 1},
    {"(x^2 + y^2 - 1)^3 + 27x^2 y^2", {{-1, -1}, {1, 1}}, astroid, 1, 1},
    {"x^2 - y^2 = 0.01", {{-1, -0.8}, {1, 0.8}}, hyperbola, 2, 2},
    {"(4(x-0.500001)^2 + 16y^2 - 1)(4(x+0.500001)^2 + 16y^2 - 1)",
     {{-2, -1}, {2, 1}},
     near_ovals,
     2,
     2},
    {"(x^2 + y^2 - 1/4)((x-0.2)^2 + (y-0.15)^2 - 1/16)",
     {{-1, -1}, {1, 1}},
     touching_circles,
     2,
     0},
    {"(x^2 + y^2)^3 = 4x^2 y^2", {{-1, -1}, {1, 1}}, rose, 1, 0},
    {"(x^2 + y^2)^2 = x^3 - 3xy^2", {{-1, -1}, {1, 1}}, trefoil, 1, 1},
    {"xy(x + y)(x - y)", {{-1, -1}, {1, 1}}, star_of_lines, 4, 4},
    {"(x^2 + y^2 - 1)((x - 1/4)^2 + y^2 - 1e-6)", {{-1, -1}, {1, 1}}, circle_and_speck, 2, 2},
    {"(x^2 + y^2 - 1)(x^2 + y^2 - 0.9999)", {{-1, -1}, {1, 1}}, close_rings, 2, 2},
    {"y(y - x^3)", {{-1, -0.5}, {1, 0.5}}, cubic_and_axis, 2, 2},
};

struct visit {
    int32_t x, y;
    double distance; /* to the nearest sample of the curve */
};

struct plot {
    ARRAY_OF(struct visit);
    size_t strokes;
};

static int start_branch(int32_t x, int32_t y, void *user)
{
    struct plot *plot = user;
    plot->strokes++;
    return !ARRAY_PUSH(plot, (struct visit){x, y, HUGE_VAL});
}

static int visit_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    struct plot *plot = user;
    for (size_t index = 0; index < count; index++) {
        const struct visit next = {ARRAY_LAST(plot).x + tick_move(ticks[index], 0),
                                   ARRAY_LAST(plot).y + tick_move(ticks[index], 1), HUGE_VAL};
        assert_true((ticks[index] & 3) != 0);
        assert_true(ARRAY_PUSH(plot, next));
    }
    return 0;
}

/* The visits, hashed by their cell. */
struct survey {
    const struct classic *classic;
    struct transform to_motors;
    struct visit **slots;
    size_t mask;
    double worst_gap;
    double length; /* along the longer axis at each point */
};

static struct visit **slot_of(const struct survey *survey, int32_t x, int32_t y)
{
    size_t index = (size_t)(((uint32_t)x * UINT64_C(0x9E3779B97F4A7C15) +
                             (uint32_t)y * UINT64_C(0xC2B2AE3D27D4EB4F)) >>
                            36) &
                   survey->mask;
    while (survey->slots[index] != NULL &&
           (survey->slots[index]->x != x || survey->slots[index]->y != y)) {
        index = (index + 1) & survey->mask;
    }
    return &survey->slots[index];
}

static void survey_point(struct survey *survey, struct point at)
{
    double gap = HUGE_VAL;
    for (int neighbour = 0; neighbour < 9; neighbour++) {
        struct visit *visit = *slot_of(survey, (int32_t)floor(at.x + 0.5) + neighbour % 3 - 1,
                                       (int32_t)floor(at.y + 0.5) + neighbour / 3 - 1);
        if (visit != NULL) {
            const double distance = point_distance(at, (struct point){visit->x, visit->y});
            visit->distance = lesser(visit->distance, distance);
            gap = lesser(gap, distance);
        }
    }
    survey->worst_gap = greater(survey->worst_gap, gap);
}

static void survey_arc(struct survey *survey, int part, double from, double to)
{
    const struct box window = box_widen(survey->classic->window, 1e-12);
    const struct point ends[2] = {survey->classic->at(from, part), survey->classic->at(to, part)};
    const bool is_inside[2] = {box_contains(window, (struct box){ends[0], ends[0]}),
                               box_contains(window, (struct box){ends[1], ends[1]})};
    if (!is_inside[0] && !is_inside[1]) {
        return;
    }
    const struct point move =
        transform_vector(&survey->to_motors, point_subtract(ends[1], ends[0]));
    if (point_length(move) > (is_inside[0] && is_inside[1] ? SAMPLE_STEPS : SAMPLE_STEPS / 100)) {
        survey_arc(survey, part, from, (from + to) / 2);
        survey_arc(survey, part, (from + to) / 2, to);
        return;
    }
    survey_point(survey, transform_point(&survey->to_motors, ends[is_inside[1]]));
    survey->length += greater(fabs(move.x), fabs(move.y));
}

static void judge_plot(const struct classic *classic, struct transform to_motors, struct plot *plot)
{
    struct survey survey = {classic, to_motors, .mask = 63};
    while (survey.mask < 4 * plot->count) {
        survey.mask = 2 * survey.mask + 1;
    }
    survey.slots = calloc(survey.mask + 1, sizeof(struct visit *));
    assert_non_null(survey.slots);
    for (size_t index = 0; index < plot->count; index++) {
        *slot_of(&survey, plot->items[index].x, plot->items[index].y) = &plot->items[index];
    }
    for (int arc = 0; arc < 256 * classic->parts; arc++) {
        survey_arc(&survey, arc / 256, arc % 256 * M_PI / 128, (arc % 256 + 1) * M_PI / 128);
    }
    double worst_position = 0;
    for (size_t index = 0; index < plot->count; index++) {
        const struct visit *visit = *slot_of(&survey, plot->items[index].x, plot->items[index].y);
        worst_position = greater(worst_position, visit->distance);
    }
    free(survey.slots);
    if (getenv("INKSTEP_CURVES") != NULL) {
        print_message("%zu strokes, %8zu ticks, position %.3f, gap %.3f: %s\n", plot->strokes,
                      plot->count - plot->strokes, worst_position, survey.worst_gap,
                      classic->equation);
    }
    assert_at_most(worst_position, 0.75);
    assert_at_most(survey.worst_gap, 1.1 - COVERAGE_SAMPLING_ERROR);
    /* So nothing is drawn twice. */
    assert_near((double)(plot->count - plot->strokes), survey.length, 16);
    assert_true(classic->strokes == 0 ? plot->strokes <= 2 : plot->strokes == classic->strokes);
}

static struct polynomial parsed(const char *text)
{
    struct polynomial equation;
    struct diagnostics diagnostics = {0};
    assert_true(equation_text_parse(text, &equation, &diagnostics));
    return equation;
}

static inkstep_implicit public_curve(const char *text, struct box window, struct transform frame)
{
    inkstep_implicit curve = {.window_min = {window.min.x, window.min.y},
                              .window_max = {window.max.x, window.max.y},
                              .frame = {{frame.origin.x, frame.origin.y},
                                        {frame.x_axis.x, frame.x_axis.y},
                                        {frame.y_axis.x, frame.y_axis.y}}};
    const struct polynomial equation = parsed(text);
    for (int i = 0; i <= equation.degree; i++) {
        for (int j = 0; j <= equation.degree - i; j++) {
            curve.coefficients[i][j] = equation.terms[i][j];
        }
    }
    return curve;
}

TEST(classic_curves_keep_the_contract)
{
    const char *wanted = getenv("INKSTEP_CURVES");
    const long rounds = wanted != NULL ? strtol(wanted, NULL, 10) / 1000 : 4;
    struct random random = {1};
    for (long round = 0; round < rounds; round++) {
        for (size_t index = 0; index < COUNT_OF(classics); index++) {
            const double size =
                round < 4 ? pow(8, (double)round) * 3 : exp2(random_between(&random, 0, 16));
            const struct transform machines[] = {transform_scaling(size, size),
                                                 {{size, size}, {size, -size}, {0, 0}},
                                                 transform_scaling(size, size / 3)};
            struct transform to_motors = machines[random_below(&random, COUNT_OF(machines))];
            to_motors.origin.x = round % 2 ? random_between(&random, -1e7, 1e7) : 0;
            to_motors.origin.y = round % 2 ? random_between(&random, -1e7, 1e7) : 0;
            const struct classic *classic = &classics[index];
            const inkstep_implicit curve =
                public_curve(classic->equation, classic->window, to_motors);
            struct plot plot = {0};
            assert_int_equal(inkstep_step_implicit(&curve, start_branch, visit_ticks, &plot),
                             INKSTEP_OK);
            judge_plot(classic, to_motors, &plot);
            ARRAY_FREE(&plot);
        }
    }
}

/* As in a job: traced before the scale is known, placed, and drawn backwards. */
TEST(the_steps_come_from_the_equation_itself)
{
    for (size_t index = 0; index < 5; index++) {
        const struct implicit_curve curve = {parsed(classics[index].equation),
                                             transform_rotation(25)};
        struct paths traced = {0};
        assert_int_equal(
            paths_add_implicit(&traced, &curve.equation, classics[index].window, 0, NULL),
            IMPLICIT_FINE);
        struct paths guides = {0};
        paths_add_path(&guides, paths_get(&traced, 0), true);
        paths_transform(&guides, 0, &curve.placement);
        const struct transform to_motors = {{4000, 4000}, {4000, -4000}, {0.3, 0.1}};
        const struct point start = transform_point(&to_motors, path_start(paths_get(&guides, 0)));
        struct plot plot = {0};
        struct step_tally tally = {0};
        start_branch((int32_t)floor(start.x + 0.5), (int32_t)floor(start.y + 0.5), &plot);
        assert_int_equal(step_path_tallied(paths_get(&guides, 0), &to_motors, &curve, visit_ticks,
                                           &plot, &tally),
                         INKSTEP_OK);
        judge_plot(&classics[index], transform_then(curve.placement, to_motors), &plot);
        assert_true(tally.ticks_by_degree[curve.equation.degree] > plot.count * 9 / 10);
        ARRAY_FREE(&plot);
        paths_free(&traced);
        paths_free(&guides);
    }
}

TEST(a_stroke_that_has_left_its_equation_is_stepped_as_it_is)
{
    const struct implicit_curve circle = {parsed("x^2 + y^2 = 1000^2"), TRANSFORM_IDENTITY};
    struct paths paths = {0};
    const struct arc wider = arc_ellipse((struct point){0, 0}, (struct point){1001, 1001}, 0);
    paths_add_arc(&paths, &wider);
    struct plot plot = {0};
    start_branch(1001, 0, &plot);
    step_path(paths_get(&paths, 0), &TRANSFORM_IDENTITY, &circle, visit_ticks, &plot);
    for (size_t index = 0; index < plot.count; index++) {
        assert_near(hypot(plot.items[index].x, plot.items[index].y), 1001, 0.71);
    }
    ARRAY_FREE(&plot);
    paths_free(&paths);
}

TEST(a_small_curve_in_a_large_window_is_traced_finely)
{
    const struct polynomial circle = parsed("x^2 + y^2 = 1");
    struct paths paths = {0};
    paths_add_implicit(&paths, &circle, (struct box){{-1e4, -1e4}, {1e4, 1e4}}, 0, NULL);
    assert_int_equal(paths.strokes.count, 1);
    assert_true(path_is_closed(paths_get(&paths, 0)));
    struct curve guide;
    for (size_t cursor = 0; path_next_curve(paths_get(&paths, 0), &cursor, &guide);) {
        assert_near(point_length(curve_point(&guide, 0.5)), 1, 0x1p-24);
    }
    paths_free(&paths);
}

TEST(bad_implicit_curves_give_an_error_and_no_branch)
{
    const struct box window = {{-2, -2}, {2, 2}};
    const struct transform scaling = transform_scaling(100, 100);
    struct {
        inkstep_implicit curve;
        inkstep_status status;
    } cases[] = {
        {public_curve("x - y", window, scaling), INKSTEP_INVALID_ARGUMENT},
        {public_curve("x - y", window, scaling), INKSTEP_INVALID_ARGUMENT},
        {public_curve("x - x + 1", window, scaling), INKSTEP_INVALID_ARGUMENT},
        {public_curve("x - y", (struct box){{0, 0}, {0, 1}}, scaling), INKSTEP_INVALID_ARGUMENT},
        {public_curve("x - y", window, transform_scaling(NAN, 1)), INKSTEP_INVALID_ARGUMENT},
        {public_curve("x - y", window, transform_scaling(1e7, 1)), INKSTEP_OUT_OF_RANGE},
        {public_curve("(x^2 + y^2 - 1)^2", window, transform_scaling(1, 1)), INKSTEP_INSEPARABLE},
        {public_curve("x^2 + y^2 + 1", window, scaling), INKSTEP_OK},
    };
    cases[0].curve.coefficients[4][3] = 1;
    cases[1].curve.coefficients[2][0] = NAN;
    struct plot plot = {0};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_int_equal(
            inkstep_step_implicit(&cases[index].curve, start_branch, visit_ticks, &plot),
            cases[index].status);
    }
    assert_int_equal(plot.strokes, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(classic_curves_keep_the_contract),
        cmocka_unit_test(the_steps_come_from_the_equation_itself),
        cmocka_unit_test(a_stroke_that_has_left_its_equation_is_stepped_as_it_is),
        cmocka_unit_test(a_small_curve_in_a_large_window_is_traced_finely),
        cmocka_unit_test(bad_implicit_curves_give_an_error_and_no_branch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
