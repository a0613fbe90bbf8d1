#include "device/driver/driver.h"

#include "device/driver/cutter/cutter.h"
#include "device/driver/ebb/ebb.h"
#include "device/driver/grbl/grbl.h"
#include "device/driver/hpgl/hpgl.h"
#include "device/driver/marlin/marlin.h"
#include "device/driver/uno/uno.h"

static const struct driver_type *const driver_types[] = {
    &grbl_driver, &marlin_driver, &hpgl_driver, &uno_driver, &ebb_driver,
};

const struct driver_type *driver_type_for(const struct machine *machine,
                                          struct diagnostics *diagnostics)
{
    if (machine_is_one_way(machine)) {
        return &cutter_driver;
    }
    for (size_t index = 0; index < COUNT_OF(driver_types); index++) {
        if (driver_types[index]->controller == machine->controller) {
            return driver_types[index];
        }
    }
    (void)FAIL(diagnostics,
               "a %s controller is not driven through a port; write a file for it with "
               "\"inkstep gcode\"",
               controller_name(machine->controller));
    return NULL;
}

struct driver *driver_create(struct link *link, const struct machine *machine,
                             struct driver_watcher watcher, struct diagnostics *diagnostics)
{
    const struct driver_type *type = driver_type_for(machine, diagnostics);
    struct driver *driver = type != NULL ? calloc(1, type->size) : NULL;
    if (driver == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    *driver = (struct driver){.type = type,
                              .link = link,
                              .machine = machine,
                              .watcher = watcher,
                              .ledger = {.ignores_z = machine->pen.lift != LIFT_Z},
                              .facts = {.limits_mm = ENDLESS_REACH, .switches_mm = ENDLESS_REACH}};
    return driver;
}

void driver_free(struct driver *driver)
{
    if (driver != NULL) {
        driver->type->release(driver);
        ledger_free(&driver->ledger);
        free(driver);
    }
}
