/* Finding out what kind of controller is on a port, by questions that move nothing. */
#ifndef DEVICE_DETECT_H
#define DEVICE_DETECT_H

#include "device/driver/driver.h"

/* The baud rates to try, the commonest first, and ended by 0. */
extern const uint32_t detect_bauds[];

enum detection_effort {
    DETECT_FIRST, /* an Arduino may be restarting, since its port has just been opened */
    DETECT_NEXT,
    DETECT_LAST, /* also resets a GRBL that an alarm has made deaf */
};

/* Sets *is_found, and then *controller. False only if the link fails or the watcher interrupts. */
bool detect_controller(struct link *link, enum detection_effort effort,
                       struct driver_watcher watcher, bool *is_found, enum controller *controller,
                       struct diagnostics *diagnostics);

/* The built-in profile that is enough to talk to a controller. */
const char *detect_base_profile(enum controller controller);

#endif
