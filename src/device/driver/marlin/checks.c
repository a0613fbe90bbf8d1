#include "device/driver/marlin/checks.h"

#include <stdio.h>

#include "base/number.h"
#include "base/text.h"
#include "base/units.h"
#include "device/driver/marlin/stream.h"
#include "device/driver/marlin/survey.h"

/* Reports are rounded to 0.01 mm, and Marlin's numbers have seven digits. */
#define LIMIT_SLACK_MM 0.015
#define REPORT_SLACK_MM 0.03
/* Homing stops a few steps beyond the place where a switch closes, so a move back to there closes
 * it just before its end. */
#define TOUCH_MM 0.1

enum {
    CURVE_SAMPLES = 128,
    MOST_ATTEMPTS = 3 /* reports have no checksum */
};

static struct queued_line *oldest(struct marlin *marlin)
{
    return marlin->queue.lines.items;
}

static bool is_code(const char *text, char letter, double least, double most)
{
    double number = 0;
    return text[0] == letter && number_parse(text + 1, &number) != NULL && number >= least &&
           number <= most;
}

/* Probing, parking, changing a tool or filament, macros, and settings that shift the position. */
static bool leads_elsewhere(const char *text, const struct gcode_outcome *outcome)
{
    static const double codes[][2] = {{48, 48},   {92, 92},   {206, 206}, {211, 211}, {218, 218},
                                      {401, 402}, {410, 410}, {420, 420}, {428, 428}, {501, 502}};
    for (size_t index = 0; index < COUNT_OF(codes); index++) {
        if (is_code(text, 'M', codes[index][0], codes[index][1])) {
            return true;
        }
    }
    return outcome->error != GCODE_OK || text[0] == 'T' || is_code(text, 'G', 6, 16) ||
           is_code(text, 'G', 22, 89) ||
           (is_code(text, 'G', 92, 92.9) && strpbrk(text, "XYZ.") != NULL);
}

static unsigned axes_outside(struct reach limits_mm, struct position position_mm)
{
    const struct reach wider_mm = reach_add(limits_mm, position_mm);
    return axes_apart(wider_mm.least, limits_mm.least, LIMIT_SLACK_MM) |
           axes_apart(wider_mm.most, limits_mm.most, LIMIT_SLACK_MM);
}

/* Of a straight move it is only the end that Marlin clamps. */
static unsigned axes_leaving_limits(const struct marlin *marlin, const struct gcode_effect *effect,
                                    int samples)
{
    unsigned axes = 0;
    for (int sample = 1; marlin->reports.clamps && sample <= samples; sample++) {
        axes |= axes_outside(marlin->bed_mm, gcode_effect_point(effect, (double)sample / samples));
    }
    return axes & ~marlin->checks.free_axes;
}

static unsigned axes_nearing_switches(struct marlin *marlin, struct position end_mm)
{
    struct reach switches_mm = marlin_switches_mm(marlin);
    unsigned axes = 0;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double end = *position_axis(&end_mm, axis);
        double *stepped = position_axis(&marlin->checks.stepped_mm, axis);
        const double half_step = marlin_step_mm(marlin, axis) / 2;
        const bool is_low = end < *position_axis(&switches_mm.least, axis) + TOUCH_MM;
        const bool is_high = end > *position_axis(&switches_mm.most, axis) - TOUCH_MM;
        if ((is_low && end < *stepped - half_step) || (is_high && end > *stepped + half_step)) {
            axes |= 1U << axis;
        }
        *stepped = end;
    }
    return axes;
}

