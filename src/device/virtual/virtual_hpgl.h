/* A model of an HP 7475A on a serial line. */
#ifndef DEVICE_VIRTUAL_VIRTUAL_HPGL_H
#define DEVICE_VIRTUAL_VIRTUAL_HPGL_H

#include "device/virtual/virtual_device.h"

extern const struct virtual_type virtual_hpgl;

/* The same mechanism as a vinyl cutter, which answers nothing and may take DM/PL. */
extern const struct virtual_type virtual_cutter;

#endif
