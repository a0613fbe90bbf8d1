/* The commands around a plot. */
#include "conformance/scenarios.h"
#include "motion/axes.h"
#include "support/scratch.h"
#include "support/test.h"

/* The coarsest of any kind. */
#define STEP_MM 0.025
#define HIGH_LIFT_MM 1.8

static struct position at_height(double z_mm)
{
    return (struct position){{0, 0}, z_mm};
}

void commission(struct person *person)
{
    const enum homing homing = person->bench.setup->homing;
    if (kind_is(person->bench.kind, HAS_Z_PEN) && (homing == HOMES_BARE || homing == HOMES_TO_XY)) {
        command(person, "home");
        assert_parked_at(&person->bench, 0, 0);
        command(person, scratch_format("jog 0 0 %.3f", -person->bench.at_mm.z));
        assert_pen_is_down(&person->bench);
        command(person, "zero z");
    }
}

static void first_command(struct person *person)
{
    struct bench *bench = &person->bench;
    command(person, "jog 2 1 --to");
    assert_parked_at(bench, 2, 1);
    command(person, "jog -1 1");
    assert_parked_at(bench, 1, 2);
    command(person, "home");
    assert_parked_at(bench, 0, 0);
    assert_no_stray_ink(&bench->sheet);
    assert_no_hand_was_needed(person);
}

/* A servo is raised before homing, for which the controller would have to be unlocked. */
static void home_with_servo(struct person *person)
{
    change_profile("pen: {lift: servo, up: 200, down: 600}");
    command(person, "home");
    assert_parked_at(&person->bench, 0, 0);
}

/* Counted from where homing ends, this pen would rise past the switch, which the bench fails. */
static void home_without_z_zero(struct person *person)
{
    change_profile(scratch_format("pen: {up: %g}", HIGH_LIFT_MM));
    command(person, "home");
    assert_parked_at(&person->bench, 0, 0);
    start(person, "pen down");
    if (finish(person) == 0) {
        assert_pen_is_down(&person->bench);
    }
    commission(person);
    command(person, "pen up");
    assert_at(&person->bench, AXES_Z, at_height(HIGH_LIFT_MM));
}

static void switch_off(struct person *person)
{
    struct bench *bench = &person->bench;
    command(person, "home");
    command(person, "off");
    assert_parked_at(bench, 0, 0);
    assert_motors_are_free(bench);
}

static void push_after_off(struct person *person)
{
    switch_off(person);
    bench_push(&person->bench, AXES_XY, (struct position){{1, 2}, 0});
    command(person, "jog 3 1 --to");
    assert_parked_at(&person->bench, 3, 1);
    assert_no_stray_ink(&person->bench.sheet);
}

static void new_origin_after_off(struct person *person)
{
    struct bench *bench = &person->bench;
    switch_off(person);
    bench_push(bench, AXES_XY, (struct position){{1, 2}, 0});
    command(person, "home --here");
    bench_move_origin(bench, AXES_XY);
    command(person, "pen down");
    assert_pen_is_down(bench);
    command(person, "off");
    assert_parked_at(bench, 0, 0);
    assert_motors_are_free(bench);
    command(person, "jog 2 1 --to");
    assert_parked_at(bench, 2, 1);
}

static void wind_tool_down(struct person *person)
{
    struct bench *bench = &person->bench;
    switch_off(person);
    bench_push(bench, AXES_ALL, (struct position){{1, 2}, 0});
    bench_move_origin(bench, AXES_XY);
    command(person, "home --here");
    command(person, "pen down");
    assert_pen_is_down(bench);
}

static void stored_offset(struct person *person)
{
    command(person, "pen down");
    assert_pen_is_down(&person->bench);
    command(person, "home");
    assert_parked_at(&person->bench, 0, 0);
}

static void zero_here(struct person *person, const char *words, unsigned axes)
{
    const size_t move_count = person->bench.move_count;
    command(person, words);
    if (person->bench.move_count != move_count) {
        fail_msg("\"%s\" has moved the machine", words);
    }
    bench_move_origin(&person->bench, axes);
}

/* With switches, the new origin must outlast the power. */
static void zero(struct person *person)
{
    struct bench *bench = &person->bench;
    command(person, "jog 2 1 --to");
    zero_here(person, "zero x y", AXES_XY);
    command(person, "jog 1 2 --to");
    assert_parked_at(bench, 1, 2);
    if (bench->setup->homing != HOMES_NOT && kind_is(bench->kind, IS_GRBL)) {
        bench_cut_power(bench);
        bench_wait(bench, BOOT_S);
    }
    command(person, "home");
    assert_parked_at(bench, 0, 0);
    assert_no_hand_was_needed(person);
}

