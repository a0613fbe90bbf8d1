#include "sim/dry_run.h"

const struct plot_extent *dry_run_unoptimized(const struct dry_run *run)
{
    /* A milled or scanned layer has many strokes between two lifts. */
    for (size_t index = 0; index < run->figures.layers.count; index++) {
        if (cut_is_milling(&run->figures.layers.items[index].settings.cut) ||
            run->figures.layers.items[index].settings.scan.is_only_runs) {
            return NULL;
        }
    }
    return run->plan != NULL && run->plan->measure_savings ? &run->plan->unoptimized : NULL;
}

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
