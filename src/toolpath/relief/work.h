/* What the stages of a relief share. All places are those of the tool's lowest point. */
#ifndef TOOLPATH_RELIEF_WORK_H
#define TOOLPATH_RELIEF_WORK_H

#include "solid/terrain.h"
#include "toolpath/cut/cutting.h"
#include "toolpath/relief/block.h"

struct trail {
    ARRAY_OF(struct vector);
};

/* The heights at which the tool keeps some distance from the solids. */
struct offset_surface {
    struct cutter touching;
    struct cutter allowed; /* smaller by what a straight move may cut into that distance */
    double floor_mm;
    double error_mm;
};

struct relief {
    struct cutting *cutting;
    struct terrain terrain;
    struct region *area; /* for the tool's axis */
    struct block block;
    struct cutter tool;
    bool has_parts;
    bool knows_block; /* false if the stock was roughed where this plan cannot see it */
    bool is_down;
    struct vector position_mm;
    size_t point_count; /* of all trails so far */
};

struct offset_surface offset_surface_of(const struct relief *relief, double distance_mm,
                                        double error_mm);
struct vector surface_point(struct relief *relief, const struct offset_surface *surface,
                            struct point at_mm);

/* Whether it is worth going on. */
bool relief_is_sound(const struct relief *relief);

void trail_add(struct relief *relief, struct trail *trail, struct vector at_mm);

/* Continues a trail straight across the bed, and over the surface. No move of it cuts further into
 * the surface than its error. */
void trail_follow(struct relief *relief, const struct offset_surface *surface, struct trail *trail,
                  struct point to_mm);

bool relief_area_holds(struct relief *relief, struct point from_mm, struct point to_mm);

/* Brings the tool to the start of a trail: over the surface if that is within `reach_mm`, and
 * otherwise through the air, where there is no stock above `clear_mm`. Returns whether it flew. */
bool relief_go_to(struct relief *relief, const struct offset_surface *surface,
                  struct vector start_mm, double reach_mm, double clear_mm);

/* Cuts along points, the first of which is where the tool is. Where that would bite off more than a
 * step down, it first works its way down there. */
void relief_cut(struct relief *relief, const struct vector *points_mm, size_t count);

/* Goes down to the first point by a ramp along the others and back. */
void relief_ramp(struct relief *relief, const struct vector *points_mm, size_t count);

void relief_rough(struct relief *relief);
void relief_finish_in_rows(struct relief *relief, const struct offset_surface *surface);
void relief_finish_walls(struct relief *relief, const struct offset_surface *surface);

/* Warns of what the tool has not reached. */
void relief_warn_of_rest(struct relief *relief);

#endif
