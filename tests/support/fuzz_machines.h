/* Built-in machines for fuzzers, each loaded once. */
#ifndef SUPPORT_FUZZ_MACHINES_H
#define SUPPORT_FUZZ_MACHINES_H

#include "base/array.h"
#include "input/machine/machine_file.h"

static inline const struct machine *fuzz_machine(size_t choice)
{
    static const char *const names[] = {"grbl", "marlin", "hp7475a", "grbl-servo"};
    static struct machine machines[COUNT_OF(names)];
    struct diagnostics diagnostics = {0};
    struct machine *machine = &machines[choice % COUNT_OF(names)];
    if (machine->name == NULL &&
        !machine_load(names[choice % COUNT_OF(names)], machine, &diagnostics)) {
        abort();
    }
    return machine;
}

#endif
