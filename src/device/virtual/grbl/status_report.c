/* The answer to "?". */
#include "device/virtual/grbl/replies.h"
#include "device/virtual/plate.h"

/* The bits of $10. GRBL 1.1 and FluidNC have the first two. */
enum {
    SHOWS_OWN_POSITION = 1,
    SHOWS_BUFFERS = 2,
    HAL_SHOWS_RATES = 8,
    HAL_SHOWS_PINS = 16,
    HAL_SHOWS_OFFSET = 32,
    HAL_SHOWS_OVERRIDES = 64,
    OLD_SHOWS_WORK_POSITION = 2,
    OLD_SHOWS_PLANNER = 4,
    OLD_SHOWS_BUFFER = 8,
    OLD_SHOWS_PINS = 16
};

/* The offset and the overrides come only once in so many reports. */
enum {
    IDLE_PERIOD = 10,
    BUSY_OVERRIDES_PERIOD = 20,
    BUSY_OFFSET_PERIOD = 30
};

static const char *state_name(const struct grbl_model *model)
{
    const bool is_moving = carriage_is_moving(&model->carriage);
    const bool is_old = model_is(model, FAMILY_0_9);
    switch (model->mode) {
    case MODE_READY:
        return is_moving ? "Run" : "Idle";
    case MODE_JOG:
        return "Jog";
    case MODE_HOLD:
    case MODE_OVERRUN:
        return is_old ? "Hold" : is_moving ? "Hold:1" : "Hold:0";
    case MODE_DOOR:
        return is_moving ? "Door:2" : model->sequel == SEQUEL_RESUME ? "Door:3" : "Door:0";
    case MODE_HOMING:
        return "Home";
    case MODE_SLEEP:
        return "Sleep";
    case MODE_CHECK:
        return "Check";
    default:
        return model->run.is_stuck_in_hold ? "Hold:1" : "Alarm";
    }
}

static void add_old_fields(struct grbl_model_reply *reply, struct position own_mm,
                           struct position work_mm)
{
    const struct grbl_model *model = reply->model;
    if (model_has(model, SETTING_REPORT, SHOWS_OWN_POSITION)) {
        model_reply_position(reply, ",MPos:", own_mm);
    }
    if (model_has(model, SETTING_REPORT, OLD_SHOWS_WORK_POSITION)) {
        model_reply_position(reply, ",WPos:", work_mm);
    }
    if (model_has(model, SETTING_REPORT, OLD_SHOWS_PLANNER)) {
        model_reply_number(reply, ",Buf:", (double)model->carriage.count, 0);
    }
    if (model_has(model, SETTING_REPORT, OLD_SHOWS_BUFFER)) {
        model_reply_number(reply, ",RX:", (double)model->run.buffer_count, 0);
    }
    if (model_has(model, SETTING_REPORT, OLD_SHOWS_PINS)) {
        model_reply_bits(reply, ",Lim:", grbl_model_closed_switches(model), MOTOR_COUNT);
    }
}

static bool shows(const struct grbl_model *model, unsigned hal_bit)
{
    return !model_is(model, FAMILY_HAL) || model_has(model, SETTING_REPORT, hal_bit);
}

static void add_steady_fields(struct grbl_model_reply *reply)
{
    const struct grbl_model *model = reply->model;
    const struct grbl_variant *variant = model->variant;
    const unsigned closed_switches = grbl_model_closed_switches(model);
    if (model_has(model, SETTING_REPORT, SHOWS_BUFFERS)) {
        model_reply_number(reply, "|Bf:", (double)(variant->planner_blocks - model->carriage.count),
                           0);
        model_reply_number(reply, ",", (double)(variant->buffer_bytes - model->run.buffer_count),
                           0);
    }
    if (shows(model, HAL_SHOWS_RATES)) {
        model_reply_rate(reply, "|FS:", model->carriage.speed_mm_s);
        model_reply_number(reply, ",", model->shown_speed, 0);
    }
    const bool is_touching = plate_is_touched(&model->device, model->device.position_mm);
    if ((closed_switches != 0 || is_touching) && shows(model, HAL_SHOWS_PINS)) {
        model_reply_axes(reply, is_touching ? "|Pn:P" : "|Pn:", closed_switches);
    }
}

static bool is_due(const struct grbl_model *model, unsigned *reports_left, unsigned busy_period)
{
    const bool is_busy = model->carriage.count > 0 || model->mode == MODE_HOLD ||
                         model->mode == MODE_DOOR || model->mode == MODE_HOMING;
    const bool has_come = *reports_left == 0;
    *reports_left = (!has_come ? *reports_left : is_busy ? busy_period : IDLE_PERIOD) - 1;
    if (model_is(model, FAMILY_HAL) && !is_busy && *reports_left >= IDLE_PERIOD) {
        *reports_left = IDLE_PERIOD - 1;
    }
    return has_come;
}

