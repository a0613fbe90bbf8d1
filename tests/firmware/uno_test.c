/* The real firmware image on a simulated ATmega328P, judged by its pins. */
#include "support/avr_rig.h"
#include "support/bench_plot.h"
#include "support/plots.h"
#include "support/serial.h"
#include "support/test.h"

/* 250 mm/s along an axis is 20,000 ticks a second. */
#define FAST_PROFILE                                                                               \
    "extends: uno-steps\n"                                                                         \
    "draw: {speed: 400, acceleration: 2000}\n"                                                     \
    "move: {speed: 400, acceleration: 2000}\n"

static const char job_text[] = "shapes:\n"
                               "  - line: [[5, 5], [415, 120]]\n"
                               "  - circle: {center: [330, 120], radius: 45}\n"
                               "  - bezier: {points: [[300, 90], [200, 0], [290, 0], [210, 60]]}\n";

struct pins {
    ARRAY(struct recorded_step) ticks;
    double last_s;
    struct random random;
    size_t disturbed_count;
    bool was_disabled;
    const struct avr_rig *rig;
};

static void note_step(int motor, bool is_backwards, double time_s, void *user)
{
    struct pins *pins = user;
    if (pins->ticks.count == 0 || time_s != pins->last_s) {
        struct recorded_step tick = {.time_us = (uint64_t)(time_s * 1e6)};
        tick.motors = pins->ticks.count > 0 ? ARRAY_LAST(&pins->ticks).motors : tick.motors;
        tick.level = pins->rig->servo_pulse_s;
        assert_true(ARRAY_PUSH(&pins->ticks, tick));
    }
    pins->last_s = time_s;
    pins->was_disabled |= !pins->rig->is_enabled;
    ARRAY_LAST(&pins->ticks).motors.steps[motor] += is_backwards ? -1 : 1;
}

/* One byte in 1,000 is changed or dropped. */
static bool disturb(uint8_t *byte, void *user)
{
    struct pins *pins = user;
    if (random_below(&pins->random, 1000) != 0) {
        return true;
    }
    *byte ^= (uint8_t)(1 + random_below(&pins->random, 255));
    return ++pins->disturbed_count % 2 == 0;
}

static struct avr_rig *create_rig(const struct machine *machine, struct pins *pins)
{
    require_program("avr-gcc");
    struct avr_rig *rig =
        avr_rig_create(scratch_format("%s/inkstep-uno.elf", getenv("INKSTEP_BUILD")), machine);
    *pins = (struct pins){.rig = rig, .random = {11}};
    rig->sink = (struct step_pin_sink){note_step, pins};
    rig->disturb_user = pins;
    return rig;
}

static void assert_exact_ticks(const struct plan *plan, const struct pins *pins)
{
    struct recording planned = record_plan(plan);
    size_t count = 0;
    for (size_t index = 0; index < planned.count; index++) {
        const struct recorded_step *step = &planned.items[index];
        if (step->kind != STEP_TICKS) {
            continue;
        }
        assert_true(count < pins->ticks.count);
        const struct recorded_step *played = &pins->ticks.items[count++];
        assert_memory_equal(&played->motors, &step->motors, sizeof step->motors);
        if (plan->machine.pen.lift == LIFT_SERVO) {
            assert_near(played->level, step->pen_down ? 1200e-6 : 1700e-6, 25e-6);
        }
    }
    assert_int_equal(count, pins->ticks.count);
    assert_false(pins->was_disabled);
    /* The limits of a DRV8825, the stricter of the usual drivers. */
    assert_true(pins->rig->shortest_pulse_s >= 1.9e-6);
    assert_true(pins->rig->shortest_gap_s >= 1.9e-6);
    assert_true(pins->rig->shortest_setup_s >= 0.65e-6);
    ARRAY_FREE(&planned);
}