/* The clamping of a curve may not show at its end, so one is refused unless known to be safe. */
static bool follow_move(struct marlin *marlin, const struct gcode_effect *effect,
                        struct diagnostics *diagnostics)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    const bool is_curved = effect->kind == GCODE_CURVE || effect->sweep_radians != 0;
    const unsigned at_end = axes_leaving_limits(marlin, effect, 1);
    const unsigned outside =
        is_curved ? axes_leaving_limits(marlin, effect, CURVE_SAMPLES) : at_end;
    const unsigned refused = outside & (marlin->checks.clamped_axes | ~at_end);
    if (refused != 0) {
        const int axis = axes_have(refused, 0) ? 0 : axes_have(refused, 1) ? 1 : 2;
        struct reach limits_mm = marlin->reports.limits_mm;
        diagnostics_record(
            diagnostics, FAILURE_DEVICE, oldest(marlin)->origin,
            "\"%s\" was not sent: the controller's software endstops keep %c between "
            "%g and %g; if they are wrong, switch them off with M211 S0",
            oldest(marlin)->text, "XYZ"[axis], *position_axis(&limits_mm.least, axis),
            *position_axis(&limits_mm.most, axis));
        return false;
    }
    errand->is_move = true;
    errand->outside_axes = outside;
    errand->moved_axes = axes_apart(marlin->checks.stepped_mm, effect->move.end_mm, 0);
    errand->nearing_axes = axes_nearing_switches(marlin, effect->move.end_mm);
    errand->steps |= (outside != 0 ? STEP_POSITION : 0U) |
                     (errand->nearing_axes != 0 ? STEP_WAIT | STEP_POSITION : 0U);
    return true;
}

/* Homing would swallow the news of a switch that an earlier move has hit. */
static void follow_homing(struct marlin *marlin, const char *text)
{
    struct marlin_checks *checks = &marlin->checks;
    const unsigned named = (strchr(text, 'X') != NULL ? AXES_X : 0U) |
                           (strchr(text, 'Y') != NULL ? AXES_Y : 0U) |
                           (strchr(text, 'Z') != NULL ? AXES_Z : 0U);
    checks->errand.steps |= STEP_WAIT_BEFORE;
    checks->has_released &= named != 0 && named != AXES_ALL;
    checks->clamped_axes |= named != 0 ? named : AXES_ALL;
    checks->free_axes &= ~checks->clamped_axes;
}

/* With S, these only set the idle time. */
static bool releases_motors(const char *text)
{
    return (is_code(text, 'M', 84, 84) || is_code(text, 'M', 18, 18)) &&
           strchr(text, 'S') == NULL && (strpbrk(text, "XYZ") != NULL || strchr(text, 'E') == NULL);
}

static bool begin_errand(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct marlin_checks *checks = &marlin->checks;
    struct marlin_errand *errand = &checks->errand;
    const struct queued_line *line = oldest(marlin);
    struct gcode_state state = checks->state;
    struct gcode_outcome outcome;
    *errand = (struct marlin_errand){.steps = STEP_LINE};
    if (!marlin->is_surveyed) {
        return true;
    }
    gcode_interpret(&state, line->text, line->length, &outcome);
    errand->is_uncharted = leads_elsewhere(line->text, &outcome);
    for (size_t index = 0; index < outcome.effect_count; index++) {
        const struct gcode_effect *effect = &outcome.effects[index];
        if ((effect->kind == GCODE_MOVE || effect->kind == GCODE_CURVE) && !marlin->is_homing &&
            !follow_move(marlin, effect, diagnostics)) {
            return false;
        }
    }
    if (line->is_homing) {
        follow_homing(marlin, line->text);
    }
    if (is_code(line->text, 'M', 92, 92) || is_code(line->text, 'M', 501, 502)) {
        marlin->reports.corrected_axes = AXES_ALL;
    }
    checks->has_released |= line->ticket != 0 && releases_motors(line->text);
    if (errand->is_uncharted) {
        errand->steps |= STEP_WAIT | STEP_POSITION | (marlin->has_limits ? STEP_LIMITS : 0U);
    }
    /* A switch that is hit during a wait is reported only after the wait's "ok". */
    errand->steps |= line->drains ? STEP_POSITION : 0U;
    errand->is_at_rest = line->drains || (errand->steps & STEP_WAIT) != 0;
    checks->state = state;
    return true;
}

static uint64_t count_reports(const struct marlin *marlin)
{
    return marlin_current_step(&marlin->checks.errand) == STEP_LIMITS
               ? marlin->reports.limits_count
               : marlin->reports.position_count;
}

const char *marlin_checks_command(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    if (errand->steps == 0 && !begin_errand(marlin, diagnostics)) {
        gcode_queue_drop_unsent(&marlin->queue, 0);
        errand->steps = 0;
        return NULL;
    }
    errand->report_count = count_reports(marlin);
    switch (marlin_current_step(errand)) {
    case STEP_LINE:
        return oldest(marlin)->text;
    case STEP_RECOUNT:
        return "M410";
    case STEP_LIMITS:
        return "M211";
    case STEP_POSITION:
        return "M114";
    case STEP_MAKE_UP:
        return errand->make_up;
    default:
        return "M400";
    }
}

