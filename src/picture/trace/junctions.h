/* Decides how the pen went through the places where lines meet. A skeleton is bent there, so its
 * branches are cut back and joined anew. */
#ifndef PICTURE_TRACE_JUNCTIONS_H
#define PICTURE_TRACE_JUNCTIONS_H

#include "picture/trace/chain.h"
#include "picture/trace/skeleton.h"

#define NO_PORT UINT32_MAX

/* An end of a branch. Its number is twice the branch's, plus the end. */
struct port {
    uint32_t junction; /* NO_FORK at a tip */
    uint32_t partner;  /* the port that the stroke goes on with, or NO_PORT */
    struct point at;
    struct point heading; /* into the junction */
    bool has_goal;        /* the stroke goes straight to `goal`, and turns or stops there */
    struct point goal;
    bool is_dropped; /* its branch is not drawn */
};

/* Returns the ports, to be freed, or NULL without memory. */
struct port *junctions_resolve(struct skeleton *skeleton, const struct field *excess);

#endif
