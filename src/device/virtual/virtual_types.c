/* The list of virtual devices, which lies above them as virtual_device.c lies below. */
#include <string.h>

#include "base/suggest.h"
#include "device/virtual/ebb/virtual_ebb.h"
#include "device/virtual/grbl/virtual_grbl.h"
#include "device/virtual/marlin/virtual_marlin.h"
#include "device/virtual/virtual_hpgl.h"
#include "device/virtual/virtual_uno.h"

const struct virtual_type *const virtual_types[] = {
    &virtual_grbl,       &virtual_grbl_0_9,
    &virtual_grbl_servo, &virtual_fluidnc,
    &virtual_grblhal,    &virtual_marlin,
    &virtual_marlin_1_1, &virtual_hpgl,
    &virtual_uno,        &virtual_ebb,
    &virtual_ebb_future, &virtual_ebb_2_8,
    &virtual_ebb_2_7,    NULL,
};

/* These tell nothing of their position, so what holds for all the others does not hold for them. */
static const struct virtual_type *const cutter_types[] = {&virtual_cutter, NULL};

const struct virtual_type *virtual_type_find(const char *name, const struct machine *machine,
                                             struct diagnostics *diagnostics)
{
    const char *wanted = name != NULL ? name : machine->name;
    const struct virtual_type *first = NULL;
    struct suggestion suggestion = {.typed = wanted};
    const bool is_cutter = machine_is_one_way(machine);
    for (const struct virtual_type *const *type = is_cutter ? cutter_types : virtual_types;
         *type != NULL; type++) {
        if (is_cutter || (*type)->controller == machine->controller) {
            if (strcmp((*type)->name, wanted) == 0) {
                return *type;
            }
            first = first != NULL ? first : *type;
            suggestion_offer(&suggestion, (*type)->name);
        }
    }
    if (name != NULL || first == NULL) {
        (void)FAIL_AS(diagnostics, FAILURE_USAGE,
                      "there is no virtual device \"%s\" for a %s machine%s", wanted,
                      controller_name(machine->controller), suggestion_text(&suggestion));
        return NULL;
    }
    return first;
}
