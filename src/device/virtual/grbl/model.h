/* The state of a virtual GRBL, and what its parts ask of each other. */
#ifndef DEVICE_VIRTUAL_GRBL_MODEL_H
#define DEVICE_VIRTUAL_GRBL_MODEL_H

#include "device/virtual/carriage.h"
#include "device/virtual/grbl/settings.h"

/* For rounding errors in the sum of a coordinate and its offset. */
#define GRBL_MODEL_LIMIT_SLACK_MM 1e-6

enum {
    GRBL_MODEL_LARGEST_BUFFER = 1024,
    GRBL_MODEL_LINE_CAPACITY = 256,
    GRBL_MODEL_NOT_SHARED = -1,
    GRBL_MODEL_FIRST_SYSTEM = 54,
    GRBL_MODEL_FULL_PERCENT = 100
};

/* The errors that are not the interpreter's. */
enum {
    REFUSAL_UNKNOWN = 3,
    REFUSAL_DISABLED = 5,
    REFUSAL_SHORT_PULSE = 6,
    REFUSAL_NOT_IDLE = 8,
    REFUSAL_LOCKED = 9,
    REFUSAL_NEEDS_HOMING_ON = 10,
    REFUSAL_JOG_TOO_FAR = 15,
    REFUSAL_MUST_HOME = 46,
    REFUSAL_HAL_RANGE = 52,
    REFUSAL_HAL_NO_SETTING = 53,
    REFUSAL_NEEDS_RESET = 79,
    REFUSAL_FLUIDNC_RANGE = 80,
    REFUSAL_READ_ONLY = 162
};

enum grbl_alarm {
    ALARM_HARD_LIMIT = 1,
    ALARM_SOFT_LIMIT = 2,
    ALARM_RESET_IN_MOTION = 3,
    ALARM_PROBE_AT_START = 4,
    ALARM_PROBE_MISSED = 5,
    ALARM_RESET_IN_HOMING = 6,
    ALARM_SWITCH_STAYS_CLOSED = 8,
    ALARM_NO_SWITCH = 9,
    ALARM_HAL_UNHOMED = 11,
    ALARM_FLUIDNC_UNHOMED = 14,
};

enum grbl_family {
    FAMILY_0_9,
    FAMILY_1_1,
    FAMILY_HAL,
    FAMILY_FLUIDNC,
};

struct grbl_variant {
    enum grbl_family family;
    const char *greeting;
    const char *build; /* the answer to $I */
    const char *help;
    size_t buffer_bytes;
    size_t planner_blocks; /* that can be used */
    bool is_servo_fork;    /* which also homes X and Y alone, into positive space */
};

enum grbl_mode {
    MODE_READY, /* idle or running */
    MODE_JOG,
    MODE_HOLD,
    MODE_DOOR,
    MODE_OVERRUN, /* braking, because the next move is beyond a soft limit */
    MODE_HOMING,
    MODE_ALARM,
    MODE_CRITICAL, /* a limit's alarm, which $X does not end */
    MODE_SLEEP,
    MODE_CHECK,
};

/* What it does when a pause is over. */
enum grbl_sequel {
    SEQUEL_NONE,
    SEQUEL_CARRY_ON,
    SEQUEL_RESTART,
    SEQUEL_ASK_FOR_RESET,
    SEQUEL_RESUME,
};

/* What it does once it has said "ok". */
enum grbl_afterthought {
    THEN_NOTHING,
    THEN_RESET,
    THEN_SLEEP,
};

/* What grblHAL's next report mentions. */
enum {
    NEWS_OFFSET = 1,
    NEWS_SYSTEM = 2,
    NEWS_SPINDLE = 4,
    NEWS_HOMED = 8,
    NEWS_TOOL = 16,
    NEWS_START = 32
};

struct grbl_line {
    char text[GRBL_MODEL_LINE_CAPACITY]; /* as sent */
    size_t text_length;
    char words[GRBL_MODEL_LINE_CAPACITY]; /* in capitals, without blanks and comments */
    size_t words_length;
    char comment; /* the character that has opened one */
    bool has_stray_byte;
};

