/* A model of Marlin 2, as an Ender-3 has it. */
#ifndef DEVICE_VIRTUAL_MARLIN_VIRTUAL_MARLIN_H
#define DEVICE_VIRTUAL_MARLIN_VIRTUAL_MARLIN_H

#include "device/virtual/virtual_device.h"

extern const struct virtual_type virtual_marlin;

#endif
