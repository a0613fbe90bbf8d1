/* GRBL's position, offsets, limits and switches. */
#ifndef DEVICE_DRIVER_GRBL_COORDINATES_H
#define DEVICE_DRIVER_GRBL_COORDINATES_H

#include "device/driver/grbl/stream.h"

/* Reads reports until the position is sure, and the offset too if reports carry it. Unlike the
 * others, it also works during a hold. */
bool grbl_read_reports(struct grbl *grbl, struct diagnostics *diagnostics);

/* As after a restart. */
bool grbl_is_at_own_zero(const struct grbl *grbl);

/* As in struct driver_type. */
bool grbl_read_position(struct driver *driver, struct diagnostics *diagnostics);
bool grbl_set_position(struct driver *driver, struct new_origin origin,
                       struct diagnostics *diagnostics);
bool grbl_home(struct driver *driver, struct diagnostics *diagnostics);

/* Puts back an offset that a reset has dropped. */
bool grbl_restore_offset(struct grbl *grbl, struct position offset_mm,
                         struct diagnostics *diagnostics);

#endif
