/* A picture in a drawing. Until it is turned into strokes, its shape has a frame: a closed stroke
 * from the lower left corner by way of the lower right one. So it is moved, repeated and fitted as
 * any shape is. Further strokes of that shape bound the part of it that shows. */
#ifndef MODEL_PICTURE_H
#define MODEL_PICTURE_H

#include "model/drawing.h"
#include "model/pen_colors.h"
#include "model/pixels.h"
#include "model/style_settings.h"

enum picture_style {
    STYLE_STIPPLE,
    STYLE_TOUR,
    STYLE_HATCH,
    STYLE_SQUIGGLE,
    STYLE_SPIRAL,
    STYLE_SKETCH,
    STYLE_FLOW,
    STYLE_CONTOUR,
    STYLE_CENTERLINE,
    STYLE_OUTLINE,
    STYLE_UNSAID,
};

/* Ended by NULL. */
extern const char *const picture_style_names[];

enum {
    PAGE_CORNERS = 4,
    STYLE_LIST_CAPACITY = 160
};

/* Places are in the pixels of the upright file, from its top left corner. */
struct picture_controls {
    bool has_crop;
    struct box crop;
    bool has_corners;
    struct point corners[PAGE_CORNERS]; /* of a page, clockwise from its top left */
    /* These apply in this order, to brightness from 0 to 1. */
    double white_point;
    double local_contrast; /* the most that contrast is multiplied by; 0 for no such step */
    double brightness;     /* is added */
    double contrast;       /* a factor, about the middle grey */
    double gamma;          /* above 1 it lightens */
    bool invert;
};

struct picture {
    struct pixels *pixels; /* held by the drawing */
    enum picture_style style;
    struct picture_controls controls;
    struct style_settings settings;
    struct pen_colors colors;
    uint32_t color;     /* of those, the one that is being drawn */
    double time_s;      /* its share of the time that the plot may take; 0 for no limit */
    double coarseness;  /* from 1: it is drawn as if the pen were so many times wider */
    double guessed_dpi; /* what gave it its size, if neither the user nor the file did; or 0 */
    uint32_t line;      /* in the job, or 0 */
    uint32_t column;
};

#define PICTURE_DEFAULTS                                                                           \
    ((struct picture){.style = STYLE_UNSAID,                                                       \
                      .controls = {.white_point = 1, .contrast = 1, .gamma = 1},                   \
                      .coarseness = 1})

static inline bool picture_has_tone(const struct picture *picture)
{
    return picture->style <= STYLE_FLOW;
}

/* NULL gives STYLE_UNSAID. The error has no place. */
bool picture_style_parse(const char *name, enum picture_style *style,
                         struct diagnostics *diagnostics);

/* Writes "stipple, tour, ... or outline", and returns `text`. */
const char *picture_style_list(char text[STYLE_LIST_CAPACITY]);

/* The width and height of what is shown, in the file's pixels. */
struct point picture_shown_size(const struct picture *picture);

/* Gives the drawing a copy that holds the pixels too, and `shape` its number. */
bool drawing_add_picture(struct drawing *drawing, const struct picture *picture,
                         struct shape *shape, struct diagnostics *diagnostics);

/* `placement` maps the unit square, with y up, to the frame. */
void picture_add_frame(struct paths *paths, const struct transform *placement);
struct transform picture_placement(struct path frame);

#endif
