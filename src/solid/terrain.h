/* Triangles as a cutter meets them from above. */
#ifndef SOLID_TERRAIN_H
#define SOLID_TERRAIN_H

#include "base/array.h"
#include "solid/cutter.h"

struct facet {
    struct vector corners[3];
};

struct terrain_node;

/* Start with all zero, add the facets, and then index them. */
struct terrain {
    ARRAY(struct facet) facets;
    struct terrain_node *nodes;
    size_t last_touched; /* which the next place is likely to touch too */
    uint64_t work;       /* nodes and facets looked at */
};

/* There must be a facet. False without memory. */
bool terrain_index(struct terrain *terrain);

/* The lowest that the tool can be at a place, and at least `floor_mm`. */
double terrain_height(struct terrain *terrain, const struct cutter *cutter, struct point at_mm,
                      double floor_mm);

/* Whether the tool can go straight from one place to another. */
bool terrain_is_clear(struct terrain *terrain, const struct cutter *cutter, struct vector from_mm,
                      struct vector to_mm);

void terrain_free(struct terrain *terrain);

#endif
