/* LinuxCNC's numbered and named parameters, with a scope for each call of a subroutine. */
#ifndef PROGRAM_GCODE_PARAMETERS_H
#define PROGRAM_GCODE_PARAMETERS_H

#include "program/gcode/interpreter.h"

enum {
    MOST_ARGUMENTS = 30,
    DEEPEST_CALL = 9
};

struct parameter {
    int number;    /* 0 if it has a name */
    uint64_t name; /* from parameter_name */
    bool is_global;
};

struct parameters;

/* NULL without memory. Release it with free. */
struct parameters *parameters_create(void);

/* A name is known by this hash of its capitals. */
uint64_t parameter_name(const char *text, size_t length);

bool parameter_exists(const struct parameters *parameters, const struct gcode_state *state,
                      struct parameter parameter);

/* These two return false if they reject the line. */
bool parameter_get(const struct parameters *parameters, const struct gcode_state *state,
                   struct parameter parameter, double *value, struct gcode_outcome *outcome);
bool parameter_set(struct parameters *parameters, const struct gcode_state *state,
                   struct parameter parameter, double value, struct gcode_outcome *outcome);

size_t parameters_call_depth(const struct parameters *parameters);

/* The depth must be less than DEEPEST_CALL. */
void parameters_enter(struct parameters *parameters, const double arguments[MOST_ARGUMENTS]);

/* `result` is NULL if the subroutine gives none. */
void parameters_leave(struct parameters *parameters, const double *result);

#endif
