/* Plots, and all that can stop one. */
#include "conformance/scenarios.h"
#include "motion/axes.h"
#include "support/test.h"

#define CONTROL_C "\003"
#define BUTTON_PRESS_S 0.15
#define DROPOUT_S 0.3
#define MOST_REDRAWN_MM 0.5

static void start_plot(struct person *person)
{
    commission(person);
    start_at_terminal(person, PLOT);
    await_mid_plot(person);
}

static void assert_stopped_early(struct person *person)
{
    const struct sheet *sheet = &person->bench.sheet;
    assert_no_stray_ink(sheet);
    if (sheet_share_done(sheet) >= 1) {
        fail_msg("the plot has not stopped before its end");
    }
}

static void assert_rests_raised(struct person *person)
{
    struct bench *bench = &person->bench;
    bench_await_rest(bench);
    assert_parked_at(bench, bench->at_mm.xy.x, bench->at_mm.xy.y);
    assert_stopped_early(person);
}

static void assert_plotted_once(struct person *person)
{
    const struct sheet *sheet = &person->bench.sheet;
    assert_plotted(&person->bench);
    assert_no_hand_was_needed(person);
    if (sheet->ink_mm > sheet->length_mm + MOST_REDRAWN_MM) {
        fail_msg("%.2f mm have been drawn twice", sheet->ink_mm - sheet->length_mm);
    }
}

static void resume(struct person *person)
{
    command(person, RESUME);
    assert_plotted(&person->bench);
}

static void plot(struct person *person)
{
    commission(person);
    command(person, PLOT);
    assert_plotted(&person->bench);
    if (person->bench.setup->id != OFFSET) {
        assert_plotted_once(person);
    }
}

static void pause_by_keys(struct person *person)
{
    start_plot(person);
    type(person, " ");
    await_text(person, "Paused");
    person->bench.may_hurry = true;
    assert_rests_raised(person);
    type(person, "c");
    finish_with(person, 0);
    assert_plotted_once(person);
}

static void press_button(struct bench *bench)
{
    rig_control(&bench->rig, "button 1");
    bench_wait(bench, BUTTON_PRESS_S);
    rig_control(&bench->rig, "button 0");
}

static void pause_by_button(struct person *person)
{
    start(person, PLOT);
    await_mid_plot(person);
    press_button(&person->bench);
    await_text(person, "Paused");
    assert_rests_raised(person);
    press_button(&person->bench);
    person->bench.may_hurry = true;
    finish_with(person, 0);
    assert_plotted_once(person);
}

static void interrupt_plot(struct person *person)
{
    start_plot(person);
    type(person, CONTROL_C);
    finish_with(person, STATUS_INTERRUPTED);
    assert_rests_raised(person);
}

static void interrupt(struct person *person)
{
    interrupt_plot(person);
    person->hand_count = 0;
    resume(person);
    assert_plotted_once(person);
}

/* Far from the origin, so that limits which have shifted with the parking cut the drawing off. */
static void interrupt_and_park(struct person *person)
{
    struct bench *bench = &person->bench;
    bench_lay_sheet(bench, (struct point){kind_is(bench->kind, IS_MARLIN) ? 130 : 0, 0});
    interrupt_plot(person);
    command(person, "off");
    bench_push(bench, AXES_XY,
               (struct position){point_add(bench->at_mm.xy, (struct point){1, 2}), 0});
    command(person, "plot " JOB " --resume");
    assert_plotted(bench);
}

static void move_origin_into_bed(struct person *person)
{
    command(person, "jog 2 1");
    command(person, "home --here");
    bench_move_origin(&person->bench, AXES_XY);
}

/* Marlin 2.1 only has limits once it has homed, which its owner may do at the printer's panel. The
 * parking place is clear of the endstops, which some builds always heed. */
static void interrupt_and_park_homed(struct person *person)
{
    command(person, "home");
    change_profile("homing: false");
    move_origin_into_bed(person);
    interrupt_and_park(person);
}

static void kill_and_resume(struct person *person)
{
    start_plot(person);
    kill_command(person);
    bench_await_rest(&person->bench);
    resume(person);
    assert_no_hand_was_needed(person);
}

static void kill_and_go_home(struct person *person)
{
    struct bench *bench = &person->bench;
    move_origin_into_bed(person);
    start_plot(person);
    kill_command(person);
    bench->may_hurry = false;
    command(person, "home");
    assert_parked_at(bench, 0, 0);
    assert_no_stray_ink(&bench->sheet);
    assert_no_hand_was_needed(person);
}

