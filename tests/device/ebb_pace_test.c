/* An EBB that runs out of moves stops dead. Over a slow line, and with a host that stalls, it must
 * not; nor may it stray from the step path. */
#include "device/virtual/ebb/model.h"
#include "support/ebb_bench.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

/* Firmware 2 holds only two moves, so no host can make it ride out a stall. */
static const struct usb_timing slow_line = {.latency_s = 0.004};
static const struct usb_timing stalling_host = {
    .latency_s = 0.001, .stall_s = 0.1, .stall_interval_s = 0.73};

#define SHORTEST_PEN_WAIT_S 0.125
/* A move lasts whole milliseconds. */
#define MOVE_ROUNDING_S 0.0005

enum {
    NEIGHBOUR_TICKS = 3
};

struct tick {
    int32_t steps[EBB_AXES];
    double interval_s; /* since the tick before */
    double time_s;
    uint64_t red_light_count;
};

struct ticks {
    ARRAY_OF(struct tick);
};

static void add_tick(struct ticks *ticks, const int32_t *steps, double time_s,
                     uint64_t red_light_count)
{
    const double interval_s = ticks->count > 0 ? time_s - ARRAY_LAST(ticks).time_s : HUGE_VAL;
    assert_true(ARRAY_PUSH(
        ticks, (struct tick){{steps[0], steps[1]}, interval_s, time_s, red_light_count}));
}

static void note_tick(const struct ebb_rig *rig, void *user)
{
    add_tick(user, rig->steps, rig->step_s, rig->red_light_count);
}

static int compare_places(const void *first, const void *second)
{
    return memcmp(((const struct tick *)first)->steps, ((const struct tick *)second)->steps,
                  sizeof(int32_t[EBB_AXES]));
}

/* Leaves one tick for each place, with the longest interval that led there. */
static void index_by_place(struct ticks *ticks)
{
    assert_non_null(ticks->items);
    qsort(ticks->items, ticks->count, sizeof ticks->items[0], compare_places);
    size_t last = 0;
    for (size_t index = 1; index < ticks->count; index++) {
        const struct tick *tick = &ticks->items[index];
        if (compare_places(tick, &ticks->items[last]) != 0) {
            ticks->items[++last] = *tick;
        }
        ticks->items[last].interval_s = greater(ticks->items[last].interval_s, tick->interval_s);
    }
    ticks->count = last + 1;
}

/* The time spent within 1.5 steps of a place, which on the lattice is at it and its eight
 * neighbours; or -1 if none of `places` is there. */
static double time_beside_s(const struct tick *tick, const struct ticks *places)
{
    double sum_s = -1;
    for (int way = 0; way < 9; way++) {
        const struct tick key = {
            .steps = {tick->steps[0] + way % 3 - 1, tick->steps[1] + way / 3 - 1}};
        const struct tick *near =
            bsearch(&key, places->items, places->count, sizeof key, compare_places);
        sum_s = near != NULL ? greater(sum_s, 0) + near->interval_s : sum_s;
    }
    return sum_s;
}

/* By the step pins: a gap of over twice any of those around it, and over twice the time that the
 * plan spends there, as it does at a reversal or to move the pen. */
static size_t count_gaps(const struct ticks *ticks, const struct ticks *path)
{
    size_t count = 0;
    for (size_t index = NEIGHBOUR_TICKS; index + NEIGHBOUR_TICKS < ticks->count; index++) {
        const struct tick *tick = &ticks->items[index];
        double around_s = 0;
        for (ptrdiff_t away = 1; away <= NEIGHBOUR_TICKS; away++) {
            around_s = greater(around_s, greater(tick[-away].interval_s, tick[away].interval_s));
        }
        const double gap_s = tick->interval_s - MOVE_ROUNDING_S;
        const bool is_gap = gap_s > 2 * around_s && gap_s > 2 * time_beside_s(tick, path);
        count += is_gap;
    }
    return count;
}

/* By the firmware's own signal, which also shows a stop that is shorter than a step. */
static size_t count_red_lights(const struct ticks *ticks)
{
    size_t count = 0;
    for (size_t index = 1; index < ticks->count; index++) {
        count += ticks->items[index].red_light_count != ticks->items[index - 1].red_light_count &&
                 ticks->items[index].interval_s < SHORTEST_PEN_WAIT_S;
    }
    return count;
}

static size_t count_strays(const struct ticks *ticks, const struct ticks *places)
{
    size_t count = 0;
    for (size_t index = 0; index < ticks->count; index++) {
        count += time_beside_s(&ticks->items[index], places) < 0;
    }
    return count;
}

static struct ticks step_path_of(const struct steps_file *file)
{
    struct diagnostics diagnostics = {0};
    struct recording recording = {0};
    struct ticks path = {0};
    assert_true(steps_file_play(file, recording_sink(&recording), &diagnostics));
    for (size_t index = 0; index < recording.count; index++) {
        const struct recorded_step *step = &recording.items[index];
        if (step->kind == STEP_TICKS || step->kind == STEP_START) {
            add_tick(&path, step->motors.steps, (double)step->time_us / 1e6, 0);
        }
    }
    ARRAY_FREE(&recording);
    index_by_place(&path);
    return path;
}

