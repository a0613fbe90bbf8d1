#include "model/machine.h"

#include <stdlib.h>
#include <string.h>

#include "model/origin.h"

const char *const controller_names[] = {
    [CONTROLLER_GRBL] = "grbl",         [CONTROLLER_MARLIN] = "marlin",
    [CONTROLLER_LINUXCNC] = "linuxcnc", [CONTROLLER_HPGL] = "hpgl",
    [CONTROLLER_EBB] = "ebb",           [CONTROLLER_INKSTEP] = "inkstep",
    [CONTROLLER_DMPL] = "dmpl",         NULL,
};

const char *controller_name(enum controller controller)
{
    return controller_names[controller];
}

void machine_drop_reversal(struct machine *machine)
{
    static const enum corner corners[2][2] = {{CORNER_BOTTOM_LEFT, CORNER_TOP_LEFT},
                                              {CORNER_BOTTOM_RIGHT, CORNER_TOP_RIGHT}};
    const bool is_right = corner_is_right(machine->origin) != ((machine->reverse & REVERSE_X) != 0);
    const bool is_top = corner_is_top(machine->origin) != ((machine->reverse & REVERSE_Y) != 0);
    machine->origin = corners[is_right][is_top];
    machine->reverse = REVERSE_NONE;
}

void machine_as_version_1(struct machine *machine)
{
    machine_drop_reversal(machine);
    machine->sheet = (struct sheet_settings){0};
}

bool machine_copy(struct machine *copy, const struct machine *machine)
{
    *copy = *machine;
    char **const texts[] = {&copy->name,           &copy->description, &copy->pen.up_gcode,
                            &copy->pen.down_gcode, &copy->start_gcode, &copy->end_gcode};
    bool is_whole = true;
    for (size_t index = 0; index < sizeof texts / sizeof texts[0]; index++) {
        if (*texts[index] != NULL) {
            *texts[index] = strdup(*texts[index]);
            is_whole = is_whole && *texts[index] != NULL;
        }
    }
    return is_whole;
}

void machine_free(struct machine *machine)
{
    free(machine->name);
    free(machine->description);
    free(machine->pen.up_gcode);
    free(machine->pen.down_gcode);
    free(machine->start_gcode);
    free(machine->end_gcode);
    *machine = (struct machine){0};
}
