/* Probing and tool changes on every model that has a probe. $INKSTEP_TRIALS makes more mishaps. */
#include "device/plot/file_source.h"
#include "support/bench_plot.h"
#include "support/plots.h"
#include "support/probe_bench.h"
#include "support/scratch.h"
#include "support/test.h"

static const char grbl[] = "extends: grbl\n" PROBE_BENCH_KEYS;
static const char marlin[] = "extends: marlin\nhoming: false\nsteps_per_mm: [80, 80, 400]\n"
                             "pen: {up: 3, down: 0}\n" PROBE_BENCH_KEYS;
static const char *const firmwares[] = {"grbl", "grbl-0.9", "grblhal", "fluidnc", "marlin"};

static const char *profile_for(const char *firmware)
{
    return strcmp(firmware, "marlin") == 0 ? marlin : grbl;
}

static void tell_on_each(void (*story)(struct virtual_device *device))
{
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct machine machine = plot_machine(profile_for(firmwares[index]));
        struct virtual_device *device = bench_device(&machine, firmwares[index]);
        story(device);
        virtual_device_free(device);
        machine_free(&machine);
    }
}

static void change_tools(struct virtual_device *device)
{
    story_of_a_tool_change(device, profile_for(device->type->name), false);
}

static void stop_to_change_tools(struct virtual_device *device)
{
    story_of_a_tool_change(device, profile_for(device->type->name), true);
}

TEST(a_corner_is_found_to_the_step)
{
    tell_on_each(story_of_a_corner);
}

TEST(a_bad_probe_keeps_the_old_zero)
{
    tell_on_each(story_of_bad_probes);
}

TEST(a_grid_follows_a_slope)
{
    tell_on_each(story_of_a_grid);
}

TEST(the_cut_goes_on_at_the_new_tools_height)
{
    tell_on_each(change_tools);
    tell_on_each(stop_to_change_tools);
}

static void assert_zero_is_old_or_new(const struct probe_bench *bench, bool must_be_new)
{
    const struct position zero_mm = probe_bench_zero(bench);
    const unsigned not_new = axes_apart(zero_mm, TRUE_CORNER_MM, 0.035);
    const unsigned not_old = axes_apart(zero_mm, (struct position){{0, 0}, 0}, 0.035);
    const unsigned known = knowledge_axes(&bench->knowledge, TRUST_KNOWN);
    if ((known & not_new) != 0 && (must_be_new || (known & not_old) != 0)) {
        fail_msg("%s has its zero at %g %g %g", bench->device->type->name, zero_mm.xy.x,
                 zero_mm.xy.y, zero_mm.z);
    }
}

/* In the place of FAULT_NONE comes Ctrl-C. Returns whether it failed. */
static bool probe_with_mishap(const struct machine *machine, const char *firmware, enum fault fault,
                              double after_s)
{
    struct virtual_device *device = bench_device(machine, firmware);
    struct probe_bench bench;
    probe_bench_open(&bench, device);
    assert_int_equal(probe_bench_task(&bench, &(struct task){TASK_ZERO, .axes = AXES_ALL}), 0);
    device->planned_fault = fault;
    device->planned_fault_s = device->now_s + after_s;
    bench.abort_s = fault == FAULT_NONE ? device->planned_fault_s : 0;
    const bool is_done = probe_bench_task(&bench, &(struct task){.kind = TASK_PROBE_CORNER}) == 0;
    device->planned_fault = FAULT_NONE;
    device->corrupts_next_digit = device->rejects_next_command = false;
    bench.abort_s = 0;
    virtual_device_run_alone(device, 10);
    if (probe_bench_task(&bench, NULL) == FAILURE_NONE) {
        assert_zero_is_old_or_new(&bench, is_done);
        assert_true(fault != FAULT_NONE || knowledge_axes(&bench.knowledge, TRUST_UNKNOWN) == 0 ||
                    knowledge_axes_on(&bench.knowledge, GROUND_RELEASED) != 0);
    }
    virtual_device_free(device);
    return !is_done;
}

