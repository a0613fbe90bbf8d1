/* G38.2 to G38.5. The place of the touch is worked out first, and the move ends where braking from
 * there would. */
#include "device/virtual/grbl/replies.h"
#include "device/virtual/plate.h"

#define ALARM_PAUSE_S 0.5

enum {
    TOWARD_OR_ALARM = 382,
    TOWARD = 383,
    AWAY_OR_ALARM = 384
};

/* These two alarms lock the controller, but reset nothing. */
static void raise_mild_alarm(struct grbl_model *model, enum grbl_alarm alarm)
{
    model->mode = MODE_ALARM;
    grbl_model_tell_alarm(model, alarm);
    grbl_model_pause(model, ALARM_PAUSE_S, SEQUEL_CARRY_ON);
}

static void begin_move(struct grbl_model *model, const struct move *move, bool seeks_contact)
{
    struct carriage *carriage = &model->carriage;
    const struct machine *machine = model->device.machine;
    const double acceleration_mm_s2 = move->end_mm.z != move->start_mm.z
                                          ? machine->pen.z.acceleration_mm_s2
                                          : machine->draw.acceleration_mm_s2;
    model->probed_mm = move->end_mm;
    model->has_probed = plate_find_change(carriage, seeks_contact, &model->probed_mm);
    const double braking_mm = move->feed_mm_s * move->feed_mm_s / (2 * acceleration_mm_s2);
    const double left_mm = position_distance(model->probed_mm, move->end_mm);
    carriage_add(carriage,
                 left_mm > braking_mm
                     ? position_between(model->probed_mm, move->end_mm, braking_mm / left_mm)
                     : move->end_mm,
                 move->feed_mm_s, false);
    grbl_model_power_motors(model, true);
}

bool grbl_model_probe(struct grbl_model *model, const struct gcode_effect *effect)
{
    struct grbl_probing *probing = &model->run.probing;
    const bool seeks_contact = probing->code <= TOWARD;
    const struct position end_mm = effect->move.end_mm;
    if (model->carriage.count > 0) {
        return false;
    }
    model->state.position_mm = model->carriage.position_mm;
    /* Version 0.9 goes on to wait for its move, which a locked controller never starts. */
    if (model->mode == MODE_ALARM) {
        return false;
    }
    if (!probing->has_begun) {
        if (plate_is_touched(&model->device, model->device.position_mm) == seeks_contact) {
            raise_mild_alarm(model, ALARM_PROBE_AT_START);
            return !model_is(model, FAMILY_0_9);
        }
        probing->has_begun = true;
        if (axes_apart(end_mm, grbl_model_confine(model, end_mm), GRBL_MODEL_LIMIT_SLACK_MM) != 0) {
            grbl_model_hold(model, MODE_OVERRUN);
            return true;
        }
        begin_move(model, &effect->move, seeks_contact);
        if (model->carriage.count > 0) {
            return false;
        }
    }
    if (!model->has_probed &&
        (probing->code == TOWARD_OR_ALARM || probing->code == AWAY_OR_ALARM)) {
        raise_mild_alarm(model, ALARM_PROBE_MISSED);
    }
    grbl_model_show_probe(model);
    return true;
}
