/* What a preview shows and where, for every format. Scene coordinates are mm from the bed's top
 * left corner, with y down, so that the ink appears as it lies on the paper. */
#ifndef SIM_PREVIEW_SCENE_H
#define SIM_PREVIEW_SCENE_H

#include "sim/dry_run.h"

/* Around the view, in its unit. */
#define SCENE_MARGIN 30

struct scene {
    const struct dry_run *run;
    const char *title; /* the file without its folder, since pictures get passed on */
    struct transform from_machine;
    struct box bed;
    struct box page; /* the bed, for a file that has none */
    struct box view; /* the part of the machine that is shown, with a margin */
    double unit_mm;  /* a thousandth of the view, by which marks and text are sized */
    uint32_t paper_color;
    double depth_mm; /* of the darkest shade; 0 if nothing is shaded by depth */
    bool has_stock;  /* whether it is milled with tools that are known */
};

struct scene scene_of(const struct dry_run *run);

enum {
    DEPTH_SHADES = 8,
    BURN_SHADES = 24,
    SHADE_COUNT = DEPTH_SHADES + BURN_SHADES,
};

extern const uint32_t depth_colors[DEPTH_SHADES];

/* 0 for a trace in its layer's colour. From 1 on come the depths, and then a laser's powers. */
size_t scene_shade(const struct scene *scene, const struct trace *trace);
uint32_t scene_shade_color(size_t shade);

/* Finds the middle of the job's next tab, and moves the cursor, which starts as all zero, past it.
 */
struct tab_cursor {
    size_t layer;
    size_t stroke;
};
bool scene_next_tab(const struct scene *scene, struct tab_cursor *cursor, struct point *at);

#endif
