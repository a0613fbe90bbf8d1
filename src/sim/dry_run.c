#include "sim/dry_run.h"

void dry_run_free(struct dry_run *run)
{
    for (size_t index = 0; index < run->figures.layers.count; index++) {
        free(run->figures.layers.items[index].name);
    }
    ARRAY_FREE(&run->figures.layers);
    findings_free(&run->findings);
    ARRAY_FREE(&run->vertices);
    ARRAY_FREE(&run->traces);
    ARRAY_FREE(&run->close_up.ticks);
    paths_free(&run->close_up.curves);
}
