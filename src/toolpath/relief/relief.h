/* Milling the top of solids: roughing in levels, and then finishing. */
#ifndef TOOLPATH_RELIEF_RELIEF_H
#define TOOLPATH_RELIEF_RELIEF_H

#include "toolpath/cut/cutting.h"

/* The layer's contours, if it has any, are the boundary. */
cut_operation_run cut_relief;

#endif
