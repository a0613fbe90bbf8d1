/* The commands of one byte, which pass the buffer: reports, holds, resets and the feed override. */
#include "device/virtual/grbl/replies.h"

/* The time that a spindle is given to speed up once the door is shut. */
#define DOOR_SPIN_UP_S 4.0

enum {
    SOFT_RESET = 0x18,
    FIRST_EXTENDED_COMMAND = 0x80,
    SAFETY_DOOR = 0x84,
    CANCEL_JOG = 0x85,
    FEED_AS_WRITTEN = 0x90,
    LAST_FEED_OVERRIDE = 0x94,
    LEAST_CHANGE_PERCENT = -90,
    MOST_CHANGE_PERCENT = 100
};

static void ask_for_report(struct grbl_model *model)
{
    const bool is_fluidnc = model_is(model, FAMILY_FLUIDNC);
    const bool is_paused = model->sequel != SEQUEL_NONE && model->sequel != SEQUEL_RESUME;
    if (model->mode == MODE_HOMING && !is_fluidnc) {
        model->run.owes_report = true;
    } else if (is_fluidnc ||
               !(is_paused || (model->mode == MODE_CRITICAL && model_is_avr(model)))) {
        grbl_model_report(model);
    }
}

static void feed_hold(struct grbl_model *model)
{
    if (model->mode == MODE_READY || (model->mode == MODE_JOG && !model_is(model, FAMILY_HAL))) {
        grbl_model_hold(model, model->mode == MODE_JOG ? MODE_JOG : MODE_HOLD);
    } else if (model->mode == MODE_CRITICAL && model_is(model, FAMILY_FLUIDNC)) {
        /* It waits for braking to end, and there is none. */
        model->run.is_stuck_in_hold = true;
    }
}

static void cycle_start(struct grbl_model *model)
{
    if (carriage_is_moving(&model->carriage) || model->sequel != SEQUEL_NONE) {
        return;
    }
    if (model->mode == MODE_DOOR && model->state.spindle_on) {
        grbl_model_restore_spindle(model);
        grbl_model_pause(model, model_is_on(model, SETTING_LASER) ? 0 : DOOR_SPIN_UP_S,
                         SEQUEL_RESUME);
    } else if (model->mode == MODE_HOLD || model->mode == MODE_DOOR) {
        grbl_model_resume(model);
    }
}

static void open_door(struct grbl_model *model)
{
    if (model->mode == MODE_READY || model->mode == MODE_HOLD) {
        grbl_model_tell(model, model_is(model, FAMILY_FLUIDNC) ? "Check door" : "Check Door");
        grbl_model_hold(model, MODE_DOOR);
    }
}

static void override_feed(struct grbl_model *model, uint8_t byte)
{
    static const int changes_percent[] = {0, 10, -10, 1, -1};
    int *percent = &model->run.feed_change_percent;
    const int before = *percent;
    *percent = byte == FEED_AS_WRITTEN
                   ? 0
                   : (int)clamp(before + changes_percent[byte - FEED_AS_WRITTEN],
                                LEAST_CHANGE_PERCENT, MOST_CHANGE_PERCENT);
    if (*percent != before) {
        model->run.reports_until_overrides = 0;
    }
}

bool grbl_model_obey_at_once(struct grbl_model *model, uint8_t byte)
{
    if (byte == SOFT_RESET) {
        grbl_model_reset(model);
    } else if (byte == '?') {
        ask_for_report(model);
    } else if (byte == '!') {
        feed_hold(model);
    } else if (byte == '~') {
        cycle_start(model);
    } else if (byte < FIRST_EXTENDED_COMMAND || model_is(model, FAMILY_0_9)) {
        return false;
    } else if (byte == SAFETY_DOOR) {
        open_door(model);
    } else if (byte == CANCEL_JOG && model->mode == MODE_JOG) {
        grbl_model_hold(model, MODE_JOG);
    } else if (byte >= FEED_AS_WRITTEN && byte <= LAST_FEED_OVERRIDE) {
        override_feed(model, byte);
    }
    return true;
}
