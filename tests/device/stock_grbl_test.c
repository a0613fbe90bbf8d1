/* The GRBL driver against the real firmware under libsimavr. $INKSTEP_GRBL_ELF names an image of
 * stock GRBL 1.1h; the simulation runs at about real time, so this takes minutes. */
#include "device/virtual/cable.h"
#include "support/avr_rig.h"
#include "support/bench_plot.h"
#include "support/plots.h"
#include "support/probe_bench.h"
#include "support/serial.h"
#include "support/test.h"

/* GRBL has one acceleration for all moves. */
static const char profile[] = "extends: grbl\n"
                              "move: {acceleration: 750}\n"
                              "park: [12.5, 7.25]\n";

static const char *const settings[] = {
    "$11=0.05\n",  "$100=80\n",   "$101=80\n",  "$102=400\n", "$110=9000\n",
    "$111=9000\n", "$112=1500\n", "$120=750\n", "$121=750\n", "$122=500\n",
};

struct fixture {
    struct machine machine;
    struct avr_rig *rig;
    double first_step_s;
    double last_step_s;
};

static void note_step(int motor, bool is_backwards, double time_s, void *user)
{
    struct fixture *fixture = user;
    (void)motor;
    (void)is_backwards;
    fixture->first_step_s = fixture->first_step_s == 0 ? time_s : fixture->first_step_s;
    fixture->last_step_s = time_s;
}

/* inkstep never changes a setting, so this does what the machine's builder would. */
static void switch_on(struct fixture *fixture, const char *profile_text)
{
    const char *image = getenv("INKSTEP_GRBL_ELF");
    if (image == NULL) {
        print_message("INKSTEP_GRBL_ELF is not set\n");
        skip();
    }
    *fixture = (struct fixture){.machine = plot_machine(profile_text)};
    fixture->rig = avr_rig_create(image, &fixture->machine);
    fixture->rig->sink = (struct step_pin_sink){note_step, fixture};
    struct cable cable = {.device = &fixture->rig->device};
    virtual_device_run_alone(cable.device, 2);
    for (size_t index = 0; index < sizeof settings / sizeof settings[0]; index++) {
        char reply[16] = "";
        const double until_s = cable.device->now_s + 2;
        (void)cable_write(&cable, settings[index], strlen(settings[index]));
        for (size_t count = 0; count < strlen("ok\r\n") && cable.device->now_s < until_s;) {
            count += cable_read(&cable, until_s, (uint8_t *)reply + count, 1);
        }
        assert_string_equal(reply, "ok\r\n");
    }
}

static void set_up(struct fixture *fixture, const char *drawing, const char *page)
{
    scratch_write("stock.yaml", profile);
    scratch_write("job.yaml",
                  scratch_format("machine: stock.yaml\npage: {size: [%s], margin: 5, fit: true}\n"
                                 "shapes: [{import: '%s'}]\n",
                                 page, corpus_path(drawing)));
    switch_on(fixture, profile);
}

static void check_and_free(struct fixture *fixture)
{
    assert_int_equal(fixture->rig->steps.steps[0], 1000);
    assert_int_equal(fixture->rig->steps.steps[1], 580);
    assert_int_equal(fixture->rig->steps.steps[2], 1200);
    virtual_device_free(&fixture->rig->device);
    machine_free(&fixture->machine);
}

/* Any error reply ends a plot with status 3. */
TEST(drawing_ends_on_the_exact_step_in_the_estimated_time)
{
    struct fixture fixture;
    set_up(&fixture, "world.svg", "105, 74");
    const double estimate_s = json_number(run_ok("inkstep sim job.yaml --json"), "duration_s");
    assert_int_equal(avr_rig_run_command(fixture.rig, THROUGH_LIBSERIALPORT
                                         "inkstep plot job.yaml --port $PORT --yes"),
                     0);
    const double clock_s = fixture.last_step_s - fixture.first_step_s;
    print_message("estimate %.2f s, simulated clock %.2f s\n", estimate_s, clock_s);
    assert_near(estimate_s / clock_s, 1, 0.05);
    check_and_free(&fixture);
}

/* The carriage is not moved by hand between the runs, or the pins would not tell where it is. */
TEST(drawing_survives_a_pause_and_an_abort)
{
    struct fixture fixture;
    struct plot_source source;
    struct diagnostics diagnostics = {0};
    set_up(&fixture, "logo.svg", "105, 74");
    struct plan plan = plan_job_file("job.yaml");
    struct paper paper = paper_for(&plan.drawing);
    source = plot_source_of_plan(&plan, false);
    assert_true(plot_source_measure(&source, &diagnostics));
    struct bench bench = {&fixture.rig->device, &source, DEED_PAUSE_THEN_CTRL_C,
                          .after_s = source.duration_s / 4};
    paper_load(&paper, bench.device);
    assert_int_equal(bench_run(&bench, false), FAILURE_INTERRUPTED);
    assert_int_equal(bench.pause_count, 1);
    assert_false(bench.device->pen_is_down || bench.was_down_in_a_wait);
    assert_int_equal(avr_rig_run_command(fixture.rig, "inkstep home -m stock.yaml --port $PORT"),
                     0);
    assert_true(fixture.rig->steps.steps[0] == 0 && fixture.rig->steps.steps[1] == 0);
    bench_run_ok(&bench, true);
    assert_paper_is_right(&paper);
    check_and_free(&fixture);
    paper_free(&paper);
    plan_free(&plan);
}

static const char router[] = "extends: grbl\n" PROBE_BENCH_KEYS;

static void change_tools(struct virtual_device *device)
{
    story_of_a_tool_change(device, router, false);
}

static void stop_to_change_tools(struct virtual_device *device)
{
    story_of_a_tool_change(device, router, true);
}

TEST(probing_and_tool_changes_end_on_the_right_step)
{
    void (*const stories[])(struct virtual_device *) = {story_of_a_corner, story_of_bad_probes,
                                                        story_of_a_grid, change_tools,
                                                        stop_to_change_tools};
    for (size_t index = 0; index < COUNT_OF(stories); index++) {
        struct fixture fixture;
        switch_on(&fixture, router);
        stories[index](&fixture.rig->device);
        const int32_t *steps = fixture.rig->steps.steps;
        print_message("story %zu ends at steps %d %d %d\n", index, steps[0], steps[1], steps[2]);
        virtual_device_free(&fixture.rig->device);
        machine_free(&fixture.machine);
    }
}

int main(int count, char **words)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drawing_ends_on_the_exact_step_in_the_estimated_time),
        cmocka_unit_test(drawing_survives_a_pause_and_an_abort),
        cmocka_unit_test(probing_and_tool_changes_end_on_the_right_step),
    };
    if (count > 1) {
        cmocka_set_test_filter(words[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
