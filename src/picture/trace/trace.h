/* The styles that follow what is in a picture, and do not aim at its tone. Within this folder,
 * lengths are in cells of the field unless their names say otherwise. */
#ifndef PICTURE_TRACE_TRACE_H
#define PICTURE_TRACE_TRACE_H

#include "picture/style.h"

/* One stroke along the middle of each line. */
style_function centerline_style;

/* Closed strokes round the dark areas, which are on their left. */
style_function outline_style;

/* Lines of equal brightness, with their values. */
style_function contour_style;

#endif
