/* The touch plate of a virtual device. */
#ifndef DEVICE_VIRTUAL_PLATE_H
#define DEVICE_VIRTUAL_PLATE_H

#include "device/virtual/carriage.h"

/* 2 mm under the tip of a machine just switched on, from X -8 Y -8 to the end of the travel. */
struct plate plate_for(const struct machine *machine);

/* Whether the probe is closed with the carriage at a true position. */
bool plate_is_touched(const struct virtual_device *device, struct position position_mm);

/* Follows a straight move from where the carriage stands, step by step. True if the probe comes to
 * be as `is_closed` says, and *end_mm is then moved to there. */
bool plate_find_change(const struct carriage *carriage, bool is_closed, struct position *end_mm);

#endif
