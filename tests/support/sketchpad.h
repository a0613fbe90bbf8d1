/* Pictures that tests draw for themselves, and how far the strokes made of them are from others. */
#ifndef SUPPORT_SKETCHPAD_H
#define SUPPORT_SKETCHPAD_H

#include <cairo.h>

#include "geom/paths.h"

/* White paper and a round black pen. The unit is a pixel, with y up. */
cairo_t *sketchpad_create(int width, int height);

/* From a pixel's brightness, 0 to 1, and its place to what is saved. */
typedef double sketchpad_filter(double brightness, struct point at, void *user);

/* Saves a grey PNG of 16 bits in the scratch folder. The filter may be NULL. */
void sketchpad_save(cairo_t *pad, const char *path, sketchpad_filter *filter, void *user);

/* Adds the pad's current path to `truth` as short lines. */
void sketchpad_note_path(cairo_t *pad, struct paths *truth);

struct distances {
    double mean;
    double high; /* 99 in 100 are nearer */
    double most;
};

/* From points `step` apart along some strokes to the nearest such point along others. */
struct distances distances_between(const struct paths *from, const struct paths *to, double step);

#endif
