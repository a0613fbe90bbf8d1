/* The filled shapes of a drawing, and which of them may hide a stroke. */
#ifndef TOOLPATH_AREA_COVERS_H
#define TOOLPATH_AREA_COVERS_H

#include "base/random.h"
#include "model/drawing.h"
#include "toolpath/area/span_tree.h"

/* More than a region's own tolerance. */
#define COVER_NEARNESS_MM 1e-3

/* In a region's units: about a second. */
#define COVERS_MOST_WORK 200000000
/* It is topped up for each point that is given and each piece that is kept. So only work that grows
 * faster than the drawing runs out. */
#define COVER_WORK_PER_NODE 10000

struct cover {
    struct region *region;
    uint32_t shape;
    enum region_side visible_side;
    uint32_t turn;           /* in which the tree of all covers gives it */
    struct cover *container; /* one that holds all of it, if that is known */
    bool is_container;
    /* The last section that it was chosen to cut, and the last point that it was tried on. */
    uint64_t chosen_for;
    uint64_t tried_point;
    /* Whether that section is known to stay outside one of its containers, or itself. */
    uint64_t judged_section;
    bool is_missed;
};

/* A few curves of an outline. */
struct cover_edge {
    struct cover *cover;
    struct path path;
    struct box box; /* a long line is listed several times, each with the box of a part */
};

/* All zero covers nothing. It must not move once it has been filled. */
struct covers {
    ARRAY(struct cover) list;
    struct box_tree tree;
    int64_t work_left; /* in a region's units; below 0 once hiding has given up */
    int64_t work_earned;
    uint64_t section; /* the number of the one being cut */

    /* Only made once covers are found to be crowded. */
    bool is_indexed;
    ARRAY(struct cover_edge) edges;
    struct span_tree edge_tree;
    struct span_tree cover_tree;
    ARRAY(struct cover *) chosen; /* for the section */
    struct random random;
    uint64_t point;
    size_t clearest_way;

    struct paths pieces[3]; /* working space */
};

/* Copies the filled shapes of all layers. False without memory. */
bool covers_collect(struct covers *covers, const struct drawing *drawing);
void covers_free(struct covers *covers);

/* Prepares for covers_find. False without memory, or when the work runs out. */
bool covers_index(struct covers *covers);

/* A cover after `shape` that is not yet chosen for the section and may hide some of the piece,
 * or NULL. One that lies within another such cover is passed over. */
struct cover *covers_find(struct covers *covers, struct path piece, uint32_t shape);

/* False without memory. */
bool covers_choose(struct covers *covers, struct cover *cover);

/* Chooses each cover after `shape` whose edge comes near the curve. False without memory. */
bool covers_choose_near(struct covers *covers, struct path curve, uint32_t shape);

#endif
