/* Bringing GRBL to rest, and resetting it without losing its position. */
#ifndef DEVICE_DRIVER_GRBL_RESET_H
#define DEVICE_DRIVER_GRBL_RESET_H

#include "device/driver/grbl/stream.h"

#define GRBL_BRAKING_QUERY_S 0.1

/* A reset keeps the position only once braking is over. */
bool grbl_hold_still(struct grbl *grbl, struct diagnostics *diagnostics);

bool grbl_soft_reset(struct grbl *grbl, struct diagnostics *diagnostics);

/* The same after grbl_hold_still, which also makes sure that the position is kept. */
bool grbl_reset_at_rest(struct grbl *grbl, struct diagnostics *diagnostics);

/* A reset drops the choice of coordinate system and any origin set by G92; this puts both back. */
bool grbl_reset_in_place(struct grbl *grbl, struct diagnostics *diagnostics);

#endif
