/* Marlin's probing move, which only a build with G38_PROBE_TARGET has. */
#ifndef DEVICE_DRIVER_MARLIN_PROBE_H
#define DEVICE_DRIVER_MARLIN_PROBE_H

#include "device/driver/driver.h"

/* As in struct driver_type. */
bool marlin_probe(struct driver *driver, struct probe_move move, struct probe_result *result,
                  struct diagnostics *diagnostics);

#endif
