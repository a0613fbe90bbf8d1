#include "conformance/kinds.h"

/* The drawing is slow enough everywhere for a stop to come in the middle of it. */
#define GRBL_PROFILE                                                                               \
    "extends: grbl\nsteps_per_mm: [250, 250, 250]\njunction_deviation: 0.01\n"                     \
    "draw: {speed: 3, acceleration: 10}\nmove: {speed: 8, acceleration: 10}\n"
#define FLUIDNC_PROFILE                                                                            \
    "extends: fluidnc\nsteps_per_mm: [80, 80, 400]\njunction_deviation: 0.01\n"                    \
    "draw: {speed: 3, acceleration: 25}\nmove: {speed: 16, acceleration: 25}\n"
#define GRBL_RATES "$110=500;$111=500;$112=500"
#define GRBL_PEN "pen: {lift: z, up: 0.5, down: 0, z: {speed: 8, acceleration: 10}}\n"

#define GRBL_BOARD                                                                                 \
    .profile = GRBL_PROFILE, .steps_per_mm = {250, 250, 250}, .travel_mm = {200, 200},             \
    .zigzag_lines = 2
#define GRBL(other_traits)                                                                         \
    .traits = IS_GRBL | HAS_Z_PEN | HAS_INCH_REPORTS | (other_traits), GRBL_BOARD,                 \
    .pen = GRBL_PEN, .homed_mm = {-199, -199}, .homed_z_mm = -1, .model_settings = GRBL_RATES

/* The pen touches above the Z endstop, as on a printer. */
#define MARLIN(z_steps, other_traits, options)                                                     \
    .traits = IS_MARLIN | HAS_Z_PEN | (other_traits),                                              \
    .profile = "extends: marlin\ndraw: {speed: 15}\nsteps_per_mm: [80, 80, " #z_steps "]\n",       \
    .pen = "pen: {lift: z, up: 1.5, down: 1}\n", .paper_z_mm = 1,                                  \
    .steps_per_mm = {80, 80, z_steps}, .travel_mm = {200, 200}, .zigzag_lines = 36,                \
    .model_settings = "HOMING_BACKOFF_POST_MM 0;Z_MIN_POS 0;Z_MAX_POS 200" options

#define EBB(other_traits)                                                                          \
    .traits = IS_EBB | IS_ON_USB | (other_traits),                                                 \
    .profile = "extends: axidraw-v3\ndraw: {speed: 4}\n", .pen = "", .servo_us = "1720 1271",      \
    .steps_per_mm = {80, 80, 80}, .travel_mm = {300, 218}, .zigzag_lines = 6

const struct kind kinds[] = {
    {"grbl-1.1", "grbl", GRBL(0)},
    {"grbl-0.9", "grbl-0.9", GRBL(0)},
    {"grbl-servo", "grbl-servo", IS_GRBL, GRBL_BOARD,
     .pen = "pen: {lift: servo, up: 200, down: 600, up_delay: 150ms, down_delay: 150ms}\n",
     .servo_us = "896 1664", .model_settings = GRBL_RATES ";$30=1000;$31=0"},
    {"grblhal", "grblhal", GRBL(IS_GRBLHAL)},
    {"fluidnc", "fluidnc", IS_GRBL | HAS_Z_PEN | HAS_INCH_REPORTS, FLUIDNC_PROFILE, GRBL_PEN,
     .steps_per_mm = {80, 80, 400}, .travel_mm = {200, 200}, .zigzag_lines = 2,
     .model_settings = "$110=1000;$111=1000;$112=1000;$122=25"},
    {"marlin-1.1.9", "marlin-1.1", MARLIN(4000, 0, "")},
    {"marlin-2.1", "marlin", MARLIN(400, 0, "")},
    {"marlin-2.1-ender", "marlin",
     MARLIN(400, MOVES_ONLY_HOMED | WATCHES_ENDSTOPS,
            ";NO_MOTION_BEFORE_HOMING;ENDSTOPS_ALWAYS_ON_DEFAULT")},
    {"ebb-3.0.3", "ebb", EBB(NOTES_LOST_SUPPLY)},
    {"ebb-future", "ebb-future", EBB(NOTES_LOST_SUPPLY)},
    {"ebb-2.8.1", "ebb-2.8", EBB(0)},
    {"ebb-2.7.0", "ebb-2.7", EBB(0)},
    {"uno-steps", "uno-steps", 0, "extends: uno-steps\ndraw: {speed: 4}\n", "", "1700 1200",
     .steps_per_mm = {80, 80, 400}, .travel_mm = {420, 297}, .zigzag_lines = 6},
    {"hpgl", "hpgl", HAS_FIXED_ORIGIN, "extends: hp7475a\ndraw: {speed: 20}\n", "", "1 2",
     .steps_per_mm = {40.193, 40.193, 1}, .travel_mm = {274.6, 192}, .zigzag_lines = 120},
    {0},
};