TEST(no_mishap_leaves_a_wrong_zero)
{
    const char *asked = getenv("INKSTEP_TRIALS");
    const long trials = asked != NULL ? strtol(asked, NULL, 10) : 1;
    struct random random = {17};
    long failures = 0;
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct machine machine = plot_machine(profile_for(firmwares[index]));
        for (long trial = 0; trial < trials * FAULT_SUPPLY; trial++) {
            failures +=
                probe_with_mishap(&machine, firmwares[index], (enum fault)(trial % FAULT_SUPPLY),
                                  random_between(&random, 0.5, 16));
        }
        machine_free(&machine);
    }
    assert_true(failures > trials * FAULT_SUPPLY * 2);
}

/* The file leaves its spindle on, and goes on in inches and by distances. */
TEST(a_file_keeps_its_modes_over_a_tool_change)
{
    static const char text[] = "G21 G90\nM3 S500\nG0 Z4\nG0 X4 Y2\nG20 G91 G1 Z0 F40\nT2 M6\n"
                               "Z-0.2\nX0.5\nZ0.2\nM5\n";
    for (int is_stopped = 0; is_stopped < 2; is_stopped++) {
        struct diagnostics diagnostics = {0};
        struct machine machine = plot_machine(grbl);
        struct program_file file = {.kind = FILE_GCODE, .machine = &machine};
        struct probe_bench bench;
        assert_true(source_copy(&file.text, "file.nc", text, strlen(text), &diagnostics) &&
                    program_file_prepare(&file, &diagnostics));
        probe_bench_open(&bench, bench_device(&machine, "grbl"));
        assert_int_equal(probe_bench_task(&bench, &(struct task){.kind = TASK_PROBE_Z}), 0);
        bench.is_at_terminal = true;
        bench.longer_mm = 2;
        bench.quits_at_change = is_stopped;
        const struct plot_source source = plot_source_of_file(&file, false);
        assert_true(!is_stopped || probe_bench_plot(&bench, source, false) == FAILURE_INTERRUPTED);
        assert_int_equal(probe_bench_plot(&bench, source, is_stopped), FAILURE_NONE);
        assert_near(bench.lowest_mm, TRUE_CORNER_MM.z + 2 + 4 - 5.08, 0.003);
        assert_near(point_distance(bench.deep_mm.max, (struct point){16.7, 2}), 0, 0.013);
        virtual_device_free(bench.device);
        program_file_free(&file);
        machine_free(&machine);
    }
}

TEST(a_homed_machine_searches_only_as_far_as_its_z_goes)
{
    struct machine machine = plot_machine(
        "extends: grbl\nhoming: true\ntravel: [200, 200, 10]\nprobe: {thickness: 0}\n");
    struct probe_bench bench;
    probe_bench_open(&bench, bench_device(&machine, "grbl"));
    bench.device->plate.height_mm = -12;
    assert_int_equal(probe_bench_task(&bench, &(struct task){.kind = TASK_PROBE_Z}),
                     FAILURE_DEVICE);
    assert_contains(bench.heard.diagnostics.message, "run \"inkstep home\"");
    assert_int_equal(probe_bench_task(&bench, &(struct task){.kind = TASK_HOME}), FAILURE_NONE);
    const struct task down = {TASK_JOG, AXES_ALL, .position_mm = {.z = -6}};
    assert_int_equal(probe_bench_task(&bench, &down), FAILURE_NONE);
    assert_int_equal(probe_bench_task(&bench, &down), FAILURE_INPUT);
    assert_int_equal(probe_bench_task(&bench, &(struct task){.kind = TASK_PROBE_Z}),
                     FAILURE_DEVICE);
    assert_contains(bench.heard.diagnostics.message, "where the travel ends");
    virtual_device_free(bench.device);
    machine_free(&machine);
}

int main(int count, char **words)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_corner_is_found_to_the_step),
        cmocka_unit_test(a_bad_probe_keeps_the_old_zero),
        cmocka_unit_test(a_grid_follows_a_slope),
        cmocka_unit_test(the_cut_goes_on_at_the_new_tools_height),
        cmocka_unit_test(no_mishap_leaves_a_wrong_zero),
        cmocka_unit_test(a_file_keeps_its_modes_over_a_tool_change),
        cmocka_unit_test(a_homed_machine_searches_only_as_far_as_its_z_goes),
    };
    if (count > 1) {
        cmocka_set_test_filter(words[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
