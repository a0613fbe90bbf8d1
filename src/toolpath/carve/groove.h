/* The way of a V bit through one connected shape, as the discs that it cuts where the walls end. */
#ifndef TOOLPATH_CARVE_GROOVE_H
#define TOOLPATH_CARVE_GROOVE_H

#include "toolpath/carve/medial.h"

/* Of the way to a stop from the one before. */
enum groove_way {
    WAY_NONE, /* the stop starts a loop */
    WAY_NEW,
    WAY_CUT, /* earlier ways have cut all that it would */
};

struct groove_stop {
    struct disc disc;
    enum groove_way way;
};

struct groove {
    ARRAY_OF(struct groove_stop);
};

/* Fills an empty groove with the loops of a medial axis. */
void groove_follow_axis(struct cutting *cutting, const struct medial *medial,
                        struct groove *groove);

/* Adds rings that the bit's point follows on the floor, always the nearest next. */
void groove_add_rings(struct cutting *cutting, struct medial *medial, const struct paths *rings,
                      struct groove *groove);

#endif
