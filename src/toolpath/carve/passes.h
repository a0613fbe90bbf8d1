/* Taking a V bit along a groove, in passes of no more than the step down. */
#ifndef TOOLPATH_CARVE_PASSES_H
#define TOOLPATH_CARVE_PASSES_H

#include "toolpath/carve/groove.h"

void passes_cut(struct cutting *cutting, const struct groove *groove);

#endif
