#include "program/gcode/dialect.h"

enum family {
    GRBL = 1,
    MARLIN = 2,
    LINUXCNC = 4,
    CNC = GRBL | LINUXCNC,
    ALL = CNC | MARLIN,
};

static const struct gcode_dialect grbl = {
    .name = "GRBL",
    .family = GRBL,
    .letters = "FIJKLNPRSTXYZ",
    .longest_line = 79,
    .digits_read = 8,
    .single_precision = true,
    .has_real_time_bytes = true,
    .has_dollar_commands = true,
    .checks_words = true,
    .arcs_need_axes = true,
    .work_systems = 6,
    .highest_tool = 255,
    .highest_line_number = 10000000,
    .dwell_unit_s = 1,
    .radius_allowance_mm = 0.005,
};

static const struct gcode_dialect marlin = {
    .name = "Marlin",
    .family = MARLIN,
    .syntax = SYNTAX_COMMAND,
    .longest_line = 95,
    .arcs_have_turns = true,
    .first_feed_mm_s = 25,
    .dwell_unit_s = 0.001,
    .radius_allowance_mm = HUGE_VAL,
    .radius_slack_mm = HUGE_VAL,
};

static const struct gcode_dialect linuxcnc = {
    .name = "LinuxCNC",
    .family = LINUXCNC,
    .letters = "ABCDEFHIJKLNPQRSTUVWXYZ",
    .longest_line = LONGEST_LINE - 1,
    .counts_comments = true,
    .has_percent_lines = true,
    .has_expressions = true,
    .has_tool_table = true,
    .g80_gives_way = true,
    .work_systems = GCODE_WORK_SYSTEMS,
    .checks_comments = true,
    .is_fussy = true,
    .checks_words = true,
    .arcs_have_turns = true,
    .first_motion = G80,
    .dwell_unit_s = 1,
    .radius_allowance_mm = 0.0283,
    .radius_slack_mm = 0.00127,
};

/* For machines that are sent a translation, where only what cannot be understood is an error. */
static const struct gcode_dialect forgiving = {
    .name = "inkstep",
    .family = ALL,
    .letters = "ABCDEFHIJKLNPQRSTUVWXYZ",
    .longest_line = LONGEST_LINE,
    .has_percent_lines = true,
    .has_dollar_commands = true,
    .has_expressions = true,
    .is_lenient = true,
    .has_tool_table = true,
    .g80_gives_way = true,
    .work_systems = GCODE_WORK_SYSTEMS,
    .arcs_have_turns = true,
    .first_feed_mm_s = 25,
    .dwell_unit_s = 1,
    .radius_allowance_mm = 0.0283,
    .radius_slack_mm = 0.0283,
};

const struct gcode_dialect *gcode_dialect_of(enum controller controller)
{
    switch (controller) {
    case CONTROLLER_GRBL:
        return &grbl;
    case CONTROLLER_MARLIN:
        return &marlin;
    case CONTROLLER_LINUXCNC:
        return &linuxcnc;
    default:
        return &forgiving;
    }
}

/* The first row that fits counts. Codes that only cancel what is never modelled, such as G40, are
 * modelled by doing nothing. */
