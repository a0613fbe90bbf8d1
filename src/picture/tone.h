/* What the styles that render tone share. Within them the unit of length is the pen's width, also
 * in members whose names end in _mm. */
#ifndef PICTURE_TONE_H
#define PICTURE_TONE_H

#include "picture/style.h"

/* The side of the cells of the fields that patterns are given. */
#define TONE_CELL 0.5

/* In squares as wide as the pen: A0 with a pen of 0.4 mm, or A1 with one of 0.3 mm. */
#define TONE_AREA_LIMIT 7e6

/* No two parts of a tour are closer. */
#define TOUR_CLEARANCE 0.25

enum {
    HATCH_DIRECTIONS = 4
};

/* Draws with more ink where `drive`, from 0 to 1, is higher. False without memory. */
typedef bool tone_pattern(const struct field *drive, const struct style_settings *settings,
                          struct paths *paths);

struct tone_recipe {
    tone_pattern *pattern;
    /* Draws the even patches whose ink tells what drive gives what darkness. NULL if the pattern
     * watches its own ink: its drive is then the darkness. */
    tone_pattern *swatch;
    /* Whether `spacing` is that of the strokes in black, and so acts as a wider pen. */
    bool is_spacing_pen;
    double sharpening; /* how much of the fine detail is added again */
    /* How often the picture is drawn on trial, to correct the drive by the error of its ink. */
    int trials;
    double correction_blur;
    /* If set, improves the last drawing against the sharpened darkness. */
    bool (*finish)(const struct field *darkness, struct paths *paths);
};

bool tone_draw(const struct tone_recipe *recipe, const struct style_input *input,
               struct paths *paths, struct diagnostics *diagnostics);

/* Makes a field of the darkness less the ink of the strokes. False without
 * memory. */
bool tone_find_lack(struct field *lack, const struct field *darkness, const struct paths *paths);

/* The unit vector at an angle. Unlike the C library's, it has the same bits on every processor,
 * which matters where each stroke depends on those before it. */
struct point tone_direction(double angle_degrees);

static inline struct point field_center(const struct field *field, size_t index)
{
    const size_t row = index / field->columns;
    const struct point cell = field_cell_mm(field);
    return (struct point){((double)(index % field->columns) + 0.5) * cell.x,
                          ((double)row + 0.5) * cell.y};
}

static inline bool tone_is_inside(const struct field *field, struct point at)
{
    return at.x >= 0 && at.y >= 0 && at.x <= field->size_mm.x && at.y <= field->size_mm.y;
}

static inline struct point tone_keep_inside(const struct field *field, struct point at)
{
    return (struct point){clamp(at.x, 0, field->size_mm.x), clamp(at.y, 0, field->size_mm.y)};
}

/* The part of the line through `origin` that lies in the field, in multiples of `along`. False if
 * there is none. */
bool tone_clip_line(const struct field *field, struct point origin, struct point along,
                    double *from, double *to);

/* Adds a smooth stroke from the first point to the last, steered by every `stride`th. */
void tone_add_smooth(struct paths *paths, const struct point *points, size_t count, size_t stride);

/* The contours of `edges_style`. */
tone_pattern edges_pattern;

style_function stipple_style, tour_style, hatch_style, squiggle_style, spiral_style, sketch_style,
    flow_style, edges_style;

#endif
