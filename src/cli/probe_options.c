#include "cli/probe_options.h"

#include "input/machine/machine_keys.h"

bool probe_options_apply(const struct arguments *arguments, struct probe_settings *probe,
                         struct diagnostics *diagnostics)
{
    static const char *const names[] = {"thickness", "wall", "tool", "distance"};
    const struct key *keys = keys_find(machine_keys, "probe")->keys;
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const struct key *key = keys_find(keys, names[index]);
        double *value = (void *)((char *)probe + key->offset);
        if (!arguments_quantity(arguments, key->name, key->quantity, value, diagnostics)) {
            return false;
        }
        if (arguments_has(arguments, key->name) &&
            !(*value >= key->range.least && *value <= key->range.most)) {
            return FAIL_AS(diagnostics, FAILURE_USAGE, "--%s must be from %g to %g mm", key->name,
                           key->range.least, key->range.most);
        }
    }
    probe->has_thickness |= arguments_has(arguments, "thickness");
    return true;
}