struct grbl_homing {
    unsigned waiting_axes;
    unsigned axes; /* of this cycle */
    int leg;       /* towards the switches and away, twice */
    bool is_settling;
};

struct grbl_probing {
    int code; /* of the line that is being executed: 382 to 385, or 0 */
    bool has_begun;
};

/* All that a soft reset wipes out. */
struct grbl_run {
    uint8_t previous_byte;
    size_t buffer_count;
    struct grbl_line line;
    size_t startup_lines_left;

    /* The line that is being executed. */
    bool is_executing;
    bool changes_offset;
    bool only_changes_power; /* its S rides on its move, as in laser mode */
    bool is_deferred;        /* a command of FluidNC's that waits for the planner to empty */
    bool is_beyond_limits;
    bool owes_ok;
    enum grbl_afterthought afterthought;
    size_t effect_index;
    size_t chord_index;
    bool is_waiting;
    double wait_left_s;
    bool is_storing;
    int sticky_error;

    struct grbl_homing homing;
    struct grbl_probing probing;
    bool owes_report;
    bool is_stuck_in_hold;
    bool is_reversed; /* M4 */
    bool has_coolant;
    bool has_tool_offset;
    int feed_change_percent;
    unsigned reports_until_offset;
    unsigned reports_until_overrides;
};

struct grbl_model {
    struct virtual_device device;
    const struct grbl_variant *variant;
    struct grbl_memory memory;
    double settings[SETTING_COUNT]; /* in force; FluidNC's may differ from those stored */
    struct carriage carriage;
    double block_powers[CARRIAGE_MOST_BLOCKS]; /* the S of each, in laser mode */
    struct gcode_state state;                  /* its `shift_mm` includes the tool's offset */
    struct gcode_outcome outcome;
    uint8_t buffer[GRBL_MODEL_LARGEST_BUFFER]; /* a ring */
    size_t buffer_first;
    struct grbl_run run;

    enum grbl_mode mode;
    enum grbl_sequel sequel;
    double sequel_s;
    bool owes_reset;
    bool was_suspended; /* when the last reset came */
    unsigned homed_axes;
    bool has_lost_steps;
    unsigned closed_switches; /* kept up to date only under hard limits */
    double release_s;         /* when the motors are let go */
    bool has_output;
    double shown_speed;
    double tool_offset_mm;
    double listed_tool_offset_mm; /* FluidNC's $# shows it even after a reset has cancelled it */
    uint32_t loaded_tool;         /* by grblHAL's M61 */
    unsigned news;
    struct position probed_mm;
    bool has_probed;
};

static inline bool model_is(const struct grbl_model *model, enum grbl_family family)
{
    return model->variant->family == family;
}

static inline bool model_is_avr(const struct grbl_model *model)
{
    return model_is(model, FAMILY_0_9) || model_is(model, FAMILY_1_1);
}

static inline bool model_has(const struct grbl_model *model, int setting, unsigned bits)
{
    return ((unsigned)model->settings[setting] & bits) != 0;
}

static inline bool model_is_on(const struct grbl_model *model, int setting)
{
    return model->settings[setting] != 0;
}

static inline bool model_is_idle(const struct grbl_model *model)
{
    return model->mode == MODE_READY && model->carriage.count == 0;
}

static inline bool model_homes_downward(const struct grbl_model *model, int axis)
{
    return model_has(model, SETTING_HOMES_DOWNWARD, 1U << axis);
}

/* lines.c: the firmware's main loop, until it has to wait. */
void grbl_model_work(struct grbl_model *model);
bool grbl_model_is_suspended(const struct grbl_model *model);

/* buffer.c: moves the buffer's bytes into the line, and returns true once that is whole. */
bool grbl_model_gather_line(struct grbl_model *model);

