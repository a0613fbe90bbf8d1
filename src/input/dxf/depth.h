/* Noticing what is seen edge-on from above, as a sketch that was exported from the front plane. */
#ifndef INPUT_DXF_DEPTH_H
#define INPUT_DXF_DEPTH_H

#include "input/dxf/entities.h"

/* All zero has seen nothing. */
struct depth_watch {
    const struct record *first; /* that has a z of its own */
    double first_z;
    bool has_depth;
    bool has_remarked;
};

/* Remarks on an entity whose plane stands upright, and notes the heights of its points. */
void depth_watch_entity(struct depth_watch *watch, const struct entity *entity);

/* Remarks on a drawing that has depth and lies on one line of the page. */
void depth_watch_drawing(const struct depth_watch *watch, const struct drawing *drawing,
                         struct remarks *remarks);

#endif