static const struct code_range codes[] = {
    {'G', 0, 30, GROUP_MOTION, ALL, true, NULL},
    {'G', 40, 40, GROUP_ACTION, ALL, false, NULL},
    {'G', 50, 50, GROUP_MOTION, LINUXCNC | MARLIN, true, NULL},
    {'G', 51, 51, GROUP_MOTION, LINUXCNC, true, NULL},
    {'G', 80, 80, GROUP_OTHER, LINUXCNC, false, "a lathe's radius mode"},
    {'G', 100, 100, GROUP_ACTION, CNC, true, NULL},
    {'G', 100, 110, GROUP_OTHER, MARLIN, false, "retracting filament"},
    {'G', 170, 190, GROUP_PLANE, ALL, false, NULL},
    {'G', 200, 210, GROUP_UNITS, ALL, false, NULL},
    {'G', 280, 280, GROUP_ACTION, ALL, true, NULL},
    {'G', 281, 281, GROUP_ACTION, CNC, false, NULL},
    {'G', 290, 290, GROUP_OTHER, MARLIN, true, "bed levelling"},
    {'G', 300, 300, GROUP_ACTION, CNC, true, NULL},
    {'G', 301, 301, GROUP_ACTION, CNC, false, NULL},
    {'G', 400, 400, GROUP_CUTTER, CNC, false, NULL},
    {'G', 430, 430, GROUP_TOOL_LENGTH, LINUXCNC, false, "a tool length offset"},
    {'G', 431, 431, GROUP_TOOL_LENGTH, CNC, true, "a tool length offset"},
    {'G', 432, 432, GROUP_TOOL_LENGTH, LINUXCNC, true, "a tool length offset"},
    {'G', 490, 490, GROUP_TOOL_LENGTH, CNC, false, NULL},
    {'G', 520, 520, GROUP_ACTION, LINUXCNC, true, NULL},
    {'G', 530, 530, GROUP_ACTION, CNC, false, NULL},
    {'G', 540, 590, GROUP_WORK_SYSTEM, CNC, false, NULL},
    {'G', 591, 593, GROUP_WORK_SYSTEM, LINUXCNC, false, NULL},
    {'G', 610, 610, GROUP_BLENDING, CNC, false, NULL},
    {'G', 611, 611, GROUP_BLENDING, LINUXCNC, false, "stopping at every corner"},
    {'G', 640, 640, GROUP_BLENDING, LINUXCNC, false, "rounding corners"},
    {'G', 730, 740, GROUP_MOTION, LINUXCNC, true, NULL},
    {'G', 800, 800, GROUP_MOTION, CNC, false, NULL},
    {'G', 810, 860, GROUP_MOTION, LINUXCNC, true, NULL},
    {'G', 890, 890, GROUP_MOTION, LINUXCNC, true, NULL},
    {'G', 900, 910, GROUP_DISTANCE, ALL, false, NULL},
    {'G', 901, 901, GROUP_CENTERS, LINUXCNC, false, NULL},
    {'G', 911, 911, GROUP_CENTERS, CNC, false, NULL},
    {'G', 920, 920, GROUP_ACTION, ALL, true, NULL},
    {'G', 921, 921, GROUP_ACTION, CNC, false, NULL},
    {'G', 922, 923, GROUP_ACTION, LINUXCNC, false, NULL},
    {'G', 930, 940, GROUP_FEED_MODE, CNC, false, NULL},
    {'G', 950, 950, GROUP_FEED_MODE, LINUXCNC, false, "feed per revolution"},
    {'G', 960, 960, GROUP_SPINDLE_MODE, LINUXCNC, false, "constant surface speed"},
    {'G', 970, 970, GROUP_SPINDLE_MODE, LINUXCNC, false, NULL},
    {'G', 980, 990, GROUP_RETRACT, LINUXCNC, false, NULL},
    {'M', 0, 10, GROUP_STOP, ALL, false, NULL},
    {'M', 20, 20, GROUP_STOP, CNC, false, NULL},
    {'M', 30, 50, GROUP_SPINDLE, ALL, false, NULL},
    {'M', 60, 60, GROUP_TOOL, LINUXCNC, false, NULL},
    {'M', 70, 70, GROUP_COOLANT, LINUXCNC, false, "coolant"},
    {'M', 80, 80, GROUP_COOLANT, CNC, false, "coolant"},
    {'M', 90, 90, GROUP_COOLANT, CNC, false, NULL},
    {'M', 170, 180, GROUP_OTHER, MARLIN, true, "motor power"},
    {'M', 190, 190, GROUP_OTHER, LINUXCNC, false, "orienting the spindle"},
    {'M', 300, 300, GROUP_STOP, CNC, false, NULL},
    {'M', 420, 420, GROUP_OTHER, MARLIN, true, "an output pin"},
    {'M', 480, 530, GROUP_OTHER, LINUXCNC, false, "override switches"},
    {'M', 600, 600, GROUP_STOP, LINUXCNC, false, "a pallet change"},
    {'M', 610, 610, GROUP_TOOL, LINUXCNC, false, "setting the tool number"},
    {'M', 620, 680, GROUP_OTHER, LINUXCNC, false, "an input or output pin"},
    {'M', 700, 710, GROUP_OTHER, LINUXCNC, false, "saving modes"},
    {'M', 730, 730, GROUP_OTHER, LINUXCNC, false, "saving modes"},
    {'M', 730, 770, GROUP_OTHER, MARLIN, true, "the progress display"},
    {'M', 820, 830, GROUP_OTHER, MARLIN, true, "the extruder's mode"},
    {'M', 840, 840, GROUP_OTHER, MARLIN, true, "motor power"},
    {'M', 920, 920, GROUP_OTHER, MARLIN, true, "setting steps per mm"},
    {'M', 1040, 1090, GROUP_OTHER, MARLIN, true, "a heater or fan"},
    {'M', 1100, 1150, GROUP_OTHER, MARLIN, true, "a command for the link"},
    {'M', 1170, 1190, GROUP_OTHER, MARLIN, true, "a message"},
    {'M', 1400, 1400, GROUP_OTHER, MARLIN, true, "a heater"},
    {'M', 1900, 1900, GROUP_OTHER, MARLIN, true, "a heater"},
    {'M', 1000, 1990, GROUP_OTHER, LINUXCNC, false, "a user's command"},
    {'M', 2010, 2050, GROUP_OTHER, MARLIN, true, "a motion setting"},
    {'M', 2110, 2110, GROUP_OTHER, MARLIN, true, "software end stops"},
    {'M', 2200, 2210, GROUP_OTHER, MARLIN, true, "an override"},
    {'M', 2800, 2800, GROUP_OTHER, MARLIN, false, NULL},
    {'M', 3000, 3000, GROUP_OTHER, MARLIN, true, "a tone"},
    {'M', 4000, 4000, GROUP_OTHER, MARLIN, false, NULL},
    {'M', 4200, 4200, GROUP_OTHER, MARLIN, true, "bed levelling"},
    {'M', 5000, 5030, GROUP_OTHER, MARLIN, true, "stored settings"},
};

