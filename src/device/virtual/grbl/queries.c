/* The answers to $G and $#. */
#include "device/virtual/grbl/replies.h"

enum {
    AVR_WORK_SYSTEMS = 6,
    FIRST_PLANE = 17
};

static void add_g_modes(struct grbl_model_reply *reply)
{
    const struct grbl_model *model = reply->model;
    const struct gcode_state *state = &model->state;
    const bool is_hal = model_is(model, FAMILY_HAL);
    model_reply_number(reply, "G", state->motion / 10.0, state->motion % 10 != 0);
    model_reply_number(reply, " G", GRBL_MODEL_FIRST_SYSTEM + state->work_system, 0);
    model_reply_add(reply, is_hal && position_length(grbl_model_g92_mm(model)) > 0 ? " G92" : "");
    model_reply_number(reply, " G", FIRST_PLANE + (int)state->plane, 0);
    model_reply_add(reply, state->inches ? " G20" : " G21");
    model_reply_add(reply, state->relative ? " G91" : " G90");
    model_reply_add(reply, state->inverse_time ? " G93" : " G94");
    if (is_hal) {
        model_reply_add(reply, model->run.has_tool_offset ? " G40 G43.1" : " G40 G49");
        model_reply_add(reply, " G98 G50");
    }
}

void grbl_model_show_modes(struct grbl_model *model)
{
    const struct gcode_state *state = &model->state;
    const bool is_hal = model_is(model, FAMILY_HAL);
    struct grbl_model_reply reply;
    model_reply_start(&reply, model, model_is(model, FAMILY_0_9) ? "[" : "[GC:");
    add_g_modes(&reply);
    model_reply_add(&reply, model_is(model, FAMILY_0_9) ? " M0" : "");
    model_reply_add(&reply, !state->spindle_on ? " M5" : model->run.is_reversed ? " M4" : " M3");
    model_reply_add(&reply, model->run.has_coolant ? " M8" : " M9");
    model_reply_number(&reply, " T", is_hal ? model->loaded_tool : state->tool, 0);
    if (model_is(model, FAMILY_FLUIDNC)) {
        model_reply_number(&reply, " F", 60 * state->feed_mm_s, model_is_on(model, SETTING_INCHES));
        model_reply_number(&reply, " S", floor(state->spindle_level), 0);
    } else {
        model_reply_rate(&reply, " F", state->feed_mm_s);
        if (model_is(model, FAMILY_0_9)) {
            /* It prints S as if that were a feed, and so in inches under $13. */
            model_reply_rate(&reply, " S", state->spindle_level / 60);
        } else {
            model_reply_number(&reply, " S", state->spindle_level, 0);
        }
    }
    model_reply_send(&reply, is_hal ? ".]" : "]");
    model->news |= NEWS_HOMED;
}

static void show_position(struct grbl_model *model, const char *label, struct position position_mm,
                          const char *end)
{
    struct grbl_model_reply reply;
    model_reply_start(&reply, model, "[");
    model_reply_position(&reply, label, position_mm);
    model_reply_send(&reply, end);
}

static void show_home(struct grbl_model *model)
{
    const struct position nowhere = {{0, 0}, 0};
    const char end[] = {':', (char)('0' + model->homed_axes), ']', '\0'};
    show_position(
        model, "HOME:", position_merge(nowhere, model->homed_axes, grbl_model_home_mm(model)), end);
}

void grbl_model_show_probe(struct grbl_model *model)
{
    show_position(model, "PRB:", model->probed_mm, model->has_probed ? ":1]" : ":0]");
}

void grbl_model_show_offsets(struct grbl_model *model)
{
    static const char *const labels[GCODE_WORK_SYSTEMS] = {
        "G54:", "G55:", "G56:", "G57:", "G58:", "G59:", "G59.1:", "G59.2:", "G59.3:"};
    const struct gcode_state *state = &model->state;
    for (int index = 0; index < (model_is_avr(model) ? AVR_WORK_SYSTEMS : GCODE_WORK_SYSTEMS);
         index++) {
        show_position(model, labels[index], state->work_offsets_mm[index], "]");
    }
    show_position(model, "G28:", state->stored_mm[0], "]");
    show_position(model, "G30:", state->stored_mm[1], "]");
    show_position(model, "G92:", grbl_model_g92_mm(model), "]");
    if (model_is(model, FAMILY_HAL) && model_is_on(model, SETTING_HOMING)) {
        show_home(model);
    }
    if (model_is_avr(model)) {
        struct grbl_model_reply reply;
        model_reply_start(&reply, model, "[");
        model_reply_length(&reply, "TLO:", model->tool_offset_mm);
        model_reply_send(&reply, "]");
    } else {
        show_position(model, "TLO:", (struct position){{0, 0}, model->listed_tool_offset_mm}, "]");
    }
    if (!model_is(model, FAMILY_FLUIDNC)) {
        grbl_model_show_probe(model);
    }
}
