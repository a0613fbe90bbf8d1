/* How every driver waits. The list of drivers, in driver.c, lies above them. */
#include "device/driver/driver.h"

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
