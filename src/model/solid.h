/* A solid in a drawing. Like a picture, it has only a frame until the drawing has been placed.
 * Nothing changes it, so drawings share it, also across threads. */
#ifndef MODEL_SOLID_H
#define MODEL_SOLID_H

#include <stdatomic.h>

#include "model/drawing.h"
#include "model/mesh.h"

/* Where something is, seen from the solid. At azimuth 0 it is in front, towards -y, and at 90 on
 * the right. */
struct bearing_angles {
    double azimuth_degrees;
    double elevation_degrees;
};

struct view {
    struct bearing_angles eye;
    double perspective_degrees; /* the angle that the solid fills; 0 for none */
};

enum hidden_lines {
    HIDDEN_OMITTED,
    HIDDEN_DASHED,
    HIDDEN_SOLID,
};

/* Lengths are on the paper. */
struct shading {
    bool is_on;
    double spacing_mm; /* 0: by the pen's width */
    double angle_degrees;
    struct bearing_angles light; /* as if the eye were in front */
};

/* What maps a solid to its picture. Lines stay lines, and planes stay planes. */
struct camera {
    struct vector right;
    struct vector up;
    struct vector back; /* towards the eye */
    struct vector target;
    double distance; /* of the eye from the target; 0 for none */
};

struct solid {
    atomic_size_t holder_count;
    struct mesh mesh; /* in mm, with z up and no vertex twice */
    struct camera camera;
    struct box picture; /* the extent in the camera's x and y, which the frame stands for */
    bool is_for_milling;
    double crease_degrees;
    enum hidden_lines hidden;
    uint32_t hidden_pen; /* 0 for the layer's */
    struct shading shading;
    double slice_mm; /* between heights; 0 for none */
    uint32_t line;   /* in the job, or 0 */
    uint32_t column;
};

struct vector bearing_direction(struct bearing_angles angles);

/* Sets the camera and the picture, from the mesh. */
void solid_set_view(struct solid *solid, const struct view *view);

/* x and y are in the picture, and z rises towards the eye. */
struct vector camera_project(const struct camera *camera, struct vector at);

/* The map from the picture to the page, given the solid's frame. */
struct transform solid_placement(const struct solid *solid, struct path frame);

/* The drawing becomes one of its holders, and `shape` gets its number. False without memory. */
bool drawing_add_solid(struct drawing *drawing, struct solid *solid, struct shape *shape);

/* The last holder frees it. NULL is allowed. */
void solid_release(struct solid *solid);

#endif