static void judge_pins(struct ticks *ticks, const struct steps_file *file)
{
    struct ticks path = step_path_of(file);
    const size_t count = ticks->count;
    const size_t gaps = count_gaps(ticks, &path);
    const size_t red_lights = count_red_lights(ticks);
    const size_t strays = count_strays(ticks, &path);
    index_by_place(ticks);
    const size_t misses = count_strays(&path, ticks);
    print_message("%zu positions: %zu gaps, %zu dry queues, %zu strays, %zu missed\n", count, gaps,
                  red_lights, strays, misses);
    assert_int_equal(gaps + red_lights + strays + misses, 0);
    ARRAY_FREE(&path);
}

/* Returns how long the plot took, as a share of its plan. */
static double plot_against_the_odds(struct virtual_device *device, const struct steps_file *file)
{
    struct diagnostics diagnostics = {0};
    struct plot_source source = plot_source_of_steps(file, device->machine);
    assert_true(plot_source_measure(&source, &diagnostics));
    const bool is_firmware_2 = ebb_bench_is_firmware_2(device);
    (void)ebb_bench_exchange(device, "CU,3,1\r", 0.02);
    *ebb_bench_timing(device) = is_firmware_2 ? slow_line : stalling_host;
    struct bench bench = {.device = device, .source = &source};
    bench_run_ok(&bench, false);
    assert_true(point_equal(device->position_mm.xy, (struct point){0, 0}));
    print_message("%.1f s for a plan of %.1f s\n", bench.plot.elapsed_s, source.duration_s);
    return bench.plot.elapsed_s / source.duration_s;
}

static void open_steps(struct steps_file *file, struct source *bytes, const char *arguments)
{
    struct diagnostics diagnostics = {0};
    run_ok("inkstep steps %s -m axidraw-v3 -o plot.steps", arguments);
    assert_true(source_read(bytes, "plot.steps", &diagnostics));
    assert_true(steps_file_open(file, bytes, &diagnostics));
}

/* A coast of segments from 0.05 to 0.5 mm, which turns by up to a radian at each. */
static void write_coast(void)
{
    struct random random = {20};
    struct point at = {100, 100};
    double heading = 0;
    FILE *job = fopen(scratch_format("%s/coast.yaml", scratch_enter()), "w");
    assert_non_null(job);
    assert_true(fputs("tolerance: 0.005\nshapes:\n  - line:\n", job) >= 0);
    for (int index = 0; index < 1500; index++) {
        heading += random_between(&random, -1, 1);
        at = point_add(at, point_scale((struct point){cos(heading), sin(heading)},
                                       random_between(&random, 0.05, 0.5)));
        assert_true(fprintf(job, "      - [%.3f, %.3f]\n", at.x, at.y) > 0);
    }
    assert_int_equal(fclose(job), 0);
}

TEST(the_models_never_run_dry_on_a_wiggly_line)
{
    struct machine machine = plot_machine("extends: axidraw-v3");
    struct source bytes;
    struct steps_file file;
    write_coast();
    open_steps(&file, &bytes, "coast.yaml");
    const char *const firmwares[] = {"ebb-2.8", "ebb"};
    for (size_t index = 0; index < COUNT_OF(firmwares); index++) {
        struct virtual_device *device = ebb_bench_device(&machine, firmwares[index]);
        assert_at_most(plot_against_the_odds(device, &file), 1.1);
        assert_int_equal(((struct ebb_model *)device)->dead_stop_count, 0);
        virtual_device_free(device);
    }
    steps_file_free(&file);
    source_free(&bytes);
    machine_free(&machine);
}

TEST(the_firmware_draws_the_world_without_a_stop_or_a_stray)
{
    if (!ebb_bench_has(EBB_IMAGE)) {
        ebb_bench_skip();
    }
    const char *drawing = corpus_path("world.svg");
    struct machine machine = plot_machine("extends: axidraw-v3");
    struct ebb_rig *rig = (struct ebb_rig *)ebb_bench_device(&machine, EBB_IMAGE);
    struct source bytes;
    struct steps_file file;
    open_steps(&file, &bytes,
               scratch_format("'%s' --page a4 --landscape --margin 10 --fit --single-layer "
                              "--tolerance 0.05 --join 0.152",
                              drawing));
    struct ticks ticks = {0};
    rig->watch = note_tick;
    rig->watch_user = &ticks;
    const double share = plot_against_the_odds(&rig->device, &file);
    judge_pins(&ticks, &file);
    assert_at_most(share, 1.05);
    ARRAY_FREE(&ticks);
    virtual_device_free(&rig->device);
    steps_file_free(&file);
    source_free(&bytes);
    machine_free(&machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_models_never_run_dry_on_a_wiggly_line),
        cmocka_unit_test(the_firmware_draws_the_world_without_a_stop_or_a_stray),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
