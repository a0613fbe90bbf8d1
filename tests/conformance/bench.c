#include "conformance/bench.h"

#include "device/link/system_link.h"
#include "motion/axes.h"
#include "support/scratch.h"
#include "support/test.h"

/* The profiles' tolerance, and a step or two. */
#define INK_TOLERANCE_MM 0.08
#define HOMING_SLACK_MM 0.05
/* How far a switch can be pressed in. */
#define OVERTRAVEL_MM 0.5
#define PULL_OFF_MM 1.0
#define STORED_ORIGIN_MM 2.0
#define FAR_MM 400.0
#define REST_S 0.5
/* A model gets no further ahead of the suite than this, so no moment can be missed. */
#define HURRY_S 0.4
#define CLOCK_POLL_S 0.01

static bool is_reversed(const struct bench *bench)
{
    return bench->setup->id == REVERSED;
}

/* An iDraw's Y falls into the bed, and an AxiDraw has two motors on one belt. */
static struct transform to_steps(const struct bench *bench)
{
    const double *scale = bench->kind->steps_per_mm;
    return kind_is(bench->kind, IS_EBB)
               ? (struct transform){{scale[0], scale[1]}, {scale[0], -scale[1]}, {0, 0}}
               : transform_scaling(scale[0], is_reversed(bench) ? -scale[1] : scale[1]);
}

static struct motor_position motors_at(const struct bench *bench, struct position at_mm)
{
    const struct transform transform = to_steps(bench);
    const struct position place = position_add(at_mm, bench->origin_mm);
    const struct point steps = transform_point(&transform, place.xy);
    return (struct motor_position){{(int32_t)lround(steps.x), (int32_t)lround(steps.y),
                                    (int32_t)lround(place.z * bench->kind->steps_per_mm[2])}};
}

static struct position position_at(const struct bench *bench, struct motor_position motors)
{
    const struct transform transform = to_steps(bench);
    struct transform to_mm;
    assert_true(transform_invert(&transform, &to_mm));
    const struct position place = {
        transform_point(&to_mm, (struct point){motors.steps[0], motors.steps[1]}),
        motors.steps[2] / bench->kind->steps_per_mm[2]};
    return position_subtract(place, bench->origin_mm);
}

static double slack_mm(const struct bench *bench)
{
    return bench->setup->homing != HOMES_NOT ? HOMING_SLACK_MM : 0;
}

/* From the rig's zero. GRBL homes Z upward, and Marlin downward. Without switches, the frame. */
static struct reach room_of(const struct bench *bench)
{
    const enum homing homing = bench->setup->homing;
    struct reach room_mm = {{{0, 0}, -FAR_MM}, {{FAR_MM, FAR_MM}, FAR_MM}};
    if (homing != HOMES_NOT && kind_is(bench->kind, IS_MARLIN)) {
        room_mm.least.z = -bench->kind->paper_z_mm;
    } else if (homing != HOMES_NOT) {
        const double gap_mm = PULL_OFF_MM + (homing == HOMES_BARE ? 0 : STORED_ORIGIN_MM);
        room_mm.least.xy = (struct point){-gap_mm, -gap_mm};
        room_mm.most.z = PULL_OFF_MM + STORED_ORIGIN_MM;
    }
    return room_mm;
}

/* A servo without pulses stays where it is. */
static bool is_pen_down(const struct bench *bench, long output)
{
    if (kind_is(bench->kind, HAS_Z_PEN)) {
        return bench->at_mm.z < LIFT_MM / 4;
    }
    char *end = NULL;
    const long up_us = strtol(bench->kind->servo_us, &end, 10);
    const long down_us = strtol(end, NULL, 10);
    return output == 0 ? bench->is_pen_down : labs(output - down_us) < labs(output - up_us);
}

/* A pen on Z starts on the paper at the origin, and a printer homes through the paper there. */
static bool is_at_origin(const struct bench *bench)
{
    return point_length(bench->at_mm.xy) < 2 * HOMING_SLACK_MM;
}