/* effects.c: false while the effect is not over. */
bool grbl_model_perform(struct grbl_model *model, const struct gcode_effect *effect);

/* probing.c: likewise, for the move of a line with G38. */
bool grbl_model_probe(struct grbl_model *model, const struct gcode_effect *effect);

/* real_time.c: false if the byte is not such a command. */
bool grbl_model_obey_at_once(struct grbl_model *model, uint8_t byte);

/* holds.c */
void grbl_model_hold(struct grbl_model *model, enum grbl_mode mode);
void grbl_model_resume(struct grbl_model *model);
void grbl_model_come_to_rest(struct grbl_model *model);

/* words.c. These return 0 or an error's number. */
int grbl_model_start_gcode(struct grbl_model *model, const char *words);
int grbl_model_start_jog(struct grbl_model *model, const char *words);
struct position grbl_model_g92_mm(const struct grbl_model *model);
void grbl_model_save_offsets(struct grbl_model *model);
void grbl_model_load_offsets(struct grbl_model *model);
void grbl_model_clear_offsets(struct grbl_model *model);

/* commands.c and fluidnc_commands.c. These return 0 or an error's number. */
int grbl_model_command(struct grbl_model *model, const char *words);
int grbl_model_store_startup_line(struct grbl_model *model, const char *line);
/* Or GRBL_MODEL_NOT_SHARED, for what is not a command on all firmwares. */
int grbl_model_shared_command(struct grbl_model *model, const char *words);
int grbl_model_fluidnc_command(struct grbl_model *model, const char *words);
/* Puts "$/PATH=VALUE" into FluidNC's configuration file. */
bool grbl_model_store_path(struct grbl_model *model, const char *line);

/* queries.c and status_report.c */
void grbl_model_show_modes(struct grbl_model *model);
void grbl_model_show_offsets(struct grbl_model *model);
void grbl_model_show_probe(struct grbl_model *model);
void grbl_model_report(struct grbl_model *model);

/* restarts.c */
void grbl_model_boot(struct grbl_model *model);
void grbl_model_reset(struct grbl_model *model);
void grbl_model_end_pause(struct grbl_model *model);

/* alarms.c */
void grbl_model_raise(struct grbl_model *model, enum grbl_alarm alarm);
void grbl_model_pause(struct grbl_model *model, double duration_s, enum grbl_sequel sequel);
/* Raises the alarm and returns true if a switch has tripped. */
bool grbl_model_watch_switches(struct grbl_model *model);

/* home.c */
bool grbl_model_must_home(const struct grbl_model *model);
unsigned grbl_model_homing_axes(const struct grbl_model *model);
/* In own coordinates: where homing leaves it. */
struct position grbl_model_home_mm(const struct grbl_model *model);

/* homing.c */
int grbl_model_start_homing(struct grbl_model *model, unsigned axes);
/* Call it whenever the carriage is at rest and no wait is running. */
void grbl_model_go_on_homing(struct grbl_model *model);

/* limit_switches.c */
/* In own coordinates, where an axis may count the other way. */
struct reach grbl_model_switches_mm(const struct grbl_model *model);
unsigned grbl_model_closed_switches(const struct grbl_model *model);
/* How long the carriage may run before the switches need another look. */
double grbl_model_time_to_switch_s(const struct grbl_model *model);
/* The nearest position, in own coordinates, that the soft limits allow. */
struct position grbl_model_confine(const struct grbl_model *model, struct position position_mm);

/* outputs.c */
void grbl_model_set_spindle(struct grbl_model *model, bool is_on, double level);
/* As the G-code's modes have it while the carriage stands. */
void grbl_model_restore_spindle(struct grbl_model *model);
void grbl_model_cut_spindle(struct grbl_model *model);
/* In laser mode, gives the beam the power of the block that is running. */
void grbl_model_follow_blocks(struct grbl_model *model);
void grbl_model_power_motors(struct grbl_model *model, bool is_on);
void grbl_model_rest_motors(struct grbl_model *model);

#endif
