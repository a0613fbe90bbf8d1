/* A sheet that records what a virtual device draws, and compares it with a drawing's true curves
 * on a grid. */
#ifndef SUPPORT_PAPER_H
#define SUPPORT_PAPER_H

#include "device/virtual/virtual_device.h"
#include "model/drawing.h"

struct ink_reading {
    double time_s;
    double ink_mm;
};

struct paper {
    size_t columns;
    size_t rows;
    uint8_t *is_near_drawing;
    uint8_t *has_ink;
    ARRAY(size_t) drawing_cells;

    const struct virtual_device *device;
    ARRAY(struct ink_reading) history;
    size_t stray_count;
    struct point stray_mm; /* the first */
};

/* A pen on Z starts on the paper at the origin, so a dot there is no stray. */
struct paper paper_for(const struct drawing *drawing);
void paper_free(struct paper *paper);

/* Puts a clean sheet under a device's pen. */
void paper_load(struct paper *paper, struct virtual_device *device);

/* Whether every part of the drawing has ink within about 0.15 mm. If not, *missing_mm has none. */
bool paper_is_complete(const struct paper *paper, struct point *missing_mm);

/* How much had been drawn by a time on the device's clock. */
double paper_ink_at(const struct paper *paper, double time_s);

/* Fails the test unless all the ink is drawn and none is stray. */
void assert_paper_is_right(const struct paper *paper);

#endif