static void check_for_crash(const struct bench *bench, double from_z_mm)
{
    const struct position at_mm = bench->at_mm;
    const struct position place = position_add(at_mm, bench->origin_mm);
    const struct reach room_mm = room_of(bench);
    const struct reach needed_mm = reach_add(room_mm, place);
    const double margin_mm = bench->setup->homing != HOMES_NOT ? OVERTRAVEL_MM : HOMING_SLACK_MM;
    if (axes_apart(needed_mm.least, room_mm.least, margin_mm) != 0 ||
        axes_apart(needed_mm.most, room_mm.most, margin_mm) != 0) {
        fail_msg("the carriage has left its travel, at X %.3f Y %.3f Z %.3f", at_mm.xy.x,
                 at_mm.xy.y, at_mm.z);
    }
    const bool may_be_homing = bench->setup->id == ENDSTOPS && point_length(place.xy) < PULL_OFF_MM;
    if (at_mm.z < lesser(from_z_mm, -HOMING_SLACK_MM) && !may_be_homing) {
        fail_msg("the pen is driven into the paper, at X %.3f Y %.3f Z %.3f", at_mm.xy.x,
                 at_mm.xy.y, at_mm.z);
    }
}

void bench_hurry(struct bench *bench)
{
    if (bench->may_hurry && bench->last.time_s + HURRY_S / 2 > bench->hurried_until_s) {
        bench->hurried_until_s = bench->last.time_s + HURRY_S;
        rig_control(&bench->rig, "hurry %.3f", bench->hurried_until_s);
    }
}

static void take_sample(const struct sample *sample, void *user)
{
    struct bench *bench = user;
    const struct point from_mm = bench->at_mm.xy;
    const double from_z_mm = bench->at_mm.z;
    const bool was_down = bench->is_pen_down;
    const bool has_moved = memcmp(&sample->motors, &bench->last.motors, sizeof sample->motors) != 0;
    bench->last = *sample;
    bench->at_mm = position_at(bench, sample->motors);
    bench->is_pen_down = is_pen_down(bench, sample->output);
    if (bench->is_in_hand) {
        return;
    }
    if (has_moved) {
        bench->move_count++;
        bench->moved_s = sample->time_s;
        check_for_crash(bench, from_z_mm);
        bench_hurry(bench);
    }
    if (bench->is_pen_down && !is_at_origin(bench) &&
        (!was_down || !point_equal(from_mm, bench->at_mm.xy))) {
        const size_t stray_count = bench->sheet.stray_count;
        sheet_ink(&bench->sheet, was_down ? from_mm : bench->at_mm.xy, bench->at_mm.xy);
        if (bench->is_displaced) {
            bench->sheet.stray_count = stray_count;
        }
    }
}

static const char *profile_text(const struct bench *bench, struct point travel_mm)
{
    return scratch_format("version: 1\n%s%stravel: [%g, %g]\n", bench->kind->profile,
                          bench->kind->pen, travel_mm.x, travel_mm.y);
}

void bench_write_profile(const struct bench *bench, struct point travel_mm)
{
    const struct setup *setup = bench->setup;
    const char *text = profile_text(bench, travel_mm);
    if (is_reversed(bench)) {
        /* The built-in profile's directions, on this firmware's steps. */
        text =
            scratch_format("version: 1\nextends: idraw-2%s", strchr(strstr(text, "extends"), '\n'));
    }
    scratch_write(PROFILE,
                  scratch_format("%s%s%s", text, setup->homing != HOMES_NOT ? "homing: true\n" : "",
                                 setup->profile != NULL ? setup->profile : ""));
}

void change_profile(const char *keys)
{
    assert_true(rename(PROFILE, BASE_PROFILE) == 0);
    scratch_write(PROFILE, scratch_format("version: 1\nextends: " BASE_PROFILE "\n%s\n", keys));
}

