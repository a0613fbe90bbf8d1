#include "picture/trace/splicing.h"

/* In radii of the junction. A longer passage would lose its curve. */
#define LONGEST_SPLICE 5.0

/* Strokes as sets of branches. */
struct stroke_set {
    uint32_t parent;
    bool has_end;
};

static struct stroke_set *set_of(struct stroke_set *sets, uint32_t port)
{
    uint32_t branch = port / 2;
    while (sets[branch].parent != branch) {
        branch = sets[branch].parent = sets[sets[branch].parent].parent;
    }
    return &sets[branch];
}

static void unite(struct stroke_set *kept, struct stroke_set *other)
{
    other->parent = kept->parent;
    kept->has_end = kept->has_end || other->has_end;
}

/* Opens the loop at one port, and enters it from another stroke's end or from another loop. */
static void splice(struct resolver *resolver, const struct junction *junction, uint32_t loop,
                   uint32_t other)
{
    const uint32_t joined[] = {loop, other, resolver->ports[loop].partner,
                               resolver->ports[other].partner};
    const struct point goal = resolver->ports[other].has_goal ? resolver->ports[other].goal
                                                              : junction_aim(resolver, junction);
    for (size_t index = 0; index < COUNT_OF(joined); index++) {
        if (joined[index] != NO_PORT) {
            port_set_goal(&resolver->ports[joined[index]], goal);
            resolver->ports[joined[index]].partner = joined[index ^ 1];
        }
    }
}

static bool is_short_passage(const struct resolver *resolver, const struct junction *junction,
                             uint32_t port)
{
    const struct port *from = &resolver->ports[port];
    return from->partner != NO_PORT && !from->has_goal &&
           point_distance(from->at, resolver->ports[from->partner].at) <
               LONGEST_SPLICE * junction->disc.radius;
}

static void splice_at(struct resolver *resolver, const struct junction *junction,
                      struct stroke_set *sets)
{
    for (size_t index = 0; index < junction->count * junction->count; index++) {
        const uint32_t loop = junction->ports[index / junction->count];
        const uint32_t other = junction->ports[index % junction->count];
        struct stroke_set *loop_set = set_of(sets, loop);
        struct stroke_set *other_set = set_of(sets, other);
        if (loop_set != other_set && !loop_set->has_end &&
            is_short_passage(resolver, junction, loop) &&
            (resolver->ports[other].partner == NO_PORT ||
             (!other_set->has_end && is_short_passage(resolver, junction, other)))) {
            splice(resolver, junction, loop, other);
            unite(other_set, loop_set);
        }
    }
}

bool splice_loops(struct resolver *resolver)
{
    const uint32_t branch_count = (uint32_t)resolver->skeleton->branches.count;
    struct stroke_set *sets = calloc(branch_count + 1, sizeof *sets);
    if (sets == NULL) {
        return false;
    }
    for (uint32_t branch = 0; branch < branch_count; branch++) {
        sets[branch].parent = branch;
    }
    for (uint32_t port = 0; port < 2 * branch_count; port++) {
        const uint32_t partner = resolver->ports[port].partner;
        if (partner == NO_PORT) {
            set_of(sets, port)->has_end = true;
        } else {
            unite(set_of(sets, port), set_of(sets, partner));
        }
    }
    for (size_t fork = 0; fork < resolver->skeleton->forks.count; fork++) {
        splice_at(resolver, &resolver->junctions[fork], sets);
    }
    free(sets);
    return true;
}
