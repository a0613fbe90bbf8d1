#include "device/virtual/grbl/virtual_grbl.h"

#include <string.h>

#include "base/text.h"
#include "device/virtual/grbl/model.h"

static void power_on(struct virtual_device *device)
{
    struct grbl_model *model = (struct grbl_model *)device;
    if (model->variant == NULL) {
        model->variant = device->type->variant;
        grbl_model_suit_machine(model);
    }
    grbl_model_boot(model);
    grbl_model_work(model);
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct grbl_model *model = (struct grbl_model *)device;
    struct grbl_run *run = &model->run;
    if (run->is_storing) {
        device->lost_byte_count++;
        return;
    }
    if (grbl_model_obey_at_once(model, byte)) {
        grbl_model_work(model);
    } else if (run->buffer_count == model->variant->buffer_bytes) {
        device->lost_byte_count++;
    } else {
        model->buffer[(model->buffer_first + run->buffer_count++) % GRBL_MODEL_LARGEST_BUFFER] =
            byte;
        if (!run->is_executing) {
            grbl_model_work(model);
        }
    }
}

static void run(struct virtual_device *device, double until_s)
{
    struct grbl_model *model = (struct grbl_model *)device;
    struct carriage *carriage = &model->carriage;
    if (model_is_on(model, SETTING_HARD_LIMITS)) {
        if (grbl_model_watch_switches(model)) {
            return;
        }
        until_s = lesser(until_s, device->now_s + grbl_model_time_to_switch_s(model));
    }
    const bool is_counting = model->run.is_waiting && !grbl_model_is_suspended(model);
    const double wait_end_s = is_counting ? device->now_s + model->run.wait_left_s : HUGE_VAL;
    const double pause_end_s = model->sequel != SEQUEL_NONE ? model->sequel_s : HUGE_VAL;
    const size_t blocks = carriage->count;
    const bool was_moving = carriage_is_moving(carriage);
    carriage_run(carriage, lesser(until_s, lesser(wait_end_s, pause_end_s)));
    const bool has_stopped = was_moving && !carriage_is_moving(carriage);
    const bool has_news = has_stopped || carriage->count != blocks;
    if (has_news) {
        grbl_model_follow_blocks(model);
    }
    if (has_stopped) {
        grbl_model_come_to_rest(model);
    }
    if (is_counting) {
        model->run.wait_left_s = wait_end_s - device->now_s;
    }
    if (device->now_s >= model->release_s) {
        grbl_model_power_motors(model, false);
    }
    if (device->now_s >= pause_end_s) {
        grbl_model_end_pause(model);
    }
    if (has_news || is_counting || device->now_s >= pause_end_s) {
        grbl_model_work(model);
    }
}

static void trip_switch(struct virtual_device *device)
{
    grbl_model_raise((struct grbl_model *)device, ALARM_HARD_LIMIT);
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    carriage_move_by_hand(&((struct grbl_model *)device)->carriage, to_mm);
}

/* Of G-code, only a line that writes to the memory is a setting. */
static bool store_offsets(struct grbl_model *model, const char *line)
{
    struct gcode_state trial = model->state;
    struct gcode_outcome outcome;
    gcode_interpret(&trial, line, strlen(line), &outcome);
    const bool keeps_g92 = model_is(model, FAMILY_HAL);
    if (outcome.effect_count == 0 || (outcome.effects[0].kind != GCODE_STORE &&
                                      (outcome.effects[0].kind != GCODE_OFFSETS || !keeps_g92))) {
        return false;
    }
    model->state = trial;
    grbl_model_save_offsets(model);
    return true;
}

/* FluidNC takes GRBL's numbers here, for what they stand for in its configuration file. */
static bool store_setting(struct virtual_device *device, const char *line)
{
    struct grbl_model *model = (struct grbl_model *)device;
    if (line[0] != '$') {
        return store_offsets(model, line);
    }
    if (model_is(model, FAMILY_FLUIDNC) && line[1] == '/') {
        return grbl_model_store_path(model, line);
    }
    if (!model_is(model, FAMILY_FLUIDNC) && text_starts_with(line, "$N")) {
        return grbl_model_store_startup_line(model, line) == 0;
    }
    return grbl_model_write_setting_line(model, line) == 0;
}

