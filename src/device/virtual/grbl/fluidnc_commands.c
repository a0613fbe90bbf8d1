/* The $ commands that FluidNC alone has, and its settings by path. */
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/ascii.h"
#include "base/number.h"
#include "base/text.h"
#include "device/virtual/grbl/replies.h"

#define LARGEST_VALUE 1e7

enum {
    MOST_REPORT_BITS = 3,
    PATH_CAPACITY = 64
};

enum item_kind {
    ITEM_WHOLE,
    ITEM_DECIMAL,
    ITEM_FLAG,
    ITEM_UPWARD, /* the opposite of the axis's bit */
    ITEM_CYCLE,  /* which cannot be changed here */
};

/* A question mark in a path stands for the axis. */
static const struct item {
    const char *path;
    enum item_kind kind;
    int setting;
    bool has_one_per_axis;
} items[] = {
    {"$/stepping/idle_ms", ITEM_WHOLE, SETTING_IDLE_MS, false},
    {"$/junction_deviation_mm", ITEM_DECIMAL, SETTING_JUNCTION_MM, false},
    {"$/arc_tolerance_mm", ITEM_DECIMAL, SETTING_ARC_TOLERANCE_MM, false},
    {"$/report_inches", ITEM_FLAG, SETTING_INCHES, false},
    {"$/start/must_home", ITEM_FLAG, SETTING_MUST_HOME, false},
    {"$/axes/?/steps_per_mm", ITEM_DECIMAL, SETTING_STEPS_PER_MM, true},
    {"$/axes/?/max_rate_mm_per_min", ITEM_DECIMAL, SETTING_TOP_MM_MIN, true},
    {"$/axes/?/acceleration_mm_per_sec2", ITEM_DECIMAL, SETTING_ACCELERATION_MM_S2, true},
    {"$/axes/?/max_travel_mm", ITEM_DECIMAL, SETTING_TRAVEL_MM, true},
    {"$/axes/?/soft_limits", ITEM_FLAG, SETTING_SOFT_LIMITS, false},
    {"$/axes/?/motor0/hard_limits", ITEM_FLAG, SETTING_HARD_LIMITS, false},
    {"$/axes/?/motor0/pulloff_mm", ITEM_DECIMAL, SETTING_PULL_OFF_MM, false},
    {"$/axes/?/homing/cycle", ITEM_CYCLE, SETTING_HOMING, false},
    {"$/axes/?/homing/positive_direction", ITEM_UPWARD, SETTING_HOMES_DOWNWARD, false},
    {"$/axes/?/homing/mpos_mm", ITEM_DECIMAL, SETTING_HOME_MM, true},
    {"$/axes/?/homing/feed_mm_per_min", ITEM_DECIMAL, SETTING_LOCATE_MM_MIN, false},
    {"$/axes/?/homing/seek_mm_per_min", ITEM_DECIMAL, SETTING_SEEK_MM_MIN, false},
    {"$/axes/?/homing/settle_ms", ITEM_WHOLE, SETTING_DEBOUNCE_MS, false},
};

struct address {
    const struct item *item;
    int axis;
    int setting;
    char path[PATH_CAPACITY];
    const char *value; /* NULL if none is given */
};

static bool find_address(const struct grbl_model *model, const char *line, struct address *address)
{
    const size_t length = strcspn(line, "=");
    *address = (struct address){.value = line[length] == '=' ? line + length + 1 : NULL};
    for (size_t index = 0; index < COUNT_OF(items); index++) {
        const struct item *item = &items[index];
        if (strlen(item->path) != length) {
            continue;
        }
        memcpy(address->path, item->path, length + 1);
        char *mark = strchr(address->path, '?');
        if (mark != NULL) {
            const char name = to_lower(line[mark - address->path]);
            address->axis = is_one_of(name, "xyz") ? name - 'x' : 0;
            *mark = (char)('x' + address->axis);
        }
        if (strncasecmp(line, address->path, length) == 0) {
            address->item = item;
            address->setting = item->setting + (item->has_one_per_axis ? address->axis : 0);
            return model_is_on(model, SETTING_HOMING) || strstr(item->path, "/homing/") == NULL;
        }
    }
    return false;
}