void marlin_checks_abandon(struct marlin *marlin)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    marlin->checks.is_charted = false;
    if (marlin->queue.lines.count == 0) {
        return;
    }
    if (oldest(marlin)->ticket != 0) {
        ledger_cancel_from(&marlin->driver.ledger, oldest(marlin)->ticket);
    }
    oldest(marlin)->drains = false;
    /* An "ok" may still be due, and a request to resend must not make the line run twice. */
    *errand = (struct marlin_errand){.steps = marlin->queue.sent_count > 0 ? STEP_WAIT : 0};
    gcode_queue_drop_unsent(&marlin->queue, marlin->queue.sent_count);
}

static void cancel_all_open(struct marlin *marlin)
{
    struct ledger *ledger = &marlin->driver.ledger;
    marlin_checks_abandon(marlin);
    ledger_cancel_from(ledger, ledger->done_ticket + 1);
}

/* Nothing says when it went wrong, so nothing since the last good check can be counted on. */
static void go_back_to_sure_place(struct marlin *marlin)
{
    cancel_all_open(marlin);
    ledger_start_at(&marlin->driver.ledger, marlin->checks.sure_place, marlin->checks.sure_s);
}

static bool fail_to_arrive(struct marlin *marlin, struct diagnostics *diagnostics)
{
    const struct marlin_errand *errand = &marlin->checks.errand;
    const struct gcode_state *state = &marlin->checks.state;
    const struct position wanted = position_subtract(state->position_mm, gcode_work_offset(state));
    const struct position at = marlin->reports.position_mm;
    if (errand->remark[0] != '\0' || errand->outside_axes != 0) {
        diagnostics_record(
            diagnostics, FAILURE_DEVICE, oldest(marlin)->origin,
            "the controller did not make the move \"%s\": %s%s", oldest(marlin)->text,
            errand->remark[0] != '\0' ? errand->remark : "its software endstops cut it short",
            errand->is_dropped ? "; run \"inkstep home\", with \"homing: true\" in the profile"
                               : "");
        marlin_checks_abandon(marlin);
        return false;
    }
    go_back_to_sure_place(marlin);
    return FAIL_DEVICE(
        diagnostics,
        "the controller is at X %.2f Y %.2f Z %.2f instead of X %.2f Y %.2f Z %.2f, so "
        "it has not made all its moves",
        at.xy.x, at.xy.y, at.z, wanted.xy.x, wanted.xy.y, wanted.z);
}

/* Marlin 1 counts the steps that were really made, which shows a hit whose report was lost. */
static bool has_lost_steps(const struct marlin *marlin)
{
    struct position change_mm = position_subtract(marlin_drift_mm(marlin), marlin->checks.drift_mm);
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (axes_have(marlin_counted_axes(marlin), axis) &&
            fabs(*position_axis(&change_mm, axis)) >
                2 * marlin_count_slack_mm(marlin, axis) + TOUCH_MM) {
            return true;
        }
    }
    return false;
}

static void plan_make_up(struct marlin *marlin, unsigned axes)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    const struct gcode_state *state = &marlin->checks.state;
    struct position words = position_subtract(state->position_mm, gcode_work_offset(state));
    if (state->relative) {
        words = position_subtract(words, marlin->reports.position_mm);
    }
    gcode_format_axes(errand->make_up, "G1", axes,
                      position_scale(words, state->inches ? 1 / MM_PER_INCH : 1));
    errand->moved_axes = axes;
    errand->steps |= STEP_MAKE_UP;
}