/* Not modelled either, but the drawing would be another with them. */
static const struct code_range drawing_codes[] = {
    {'G', 52, 53, GROUP_MOTION, LINUXCNC, true, "a NURBS block"},
    {'G', 70, 70, GROUP_OTHER, LINUXCNC, false, "a lathe's diameter mode"},
    {'G', 171, 171, GROUP_OTHER, LINUXCNC, false, "a plane of other axes"},
    {'G', 181, 181, GROUP_OTHER, LINUXCNC, false, "a plane of other axes"},
    {'G', 191, 191, GROUP_OTHER, LINUXCNC, false, "a plane of other axes"},
    {'G', 330, 330, GROUP_MOTION, LINUXCNC, true, "threading"},
    {'G', 331, 331, GROUP_MOTION, LINUXCNC, true, "rigid tapping"},
    {'G', 382, 385, GROUP_MOTION, CNC, true, "probing"},
    {'G', 410, 420, GROUP_CUTTER, LINUXCNC, false, "cutter compensation"},
    {'G', 411, 411, GROUP_CUTTER, LINUXCNC, false, "cutter compensation"},
    {'G', 421, 421, GROUP_CUTTER, LINUXCNC, false, "cutter compensation"},
    {'G', 700, 720, GROUP_MOTION, LINUXCNC, true, "a lathe cycle"},
    {'G', 711, 712, GROUP_MOTION, LINUXCNC, true, "a lathe cycle"},
    {'G', 721, 722, GROUP_MOTION, LINUXCNC, true, "a lathe cycle"},
    {'G', 760, 760, GROUP_MOTION, LINUXCNC, true, "threading"},
    {'G', 870, 870, GROUP_MOTION, LINUXCNC, true, "back boring"},
    {'G', 880, 880, GROUP_MOTION, LINUXCNC, true, "boring with a retract by hand"},
    {'M', 720, 720, GROUP_OTHER, LINUXCNC, false, "restoring modes"},
    {'M', 980, 990, GROUP_OTHER, LINUXCNC, false, "a subprogram"},
    {'M', 2060, 2060, GROUP_OTHER, MARLIN, true, "a home offset"},
    {'M', 4100, 4100, GROUP_OTHER, MARLIN, true, "a quick stop"},
};

static const struct code_range *find_in(const struct code_range *table, size_t count,
                                        unsigned families, char letter, int number)
{
    for (const struct code_range *range = table; range < table + count; range++) {
        if (range->letter == letter && number >= range->first && number <= range->last &&
            (number % 10 == 0 || range->first % 10 != 0) && (range->families & families) != 0) {
            return range;
        }
    }
    return NULL;
}

const struct code_range *dialect_find_code(const struct gcode_dialect *dialect, char letter,
                                           int number)
{
    const unsigned families = dialect != NULL ? dialect->family : ALL;
    const struct code_range *range = find_in(codes, COUNT_OF(codes), families, letter, number);
    return range != NULL
               ? range
               : find_in(drawing_codes, COUNT_OF(drawing_codes), families, letter, number);
}

bool dialect_code_draws(const struct code_range *range)
{
    return range == find_in(drawing_codes, COUNT_OF(drawing_codes), range->families, range->letter,
                            range->first);
}
