/* An EBB for tests that run alike on the models and on the firmware. */
#ifndef SUPPORT_EBB_BENCH_H
#define SUPPORT_EBB_BENCH_H

#include "support/bench_plot.h"
#include "support/ebb_rig.h"

/* Stands for the image that INKSTEP_EBB_HEX names, in the place of a model's name. */
#define EBB_IMAGE "image"

/* False for an image that is not named; the second then skips the test, saying so. */
bool ebb_bench_has(const char *firmware);
void ebb_bench_skip(void);

/* A board that has finished starting. */
struct virtual_device *ebb_bench_device(const struct machine *machine, const char *firmware);

struct usb_timing *ebb_bench_timing(struct virtual_device *device);

/* Sends commands as another program would, lets time pass, and returns the replies. They live as
 * long as the scratch folder. */
const char *ebb_bench_exchange(struct virtual_device *device, const char *commands, double wait_s);

bool ebb_bench_is_firmware_2(struct virtual_device *device);

#endif
