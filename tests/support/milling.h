/* Cuts a one-layer job out of a simulated block, and fails the test if the part is gouged, stock
 * that the tool could reach is left, a ramped cut plunges, or a part with tabs comes loose. */
#ifndef SUPPORT_MILLING_H
#define SUPPORT_MILLING_H

#include "support/stock.h"

#define TOLERANCE_MM 0.02
/* Half a step of Z, and printing. */
#define HEIGHT_ERROR_MM 0.002

struct recipe {
    const char *operation;
    bool keeps_inside; /* an outside profile */
    double tool_mm;
    double depth_mm;
    double step_down_mm;
    double finish_mm;
    double tab_height_mm; /* 0 without tabs */
    double tab_width_mm;
    const char *more_keys; /* of the cut, each after a comma */
    const char *tab_keys;  /* in place of "count: 3" */
    double allowance_mm;
    double start_depth_mm;
    double lead_in_mm;
    double lead_out_mm;
    bool dogbones;
};

/* `shapes` are the lines of a YAML list. Returns the stock that is left, to free. The job stays in
 * job.yaml, and its warnings in warnings.txt. */
struct stock cut_and_check(struct recipe recipe, const char *shapes, long cell_count);

/* Likewise for a drawing in the corpus. `more_keys` are those of the import. */
void check_corpus(struct recipe recipe, const char *name, const char *more_keys);

double height_at(const struct stock *stock, double x, double y);

/* Lines for `shapes`: a ring of points about a centre, joined by lines or by curves; and an outline
 * with three holes, of which the first has an island. */
const char *random_blob(struct random *random, double x, double y, double least, double most);
const char *random_part(struct random *random);

/* How many random trials to run: INKSTEP_STOCK_ROUNDS, or as given. */
long stock_rounds(long usual);

#endif