void bench_lay_sheet(struct bench *bench, struct point corner_mm)
{
    const struct kind *kind = bench->kind;
    const struct transform to_page =
        kind_is(kind, IS_EBB) || is_reversed(bench)
            ? (struct transform){{1, 0}, {0, -1}, {0, kind->travel_mm.y}}
            : transform_scaling(1, 1);
    sheet_free(&bench->sheet);
    bench->sheet = sheet_make(corner_mm, kind->zigzag_lines, INK_TOLERANCE_MM + slack_mm(bench));
    sheet_write_job(&bench->sheet, JOB, to_page);
}

static const char *stored_origin(const struct bench *bench)
{
    const struct kind *kind = bench->kind;
    const enum homing homing = bench->setup->homing;
    if (!kind_is(kind, IS_GRBL) || (homing != HOMES_TO_XY && homing != HOMES_TO_ZERO)) {
        return "";
    }
    const bool has_z = homing == HOMES_TO_ZERO && kind_is(kind, HAS_Z_PEN);
    return scratch_format("G10 L2 P1 X%g Y%g Z%g", kind->homed_mm.x + STORED_ORIGIN_MM,
                          kind->homed_mm.y + STORED_ORIGIN_MM,
                          has_z ? kind->homed_z_mm - STORED_ORIGIN_MM : 0);
}

static void describe_machine(const struct bench *bench)
{
    const struct reach room_mm = room_of(bench);
    const struct motor_position low = motors_at(bench, room_mm.least);
    const struct motor_position high = motors_at(bench, room_mm.most);
    const char *switches = scratch_format("%d %d %d %d %d %d", low.steps[0], high.steps[0],
                                          low.steps[1], high.steps[1], low.steps[2], high.steps[2]);
    scratch_write("model.yaml", profile_text(bench, bench->kind->travel_mm));
    assert_true(bench->setup->homing == HOMES_NOT || setenv("RIG_SWITCHES", switches, 1) == 0);
    assert_true(bench->kind->servo_us == NULL ||
                setenv("RIG_SERVO", bench->kind->servo_us, 1) == 0);
    assert_true(setenv("RIG_MODEL", bench->kind->model, 1) == 0 &&
                setenv("RIG_PROFILE", "model.yaml", 1) == 0);
}

void bench_open(struct bench *bench, const struct kind *kind, const struct setup *setup,
                const char *program)
{
    *bench = (struct bench){kind, setup, .may_hurry = true};
    const char *model = scratch_format("%s/tests/conformance/model_rig", getenv("INKSTEP_BUILD"));
    bench->rig = (struct rig){program != NULL ? program : model, take_sample, .user = bench};
    bench_write_profile(bench, kind->travel_mm);
    bench_lay_sheet(bench, (struct point){0, 0});
    describe_machine(bench);

    const char *settings[MOST_ARGUMENTS];
    const char *model_settings = program == NULL ? kind->model_settings : NULL;
    split_arguments(scratch_format("%s;%s;%s", model_settings != NULL ? model_settings : "",
                                   setup->settings, stored_origin(bench)),
                    ";", settings);

    /* Without switches, a pen on Z is switched on at Z 0 of its profile. */
    const bool has_z = kind_is(kind, HAS_Z_PEN);
    bench->at_mm = setup->homing != HOMES_NOT ? (struct position){{1.6, 0.8}, has_z ? 1 : 0}
                                              : (struct position){{0, 0}, -kind->paper_z_mm};
    bench->last.motors = motors_at(bench, bench->at_mm);
    rig_plug_in(&bench->rig);
    rig_switch_on(&bench->rig, settings, bench->last.motors);
}

void bench_move_origin(struct bench *bench, unsigned axes)
{
    const struct position paper_mm = {{0, 0}, bench->kind->paper_z_mm};
    const struct position here_mm = position_add(bench->origin_mm, bench->at_mm);
    bench->origin_mm = position_merge(bench->origin_mm, axes, position_add(here_mm, paper_mm));
    bench->at_mm = position_at(bench, bench->last.motors);
}

