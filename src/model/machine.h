/* A machine profile. Machine coordinates are in mm, and point from the origin corner into the
 * bed. */
#ifndef MODEL_MACHINE_H
#define MODEL_MACHINE_H

#include <stdint.h>

#include "geom/point.h"

enum {
    MOTOR_COUNT = 3
};

enum controller {
    CONTROLLER_GRBL,
    CONTROLLER_MARLIN,
    CONTROLLER_LINUXCNC,
    CONTROLLER_HPGL,
    CONTROLLER_EBB,
    CONTROLLER_INKSTEP,
};

enum kinematics {
    KINEMATICS_CARTESIAN,
    KINEMATICS_COREXY,
};

enum corner {
    CORNER_BOTTOM_LEFT,
    CORNER_TOP_LEFT,
    CORNER_BOTTOM_RIGHT,
    CORNER_TOP_RIGHT,
};

/* The axes on which the controller's numbers fall from the origin corner into the bed. */
enum reversal {
    REVERSE_NONE = 0,
    REVERSE_X = 1,
    REVERSE_Y = 2,
    REVERSE_XY = REVERSE_X | REVERSE_Y,
};

enum lift {
    LIFT_Z,     /* up and down are Z heights in mm; up may be the lower number */
    LIFT_SERVO, /* up and down are in the controller's own unit: S words, degrees or percent */
    LIFT_GCODE, /* the user's own lines */
    LIFT_LASER, /* up is off, and down is the beam's S word */
};

enum flow_control {
    FLOW_NONE,
    FLOW_POLL,
    FLOW_XON_XOFF,
    FLOW_HARDWARE,
};

struct motion_limits {
    double speed_mm_s;
    double acceleration_mm_s2;
    double jerk_mm_s3; /* 0 for no limit, as Z always has */
};

struct pen_lift {
    enum lift lift;
    double up;
    double down;
    double up_delay_s; /* the wait after each command */
    double down_delay_s;
    struct motion_limits z; /* of the Z axis */
    uint32_t servo;         /* Marlin's servo index, or the EBB's pin */
    uint32_t carousel;      /* pens that the plotter changes by itself; 0 for by hand */
    char *up_gcode;
    char *down_gcode;
};

/* Or a laser, of which only max_s counts. */
struct spindle_settings {
    double max_rpm; /* 0 if unknown */
    double max_s;   /* the S word for full speed or power; 0 if S is the speed itself */
    double spin_up_s;
};

struct serial_settings {
    uint32_t baud;
    enum flow_control flow;
};

struct hpgl_settings {
    struct point zero_mm; /* where the plotter's own 0,0 lies, in machine coordinates */
    bool line_breaks;     /* whether one follows each instruction */
};

/* The paper of a machine that holds it in a fixed place, with edges that the pen cannot reach. */
struct sheet_settings {
    struct point size_mm;   /* 0 by 0 if there is no such sheet */
    struct point offset_mm; /* of its corner at the machine's origin, in machine coordinates */
};

/* Strings are owned. Those that hold G-code are NULL when not given, and otherwise printable ASCII
 * lines with LF between them and none at the end. */
struct machine {
    char *name;
    char *description;
    enum controller controller;
    enum kinematics kinematics;
    struct point travel_mm;
    enum corner origin;
    enum reversal reverse;
    struct sheet_settings sheet;
    double steps_per_mm[MOTOR_COUNT];
    double max_step_rate_hz; /* of each motor; 0 for no limit */
    struct motion_limits draw;
    struct motion_limits move;
    double junction_deviation_mm;
    double tolerance_mm;
    bool arcs;            /* whether the controller is given arcs */
    bool homing;          /* whether it can find its origin by itself */
    struct point park_mm; /* for pen changes and the end of the plot */
    uint32_t queue; /* the most moves that the firmware plans ahead, unless it says; 0 if unknown */
    struct pen_lift pen;
    struct spindle_settings spindle;
    struct hpgl_settings hpgl;
    struct serial_settings serial;
    char *start_gcode;
    char *end_gcode;
};

/* As written in a profile. The list is ended by NULL. */
extern const char *const controller_names[];
const char *controller_name(enum controller controller);

static inline bool machine_has_sheet(const struct machine *machine)
{
    return machine->sheet.size_mm.x > 0;
}

/* Moves the origin to the corner from which the controller's numbers rise, so that no axis is
 * reversed and pictures are still not mirrored. */
void machine_drop_reversal(struct machine *machine);

/* Makes it the machine that the same profile gave to the release that wrote version 1 journals,
 * which had neither `reverse` nor `sheet`. */
void machine_as_version_1(struct machine *machine);

/* False without memory. Free the copy also then. */
bool machine_copy(struct machine *copy, const struct machine *machine);

void machine_free(struct machine *machine);

#endif
