/* Finds the NextDraw's origin with its one switch, which the carriage opens at X zero.
 *
 * With motor 2 off, motor 1 draws the carriage diagonally towards the origin, and once Y is against
 * its stop, along X. So a carriage that is set back by d takes 2 d of motor 1's belt to return to
 * the switch, unless Y reaches its stop on the way, and just d if it is there already. */
#ifndef DEVICE_DRIVER_EBB_HOMING_H
#define DEVICE_DRIVER_EBB_HOMING_H

#include "device/driver/driver.h"

/* After a failure the board may still be moving, and `brake` halts it. */
bool ebb_home(struct driver *driver, struct diagnostics *diagnostics);

#endif
