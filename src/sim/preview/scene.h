/* What a preview shows and where, for every format. Scene coordinates are mm from the bed's top
 * left corner, with y down, so that the ink appears as it lies on the paper. */
#ifndef SIM_PREVIEW_SCENE_H
#define SIM_PREVIEW_SCENE_H

#include "sim/dry_run.h"

struct scene {
    const struct dry_run *run;
    struct transform from_machine;
    struct box bed;
    struct box page;   /* the bed, for a file that has none */
    struct box view;   /* the part of the machine that is shown, with a margin */
    struct box canvas; /* and the caption below it */
    double unit_mm;    /* a thousandth of the view, by which marks and text are sized */
    uint32_t paper_color;
};

struct scene scene_of(const struct dry_run *run);

struct line_style {
    const char *role;  /* "ink", "travel", ... */
    const char *title; /* from the user, or NULL */
    uint32_t color;
    double width_mm;
    double dash_mm; /* 0: solid */
};

/* Lines have round ends and joins. A line from a point to itself is a dot. */
struct painter {
    void (*fill)(void *user, const char *role, struct box box, uint32_t color);
    void (*begin_lines)(void *user, const struct line_style *style);
    void (*move_to)(void *user, struct point point);
    void (*line_to)(void *user, struct point point);
    void (*end_lines)(void *user);
    void (*text)(void *user, struct point baseline_start, double size_mm, const char *text);
    void *user;
};

#define SCENE_TEXT_COLOR 0x30343BU

void scene_paint(const struct scene *scene, const struct painter *painter);

#endif
