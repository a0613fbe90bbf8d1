#include "conformance/setups.h"

#include <stddef.h>

/* Homing at the factory's rates would take most of the suite's time. Both switches stop a move. */
#define SWITCHES                                                                                   \
    ";$23=3;$21=1;$24=200;$25=500;$26=20;$27=1;$120=50;$121=50;$122=50;$130=200;$131=200"
#define HOMES "$22=1" SWITCHES
#define HOMES_SOFT HOMES ";$20=1"

const struct setup setups[] = {
    {FACTORY, "factory", 0, MOVES_ONLY_HOMED, "", HOMES_NOT, NULL},
    {HELD, "held", IS_GRBL, 0, "$1=255", HOMES_NOT, NULL},
    {HELD_WITH_SLEEP, "held-sleep", IS_GRBLHAL, 0, "$1=255;$62=1", HOMES_NOT, NULL},
    {REPORT_2, "report-2", IS_GRBL | HAS_Z_PEN, 0, "$10=2", HOMES_NOT, NULL},
    {REPORT_1, "report-1", IS_GRBL | HAS_Z_PEN, 0, "$10=1", HOMES_NOT, NULL},
    {REPORT_3, "report-3", IS_GRBL | HAS_Z_PEN, 0, "$10=3", HOMES_NOT, NULL},
    {INCHES, "inches", HAS_INCH_REPORTS, 0, "$13=1", HOMES_NOT, NULL},
    {OFFSET, "offset", IS_GRBL, 0, "G10 L2 P1 X30 Y20 Z-4", HOMES_NOT, NULL},
    {HARD_LIMITS, "hard-limits", IS_GRBL, 0, "$21=1", HOMES_NOT, NULL},
    {HOMING, "homing", IS_GRBL, 0, HOMES, HOMES_BARE, NULL},
    {HOMING_SOFT, "homing-soft", IS_GRBL | HAS_Z_PEN, 0, HOMES_SOFT, HOMES_BARE, NULL},
    {HOMING_XY, "homing-xy", IS_GRBL | HAS_Z_PEN, 0, HOMES, HOMES_TO_XY, NULL},
    {HOMING_XY_SOFT, "homing-xy-soft", IS_GRBL | HAS_Z_PEN, 0, HOMES_SOFT, HOMES_TO_XY, NULL},
    {HOMING_STORED, "homing-stored", IS_GRBL, 0, HOMES, HOMES_TO_ZERO, NULL},
    {HOMING_STORED_SOFT, "homing-stored-soft", IS_GRBL | HAS_Z_PEN, 0, HOMES_SOFT, HOMES_TO_ZERO,
     NULL},
    {MUST_HOME, "must-home", IS_GRBLHAL, 0, "$22=5" SWITCHES, HOMES_TO_ZERO, NULL},
    {ENDSTOPS, "endstops", IS_MARLIN, 0, "", HOMES_TO_ZERO, NULL},
    {UNHOMED, "unhomed", MOVES_ONLY_HOMED, 0, "", HOMES_NOT, NULL},
    {ROUTER, "router", IS_GRBL | HAS_Z_PEN, 0, "", HOMES_NOT, "spindle: {max_rpm: 10000}\n"},
    {REVERSED, "idraw", IS_GRBL | HAS_Z_PEN, 0, "", HOMES_NOT, NULL},
    {0},
};