static void show_item(struct grbl_model *model, const struct address *address)
{
    const enum item_kind kind = address->item->kind;
    const double value = model->settings[address->setting];
    struct grbl_model_reply reply;
    model_reply_start(&reply, model, address->path);
    if (kind == ITEM_FLAG || kind == ITEM_UPWARD) {
        const bool is_true = kind == ITEM_FLAG
                                 ? value != 0
                                 : !model_has(model, address->setting, 1U << address->axis);
        model_reply_add(&reply, is_true ? "=true" : "=false");
    } else if (kind == ITEM_CYCLE) {
        model_reply_add(&reply, address->axis == 2 ? "=1" : "=2");
    } else {
        model_reply_number(&reply, "=", value, kind == ITEM_DECIMAL ? 3 : 0);
    }
    model_reply_send(&reply, "");
}

static int write_item(const struct address *address, double *settings)
{
    const bool is_true = strcasecmp(address->value, "true") == 0;
    double *setting = &settings[address->setting];
    const unsigned bit = 1U << address->axis;
    double value = 0;
    switch (address->item->kind) {
    case ITEM_FLAG:
        *setting = is_true;
        return 0;
    case ITEM_UPWARD:
        *setting = ((unsigned)*setting & ~bit) | (is_true ? 0 : bit);
        return 0;
    case ITEM_CYCLE:
        return REFUSAL_READ_ONLY;
    default:
        if (number_parse(address->value, &value) == NULL) {
            return GCODE_ERROR_BAD_NUMBER;
        }
        *setting = clamp(value, address->item->setting == SETTING_HOME_MM ? -LARGEST_VALUE : 0,
                         LARGEST_VALUE);
        return 0;
    }
}

bool grbl_model_store_path(struct grbl_model *model, const char *line)
{
    struct address address;
    return find_address(model, line, &address) && address.value != NULL &&
           write_item(&address, model->memory.settings) == 0;
}

/* A change lasts until the power goes. */
static int path_command(struct grbl_model *model, const char *words)
{
    struct address address;
    if (!find_address(model, words, &address)) {
        return REFUSAL_UNKNOWN;
    }
    if (address.value == NULL) {
        show_item(model, &address);
        return 0;
    }
    model->closed_switches = grbl_model_closed_switches(model);
    return write_item(&address, model->settings);
}

static int numbered_command(struct grbl_model *model, const char *words)
{
    double number = 0;
    double value = 0;
    const char *rest = number_parse(words + 1, &number);
    if (rest == NULL || (*rest != '\0' && *rest != '=') ||
        !grbl_model_lists_setting(model, number)) {
        return REFUSAL_UNKNOWN;
    }
    if (*rest == '\0') {
        grbl_model_show_setting(model, (int)number);
        return 0;
    }
    if (number != SETTING_REPORT && number != SETTING_INCHES) {
        return REFUSAL_READ_ONLY;
    }
    if (number_parse(rest + 1, &value) == NULL) {
        return GCODE_ERROR_BAD_NUMBER;
    }
    if (number == SETTING_INCHES) {
        model->settings[SETTING_INCHES] = value != 0;
        model->run.reports_until_offset *= value == 0;
        return 0;
    }
    return value < 0 || value > MOST_REPORT_BITS ? REFUSAL_FLUIDNC_RANGE
                                                 : grbl_model_write_setting(model, number, value);
}

/* Its configuration file is beyond the reach of this. */
static int restore(struct grbl_model *model, const char *what)
{
    if (!is_one_of(what[0], "$#*") || what[1] != '\0') {
        return REFUSAL_UNKNOWN;
    }
    if (what[0] != '#') {
        (void)grbl_model_write_setting(model, SETTING_REPORT, 1);
        grbl_model_tell(model, "Settings reset done");
    }
    if (what[0] != '$') {
        grbl_model_clear_offsets(model);
    }
    grbl_model_tell(model, "Position offsets reset done");
    return 0;
}

int grbl_model_fluidnc_command(struct grbl_model *model, const char *words)
{
    const bool enables = strcmp(words, "$ME") == 0 || strcmp(words, "$MOTOR/ENABLE") == 0;
    const int error = grbl_model_shared_command(model, words);
    if (error != GRBL_MODEL_NOT_SHARED) {
        return error;
    }
    if (enables || strcmp(words, "$MD") == 0 || strcmp(words, "$MOTOR/DISABLE") == 0) {
        grbl_model_tell(model, enables ? "Enabling all motors" : "Disabling all motors");
        grbl_model_power_motors(model, enables);
        return 0;
    }
    if (strcmp(words, "$/PLANNER_BLOCKS") == 0) {
        virtual_device_say(&model->device, "$/planner_blocks=%zu\r\n",
                           model->variant->planner_blocks + 1);
        return 0;
    }
    if (text_starts_with(words, "$RST=")) {
        return restore(model, words + strlen("$RST="));
    }
    return words[1] == '/' ? path_command(model, words) : numbered_command(model, words);
}
