#include "support/probe_bench.h"

#include "device/plot/probing.h"
#include "device/virtual/cable.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

#define STEP_MM 0.0126
#define Z_STEP_MM 0.0051 /* or the rounding of Marlin's reports */

static void note_move(struct point from_mm, struct point to_mm, void *user)
{
    struct probe_bench *bench = user;
    const double z_mm = bench->device->position_mm.z;
    if (point_equal(from_mm, to_mm) || z_mm > bench->lowest_mm + 1e-6) {
        return;
    }
    bench->deep_mm =
        box_include(z_mm < bench->lowest_mm - 1e-6 ? BOX_EMPTY : bench->deep_mm, to_mm);
    bench->lowest_mm = z_mm;
}

void probe_bench_open(struct probe_bench *bench, struct virtual_device *device)
{
    static unsigned count;
    (void)scratch_enter();
    *bench = (struct probe_bench){.device = device};
    (void)snprintf(bench->port, sizeof bench->port, "/probe/%u", ++count);
    device->ink = (struct ink_sink){note_move, bench};
    device->plate = (struct plate){
        .is_there = true,
        .top_mm = {point_subtract(TRUE_CORNER_MM.xy, (struct point){1, 1}), {40, 40}},
        .height_mm = TRUE_CORNER_MM.z + 1.5,
        .tool_radius_mm = 1.5};
}

static enum user_request attend(const struct session_status *status, void *user)
{
    struct probe_bench *bench = user;
    if (bench->abort_s > 0 && bench->device->now_s >= bench->abort_s) {
        bench->abort_s = 0;
        return REQUEST_ABORT;
    }
    return status->wait != WAIT_NONE ? REQUEST_CONTINUE : REQUEST_NOTHING;
}

/* A longer tool meets the plate with the carriage that much higher. */
static bool set_tool(struct session *session, const char *request, void *user,
                     struct diagnostics *diagnostics)
{
    struct probe_bench *bench = user;
    const struct task aside = {TASK_JOG, AXES_ALL, .is_prepared = true,
                               .position_mm = {{3, 2}, bench->longer_mm}};
    assert_contains(request, "set its height");
    assert_true(bench->device->spindle_level == 0);
    bench->change_count++;
    assert_true(task_run(session, &aside, diagnostics));
    bench->device->plate.height_mm += bench->longer_mm;
    bench->longer_mm = 0;
    bench->lowest_mm = HUGE_VAL;
    if (bench->quits_at_change) {
        bench->quits_at_change = false;
        return FAIL_AS(diagnostics, FAILURE_INTERRUPTED, "interrupted");
    }
    return task_run(session, &(struct task){.kind = TASK_PROBE_Z}, diagnostics);
}

static enum failure run_command(struct probe_bench *bench, const struct machine *machine,
                                const struct task *task, struct plot *plot)
{
    struct diagnostics *diagnostics = listen_with(&bench->heard);
    const struct session_user user = {attend, bench, NULL, bench->is_at_terminal ? set_tool : NULL};
    struct link *link = cable_link_open(bench->device, FLOW_NONE, diagnostics);
    assert_non_null(link);
    bench->lowest_mm = HUGE_VAL;
    const bool is_done = session_open(&bench->session, link, machine, user,
                                      (struct session_access){.port = bench->port}, diagnostics) &&
                         (task == NULL || task_run(&bench->session, task, diagnostics)) &&
                         (plot == NULL || plot_run(plot, &bench->session, diagnostics));
    assert_true(is_done == (diagnostics->failure == FAILURE_NONE));
    session_close(&bench->session);
    bench->knowledge = bench->session.knowledge;
    link_close(link);
    return diagnostics->failure;
}

enum failure probe_bench_task(struct probe_bench *bench, const struct task *task)
{
    return run_command(bench, bench->device->machine, task, NULL);
}

enum failure probe_bench_plot(struct probe_bench *bench, struct plot_source source, bool resumes)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    assert_true(plot_source_measure(&source, &diagnostics));
    assert_true(journal_open(&journal, "/probe/job", bench->port, false, &diagnostics));
    const struct journal_record record = journal.record;
    struct plot plot = {&source, &journal, .resumed = resumes ? &record : NULL};
    plot.start = resumes ? record.place : plot.start;
    const enum failure failure = run_command(bench, source.machine, NULL, &plot);
    journal_close(&journal);
    return failure;
}

struct position probe_bench_zero(const struct probe_bench *bench)
{
    return position_subtract(bench->device->position_mm, knowledge_position(&bench->knowledge));
}

static void run_well(struct probe_bench *bench, struct task task)
{
    if (probe_bench_task(bench, &task) != FAILURE_NONE) {
        fail_msg("%s", bench->heard.diagnostics.message);
    }
}