void bench_wait(struct bench *bench, double duration_s)
{
    rig_sync(&bench->rig);
    const double until_s = bench->last.time_s + duration_s;
    while (bench->last.time_s < until_s) {
        bench_hurry(bench);
        (void)descriptor_has_input(-1, CLOCK_POLL_S);
        rig_sync(&bench->rig);
    }
}

void bench_await_rest(struct bench *bench)
{
    do {
        bench_wait(bench, REST_S / 2);
    } while (bench->last.time_s < bench->moved_s + REST_S);
}

void bench_cut_power(struct bench *bench)
{
    print_message("(the power is cut, and comes back)\n");
    rig_switch_off(&bench->rig);
    if (kind_is(bench->kind, IS_ON_USB)) {
        rig_unplug(&bench->rig);
        rig_plug_in(&bench->rig);
    }
    bench->moved_s = bench->hurried_until_s = 0;
    rig_switch_on(&bench->rig, (const char *const[]){NULL}, bench->last.motors);
}

void bench_push(struct bench *bench, unsigned axes, struct position to_mm)
{
    rig_sync(&bench->rig);
    if ((axes & AXES_XY) != 0) {
        assert_motors_are_free(bench);
    }
    to_mm = position_merge(bench->at_mm, axes, to_mm);
    print_message("(a hand moves it to X %.3f Y %.3f Z %.3f)\n", to_mm.xy.x, to_mm.xy.y, to_mm.z);
    const struct motor_position from = bench->last.motors;
    const struct motor_position to = motors_at(bench, to_mm);
    bench->is_in_hand = true;
    rig_control(&bench->rig, "push %d %d %d", to.steps[0] - from.steps[0],
                to.steps[1] - from.steps[1], to.steps[2] - from.steps[2]);
    rig_sync(&bench->rig);
    bench->is_in_hand = false;
    if (memcmp(&to, &bench->last.motors, sizeof to) != 0) {
        fail_msg("the carriage does not stay where the hand has put it");
    }
}

void assert_at(struct bench *bench, unsigned axes, struct position wanted_mm)
{
    rig_sync(&bench->rig);
    const struct position at_mm = bench->at_mm;
    const struct position step_mm = position_at(bench, motors_at(bench, wanted_mm));
    if ((axes & axes_apart(at_mm, step_mm, slack_mm(bench) + 1e-9)) != 0) {
        wanted_mm = position_merge(at_mm, axes, wanted_mm);
        fail_msg("it is at X %.4f Y %.4f Z %.4f, and should be at X %.4f Y %.4f Z %.4f", at_mm.xy.x,
                 at_mm.xy.y, at_mm.z, wanted_mm.xy.x, wanted_mm.xy.y, wanted_mm.z);
    }
}

void assert_parked_at(struct bench *bench, double x_mm, double y_mm)
{
    assert_at(bench, AXES_XY, (struct position){{x_mm, y_mm}, 0});
    if (bench->is_pen_down) {
        fail_msg("the pen is down, at Z %.3f", bench->at_mm.z);
    }
}

void assert_pen_is_down(struct bench *bench)
{
    assert_at(bench, AXES_Z, (struct position){{0, 0}, 0});
    if (!bench->is_pen_down) {
        fail_msg("the pen is up");
    }
}

/* A firmware may hold on for a moment after the last move. */
void assert_motors_are_free(struct bench *bench)
{
    rig_sync(&bench->rig);
    if (bench->last.holds_motors) {
        bench_wait(bench, REST_S);
    }
    if (bench->last.holds_motors) {
        fail_msg("the motors are still on");
    }
}

void assert_plotted(struct bench *bench)
{
    assert_no_stray_ink(&bench->sheet);
    assert_no_missing_ink(&bench->sheet);
    assert_parked_at(bench, 0, 0);
    assert_at(bench, AXES_Z,
              (struct position){{0, 0}, kind_is(bench->kind, HAS_Z_PEN) ? LIFT_MM : 0});
}