static bool judge_position(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct marlin_checks *checks = &marlin->checks;
    struct marlin_errand *errand = &checks->errand;
    const bool is_believed = errand->is_uncharted || !checks->is_charted;
    const struct position own_mm =
        position_add(marlin->reports.position_mm, gcode_work_offset(&checks->state));
    const unsigned short_axes =
        axes_apart(own_mm, checks->state.position_mm, REPORT_SLACK_MM) & ~errand->touched_axes;
    if (errand->has_new_touch) {
        /* The whole move has stopped, and the planner does not know it. */
        errand->has_new_touch = false;
        if ((errand->moved_axes & ~errand->touched_axes) != 0) {
            errand->steps |= STEP_RECOUNT;
            return true;
        }
    }
    if (!is_believed && errand->touched_axes != 0 && short_axes != 0 &&
        ++errand->attempts < MOST_ATTEMPTS + MOTOR_COUNT) {
        errand->steps = 0;
        plan_make_up(marlin, short_axes);
        return true;
    }
    const bool is_astray = errand->is_dropped || (!is_believed && short_axes != 0);
    const bool is_lost = !is_believed && errand->is_at_rest && has_lost_steps(marlin);
    if ((is_astray || is_lost) && ++errand->attempts < MOST_ATTEMPTS) {
        return true;
    }
    errand->steps = 0;
    if (is_astray) {
        return fail_to_arrive(marlin, diagnostics);
    }
    if (is_lost) {
        marlin->driver.has_lost_position = true;
        go_back_to_sure_place(marlin);
        return FAIL_DEVICE(diagnostics, "the controller has not made all its steps, as when an "
                                        "endstop is hit; the position is lost");
    }
    checks->free_axes |= errand->outside_axes;
    checks->drift_mm =
        position_merge(checks->drift_mm, errand->touched_axes, marlin_drift_mm(marlin));
    marlin_note_position(marlin, is_believed);
    checks->sure_place = marlin->driver.ledger.place;
    checks->sure_s = marlin->driver.ledger.done_s;
    return true;
}

bool marlin_checks_take_ok(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    const unsigned step = marlin_current_step(errand);
    if ((step == STEP_LIMITS || step == STEP_POSITION) &&
        count_reports(marlin) == errand->report_count) {
        if (++errand->attempts < MOST_ATTEMPTS) {
            return true;
        }
        marlin_checks_abandon(marlin);
        return FAIL_DEVICE(diagnostics, "the controller does not report its position");
    }
    if (step == STEP_POSITION) {
        return judge_position(marlin, diagnostics);
    }
    errand->steps = step == STEP_MAKE_UP ? STEP_WAIT | STEP_POSITION : errand->steps & ~step;
    return true;
}

static bool is_only_a_touch(struct marlin *marlin, unsigned axes, struct position native_mm)
{
    return marlin->checks.errand.steps != 0 && axes != 0 &&
           (axes & ~marlin->checks.errand.nearing_axes) == 0 &&
           (axes & axes_apart(native_mm, marlin->checks.state.position_mm, TOUCH_MM)) == 0;
}

static bool take_hit(struct marlin *marlin, const char *hit, struct diagnostics *diagnostics)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    struct position native_mm = {{0, 0}, 0};
    const unsigned axes = marlin_read_axes(hit, &native_mm);
    /* Old versions report the switches that homing has found. */
    if (marlin->checks.must_halt || (errand->steps != 0 && oldest(marlin)->is_homing &&
                                     marlin_current_step(errand) > STEP_LINE)) {
        return true;
    }
    if (is_only_a_touch(marlin, axes, native_mm)) {
        errand->touched_axes |= axes;
        errand->has_new_touch = true;
        return true;
    }
    marlin->driver.has_lost_position = marlin->checks.must_halt = true;
    cancel_all_open(marlin);
    return FAIL_DEVICE(diagnostics, "an endstop was hit at %s, so the position is lost",
                       hit + strspn(hit, ": "));
}

/* Its refusals come in the language of its display, so any remark on a move raises a doubt. */
bool marlin_checks_take_remark(struct marlin *marlin, const char *line,
                               struct diagnostics *diagnostics)
{
    struct marlin_errand *errand = &marlin->checks.errand;
    const char *hit = strstr(line, "endstops hit");
    if (hit != NULL) {
        return take_hit(marlin, hit + strlen("endstops hit"), diagnostics);
    }
    if (errand->is_move && marlin_current_step(errand) == STEP_LINE) {
        line += text_starts_with(line, "echo:") ? strlen("echo:") : 0;
        (void)snprintf(errand->remark, sizeof errand->remark, "it says \"%.60s\"", line);
        errand->is_dropped |= text_starts_with(line, "Home ");
        errand->steps |= STEP_POSITION;
    }
    return true;
}
