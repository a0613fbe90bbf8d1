/* A scanned picture on the real firmware under libsimavr. $INKSTEP_GRBL_ELF names an image of stock
 * GRBL 1.1h. A controller that runs short of lines slows down, which shows on the step pin. */
#include <simavr/sim_avr.h>

#include "base/random.h"
#include "device/plot/source.h"
#include "device/virtual/cable.h"
#include "support/avr_rig.h"
#include "support/bench_plot.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/sketchpad.h"
#include "support/test.h"

enum {
    /* The registers of the timer that makes the beam's pulses. */
    TCCR2A = 0xB0,
    OCR2A = 0xB3,
    OUTPUT_ON = 0x80,
    STEPS_PER_MM = 80,
    WINDOW_STEPS = 16,
    ROWS = 6,
    /* The picture, in steps along x. */
    LEFT = 10 * STEPS_PER_MM,
    RIGHT = 50 * STEPS_PER_MM,
};

static const char *const settings[] = {"$32=1\n",     "$11=0.01\n",  "$100=80\n",  "$101=80\n",
                                       "$110=6000\n", "$111=6000\n", "$120=500\n", "$121=500\n"};

struct watch {
    struct avr_rig *rig;
    double times_s[WINDOW_STEPS];
    size_t steps_in_row;
    double slowest_mm_s;
    double duty_mm; /* the beam's share of full power, times the way */
    size_t stray_steps;
};

static void note_step(int motor, bool is_backwards, double time_s, void *user)
{
    struct watch *watch = user;
    const uint8_t *registers = watch->rig->avr->data;
    const int32_t *steps = watch->rig->steps.steps;
    const double duty = (registers[TCCR2A] & OUTPUT_ON) != 0 ? registers[OCR2A] / 255.0 : 0;
    (void)is_backwards;
    watch->duty_mm += motor == 0 ? duty / STEPS_PER_MM : 0;
    watch->stray_steps += duty > 0 && (steps[0] < LEFT - 2 || steps[0] > RIGHT + 2);
    if (motor != 0 || steps[0] <= LEFT || steps[0] >= RIGHT) {
        watch->steps_in_row = 0;
        return;
    }
    double *oldest_s = &watch->times_s[watch->steps_in_row % WINDOW_STEPS];
    if (watch->steps_in_row++ >= WINDOW_STEPS) {
        watch->slowest_mm_s =
            lesser(watch->slowest_mm_s, WINDOW_STEPS / (time_s - *oldest_s) / STEPS_PER_MM);
    }
    *oldest_s = time_s;
}

static void set_up(struct avr_rig *rig)
{
    struct cable cable = {.device = &rig->device};
    virtual_device_run_alone(cable.device, 2);
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        char reply[5] = "";
        const double until_s = cable.device->now_s + 2;
        (void)cable_write(&cable, settings[index], strlen(settings[index]));
        for (size_t count = 0; count < 4 && cable.device->now_s < until_s;) {
            count += cable_read(&cable, until_s, (uint8_t *)reply + count, 1);
        }
        assert_string_equal(reply, "ok\r\n");
    }
}

/* Every cell differs from the one before, and half of full power is the mean. */
static double grain(double brightness, struct point at, void *random)
{
    (void)brightness;
    return 0.5 + (fmod(at.x, 2) < 1 ? 1 : -1) * random_between(random, 0.1, 0.4);
}

/* Returns the least speed within the picture, as a share of the planned one. */
static double engrave(const char *keys, double haste)
{
    const char *image = getenv("INKSTEP_GRBL_ELF");
    if (image == NULL) {
        print_message("INKSTEP_GRBL_ELF is not set\n");
        skip();
    }
    cairo_t *pad = sketchpad_create(400, ROWS);
    sketchpad_save(pad, "a.png", grain, &(struct random){1});
    cairo_destroy(pad);
    struct plan plan = plan_job(
        "extends: grbl-laser\npark: [5, 2]",
        scratch_format("layers: [{cut: {operation: laser, power: 100, feed: 100}, shapes: "
                       "[picture: {file: a.png, at: [10, 2], width: 40, overscan: 4, %s}]}]",
                       keys));
    struct layer_settings *layer = &plan.drawing.layers.items[0].settings;
    layer->speed_mm_s *= haste;
    struct plot_source source = plot_source_of_plan(&plan, false);
    assert_true(plot_source_measure(&source, &(struct diagnostics){0}));
    struct watch watch = {avr_rig_create(image, &plan.machine), .slowest_mm_s = HUGE_VAL};
    watch.rig->sink = (struct step_pin_sink){note_step, &watch};
    set_up(watch.rig);
    struct bench bench = {.device = &watch.rig->device, .source = &source};
    bench_run_ok(&bench, false);
    const double share = watch.slowest_mm_s / layer->speed_mm_s;
    const double power = watch.duty_mm / (ROWS * 40) / (layer->pen_down / 1000);
    print_message(
        "%.1f mm/s planned, %.1f at the slowest; mean power %.3f; %.2f s planned, %.2f s taken\n",
        layer->speed_mm_s, watch.slowest_mm_s, power, source.duration_s,
        watch.rig->device.now_s - bench.began_s);
    assert_true(watch.rig->steps.steps[0] == 400 && watch.rig->steps.steps[1] == 160);
    assert_int_equal(watch.stray_steps, 0);
    assert_true(haste > 1 || fabs(power - 0.5) < 0.025);
    virtual_device_free(&watch.rig->device);
    plan_free(&plan);
    return share;
}

TEST(the_speed_holds_when_every_cell_has_another_power)
{
    assert_near(engrave("", 1), 1, 0.03);
}

TEST(the_speed_holds_in_a_dithered_picture)
{
    assert_near(engrave("dither: true", 1), 1, 0.03);
}

TEST(a_controller_that_is_sent_the_same_lines_faster_does_starve)
{
    assert_at_most(engrave("", 2), 0.8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_speed_holds_when_every_cell_has_another_power),
        cmocka_unit_test(the_speed_holds_in_a_dithered_picture),
        cmocka_unit_test(a_controller_that_is_sent_the_same_lines_faster_does_starve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
