#include "model/machine.h"

#include <stdlib.h>

const char *const controller_names[] = {
    [CONTROLLER_GRBL] = "grbl",
    [CONTROLLER_MARLIN] = "marlin",
    [CONTROLLER_LINUXCNC] = "linuxcnc",
    [CONTROLLER_HPGL] = "hpgl",
    [CONTROLLER_EBB] = "ebb",
    [CONTROLLER_INKSTEP] = "inkstep",
    NULL,
};

const char *controller_name(enum controller controller)
{
    return controller_names[controller];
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
