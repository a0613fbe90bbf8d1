/* What the steps that join branches share. */
#ifndef PICTURE_TRACE_RESOLVER_H
#define PICTURE_TRACE_RESOLVER_H

#include "picture/trace/junctions.h"

enum {
    MOST_PORTS = 12 /* a junction with more is a tangle, where no line is followed through */
};

struct junction {
    struct disc disc;
    uint32_t ports[MOST_PORTS];
    size_t count;
};

struct resolver {
    struct skeleton *skeleton;
    const struct field *excess;
    struct port *ports;
    struct junction *junctions; /* one for each fork; empty once it is merged into another */
};

static inline void port_set_goal(struct port *port, struct point goal)
{
    port->has_goal = true;
    port->goal = goal;
}

/* The point that the ports best aim at, held near the junction where they are parallel. */
struct point junction_aim(const struct resolver *resolver, const struct junction *junction);

#endif
