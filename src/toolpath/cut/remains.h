/* The pieces into which cuts divide a sheet, and which of them still hang on it. */
#ifndef TOOLPATH_CUT_REMAINS_H
#define TOOLPATH_CUT_REMAINS_H

#include "geom/box_tree.h"
#include "toolpath/cut/track.h"

/* A place where a part should be joined to the stock: the middle of a tab. */
struct hold {
    struct point at;
    size_t ring; /* the same for all the holds of a part, which follow each other */
};

/* Where one layer's tool is at the bottom of its cut. All zero is empty. */
struct grooves {
    struct paths lines;
    double reach_mm; /* from a line to stock that is worth counting on */
    ARRAY(struct hold) holds;
};

/* A thinner web of stock holds nothing. */
double grooves_least_web(const struct cut_settings *cut);

/* Adds a closed track, less its tabs. */
void grooves_add_track(struct cutting *cutting, struct grooves *grooves, const struct track *track);

/* Says that the track's tabs should hold what is inside it. */
void grooves_add_holds(struct cutting *cutting, struct grooves *grooves, const struct track *track,
                       size_t ring);
void grooves_free(struct grooves *grooves);

#define NO_PIECE SIZE_MAX

struct remains_piece {
    const GEOSPreparedGeometry *shape;
    size_t joined_to; /* itself, or another piece on the way to the one that stands for both */
};

struct remains {
    struct polygons *polygons;
    GEOSGeometry *area;
    ARRAY(struct remains_piece) pieces;
    struct box_tree tree;
    size_t sheet; /* the piece around all the cuts */
};

/* Failure sticks to `polygons`. The caller frees the remains either way. */
void remains_find(struct remains *remains, struct polygons *polygons,
                  const struct grooves *const *layers, size_t layer_count);
void remains_free(struct remains *remains);

/* NO_PIECE in a groove or on a thin web. */
size_t remains_piece_at(const struct remains *remains, struct point at);

/* The piece that the part with the hold *cursor hangs on, if any. Moves the cursor to the next
 * part. */
size_t remains_next_part(struct remains *remains, const struct grooves *grooves, size_t *cursor);

/* These two take NO_PIECE as well. */
bool remains_is_held(struct remains *remains, size_t piece);
void remains_join(struct remains *remains, size_t first, size_t second);

#endif
