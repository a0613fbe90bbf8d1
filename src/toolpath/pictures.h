/* Pictures become strokes, once their size on the paper is known. */
#ifndef TOOLPATH_PICTURES_H
#define TOOLPATH_PICTURES_H

#include "model/plan.h"

/* Puts the strokes of each picture in the place of its frame, in page coordinates. */
bool draw_pictures(struct plan *plan, struct diagnostics *diagnostics);

#endif
