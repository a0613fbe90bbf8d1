/* Paints a scene with its caption, through the few operations that a still format provides. */
#ifndef SIM_PREVIEW_PAINTER_H
#define SIM_PREVIEW_PAINTER_H

#include "sim/preview/stock_image.h"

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
    void (*image)(void *user, const struct stock_image *image);
    void *user;
};

#define SCENE_TEXT_COLOR 0x30343BU

/* The view and the caption below it. */
struct box scene_canvas(const struct scene *scene);

void scene_paint(const struct scene *scene, const struct stock_image *stock,
                 const struct painter *painter);

#endif