static void recover(struct person *person)
{
    finish_with(person, STATUS_DEVICE);
    bench_await_rest(&person->bench);
    assert_stopped_early(person);
}

static void cut_power(struct person *person)
{
    start_plot(person);
    bench_cut_power(&person->bench);
    recover(person);
    bench_wait(&person->bench, BOOT_S);
    resume(person);
}

/* Marlin drops only the move that hit the endstop, and runs the rest from the wrong place. */
static void hit_limit(struct person *person)
{
    struct bench *bench = &person->bench;
    start_plot(person);
    bench->is_displaced = kind_is(bench->kind, IS_MARLIN);
    rig_control(&bench->rig, "limit 1");
    recover(person);
    rig_control(&bench->rig, "limit 0");
    bench->is_displaced = false;
    resume(person);
}

static void lose_supply(struct person *person)
{
    start_plot(person);
    rig_control(&person->bench.rig, "supply 0");
    recover(person);
    rig_control(&person->bench.rig, "supply 300");
    resume(person);
}

static void drop_supply(struct person *person)
{
    struct bench *bench = &person->bench;
    bench_lay_sheet(bench, (struct point){4, 4});
    start_plot(person);
    bench->is_displaced = true;
    rig_control(&bench->rig, "supply 0");
    bench_wait(bench, DROPOUT_S);
    rig_control(&bench->rig, "supply 300");
    recover(person);
    bench->is_displaced = false;
    resume(person);
}

static void plot_without_supply(struct person *person)
{
    rig_control(&person->bench.rig, "supply 0");
    bench_wait(&person->bench, DROPOUT_S);
    start(person, PLOT);
    finish_with(person, STATUS_DEVICE);
    rig_control(&person->bench.rig, "supply 300");
    bench_wait(&person->bench, DROPOUT_S);
    command(person, PLOT);
    assert_plotted(&person->bench);
}

static void plot_or_refuse(struct person *person)
{
    start(person, PLOT);
    if (finish(person) == 0) {
        assert_plotted(&person->bench);
    }
    assert_true(person->status == 0 || person->status == STATUS_BAD_INPUT ||
                person->status == STATUS_DEVICE);
    assert_no_stray_ink(&person->bench.sheet);
}

/* The profile promises more travel than the firmware allows, and the circle crosses its limit. */
static void plot_beyond_limits(struct person *person)
{
    struct bench *bench = &person->bench;
    const struct point travel_mm = bench->kind->travel_mm;
    bench_write_profile(bench, point_add(travel_mm, (struct point){20, 20}));
    bench_lay_sheet(bench, (struct point){travel_mm.x - 5, 0});
    plot_or_refuse(person);
}

const struct scenario plot_scenarios[] = {
    {"plot", plot,
     .setups = FACTORY | OFFSET | HOMING | HOMING_SOFT | HOMING_STORED | ENDSTOPS | REVERSED},
    {"pause", pause_by_keys, .setups = FACTORY | ENDSTOPS},
    {"button", pause_by_button, FACTORY, .needed_traits = IS_EBB},
    {"interrupt", interrupt,
     .setups = FACTORY | REPORT_2 | REPORT_1 | REPORT_3 | INCHES | OFFSET | HOMING_STORED_SOFT |
               ENDSTOPS},
    {"interrupt-park", interrupt_and_park, FACTORY | HELD | HELD_WITH_SLEEP | ENDSTOPS,
     .barred_traits = HAS_FIXED_ORIGIN},
    {"interrupt-park-homed", interrupt_and_park_homed, .setups = ENDSTOPS},
    {"kill", kill_and_resume, .setups = FACTORY | ENDSTOPS},
    {"kill-home", kill_and_go_home, FACTORY, .barred_traits = HAS_FIXED_ORIGIN},
    {"power-cut", cut_power, .setups = FACTORY | HOMING | MUST_HOME | ENDSTOPS},
    {"limit", hit_limit, .setups = HARD_LIMITS | HOMING_STORED},
    {"limit", hit_limit, ENDSTOPS, .needed_traits = WATCHES_ENDSTOPS},
    {"supply-lost", lose_supply, FACTORY, .needed_traits = IS_EBB},
    {"supply-dropout", drop_supply, FACTORY, .needed_traits = NOTES_LOST_SUPPLY},
    {"no-supply", plot_without_supply, FACTORY, .needed_traits = IS_EBB},
    {"plot-or-refuse", plot_or_refuse, .setups = UNHOMED},
    {"beyond-limits", plot_beyond_limits, .setups = HOMING_STORED_SOFT | ENDSTOPS},
    {0},
};