void story_of_a_corner(struct virtual_device *device)
{
    struct probe_bench bench;
    probe_bench_open(&bench, device);
    run_well(&bench, (struct task){.kind = TASK_PROBE_CORNER});
    assert_near(bench.lowest_mm, device->plate.height_mm - 1, Z_STEP_MM);
    assert_int_equal(knowledge_axes(&bench.knowledge, TRUST_KNOWN), AXES_ALL);
    run_well(&bench, (struct task){TASK_JOG, AXES_ALL, true, .position_mm = {{-1, 2}, 2}});
    assert_near(device->position_mm.xy.x, TRUE_CORNER_MM.xy.x - 1, STEP_MM);
    assert_near(device->position_mm.xy.y, TRUE_CORNER_MM.xy.y + 2, STEP_MM);
    assert_near(device->position_mm.z, TRUE_CORNER_MM.z + 2, Z_STEP_MM);
}

static void assert_probe_fails(struct probe_bench *bench, enum task_kind kind, const char *reason)
{
    assert_int_equal(probe_bench_task(bench, &(struct task){.kind = kind}), FAILURE_DEVICE);
    assert_contains(bench->heard.diagnostics.message, reason);
    assert_int_equal(probe_bench_task(bench, NULL), FAILURE_NONE);
    assert_int_equal(knowledge_axes(&bench->knowledge, TRUST_KNOWN), AXES_ALL);
    assert_near(position_length(probe_bench_zero(bench)), 0, STEP_MM);
}

void story_of_bad_probes(struct virtual_device *device)
{
    struct probe_bench bench;
    probe_bench_open(&bench, device);
    run_well(&bench, (struct task){TASK_ZERO, .axes = AXES_ALL});
    device->plate.is_shorted = true;
    assert_probe_fails(&bench, TASK_PROBE_Z, "closed before it has moved");
    assert_true(position_length(device->position_mm) == 0);
    device->plate.is_shorted = false;
    device->plate.height_mm = -6.1;
    assert_probe_fails(&bench, TASK_PROBE_Z, "touched nothing in 6.0 mm along Z");
    assert_true(position_length(device->position_mm) == 0);
    device->plate.height_mm = -1;
    device->plate.top_mm.min.x = -5;
    assert_probe_fails(&bench, TASK_PROBE_CORNER, "still over the plate");
    assert_near(device->position_mm.z, -0.5, Z_STEP_MM);
}

void story_of_a_grid(struct virtual_device *device)
{
    struct probe_bench bench;
    struct height_map map;
    struct diagnostics diagnostics = {0};
    probe_bench_open(&bench, device);
    device->plate.slope = (struct point){0.02, -0.01};
    run_well(&bench, (struct task){.kind = TASK_PROBE_Z});
    assert_true(probing_plan_grid(&map, (struct box){{-2, 0}, {8, 5}}, 5, &diagnostics));
    run_well(&bench, (struct task){TASK_PROBE_GRID, .map = &map});
    assert_true(map.column_count == 3 && map.row_count == 2);
    for (size_t index = 0; index < 6; index++) {
        assert_near(map.heights_mm[index],
                    0.02 * map.columns_mm[index % 3] - 0.01 * map.rows_mm[index / 3],
                    2 * Z_STEP_MM);
    }
    height_map_free(&map);
}

void story_of_a_tool_change(struct virtual_device *device, const char *profile, bool is_stopped)
{
    scratch_write("bench.yaml", profile);
    scratch_write("two.yaml",
                  "machine: bench.yaml\npage: {origin: center}\nlayers:\n"
                  "- {cut: {operation: engrave, tool: 3, depth: 1, step_down: 1, feed: 20},\n"
                  "   shapes: [line: [[1, 1], [5, 1]]]}\n"
                  "- {cut: {operation: engrave, tool: 1, depth: 0.5, feed: 20},\n"
                  "   shapes: [rect: {at: [-2, -1], size: [6, 4]}]}\n");
    struct plan plan = plan_job_file("two.yaml");
    const struct plot_source source = plot_source_of_plan(&plan, false);
    struct probe_bench bench;
    probe_bench_open(&bench, device);
    run_well(&bench, (struct task){.kind = TASK_PROBE_Z});
    bench.is_at_terminal = true;
    bench.longer_mm = 3.5;
    bench.quits_at_change = is_stopped;
    if (is_stopped) {
        assert_int_equal(probe_bench_plot(&bench, source, false), FAILURE_INTERRUPTED);
    }
    if (probe_bench_plot(&bench, source, is_stopped) != FAILURE_NONE) {
        fail_msg("%s", bench.heard.diagnostics.message);
    }
    assert_int_equal(bench.change_count, is_stopped ? 2 : 1);
    assert_near(bench.lowest_mm, TRUE_CORNER_MM.z + 3.5 - 0.5, Z_STEP_MM);
    assert_near(point_distance(bench.deep_mm.min, (struct point){-2, -1}), 0, STEP_MM);
    assert_near(point_distance(bench.deep_mm.max, (struct point){4, 3}), 0, STEP_MM);
    assert_near(point_length(device->position_mm.xy), 0, STEP_MM);
    assert_near(device->position_mm.z, TRUE_CORNER_MM.z + 3.5 + plan.machine.pen.up, Z_STEP_MM);
    plan_free(&plan);
}
