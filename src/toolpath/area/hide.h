/* Leaving out what later filled shapes cover. */
#ifndef TOOLPATH_AREA_HIDE_H
#define TOOLPATH_AREA_HIDE_H

#include "geom/box_tree.h"
#include "model/drawing.h"

struct cover {
    struct region *region;
    uint32_t shape;
    enum region_side visible_side;
};

/* All zero covers nothing. It must not move once it has been filled. */
struct covers {
    ARRAY(struct cover) list;
    struct box_tree tree;
    struct paths pieces[2]; /* working space */
    int64_t work_left;      /* below 0 once hiding has given up */
};

/* Copies the filled shapes of all layers. False without memory. */
bool covers_collect(struct covers *covers, const struct drawing *drawing);
void covers_free(struct covers *covers);

/* Adds the parts of a stroke that no shape after `shape` covers. Without memory, or when the work
 * runs out, visible->failed is set. */
void covers_hide(struct covers *covers, struct path path, uint32_t shape, struct paths *visible);

#endif