/* The shortest time in which the pins made a number of ticks. */
static double quickest_s(const struct pins *pins, size_t tick_count)
{
    uint64_t quickest_us = UINT64_MAX;
    for (size_t index = tick_count; index < pins->ticks.count; index++) {
        const uint64_t span_us =
            pins->ticks.items[index].time_us - pins->ticks.items[index - tick_count].time_us;
        quickest_us = span_us < quickest_us ? span_us : quickest_us;
    }
    return (double)quickest_us * 1e-6;
}

TEST(the_pins_give_the_cores_ticks_through_libserialport)
{
    struct plan plan = plan_job(FAST_PROFILE, job_text);
    scratch_write("fast.yaml", FAST_PROFILE);
    scratch_write("job.yaml", job_text);
    for (int is_noisy = 0; is_noisy < 2; is_noisy++) {
        struct pins pins;
        struct avr_rig *rig = create_rig(&plan.machine, &pins);
        rig->disturb = is_noisy ? disturb : NULL;
        assert_int_equal(avr_rig_run_command(rig, THROUGH_LIBSERIALPORT
                                             "inkstep plot job.yaml -m "
                                             "fast.yaml --optimize none --port $PORT --yes"),
                         0);
        assert_exact_ticks(&plan, &pins);
        assert_true(!is_noisy || pins.disturbed_count >= 10);
        print_message("%zu bytes disturbed; 25,000 ticks in %.4f s\n", pins.disturbed_count,
                      quickest_s(&pins, 25000));
        ARRAY_FREE(&pins.ticks);
        virtual_device_free(&rig->device);
    }
    plan_free(&plan);
}

/* In simulated time, so that a busy computer cannot starve the line. */
TEST(twenty_thousand_ticks_a_second_are_sustained_on_a_noisy_line)
{
    struct plan plan = plan_job(FAST_PROFILE, job_text);
    struct plot_source source = plot_source_of_plan(&plan, true);
    struct diagnostics diagnostics = {0};
    assert_true(plot_source_measure(&source, &diagnostics));
    struct pins pins;
    struct avr_rig *rig = create_rig(&plan.machine, &pins);
    rig->disturb = disturb;
    struct bench bench = {.device = &rig->device, .source = &source};
    bench_run_ok(&bench, false);
    assert_exact_ticks(&plan, &pins);
    assert_true(pins.disturbed_count >= 10);
    assert_near(quickest_s(&pins, 25000), 1.25, 0.002);
    assert_near(bench.plot.elapsed_s / source.duration_s, 1, 0.03);
    ARRAY_FREE(&pins.ticks);
    virtual_device_free(&rig->device);
    plan_free(&plan);
}

TEST(a_killed_host_leaves_a_z_pen_raised_and_no_step_lost)
{
    struct plan plan = plan_job(
        FAST_PROFILE "pen: {lift: z, up: 3, down: 0, up_delay: 0, down_delay: 0}", job_text);
    struct plot_source source = plot_source_of_plan(&plan, true);
    struct diagnostics diagnostics = {0};
    assert_true(plot_source_measure(&source, &diagnostics));
    struct pins pins;
    struct avr_rig *rig = create_rig(&plan.machine, &pins);
    struct bench bench = {
        .device = &rig->device, .source = &source, .deed = DEED_KILL, .after_s = 1};
    (void)bench_run(&bench, false);
    virtual_device_run_alone(&rig->device, 1);
    assert_int_equal(rig->steps.steps[2], 0);
    const struct recorded_step *last = &ARRAY_LAST(&pins.ticks);
    assert_true(last->time_us - last[-1].time_us > 1000);
    assert_true(last[-3000].time_us - last[-4000].time_us < 50100);
    virtual_device_run_alone(&rig->device, 1.5);
    assert_int_equal(rig->steps.steps[2], 1200);
    ARRAY_FREE(&pins.ticks);
    virtual_device_free(&rig->device);
    plan_free(&plan);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pins_give_the_cores_ticks_through_libserialport),
        cmocka_unit_test(twenty_thousand_ticks_a_second_are_sustained_on_a_noisy_line),
        cmocka_unit_test(a_killed_host_leaves_a_z_pen_raised_and_no_step_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