/* As for a thicker sheet. */
static void jog_z(struct person *person)
{
    struct bench *bench = &person->bench;
    command(person, "home");
    command(person, "pen down");
    command(person, "jog 0 0 1");
    assert_at(bench, AXES_ALL, at_height(1));
    command(person, "jog 0 0 -0.6");
    assert_at(bench, AXES_ALL, at_height(0.4));
    zero_here(person, "zero z", AXES_Z);
    command(person, "pen up");
    assert_at(bench, AXES_ALL, at_height(LIFT_MM));
    command(person, "pen down");
    assert_pen_is_down(bench);
}

static void jog_back_or_refuse(struct person *person)
{
    start(person, "jog -5 -5");
    if (finish(person) == 0) {
        assert_parked_at(&person->bench, -5, -5);
    }
}

/* It was switched on in the middle of the bed, so there is room behind its zero. */
static void jog_backward(struct person *person)
{
    bench_push(&person->bench, AXES_XY, (struct position){{10, 10}, 0});
    bench_move_origin(&person->bench, AXES_XY);
    jog_back_or_refuse(person);
}

/* The firmware knows its limits, whether or not the profile does. */
static void jog_past_the_corner(struct person *person)
{
    command(person, "home");
    jog_back_or_refuse(person);
    change_profile("homing: false");
    jog_back_or_refuse(person);
    assert_true(rename(BASE_PROFILE, PROFILE) == 0);
    command(person, "jog 2 1 --to");
    assert_parked_at(&person->bench, 2, 1);
}

static void look(struct person *person, const char *words)
{
    struct bench *bench = &person->bench;
    bench_await_rest(bench);
    const struct bench before = *bench;
    command(person, words);
    if (bench->move_count != before.move_count || bench->last.output != before.last.output ||
        bench->last.holds_motors != before.last.holds_motors) {
        fail_msg("\"%s\" has moved the machine, or switched its motors", words);
    }
}

static void status(struct person *person)
{
    struct bench *bench = &person->bench;
    look(person, "status");
    command(person, "jog 2 1 --to");
    look(person, "status --json");
    const char *position = strstr(person->printed, "\"position_mm\"");
    assert_non_null(position);
    assert_parked_at(bench, 2, 1);
    assert_near(json_number(position, "x"), 2, STEP_MM);
    assert_near(json_number(position, "y"), 1, STEP_MM);
    command(person, "home");
    assert_parked_at(bench, 0, 0);
    assert_no_hand_was_needed(person);
}

/* No controller knows how its pen is mounted, so that is added. */
static void detect(struct person *person)
{
    person->profile = NULL;
    assert_true(remove(PROFILE) == 0);
    look(person, "detect -o " PROFILE);
    person->profile = PROFILE;
    change_profile(person->bench.kind->pen);
    command(person, PLOT);
    assert_plotted(&person->bench);
}

static void home_after_foreign_alarm(struct person *person)
{
    struct bench *bench = &person->bench;
    command(person, "home");
    bench->may_hurry = false;
    descriptor_write(bench->rig.line.slave, "G90 G1 X20 F200\n");
    while (bench->at_mm.xy.x < 1) {
        rig_read(&bench->rig);
    }
    rig_control(&bench->rig, "limit 1");
    bench->may_hurry = true;
    bench_await_rest(bench);
    rig_control(&bench->rig, "limit 0");
    bench_wait(bench, 1);
    assert_true(bench->at_mm.xy.x < 19);
    command(person, "home");
    assert_parked_at(bench, 0, 0);
}

const struct scenario setup_scenarios[] = {
    {"first-command", first_command, .setups = FACTORY | MUST_HOME | ENDSTOPS},
    {"servo-home", home_with_servo, .setups = MUST_HOME},
    {"z-after-homing", home_without_z_zero, .setups = HOMING_XY | HOMING_XY_SOFT},
    {"off", new_origin_after_off, FACTORY | HELD | HELD_WITH_SLEEP,
     .barred_traits = HAS_FIXED_ORIGIN},
    {"off-homing", push_after_off, .setups = HOMING_STORED | ENDSTOPS},
    {"router-zero", wind_tool_down, .setups = ROUTER},
    {"stored-offset", stored_offset, .setups = OFFSET},
    {"zero", zero, FACTORY | HOMING_STORED, .barred_traits = HAS_FIXED_ORIGIN},
    {"jog-z", jog_z, FACTORY | ENDSTOPS, .needed_traits = HAS_Z_PEN},
    {"jog-backward", jog_backward, FACTORY | UNHOMED, .needed_traits = IS_MARLIN},
    {"jog-too-far", jog_past_the_corner, .setups = HOMING_STORED_SOFT | ENDSTOPS},
    {"status", status, .setups = FACTORY | ENDSTOPS},
    {"detect", detect, .setups = FACTORY},
    {"foreign-alarm", home_after_foreign_alarm, .setups = HOMING_STORED | MUST_HOME},
    {0},
};
