#include "device/driver/ebb/moves.h"
#include "device/virtual/ebb/model.h"
#include "device/virtual/ebb/virtual_ebb.h"
#include "motion/step_timer.h"
#include "support/ebb_bench.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

static const char axidraw[] = "extends: axidraw-v3";

static int ticks_of(struct ebb_axis *axis, struct ebb_axis_move move, int *position)
{
    ebb_axis_start(axis, move);
    int ticks = 0;
    for (*position = 0; axis->steps_left > 0; ticks++) {
        *position += ebb_axis_tick(axis);
    }
    return ticks;
}

TEST(accumulators_of_both_generations_give_the_known_values)
{
    const struct {
        struct ebb_axis_move move;
        int ticks[2];
        int position[2];
    } cases[] = {
        {{0, 85899346, 10, 0, false}, {250, 250}, {10, 10}},
        {{0, 85899345, 10, 0, false}, {251, 251}, {10, 10}},
        {{0, 3865471, 60, 1732, false}, {10169, 10169}, {60, 60}},
        {{0, 85899346, -10, 0, false}, {250, 225}, {-10, -10}},
        {{0, 85899346, -10, 0, true}, {250, 250}, {-10, -10}},
        {{0, 171798692, 100, -68719, false}, {2494, 2494}, {100, 100}},
        {{0, 171798692, 100, -68720, false}, {2501, 2750}, {100, 98}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        for (int generation = 0; generation < 2; generation++) {
            struct ebb_axis axis = {0};
            struct ebb_axis_move move = cases[index].move;
            move.arithmetic = generation == 0 ? EBB_UNSIGNED_RATE : EBB_SIGNED_RATE;
            int position = 0;
            assert_int_equal(ticks_of(&axis, move, &position), cases[index].ticks[generation]);
            assert_int_equal(position, cases[index].position[generation]);
            assert_true(index != 0 || axis.accumulator == 20);
        }
    }
}

TEST(the_model_answers_and_blocks_as_the_board_does)
{
    struct machine machine = plot_machine(axidraw);
    struct virtual_device *device = bench_device(&machine, "ebb-2.8");
    assert_string_equal(ebb_bench_exchange(device, "v\r", 0.01),
                        "EBBv13_and_above EB Firmware Version 2.8.1\r\n");
    assert_string_equal(
        ebb_bench_exchange(device, "SM,100,8,0\rSM,100,8,0\rSM,100,8,0\rQG\r", 0.05), "");
    assert_string_equal(ebb_bench_exchange(device, "", 0.1), "OK\r\nOK\r\nOK\r\nDD\r\n");
    ebb_bench_exchange(device, "LM,85899346,10,0,85899346,-10,0\r", 1);
    assert_string_equal(ebb_bench_exchange(device, "QS\r", 0.01), "34,-10\n\rOK\r\n");
    assert_contains(ebb_bench_exchange(device, "SM,1,26,0\r", 0.01), "!0 Err");
    assert_contains(ebb_bench_exchange(device, "SM,2000,1,0\r", 0.01), "!0 Err");
    assert_contains(ebb_bench_exchange(device, "LM,0,0,0,0,0,0\r", 0.01), "!6 Err");
    virtual_device_free(device);

    device = bench_device(&machine, "ebb-future");
    assert_string_equal(ebb_bench_exchange(device, "SP,1\rQS\rZZ\r", 0.01),
                        "SP\nQS,0,0\nZZ,!8 Err: Unknown command\n");
    virtual_device_free(device);
    machine_free(&machine);
}

struct trail {
    ARRAY_OF(struct point);
};

static double farthest_from(const struct trail *from, const struct trail *to)
{
    double farthest = 0;
    for (size_t index = 0; index < from->count; index++) {
        double nearest = HUGE_VAL;
        for (size_t other = 0; other < to->count; other++) {
            nearest = lesser(nearest, point_distance_squared(from->items[index], to->items[other]));
        }
        farthest = greater(farthest, nearest);
    }
    return sqrt(farthest);
}

/* Plays a move on the model's accumulators, which share no code with the driver's check. */
static void check_move(const struct ebb_move *move, const struct beat *beats, bool is_firmware_2)
{
    struct trail path = {0};
    struct trail board = {0};
    struct point at = {0, 0};
    assert_true(ARRAY_PUSH(&path, at) && ARRAY_PUSH(&board, at));
    for (size_t index = 0; index < move->beat_count; index++) {
        const int tick = beats[index].tick;
        at.x += (tick & 1) * (tick & 0x10 ? -1 : 1);
        at.y += (tick >> 1 & 1) * (tick & 0x20 ? -1 : 1);
        assert_true(ARRAY_PUSH(&path, at));
    }
    struct ebb_axis axes[2] = {0};
    for (int motor = 0; motor < 2; motor++) {
        assert_at_most(abs(move->steps[motor]), 25.0 * move->duration_ms);
        ebb_axis_start(&axes[motor],
                       ebb_steady_move(move->steps[motor], move->duration_ms, is_firmware_2));
    }
    while (axes[0].steps_left > 0 || axes[1].steps_left > 0) {
        const struct point step = {ebb_axis_tick(&axes[0]), ebb_axis_tick(&axes[1])};
        const struct point next = point_add(ARRAY_LAST(&board), step);
        assert_true(point_length(step) == 0 || ARRAY_PUSH(&board, next));
    }
    assert_true(move->duration_ms >= 4);
    assert_true(point_equal(ARRAY_LAST(&board), at));
    assert_at_most(greater(farthest_from(&board, &path), farthest_from(&path, &board)), 1.5);
    ARRAY_FREE(&path);
    ARRAY_FREE(&board);
}

struct beats {
    ARRAY_OF(struct beat);
    uint64_t time_us;
};

static bool collect_ticks(const struct step_event *event, void *user, struct diagnostics *unused)
{
    (void)unused;
    struct beats *beats = user;
    for (size_t index = 0; event->kind == STEP_TICKS && index < event->tick_count; index++) {
        const uint64_t time_us = event->tick_times_us[index];
        assert_true(ARRAY_PUSH(beats, (struct beat){.delay_us = time_us - beats->time_us,
                                                    .tick = event->ticks[index]}));
        beats->time_us = time_us;
    }
    return true;
}

TEST(moves_stay_beside_the_step_path_and_keep_its_time)
{
    const char *const profiles[] = {
        axidraw,
        "extends: axidraw-v3\ndraw: {speed: 300, acceleration: 5000}\njunction_deviation: 0.2",
        "extends: axidraw-v3\ndraw: {speed: 0.9}"};
    struct random random = {7};
    for (size_t round = 0; round < 2 * COUNT_OF(profiles); round++) {
        struct plan plan = plan_job(profiles[round / 2], "shapes: [{point: [5, 5]}]");
        for (int stroke = 0; stroke < 15; stroke++) {
            plot_add_random_stroke(&plan.drawing.layers.items[0].paths, &random);
        }
        struct beats beats = {0};
        struct diagnostics diagnostics = {0};
        assert_true(
            step_timer_run_plan(&plan, (struct step_sink){collect_ticks, &beats}, &diagnostics));
        struct ebb_slicer slicer = {.is_firmware_2 = round % 2 == 0, .turnaround_us = 4000};
        double total_ms = 0;
        for (size_t done = 0; done < beats.count;) {
            const struct ebb_move move = ebb_slice(&slicer, beats.items + done, beats.count - done);
            check_move(&move, beats.items + done, slicer.is_firmware_2);
            done += move.beat_count;
            total_ms += move.duration_ms;
        }
        /* Never faster than planned. The noisy strokes have wiggles that take less than the
         * shortest move, the more so at six times the usual speed, and there the board must be
         * slower. */
        assert_in_range(total_ms * 1e6 / (double)beats.time_us, 999, round / 2 == 1 ? 1060 : 1020);
        ARRAY_FREE(&beats);
        plan_free(&plan);
    }
}

struct setting {
    struct plan plan;
    struct plot_source source;
    struct bench bench;
};

static void set_up(struct setting *setting, const char *profile, const char *firmware)
{
    setting->plan = plan_job(profile, "page: {size: 300x218, y_axis: down}\n"
                                      "shapes: [{line: [[10, 20], [290, 20]]}, {point: [9, 9]}]");
    setting->source = plot_source_of_plan(&setting->plan, true);
    struct diagnostics diagnostics = {0};
    assert_true(plot_source_measure(&setting->source, &diagnostics));
    setting->bench = (struct bench){.device = bench_device(&setting->plan.machine, firmware),
                                    .source = &setting->source};
}

static void tear_down(struct setting *setting)
{
    virtual_device_free(setting->bench.device);
    plan_free(&setting->plan);
}

TEST(every_firmware_and_both_servos_draw_and_come_home)
{
    const char *const firmwares[] = {"ebb", "ebb-future", "ebb-2.8", "ebb-2.7"};
    for (size_t index = 0; index < 2 * COUNT_OF(firmwares); index++) {
        struct setting setting;
        set_up(&setting, index % 2 == 0 ? axidraw : "extends: nextdraw-8511\nhoming: false",
               firmwares[index / 2]);
        bench_run_ok(&setting.bench, false);
        const struct virtual_device *device = setting.bench.device;
        assert_near(device->ink_mm, 280, 0.3);
        assert_true(point_equal(device->position_mm.xy, (struct point){0, 0}));
        assert_false(device->pen_is_down);
        assert_int_equal(device->rejected_count, 0);
        assert_near(setting.bench.plot.elapsed_s / setting.source.duration_s, 1, 0.03);
        tear_down(&setting);
    }
}

struct watch {
    struct virtual_device *device;
    ARRAY(struct point) samples; /* time and x */
    double press_at_mm;
};

static void watch_ink(struct point from_mm, struct point to_mm, void *user)
{
    struct watch *watch = user;
    if (to_mm.y > 19) {
        assert_true(ARRAY_PUSH(&watch->samples, (struct point){watch->device->now_s, to_mm.x}));
    }
    if (from_mm.x < watch->press_at_mm && to_mm.x >= watch->press_at_mm && to_mm.y > 19) {
        watch->device->type->press_button(watch->device, true);
        watch->device->type->press_button(watch->device, false);
    }
}

TEST(the_button_pauses_with_a_ramp_down_and_up)
{
    struct setting setting;
    set_up(&setting, axidraw, "ebb-2.8");
    struct watch watch = {.device = setting.bench.device, .press_at_mm = 100};
    watch.device->ink = (struct ink_sink){watch_ink, &watch};
    bench_run_ok(&setting.bench, false);
    assert_int_equal(setting.bench.pause_count, 1);
    assert_false(setting.bench.was_down_in_a_wait);
    assert_near(watch.device->ink_mm, 280, 0.3);
    const struct point *samples = watch.samples.items;
    size_t gap = 1;
    while (gap < watch.samples.count && samples[gap].x - samples[gap - 1].x < 1) {
        gap++;
    }
    assert_in_range(gap, 100, watch.samples.count - 100);
    assert_near(samples[gap].y, 106, 6);
    /* At full speed 1 mm takes 20 ms; to or from rest, at least sqrt(2 / 762) s. */
    size_t before = gap - 1;
    size_t after = gap;
    while (samples[gap - 1].y - samples[before].y < 1) {
        before--;
    }
    while (samples[after].y - samples[gap].y < 1) {
        after++;
    }
    size_t stopped = gap - 1;
    while (samples[stopped - 1].y == samples[gap - 1].y) {
        stopped--;
    }
    assert_true(samples[stopped - 1].x - samples[before].x > 0.035);
    assert_true(samples[after].x - samples[gap + 1].x > 0.03);
    ARRAY_FREE(&watch.samples);
    tear_down(&setting);
}

static void miscount(struct point from_mm, struct point to_mm, void *user)
{
    if (from_mm.x < 100 && to_mm.x >= 100) {
        ((struct ebb_model *)user)->counters[0] += 3;
    }
}

TEST(counters_that_disagree_are_a_fault)
{
    struct setting setting;
    set_up(&setting, axidraw, NULL);
    setting.bench.device->ink = (struct ink_sink){miscount, setting.bench.device};
    assert_int_equal(bench_run(&setting.bench, false), FAILURE_DEVICE);
    assert_contains(setting.bench.heard.diagnostics.message,
                    "motor 1 at step 3, but it was sent to step 0");
    tear_down(&setting);
}

/* Another program leaves the carriage 10 mm out, in the same steps or in coarser ones. */
TEST(old_counters_count_in_steps_of_any_size)
{
    for (int round = 0; round < 2; round++) {
        struct setting setting;
        set_up(&setting, axidraw, NULL);
        struct virtual_device *device = setting.bench.device;
        ebb_bench_exchange(device,
                           round == 1 ? "EM,2,2\rSM,100,400,400\r" : "EM,1,1\rSM,100,800,800\r", 1);
        assert_near(device->position_mm.xy.x, 10, 1e-9);
        bench_run_ok(&setting.bench, false);
        assert_true(point_equal(device->position_mm.xy, (struct point){0, 0}));
        assert_int_equal(((struct ebb_model *)device)->mechanics.microsteps, 16);
        tear_down(&setting);
    }
}

static void count_ticks(struct point from_mm, struct point to_mm, void *user)
{
    *(double *)user += greater(fabs(to_mm.x - from_mm.x), fabs(to_mm.y - from_mm.y)) * 80;
}

/* On a straight line the ink counts steps exactly. */
TEST(a_stop_and_resumption_neither_lose_nor_repeat_a_step)
{
    const char *const profiles[] = {axidraw, "extends: uno-steps"};
    for (size_t round = 0; round < 24; round++) {
        struct setting setting;
        set_up(&setting, profiles[round % 2], NULL);
        double steps = 0;
        setting.bench.device->ink = (struct ink_sink){count_ticks, &steps};
        setting.bench.deed = round % 4 < 2 ? DEED_PAUSE : DEED_CTRL_C;
        setting.bench.after_s = 3 + 0.0937 * (double)round;
        if (setting.bench.deed == DEED_CTRL_C) {
            assert_int_equal(bench_run(&setting.bench, false), FAILURE_INTERRUPTED);
            setting.bench.deed = DEED_NOTHING;
        }
        bench_run_ok(&setting.bench, setting.bench.deed == DEED_NOTHING);
        assert_near(steps, 280 * 80, 0.01);
        tear_down(&setting);
    }
}

TEST(every_corpus_drawing_ends_at_home)
{
    const char *reports =
        run_ok("for drawing in '%s'*.svg; do inkstep plot \"$drawing\" --page a4 "
               "--landscape --margin 10 --fit --single-layer --optimize fast "
               "-m axidraw-v3 --port virtual --yes 2>&1 || exit; done | "
               "grep -c ' 0 rejected, 0 bytes lost.*at steps 0,0,0 with the pen up'",
               corpus_path(""));
    assert_string_equal(reports, run_ok("ls '%s'*.svg | wc -l", corpus_path("")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accumulators_of_both_generations_give_the_known_values),
        cmocka_unit_test(the_model_answers_and_blocks_as_the_board_does),
        cmocka_unit_test(moves_stay_beside_the_step_path_and_keep_its_time),
        cmocka_unit_test(every_firmware_and_both_servos_draw_and_come_home),
        cmocka_unit_test(the_button_pauses_with_a_ramp_down_and_up),
        cmocka_unit_test(counters_that_disagree_are_a_fault),
        cmocka_unit_test(old_counters_count_in_steps_of_any_size),
        cmocka_unit_test(a_stop_and_resumption_neither_lose_nor_repeat_a_step),
        cmocka_unit_test(every_corpus_drawing_ends_at_home),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
