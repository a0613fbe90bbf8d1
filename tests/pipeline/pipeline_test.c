/* Plans leave their job and profile alone, and can be made side by side. */
#include <pthread.h>

#include "base/checksum.h"
#include "output/gcode.h"
#include "pipeline/pipeline.h"
#include "support/scratch.h"
#include "support/test.h"

enum {
    THREADS = 4
};

static const char part[] = "machine: cnc-3018\n"
                           "height_map: bed.csv\n"
                           "layers:\n"
                           "  - cut: {operation: pocket, tool: 3, depth: 1, safe_height: 2}\n"
                           "    shapes: [rect: {at: [10, 10], size: [30, 20], radius: 4}]\n";

static const char picture[] =
    "layers:\n"
    "  - name: sun\n"
    "    shapes:\n"
    "      - {circle: {center: [40, 40], radius: 20}, fill: hatch}\n"
    "      - text: {string: Sun, at: [20, 70], size: 12, font: DejaVu Sans}\n"
    "      - import: art.svg\n";

static int write_files(void **state)
{
    (void)state;
    run_ok("cp \"$INKSTEP_SOURCE\"/tests/fixtures/samples/* .");
    scratch_write("part.yaml", part);
    scratch_write("picture.yaml", picture);
    return 0;
}

/* 0 on failure. It asserts nothing, since it also runs on other threads. */
static uint64_t checksum_of_plan(struct plan *plan, bool is_made)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    uint64_t checksum = 0;
    if (is_made && writer != NULL && gcode_write_plan(plan, writer, &diagnostics)) {
        size_t length = 0;
        const char *text = writer_contents(writer, &length);
        checksum = checksum_add(CHECKSUM_START, text, length);
    }
    writer_discard(writer);
    plan_free(plan);
    return checksum;
}

struct order {
    struct request request;
    const char *path;
    const struct job *job; /* or NULL to read it */
    const struct machine *machine;
    uint64_t checksum;
};

static void *fulfil(void *user)
{
    struct order *order = user;
    struct diagnostics diagnostics = {0};
    struct source source;
    struct plan plan = {0};
    const bool is_made =
        order->job != NULL
            ? pipeline_plan(&order->request, order->job, order->machine, &plan, &diagnostics)
            : source_read(&source, order->path, &diagnostics) &&
                  pipeline_run(&order->request, &source, &plan, &diagnostics);
    order->checksum = checksum_of_plan(&plan, is_made);
    return NULL;
}

static uint64_t checksum_alone(struct order order)
{
    order.job = NULL;
    (void)fulfil(&order);
    assert_true(order.checksum != 0);
    return order.checksum;
}

static void read_both(const char *path, struct job *job, struct machine *machine)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    assert_true(source_read(&source, path, &diagnostics));
    assert_true(pipeline_read_job(&(struct request){0}, &source, job, &diagnostics));
    assert_true(pipeline_read_machine(&(struct request){0}, job, machine, &diagnostics));
    source_free(&source);
}

TEST(a_cut_changes_neither_its_job_nor_its_profile)
{
    struct diagnostics diagnostics = {0};
    struct job job;
    struct machine machine;
    struct plan plan;
    read_both("part.yaml", &job, &machine);
    assert_true(pipeline_plan(&(struct request){0}, &job, &machine, &plan, &diagnostics));
    assert_true(plan.machine.pen.up < 3 && plan.tolerance_mm < machine.tolerance_mm);
    assert_near(machine.pen.up, 5, 0);
    assert_near(job.tolerance_mm, 0, 0);
    assert_near(drawing_bounds(&job.drawing).min.x, 10, 1e-9);
    assert_near(drawing_bounds(&plan.drawing).min.x, 11.5, 0.02);
    /* The plan outlives both. */
    job_free(&job);
    machine_free(&machine);
    assert_int_equal(checksum_of_plan(&plan, true),
                     checksum_alone((struct order){.path = "part.yaml"}));
}

static void assert_agree_on_threads(const char *path, bool shares_job)
{
    struct job job;
    struct machine machine;
    struct order orders[THREADS];
    pthread_t threads[THREADS];
    read_both(path, &job, &machine);
    for (size_t index = 0; index < THREADS; index++) {
        orders[index] =
            (struct order){{.page = {.has_offset = true, .offset_mm = {(double)index, 0}}},
                           path,
                           shares_job ? &job : NULL,
                           &machine,
                           0};
        assert_int_equal(pthread_create(&threads[index], NULL, fulfil, &orders[index]), 0);
    }
    for (size_t index = 0; index < THREADS; index++) {
        assert_int_equal(pthread_join(threads[index], NULL), 0);
    }
    for (size_t index = 0; index < THREADS; index++) {
        assert_int_equal(orders[index].checksum, checksum_alone(orders[index]));
        assert_true(index == 0 || orders[index].checksum != orders[index - 1].checksum);
    }
    job_free(&job);
    machine_free(&machine);
}

TEST(plans_on_several_threads_are_those_that_are_made_alone)
{
    static const char *const paths[] = {"part.yaml", "picture.yaml", "part.dxf"};
    for (size_t index = 0; index < 2 * COUNT_OF(paths); index++) {
        assert_agree_on_threads(paths[index / 2], index % 2 == 0);
    }
}

TEST(steps_with_a_low_safe_height_suit_the_profile_that_they_were_written_for)
{
    scratch_write("higher.yaml", "extends: cnc-3018\n");
    run_ok("inkstep steps part.yaml -o part.steps && inkstep sim part.steps -m cnc-3018");
    const struct outcome outcome = run("inkstep sim part.steps -m ./higher.yaml");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors, "\"pen\" does not suit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cut_changes_neither_its_job_nor_its_profile),
        cmocka_unit_test(plans_on_several_threads_are_those_that_are_made_alone),
        cmocka_unit_test(steps_with_a_low_safe_height_suit_the_profile_that_they_were_written_for),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
