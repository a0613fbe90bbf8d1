#include "support/ebb_bench.h"

#include "device/virtual/ebb/model.h"
#include "support/scratch.h"
#include "support/test.h"

#define STARTING_S 0.2

bool ebb_bench_has(const char *firmware)
{
    return strcmp(firmware, EBB_IMAGE) != 0 || getenv(EBB_IMAGE_VARIABLE) != NULL;
}

void ebb_bench_skip(void)
{
    print_message("skipped: " EBB_IMAGE_VARIABLE " is not set\n");
    skip();
}

struct virtual_device *ebb_bench_device(const struct machine *machine, const char *firmware)
{
    if (strcmp(firmware, EBB_IMAGE) != 0) {
        return bench_device(machine, firmware);
    }
    const char *path = getenv(EBB_IMAGE_VARIABLE);
    struct diagnostics diagnostics = {0};
    struct ebb_rig *rig = ebb_rig_create(path, machine, &diagnostics);
    if (rig == NULL) {
        fail_msg("%s: %s", path, diagnostics.message);
    }
    virtual_device_run_alone(&rig->device, STARTING_S);
    return &rig->device;
}

/* Only the models have variants. */
struct usb_timing *ebb_bench_timing(struct virtual_device *device)
{
    return device->type->variant != NULL ? &((struct ebb_model *)device)->usb.timing
                                         : &((struct ebb_rig *)device)->usb.timing;
}

const char *ebb_bench_exchange(struct virtual_device *device, const char *commands, double wait_s)
{
    device->output_count = 0;
    for (; *commands != '\0'; commands++) {
        virtual_device_receive(device, (uint8_t)*commands);
    }
    for (const double until_s = device->now_s + wait_s; device->now_s < until_s;) {
        virtual_device_run(device, until_s);
    }
    return scratch_format("%.*s", (int)device->output_count, (const char *)device->output);
}

bool ebb_bench_is_firmware_2(struct virtual_device *device)
{
    return strstr(ebb_bench_exchange(device, "V\r", 0.02), "Version 2.") != NULL;
}