static void *lasting_memory(struct virtual_device *device, size_t *size)
{
    *size = sizeof(struct grbl_memory);
    return &((struct grbl_model *)device)->memory;
}

static const char usual_help[] =
    "[HLP:$$ $# $G $I $N $x=val $Nx=line $J=line $SLP $C $X $H ~ ! ? ctrl-x]";

static const struct grbl_variant version_1_1 = {
    .family = FAMILY_1_1,
    .greeting = "Grbl 1.1h ['$' for help]",
    .build = "[VER:1.1h.20190830:]\r\n[OPT:V,15,128]\r\n",
    .help = usual_help,
    .buffer_bytes = 128,
    .planner_blocks = 15,
};

static const struct grbl_variant servo_fork = {
    .family = FAMILY_1_1,
    .greeting = "Grbl 1.1f ['$' for help]",
    .build = "[VER:1.1f.20170302:]\r\n[OPT:VH,15,128]\r\n",
    .help = usual_help,
    .buffer_bytes = 128,
    .planner_blocks = 15,
    .is_servo_fork = true,
};

static const struct grbl_variant version_0_9 = {
    .family = FAMILY_0_9,
    .greeting = "Grbl 0.9j ['$' for help]",
    .build = "[0.9j.20160726:]\r\n",
    .help = "$$ (view Grbl settings)\r\n$# (view # parameters)\r\n$G (view parser state)",
    .buffer_bytes = 127,
    .planner_blocks = 17,
};

static const struct grbl_variant fluidnc = {
    .family = FAMILY_FLUIDNC,
    .greeting = "Grbl 4.0 [FluidNC v4.0.5 (noradio) '$' for help]",
    .build = "[VER:4.0 FluidNC v4.0.5 (noradio) :]\r\n[OPT:PHS]\r\n[MSG:Machine: virtual]\r\n",
    .help = "HLP:$$ $+ $# $S $L $G $I $N $x=val $Nx=line $J=line $SLP $C $X $H $F $E=err ~ ! ? "
            "ctrl-x",
    .buffer_bytes = 128,
    .planner_blocks = 15,
};

static const struct grbl_variant grblhal = {
    .family = FAMILY_HAL,
    .greeting = "GrblHAL 1.1f ['$' or '$HELP' for help]",
    .build = "[VER:1.1f.20260817:]\r\n[OPT:VNML,100,1024,3,0]\r\n[AXS:3:XYZ]\r\n",
    .help = "[HLP:$$ $# $G $I $N $x=val $Nx=line $J=line $SLP $C $X $H $B ~ ! ? ctrl-x]",
    .buffer_bytes = 1023,
    .planner_blocks = 100,
};

#define GRBL_TYPE(type_name, type_variant)                                                         \
    {                                                                                              \
        .name = (type_name), .controller = CONTROLLER_GRBL, .size = sizeof(struct grbl_model),     \
        .variant = &(type_variant), .power_on = power_on, .receive = receive, .run = run,          \
        .alarm = trip_switch, .move_by_hand = move_by_hand, .store_setting = store_setting,        \
        .lasting_memory = lasting_memory,                                                          \
    }

const struct virtual_type virtual_grbl = GRBL_TYPE("grbl", version_1_1);
const struct virtual_type virtual_grbl_0_9 = GRBL_TYPE("grbl-0.9", version_0_9);
const struct virtual_type virtual_grbl_servo = GRBL_TYPE("grbl-servo", servo_fork);
const struct virtual_type virtual_fluidnc = GRBL_TYPE("fluidnc", fluidnc);
const struct virtual_type virtual_grblhal = GRBL_TYPE("grblhal", grblhal);
