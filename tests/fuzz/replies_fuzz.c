/* Whatever a controller says in the middle of a plot, the session ends, and within its deadlines.
 */
#include <string.h>

#include "device/plot/setup.h"
#include "device/virtual/cable.h"
#include "motion/position.h"
#include "support/fuzz_machines.h"

#define LONGEST_RUN_S 3600.0

enum {
    MOVES = 6
};

/* The input is said in pieces, which end at zero bytes, among the device's own replies. */
struct heckler {
    struct virtual_device *device;
    const uint8_t *data;
    size_t size;
    size_t skipped_ticks;
    struct position last_mm;
};

static enum user_request heckle(const struct session_status *status, void *user)
{
    struct heckler *heckler = user;
    if (heckler->device->now_s > LONGEST_RUN_S) {
        abort();
    }
    if (heckler->skipped_ticks > 0) {
        heckler->skipped_ticks--;
    } else if (heckler->size > 0) {
        const size_t length = strnlen((const char *)heckler->data, heckler->size);
        const size_t used = length < heckler->size ? length + 1 : length;
        virtual_device_send(heckler->device, heckler->data, length);
        heckler->data += used;
        heckler->size -= used;
    }
    /* A forged position can send the machine a long way, which is no hang. */
    const bool is_wandering = heckler->device->now_s > LONGEST_RUN_S / 10 &&
                              position_distance(heckler->last_mm, heckler->device->position_mm) > 0;
    heckler->last_mm = heckler->device->position_mm;
    return status->wait != WAIT_NONE || is_wandering ? REQUEST_ABORT : REQUEST_NOTHING;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    if (size == 0) {
        return 0;
    }
    const struct machine *machine = fuzz_machine(data[0]);
    struct heckler heckler = {virtual_device_create(virtual_type_find(NULL, machine, &diagnostics),
                                                    machine, &diagnostics),
                              data + 1, size - 1, .skipped_ticks = data[0] / 4};
    struct link *link = cable_link_open(heckler.device, machine->serial.flow, &diagnostics);
    struct session session;
    if (session_open(&session, link, machine,
                     (struct session_user){.attend = heckle, .user = &heckler},
                     (struct session_access){0}, &diagnostics)) {
        bool is_well = setup_begin(&session, &diagnostics);
        for (int index = 0; is_well && index < MOVES; index++) {
            is_well = setup_travel(&session, (struct point){index, 1}, &diagnostics);
        }
        (void)(is_well && session_finish(&session, &diagnostics));
        (void)setup_stop(&session, &diagnostics);
    }
    session_close(&session);
    link_close(link);
    virtual_device_free(heckler.device);
    return 0;
}
