/* What the operations share while they make one layer's toolpath. */
#ifndef TOOLPATH_CUT_CUTTING_H
#define TOOLPATH_CUT_CUTTING_H

#include "model/plan.h"
#include "toolpath/area/polygon.h"

enum {
    MOST_TOOLPATH_NODES = 10000000 /* in a layer: weeks of cutting */
};

/* Places to tell the user about. All zero is none. */
struct spots {
    size_t count;
    char text[240];
};

/* Lack of memory sticks to `polygons` or to the toolpath, and is checked once, at the end. */
struct cutting {
    const struct plan *plan;
    const struct layer *layer;
    const struct cut_settings *cut;
    struct diagnostics *diagnostics;
    struct polygons polygons;
    struct paths contours; /* the layer's strokes, chained, as polylines */
    struct paths seams;    /* edges that parts share, which are cut on the line */
    struct sheet *sheet;   /* what all the layers do to the stock */
    struct spots steep;    /* where there was no room for a ramp */
    struct point last_steep_mm;

    struct layer result; /* only its paths, cuts and heights */
    bool enters_next;
    double clear_z_mm;
    struct point *heading; /* of a knife's blade, which one layer leaves to the next */
};

/* An operation adds to the result. It returns false only for a reason that it has recorded. */
typedef bool cut_operation_run(struct cutting *cutting);
cut_operation_run cut_engrave, cut_profile, cut_pocket, cut_drill, cut_knife, cut_laser;

/* Whether it is worth going on. */
static inline bool cutting_is_sound(const struct cutting *cutting)
{
    return !cutting->polygons.failed && !cutting->result.paths.failed &&
           cutting->result.paths.nodes.count <= MOST_TOOLPATH_NODES;
}

/* Notes a failed allocation. Returns `succeeded`. */
bool cutting_require(struct cutting *cutting, bool succeeded);

/* Where the toolpath so far ends. */
struct point cutting_position(const struct cutting *cutting);

/* The next stroke is reached through the air, and has no material above `clear_z_mm`. */
void cutting_enter(struct cutting *cutting, double clear_z_mm);

/* Gives heights to the stroke that has just been added to the result. */
void cutting_set_heights(struct cutting *cutting, double from_z_mm, double to_z_mm, bool is_tab);

/* Equal passes, none deeper than `step_down_mm`. Pass 0 is at the start depth. */
uint32_t cutting_pass_count(const struct cutting *cutting, double step_down_mm);
double cutting_pass_z(const struct cutting *cutting, uint32_t pass, uint32_t pass_count);

/* The text lists the first few, in the job's own coordinates. */
void spots_add(struct spots *spots, const struct cutting *cutting, struct point point_mm);

/* If there are any, warns 'layer "name": <problem> at <spots><advice>'. */
void spots_warn(const struct spots *spots, const struct cutting *cutting, const char *problem,
                const char *advice);

struct place cut_place(const struct plan *plan, const struct layer *layer);

#endif