static void add_overrides(struct grbl_model_reply *reply)
{
    model_reply_number(reply,
                       "|Ov:", GRBL_MODEL_FULL_PERCENT + reply->model->run.feed_change_percent, 0);
    model_reply_add(reply, ",100,100");
}

static void add_accessories(struct grbl_model_reply *reply)
{
    const struct grbl_model *model = reply->model;
    model_reply_add(reply, !model->has_output ? "|A:" : model->run.is_reversed ? "|A:C" : "|A:S");
    model_reply_add(reply, model->run.has_coolant ? "F" : "");
}

/* When both are due, the offset goes first. */
static void add_rare_fields(struct grbl_model_reply *reply)
{
    struct grbl_model *model = reply->model;
    struct grbl_run *run = &model->run;
    if (is_due(model, &run->reports_until_offset, BUSY_OFFSET_PERIOD)) {
        model_reply_position(reply, "|WCO:", gcode_work_offset(&model->state));
        run->reports_until_overrides += run->reports_until_overrides == 0;
    }
    if (is_due(model, &run->reports_until_overrides, BUSY_OVERRIDES_PERIOD)) {
        add_overrides(reply);
        if (model->has_output || run->has_coolant) {
            add_accessories(reply);
        }
    }
}

static void add_hal_news(struct grbl_model_reply *reply, unsigned news)
{
    const struct grbl_model *model = reply->model;
    if ((news & NEWS_SPINDLE) != 0) {
        add_accessories(reply);
    }
    if ((news & NEWS_HOMED) != 0) {
        model_reply_add(reply, model->homed_axes == AXES_ALL ? "|H:1" : "|H:0");
        if (model_has(model, SETTING_HOMING, HOMING_BY_AXIS)) {
            model_reply_number(reply, ",", model->homed_axes, 0);
        }
    }
    if ((news & NEWS_TOOL) != 0) {
        model_reply_number(reply, "|T:", model->loaded_tool, 0);
    }
    model_reply_add(reply, (news & NEWS_START) != 0 ? "|TLR:0" : "");
}

/* When both are due, the overrides go first. */
static void add_rare_hal_fields(struct grbl_model_reply *reply)
{
    struct grbl_model *model = reply->model;
    struct grbl_run *run = &model->run;
    unsigned news = model->news;
    model->news = 0;
    const bool has_overrides = shows(model, HAL_SHOWS_OVERRIDES) &&
                               is_due(model, &run->reports_until_overrides, BUSY_OVERRIDES_PERIOD);
    if ((news & (NEWS_OFFSET | NEWS_SYSTEM)) != 0) {
        run->reports_until_offset = 0;
    }
    if (shows(model, HAL_SHOWS_OFFSET) &&
        is_due(model, &run->reports_until_offset, BUSY_OFFSET_PERIOD)) {
        if (has_overrides && (news & NEWS_SYSTEM) == 0) {
            model->news = NEWS_OFFSET;
        } else {
            model_reply_position(reply, "|WCO:", gcode_work_offset(&model->state));
        }
    }
    if ((news & NEWS_SYSTEM) != 0) {
        model_reply_number(reply, "|WCS:G", GRBL_MODEL_FIRST_SYSTEM + model->state.work_system, 0);
    }
    if (has_overrides) {
        add_overrides(reply);
        news |= model->has_output || run->has_coolant ? NEWS_SPINDLE : 0;
    }
    add_hal_news(reply, news);
}

void grbl_model_report(struct grbl_model *model)
{
    const struct carriage *carriage = &model->carriage;
    const struct position own_mm = motor_frame_position(
        &carriage->frame, motor_frame_round(&carriage->frame, carriage->position_mm));
    const struct position work_mm = position_subtract(own_mm, gcode_work_offset(&model->state));
    const bool shows_own = model_has(model, SETTING_REPORT, SHOWS_OWN_POSITION);
    struct grbl_model_reply reply;
    model_reply_start(&reply, model, "<");
    model_reply_add(&reply, state_name(model));
    if (model_is(model, FAMILY_0_9)) {
        add_old_fields(&reply, own_mm, work_mm);
    } else {
        model_reply_position(&reply, shows_own ? "|MPos:" : "|WPos:", shows_own ? own_mm : work_mm);
        add_steady_fields(&reply);
        (model_is(model, FAMILY_HAL) ? add_rare_hal_fields : add_rare_fields)(&reply);
    }
    model_reply_send(&reply, ">");
}
