/* Clearing a pocket by rings. */
#ifndef TOOLPATH_CUT_POCKET_H
#define TOOLPATH_CUT_POCKET_H

#include "toolpath/cut/waste.h"

/* Clears all of the room, or its rough part if it has one. False for a reason that is recorded. */
bool pocket_clear(struct cutting *cutting, const struct waste *waste);

#endif
