#include "device/driver/driver.h"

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

bool driver_wait(struct driver *driver, double until_s, struct diagnostics *diagnostics)
{
    /* A wait of no time would never let a simulated clock pass a deadline. */
    const double shortest_s = 0.001;
    const double timeout_s = clamp(until_s - link_now_s(driver->link), shortest_s, DRIVER_TICK_S);
    return driver->watcher.watch(driver->watcher.user, diagnostics) &&
           link_receive(driver->link, timeout_s, diagnostics);
}

bool driver_serve(struct driver *driver, double duration_s, const uint64_t *count,
                  struct diagnostics *diagnostics)
{
    const double until_s = link_now_s(driver->link) + duration_s;
    const uint64_t before = count != NULL ? *count : 0;
    bool is_well = true;
    while (is_well && link_now_s(driver->link) < until_s && (count == NULL || *count == before)) {
        is_well = driver->type->service(driver, diagnostics);
    }
    return is_well;
}
