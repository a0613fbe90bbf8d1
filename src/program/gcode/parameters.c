#include "program/gcode/parameters.h"

#include "program/gcode/moves.h"

#define HASH_START UINT64_C(0xCBF29CE484222325)
#define HASH_FACTOR UINT64_C(0x100000001B3)

enum {
    SLOT_COUNT = 8192,
    MOST_NAMES = 5000,
    /* The numbers by which LinuxCNC tells of itself. */
    LAST_FREE_NUMBER = 5000,
    FIRST_G28 = 5161,
    FIRST_G30 = 5181,
    FIRST_G92 = 5211,
    WORK_SYSTEM = 5220,
    FIRST_G54 = 5221,
    WORK_SYSTEM_STRIDE = 20,
    FIRST_POSITION = 5420,
    SHOWS_DEBUG_TEXT = 5599,
};

/* A slot is for one name at one depth, and holds a value only for the call that set it. */
struct slot {
    uint64_t name;
    size_t depth;
    uint64_t call; /* 0: the slot is free */
    double value;
};

struct scope {
    uint64_t call;
    double outer_arguments[MOST_ARGUMENTS];
};

struct parameters {
    double numbered[LAST_FREE_NUMBER + 1];
    struct slot slots[SLOT_COUNT];
    size_t name_count;
    struct scope scopes[DEEPEST_CALL + 1];
    size_t depth;
    uint64_t call_count;
    double result;
    bool has_result;
};

struct parameters *parameters_create(void)
{
    struct parameters *parameters = calloc(1, sizeof *parameters);
    if (parameters != NULL) {
        parameters->scopes[0].call = parameters->call_count = 1;
    }
    return parameters;
}

uint64_t parameter_name(const char *text, size_t length)
{
    uint64_t hash = HASH_START;
    for (size_t index = 0; index < length; index++) {
        hash = (hash ^ (unsigned char)text[index]) * HASH_FACTOR;
    }
    return hash;
}

static size_t depth_of(const struct parameters *parameters, struct parameter parameter)
{
    return parameter.is_global ? 0 : parameters->depth;
}

static size_t find_slot(const struct parameters *parameters, struct parameter parameter)
{
    const size_t depth = depth_of(parameters, parameter);
    size_t index = (size_t)((parameter.name + depth * HASH_FACTOR) % SLOT_COUNT);
    while (parameters->slots[index].call != 0 && (parameters->slots[index].name != parameter.name ||
                                                  parameters->slots[index].depth != depth)) {
        index = (index + 1) % SLOT_COUNT;
    }
    return index;
}

/* One axis as the file would write it. */
static double as_written(const struct gcode_state *state, struct position position_mm, int axis)
{
    const double value = *position_axis(&position_mm, axis) / unit_mm(state);
    return word_is_reversed(state, 'X' + axis) ? 0 - value : value;
}

static double coordinate(const struct gcode_state *state, int axis)
{
    return as_written(state, position_subtract(state->position_mm, gcode_work_offset(state)), axis);
}

static bool find_predefined(const struct parameters *parameters, const struct gcode_state *state,
                            uint64_t name, double *value)
{
    const struct {
        const char *name;
        double value;
    } known[] = {
        {"_X", coordinate(state, 0)},
        {"_Y", coordinate(state, 1)},
        {"_Z", coordinate(state, 2)},
        {"_VALUE", parameters->result},
        {"_VALUE_RETURNED", parameters->has_result},
        {"_CALL_LEVEL", (double)parameters->depth},
        {"_METRIC", !state->inches},
        {"_IMPERIAL", state->inches},
        {"_ABSOLUTE", !state->relative},
        {"_INCREMENTAL", state->relative},
        {"_FEED", 60 * state->feed_mm_s / unit_mm(state)},
        {"_RPM", state->spindle_level},
        {"_SPINDLE_ON", state->spindle_on},
        {"_MOTION_MODE", state->motion},
    };
    for (size_t index = 0; index < COUNT_OF(known); index++) {
        if (parameter_name(known[index].name, strlen(known[index].name)) == name) {
            *value = known[index].value;
            return true;
        }
    }
    return false;
}

static const struct slot *find_set(const struct parameters *parameters, struct parameter parameter)
{
    const struct slot *slot = &parameters->slots[find_slot(parameters, parameter)];
    return slot->call == parameters->scopes[depth_of(parameters, parameter)].call ? slot : NULL;
}

