/* Leaving out what later filled shapes cover. */
#ifndef TOOLPATH_AREA_HIDE_H
#define TOOLPATH_AREA_HIDE_H

#include "toolpath/area/covers.h"

/* Adds the parts of a stroke that no shape after `shape` covers. Without memory, or when the work
 * runs out, visible->failed is set. */
void covers_hide(struct covers *covers, struct path path, uint32_t shape, struct paths *visible);

#endif
