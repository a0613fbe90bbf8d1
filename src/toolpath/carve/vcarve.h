/* V-carving, and the flat cutter's part of it. */
#ifndef TOOLPATH_CARVE_VCARVE_H
#define TOOLPATH_CARVE_VCARVE_H

#include "toolpath/cut/cutting.h"

cut_operation_run cut_vcarve, cut_vcarve_floor;

#endif
