/* GRBL's probing move. */
#ifndef DEVICE_DRIVER_GRBL_PROBE_H
#define DEVICE_DRIVER_GRBL_PROBE_H

#include "device/driver/driver.h"

/* As in struct driver_type. */
bool grbl_probe(struct driver *driver, struct probe_move move, struct probe_result *result,
                struct diagnostics *diagnostics);

#endif
