/* A profile for an HP-GL plotter, from its model's name and the limits of its paper. */
#ifndef DEVICE_DRIVER_HPGL_PROFILE_H
#define DEVICE_DRIVER_HPGL_PROFILE_H

#include "device/driver/driver.h"

/* The driver's `write_profile`. */
bool hpgl_write_profile(struct driver *driver, struct writer *writer,
                        struct diagnostics *diagnostics);

#endif
