/* A NextDraw homes, on the model and on the image in INKSTEP_EBB_HEX. */
#include "support/ebb_bench.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

/* A small bed keeps the firmware's runs short. */
#define PROFILE "extends: nextdraw-8511\ntravel: [70, 50]\n"
#define JOB "shapes: [line: [[5, 5], [12, 8], [6, 11]]]"

struct trial {
    struct machine hardware;
    struct plan plan;
    struct plot_source source;
    struct paper paper;
    struct bench bench;
};

static void begin(struct trial *trial, const char *firmware, const char *hardware,
                  struct point at_mm)
{
    if (!ebb_bench_has(firmware)) {
        ebb_bench_skip();
    }
    struct diagnostics diagnostics = {0};
    *trial = (struct trial){.hardware = plot_machine(hardware), .plan = plan_job(PROFILE, JOB)};
    trial->source = plot_source_of_plan(&trial->plan, true);
    assert_true(plot_source_measure(&trial->source, &diagnostics));
    struct virtual_device *device = ebb_bench_device(&trial->hardware, firmware);
    device->type->move_by_hand(device, (struct position){at_mm, 0});
    trial->bench = (struct bench){.device = device, .source = &trial->source};
    trial->paper = paper_for(&trial->plan.drawing);
    paper_load(&trial->paper, device);
}

static void end(struct trial *trial)
{
    virtual_device_free(trial->bench.device);
    paper_free(&trial->paper);
    plan_free(&trial->plan);
    machine_free(&trial->hardware);
}

static void assert_plots_in_place(struct trial *trial)
{
    bench_run_ok(&trial->bench, false);
    assert_paper_is_right(&trial->paper);
    assert_at_most(point_length(trial->bench.device->position_mm.xy), 0.013);
    assert_int_equal(trial->bench.parking_count, 0);
}

TEST(it_finds_the_origin_from_anywhere)
{
    static const struct point starts_mm[] = {{0, 0},   {70, 50}, {70, 0},    {0, 50},
                                             {-1, 20}, {10, 13}, {10, 10.4}, {2, 6}};
    for (size_t index = 0; index < COUNT_OF(starts_mm); index++) {
        struct trial trial;
        begin(&trial, *state, PROFILE, starts_mm[index]);
        if (ebb_bench_is_firmware_2(trial.bench.device)) {
            assert_int_equal(bench_run(&trial.bench, false), FAILURE_DEVICE);
            assert_true(point_equal(trial.bench.device->position_mm.xy, starts_mm[index]));
        } else {
            assert_plots_in_place(&trial);
        }
        end(&trial);
    }
}

TEST(nothing_is_drawn_if_the_switch_is_missing_or_out_of_reach)
{
    const struct {
        const char *hardware;
        struct point at_mm;
    } cases[] = {{PROFILE "homing: false", {20, 20}}, {PROFILE, {200, 100}}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct trial trial;
        begin(&trial, *state, cases[index].hardware, cases[index].at_mm);
        assert_int_equal(bench_run(&trial.bench, false), FAILURE_DEVICE);
        assert_near(trial.bench.device->ink_mm, 0, 0);
        end(&trial);
    }
}

TEST(a_plot_resumes_in_place_after_the_board_has_restarted)
{
    struct trial trial;
    begin(&trial, *state, PROFILE, (struct point){20, 30});
    if (!ebb_bench_is_firmware_2(trial.bench.device)) {
        trial.bench.planned_fault = FAULT_RESET;
        trial.bench.after_s = 0.6;
        assert_int_equal(bench_run(&trial.bench, false), FAILURE_DEVICE);
        assert_true(trial.bench.device->ink_mm > 1 && trial.bench.device->ink_mm < 14);
        trial.bench.planned_fault = FAULT_NONE;
        bench_run_ok(&trial.bench, true);
        assert_int_equal(trial.bench.parking_count, 0);
        assert_paper_is_right(&trial.paper);
    }
    end(&trial);
}

#define ON(firmware, test)                                                                         \
    {                                                                                              \
#test " on " firmware, test, NULL, NULL, (void *)(firmware)                                \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON("ebb", it_finds_the_origin_from_anywhere),
        ON("ebb-2.8", it_finds_the_origin_from_anywhere),
        ON(EBB_IMAGE, it_finds_the_origin_from_anywhere),
        ON("ebb", nothing_is_drawn_if_the_switch_is_missing_or_out_of_reach),
        ON(EBB_IMAGE, nothing_is_drawn_if_the_switch_is_missing_or_out_of_reach),
        ON("ebb", a_plot_resumes_in_place_after_the_board_has_restarted),
        ON(EBB_IMAGE, a_plot_resumes_in_place_after_the_board_has_restarted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
