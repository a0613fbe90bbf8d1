/* Whole plots with a fault in them, on each model of the EBB and on the image in INKSTEP_EBB_HEX.
 */
#include "device/virtual/ebb/model.h"
#include "support/ebb_bench.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

/* The device is watched through a copy of its type. */
struct trial {
    struct virtual_type type; /* first, so that the device leads back here */
    const struct virtual_type *real_type;
    struct plan plan;
    struct plot_source source;
    struct paper paper;
    struct bench bench;

    double dropout_s[2]; /* from and until, after the plot has begun */
    int moves_to_spoil;  /* counts down to the move that gets a duration of 0 */
    size_t column;
    bool is_move;
    double moved_s; /* the last time before any pause was over */
};

static void run_watched(struct virtual_device *device, double until_s)
{
    struct trial *trial = (struct trial *)device->type;
    const double time_s = device->now_s - trial->bench.began_s;
    const struct point before_mm = device->position_mm.xy;
    if (trial->bench.began_s > 0 && trial->dropout_s[1] > 0) {
        device->has_no_supply = time_s >= trial->dropout_s[0] && time_s < trial->dropout_s[1];
        trial->dropout_s[1] = time_s < trial->dropout_s[1] ? trial->dropout_s[1] : 0;
    }
    trial->real_type->run(device, lesser(until_s, device->now_s + 0.002));
    if (!point_equal(before_mm, device->position_mm.xy) && trial->bench.pause_count == 0) {
        trial->moved_s = time_s;
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct trial *trial = (struct trial *)device->type;
    const size_t start = strlen("SM,");
    if (trial->column < start) {
        trial->is_move =
            (trial->column == 0 || trial->is_move) && byte == (uint8_t) "SM,"[trial->column];
    }
    trial->moves_to_spoil -= trial->is_move && trial->column == start - 1;
    trial->is_move = trial->is_move && (trial->column < start || byte != ',');
    const bool is_spoilt = trial->is_move && trial->column >= start && trial->moves_to_spoil == 0;
    trial->column = byte == '\r' ? 0 : trial->column + 1;
    trial->real_type->receive(device, is_spoilt ? '0' : byte);
}

static struct trial *begin_trial(void **state, const char *profile)
{
    if (!ebb_bench_has(*state)) {
        ebb_bench_skip();
    }
    struct trial *trial = calloc(1, sizeof *trial);
    struct diagnostics diagnostics = {0};
    assert_non_null(trial);
    trial->plan = plan_job(
        scratch_format("extends: %s\norigin: bottom-left", profile),
        "shapes: [line: [[2, 2], [44, 4], [20, 20]], circle: {center: [14, 12], radius: 3}]");
    trial->source = plot_source_of_plan(&trial->plan, true);
    assert_true(plot_source_measure(&trial->source, &diagnostics));
    struct virtual_device *device = ebb_bench_device(&trial->plan.machine, *state);
    trial->real_type = device->type;
    trial->type = *device->type;
    trial->type.run = run_watched;
    trial->type.receive = receive;
    trial->moves_to_spoil = -1;
    device->type = &trial->type;
    trial->bench = (struct bench){.device = device, .source = &trial->source};
    trial->paper = paper_for(&trial->plan.drawing);
    paper_load(&trial->paper, device);
    return trial;
}

static void end_trial(struct trial *trial)
{
    const struct virtual_device *device = trial->bench.device;
    assert_paper_is_right(&trial->paper);
    assert_true(point_equal(device->position_mm.xy, (struct point){0, 0}) && !device->pen_is_down);
    virtual_device_free(trial->bench.device);
    paper_free(&trial->paper);
    plan_free(&trial->plan);
    free(trial);
}

/* Just switched on; with half a line typed; with an earlier host's replies still to come; and with
 * its OKs switched off. */
TEST(the_first_command_works_whatever_came_before)
{
    const char *const pasts[] = {"", "QG,4", "SM,100,0,0\rSM,100,0,0\rSM,100,0,0\rV\rZZ\r",
                                 "CU,1,0\r"};
    for (size_t index = 0; index < COUNT_OF(pasts); index++) {
        struct trial *trial =
            begin_trial(state, index % 2 == 0 ? "axidraw-v3" : "nextdraw-8511\nhoming: false");
        (void)ebb_bench_exchange(trial->bench.device, pasts[index], 0.001);
        bench_run_ok(&trial->bench, false);
        end_trial(trial);
    }
}

TEST(firmware_3_0_0_is_not_asked_what_it_cannot_tell)
{
    static const struct ebb_variant variant = {.version = "3.0.0", .is_from_2_8 = true};
    struct trial *trial = begin_trial(state, "axidraw-v3");
    ((struct ebb_model *)trial->bench.device)->variant = &variant;
    bench_run_ok(&trial->bench, false);
    end_trial(trial);
}

TEST(a_plot_without_a_supply_fails_and_can_be_resumed)
{
    struct trial *trial = begin_trial(state, "axidraw-v3");
    trial->bench.device->has_no_supply = true;
    assert_int_equal(bench_run(&trial->bench, false), FAILURE_DEVICE);
    assert_contains(trial->bench.heard.diagnostics.message, "no power");
    trial->bench.device->has_no_supply = false;
    bench_run_ok(&trial->bench, trial->bench.plot.has_begun);
    end_trial(trial);
}

/* Firmware 2 has to be asked while the supply is away. */
TEST(a_dropout_ends_the_plot_with_a_journal_that_is_not_ahead_of_the_ink)
{
    for (int round = 0; round < 8; round++) {
        struct trial *trial = begin_trial(state, "axidraw-v3");
        const double from_s = trial->source.duration_s * (0.1 + 0.125 * round);
        trial->dropout_s[0] = from_s;
        trial->dropout_s[1] = from_s + (round % 2 == 0 ? 0.3 : 2);
        assert_int_equal(bench_run(&trial->bench, false), FAILURE_DEVICE);
        assert_contains(trial->bench.heard.diagnostics.message, "lost their power");
        virtual_device_run_alone(trial->bench.device, 2.1);
        assert_false(trial->bench.device->pen_is_down);
        bench_run_ok(&trial->bench, true);
        assert_int_equal(trial->bench.parking_count, 1);
        end_trial(trial);
    }
}

/* Until the board is next asked, it draws in the wrong place. */
TEST(firmware_3_notices_even_a_short_dropout)
{
    struct trial *trial = begin_trial(state, "axidraw-v3");
    if (!ebb_bench_is_firmware_2(trial->bench.device)) {
        trial->dropout_s[0] = 0.9;
        trial->dropout_s[1] = 0.91;
        assert_int_equal(bench_run(&trial->bench, false), FAILURE_DEVICE);
        assert_at_most(trial->moved_s, 0.91 + 0.1);
        trial->paper.stray_count = 0;
    }
    bench_run_ok(&trial->bench, trial->dropout_s[0] > 0);
    end_trial(trial);
}

TEST(nothing_is_drawn_behind_a_rejected_move)
{
    for (int round = 0; round < 3; round++) {
        struct trial *trial = begin_trial(state, "axidraw-v3");
        trial->moves_to_spoil = 20 + 37 * round;
        assert_int_equal(bench_run(&trial->bench, false), FAILURE_DEVICE);
        assert_contains(trial->bench.heard.diagnostics.message, "rejected \"SM,");
        bench_run_ok(&trial->bench, true);
        end_trial(trial);
    }
}

TEST(a_pause_is_prompt_with_a_full_queue)
{
    struct trial *trial = begin_trial(state, "axidraw-v3");
    trial->bench.deed = DEED_PAUSE;
    trial->bench.after_s = 0.6;
    bench_run_ok(&trial->bench, false);
    assert_int_equal(trial->bench.pause_count, 1);
    print_message("at rest %.3f s after the request\n", trial->moved_s - 0.6);
    assert_at_most(trial->moved_s - 0.6, 0.4);
    end_trial(trial);
}

/* Without an error's wording, which the model does not repeat. */
static const char *timed_reply(struct virtual_device *device, const char *command, double *time_s)
{
    const double start_s = device->now_s;
    const char *reply = ebb_bench_exchange(device, command, 0);
    while (device->now_s < start_s + 0.02) {
        const char *part = ebb_bench_exchange(device, "", 0.0001);
        *time_s = part[0] != '\0' ? device->now_s - start_s : *time_s;
        reply = scratch_format("%s%s", reply, part);
    }
    for (const char *error = strstr(reply, " Err:"); error != NULL;
         error = strstr(reply, " Err:")) {
        reply =
            scratch_format("%.*s%s", (int)(error - reply), reply, error + strcspn(error, "\r\n"));
    }
    return reply;
}

/* NULL for a release that has no model of its own. */
static const char *model_named_like(const char *version)
{
    return strstr(version, "Version 2.7.0") != NULL   ? "ebb-2.7"
           : strstr(version, "Version 2.8.1") != NULL ? "ebb-2.8"
           : strstr(version, "Version 3.0.3") != NULL ? "ebb"
                                                      : NULL;
}

TEST(the_model_answers_as_the_image_does_and_about_as_fast)
{
    static const char *const commands[] = {"QN\r",
                                           "SN,441145089\r",
                                           "QN\r",
                                           "QC\r",
                                           "PI,E,0\r",
                                           "PI,C,1\r",
                                           "QG\r",
                                           "EM,3,3\r",
                                           "PI,E,2\r",
                                           "PI,E,1\r",
                                           "PI,A,6\r",
                                           "PI,E,0\r",
                                           "SM,9,-33,24,3\r",
                                           "QS\r",
                                           "PO,C,1,1\r",
                                           "PI,C,1\r",
                                           "QS\r",
                                           "SM,0,1,1,3\r",
                                           "CU,2,1\r",
                                           "CU,60,135\r",
                                           "SC,4,20641\r",
                                           "SP,0,5,1\r",
                                           "QG\r",
                                           "CS\r",
                                           "QS\r",
                                           "ES\r",
                                           "SM,100,1,1,3\r",
                                           "QL\r",
                                           "QU,6\r",
                                           "QN,1\r"};
    if (!ebb_bench_has(EBB_IMAGE)) {
        ebb_bench_skip();
    }
    struct machine machine = plot_machine("extends: axidraw-v3");
    struct virtual_device *image = ebb_bench_device(&machine, EBB_IMAGE);
    const char *name = model_named_like(ebb_bench_exchange(image, "V\r", 0.02));
    if (name == NULL) {
        virtual_device_free(image);
        machine_free(&machine);
        skip();
    }
    struct virtual_device *model = bench_device(&machine, name);
    (void)ebb_bench_exchange(model, "V\r", 0.02);
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        double times_s[2] = {0, 0};
        const char *reply = timed_reply(image, commands[index], &times_s[0]);
        assert_string_equal(timed_reply(model, commands[index], &times_s[1]), reply);
        if (strchr(reply, '!') == NULL && strcmp(commands[index], "ES\r") != 0) {
            assert_near(times_s[1], times_s[0], 0.0015);
        }
    }
    virtual_device_free(image);
    virtual_device_free(model);
    machine_free(&machine);
}

#define ON(test, firmware)                                                                         \
    {                                                                                              \
#test " on " firmware, test, NULL, NULL, firmware                                          \
    }
#define ON_EACH(test)                                                                              \
    ON(test, "ebb"), ON(test, "ebb-future"), ON(test, "ebb-2.8"), ON(test, "ebb-2.7"),             \
        ON(test, EBB_IMAGE)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_EACH(the_first_command_works_whatever_came_before),
        ON(firmware_3_0_0_is_not_asked_what_it_cannot_tell, "ebb"),
        ON_EACH(a_plot_without_a_supply_fails_and_can_be_resumed),
        ON_EACH(a_dropout_ends_the_plot_with_a_journal_that_is_not_ahead_of_the_ink),
        ON(firmware_3_notices_even_a_short_dropout, "ebb"),
        ON(firmware_3_notices_even_a_short_dropout, EBB_IMAGE),
        ON_EACH(nothing_is_drawn_behind_a_rejected_move),
        ON_EACH(a_pause_is_prompt_with_a_full_queue),
        cmocka_unit_test(the_model_answers_as_the_image_does_and_about_as_fast),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
