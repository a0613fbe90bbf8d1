/* Which setting would save most time. */
#ifndef SIM_ADVICE_H
#define SIM_ADVICE_H

#include "sim/dry_run.h"

/* Plans a sample of the strokes under each of a few changes, and sets `run->advice`. The dry run
 * must be complete. There is none for a file, or for cuts, whose feeds the material decides. */
bool advise(struct dry_run *run, struct diagnostics *diagnostics);

#endif
