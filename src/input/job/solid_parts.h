/* What a solid is made of: a file, a simple body or a surface, or a list of those. */
#ifndef INPUT_JOB_SOLID_PARTS_H
#define INPUT_JOB_SOLID_PARTS_H

#include "input/job/scope.h"
#include "model/mesh.h"

struct round_body {
    double radius_mm;
    double diameter_mm;
    double top_radius_mm;
    double height_mm;
};

struct nurbs_fields {
    const struct tree_node *points;
    uint32_t degree;
    const struct tree_node *row_knots;
    const struct tree_node *column_knots;
};

struct heights_fields {
    const char *file;
    double width_mm;
    double thickness_mm;
    bool invert;
};

enum up_axis {
    UP_Z,
    UP_Y,
};

/* It borrows from the tree. */
struct part {
    const char *file;
    const char *group;
    double unit_mm;
    enum up_axis up;
    struct vector box_mm;
    struct round_body round;
    struct nurbs_fields nurbs;
    const char *equation;
    struct mesh_extent window;
    struct heights_fields heights;
    uint32_t segments; /* 0 for what suits its kind */
    struct vector scale;
    struct vector turn_degrees;
    struct vector shift_mm;
};

#define PART_DEFAULTS ((struct part){.scale = {1, 1, 1}})

extern const struct key part_keys[];

/* Adds the part whose keys have been read from `map`. */
bool part_add(const struct part *part, const struct tree_node *map, struct job_session *session,
              struct mesh *mesh, struct diagnostics *diagnostics);

#endif