static bool find_named(const struct parameters *parameters, const struct gcode_state *state,
                       struct parameter parameter, double *value)
{
    const struct slot *slot = find_set(parameters, parameter);
    if (slot != NULL) {
        *value = slot->value;
    }
    return slot != NULL || find_predefined(parameters, state, parameter.name, value);
}

static bool is_axis_of(int number, int first)
{
    return number >= first && number < first + AXIS_COUNT;
}

/* The stored position or offset of which the number is an axis, or NULL. */
static const struct position *find_stored(const struct gcode_state *state, int number)
{
    for (int system = 0; system < GCODE_WORK_SYSTEMS; system++) {
        if (is_axis_of(number, FIRST_G54 + system * WORK_SYSTEM_STRIDE)) {
            return &state->work_offsets_mm[system];
        }
    }
    return is_axis_of(number, FIRST_G28)   ? &state->stored_mm[0]
           : is_axis_of(number, FIRST_G30) ? &state->stored_mm[1]
           : is_axis_of(number, FIRST_G92) ? &state->shift_mm
                                           : NULL;
}

static double get_reported(const struct gcode_state *state, int number,
                           struct gcode_outcome *outcome)
{
    const struct position *stored = find_stored(state, number);
    if (stored != NULL) {
        /* These are in the machine's unit, whatever the file's. */
        return as_written(state, *stored, number % 10 - 1) * unit_mm(state);
    }
    if (is_axis_of(number, FIRST_POSITION)) {
        return coordinate(state, number - FIRST_POSITION);
    }
    if (number == WORK_SYSTEM) {
        return state->work_system + 1;
    }
    outcome_remark(outcome, GCODE_OMITTED, "#%d (a value from the machine) is not modelled",
                   number);
    return 0;
}

bool parameter_exists(const struct parameters *parameters, const struct gcode_state *state,
                      struct parameter parameter)
{
    double value = 0;
    return parameter.number > 0 || find_named(parameters, state, parameter, &value);
}

bool parameter_get(const struct parameters *parameters, const struct gcode_state *state,
                   struct parameter parameter, double *value, struct gcode_outcome *outcome)
{
    if (parameter.number > 0) {
        *value = parameter.number <= LAST_FREE_NUMBER
                     ? parameters->numbered[parameter.number]
                     : get_reported(state, parameter.number, outcome);
        return true;
    }
    return find_named(parameters, state, parameter, value) ||
           REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "a named parameter is read but not set%s",
                  parameter.is_global ? ", or is one of the machine's that is not modelled" : "");
}

bool parameter_set(struct parameters *parameters, const struct gcode_state *state,
                   struct parameter parameter, double value, struct gcode_outcome *outcome)
{
    if (parameter.number > LAST_FREE_NUMBER) {
        outcome_remark(outcome,
                       parameter.number == SHOWS_DEBUG_TEXT ? GCODE_NOT_MODELLED : GCODE_OMITTED,
                       "setting the machine's #%d is not modelled", parameter.number);
        return true;
    }
    if (parameter.number > 0) {
        parameters->numbered[parameter.number] = value;
        return true;
    }
    struct slot *slot = &parameters->slots[find_slot(parameters, parameter)];
    double predefined = 0;
    if (slot->call == 0 && find_predefined(parameters, state, parameter.name, &predefined)) {
        return REJECT(outcome, GCODE_ERROR_UNSUPPORTED, "the parameter can only be read");
    }
    if (slot->call == 0 && parameters->name_count == MOST_NAMES) {
        return REJECT(outcome, GCODE_ERROR_TOO_LARGE, "inkstep keeps at most %d named parameters",
                      MOST_NAMES);
    }
    const size_t depth = depth_of(parameters, parameter);
    parameters->name_count += slot->call == 0;
    *slot = (struct slot){parameter.name, depth, parameters->scopes[depth].call, value};
    return true;
}

size_t parameters_call_depth(const struct parameters *parameters)
{
    return parameters->depth;
}

void parameters_enter(struct parameters *parameters, const double arguments[MOST_ARGUMENTS])
{
    struct scope *scope = &parameters->scopes[++parameters->depth];
    scope->call = ++parameters->call_count;
    memcpy(scope->outer_arguments, parameters->numbered + 1, sizeof scope->outer_arguments);
    memcpy(parameters->numbered + 1, arguments, sizeof scope->outer_arguments);
}

void parameters_leave(struct parameters *parameters, const double *result)
{
    const struct scope *scope = &parameters->scopes[parameters->depth--];
    memcpy(parameters->numbered + 1, scope->outer_arguments, sizeof scope->outer_arguments);
    parameters->has_result = result != NULL;
    parameters->result = result != NULL ? *result : 0;
}
