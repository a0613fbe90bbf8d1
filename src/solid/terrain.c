/* A tree of boxes, each with a sloping lid over all that is in it. A tool is never higher on the
 * facets than on that lid, or than on a level one, so most boxes need not be opened. */
#include "solid/terrain.h"

/* A steeper lid bounds little, since its box is wide for what is in it. */
#define STEEPEST_LID 8.0

enum {
    LEAF_FACETS = 4,
    STACK_CAPACITY = 96,
    DEEPEST_MIDDLE_SPLIT = 48
};

struct terrain_node {
    struct box box;
    double top_mm;
    struct point uphill; /* of the lid */
    double lid_mm;       /* at x = y = 0 */
    double slope;
    double secant;
    uint32_t first; /* a leaf's first facet; otherwise its second child, the first being next */
    uint32_t count; /* of a leaf's facets; otherwise 0 */
};

static struct point middle_of(const struct facet *facet)
{
    struct box box = BOX_EMPTY;
    for (size_t corner = 0; corner < 3; corner++) {
        box = box_include(box, vector_xy(facet->corners[corner]));
    }
    return box_center(box);
}

static struct terrain_node node_around(const struct facet *facets, size_t count)
{
    struct terrain_node node = {.box = BOX_EMPTY, .top_mm = -HUGE_VAL, .lid_mm = -HUGE_VAL};
    struct vector normal = {0, 0, 0};
    for (size_t index = 0; index < count; index++) {
        const struct vector *corners = facets[index].corners;
        const struct vector own = vector_cross(vector_subtract(corners[1], corners[0]),
                                               vector_subtract(corners[2], corners[0]));
        normal = vector_add(normal, vector_scale(own, own.z < 0 ? -1 : 1));
    }
    const double rise = greater(normal.z, point_length(vector_xy(normal)) / STEEPEST_LID);
    node.uphill = point_scale(vector_xy(normal), rise > 0 ? -1 / rise : 0);
    node.slope = point_length(node.uphill);
    node.secant = sqrt(1 + node.slope * node.slope);
    for (size_t index = 0; index < 3 * count; index++) {
        const struct vector at = facets[index / 3].corners[index % 3];
        node.box = box_include(node.box, vector_xy(at));
        node.top_mm = greater(node.top_mm, at.z);
        node.lid_mm = greater(node.lid_mm, at.z - point_dot(node.uphill, vector_xy(at)));
    }
    return node;
}

static double place_along(const struct facet *facet, int axis)
{
    const struct vector *corners = facet->corners;
    return axis == 2   ? (corners[0].z + corners[1].z + corners[2].z) / 3
           : axis == 1 ? middle_of(facet).y
                       : middle_of(facet).x;
}

/* Puts first the facets before the middle of the longest axis, which may be z: the top of a solid
 * then gets lids apart from its bottom. Returns their number. */
static size_t partition(struct facet *facets, size_t count)
{
    int longest = 0;
    double middle = 0;
    double length = -1;
    for (int axis = 0; axis < 3; axis++) {
        double least = HUGE_VAL;
        double most = -HUGE_VAL;
        for (size_t index = 0; index < count; index++) {
            least = lesser(least, place_along(&facets[index], axis));
            most = greater(most, place_along(&facets[index], axis));
        }
        if (most - least > length) {
            longest = axis;
            length = most - least;
            middle = (least + most) / 2;
        }
    }
    size_t before = 0;
    for (size_t index = 0; index < count; index++) {
        if (place_along(&facets[index], longest) < middle) {
            const struct facet moved = facets[index];
            facets[index] = facets[before];
            facets[before++] = moved;
        }
    }
    return before > 0 && before < count ? before : count / 2;
}

struct nodes {
    ARRAY_OF(struct terrain_node);
};

static bool build(struct nodes *nodes, struct facet *facets, size_t first, size_t count, int depth)
{
    const size_t self = nodes->count;
    if (!ARRAY_PUSH(nodes, node_around(facets + first, count))) {
        return false;
    }
    if (count <= LEAF_FACETS) {
        nodes->items[self].first = (uint32_t)first;
        nodes->items[self].count = (uint32_t)count;
        return true;
    }
    const size_t before =
        depth < DEEPEST_MIDDLE_SPLIT ? partition(facets + first, count) : count / 2;
    if (!build(nodes, facets, first, before, depth + 1)) {
        return false;
    }
    nodes->items[self].first = (uint32_t)nodes->count;
    return build(nodes, facets, first + before, count - before, depth + 1);
}

bool terrain_index(struct terrain *terrain)
{
    struct nodes nodes = {0};
    const bool is_built = build(&nodes, terrain->facets.items, 0, terrain->facets.count, 0);
    terrain->nodes = nodes.items;
    return is_built;
}

/* A tool that stands at `from`, or moves from there by `way`. */
struct search {
    const struct cutter *cutter;
    struct vector from;
    struct vector way;
    struct box reach; /* of its axis */
    bool moves;
    double best; /* the most that it must be raised */
};

static bool may_raise(const struct search *search, const struct terrain_node *node)
{
    const struct cutter *cutter = search->cutter;
    const struct point gap = {greater(greater(node->box.min.x - search->reach.max.x,
                                              search->reach.min.x - node->box.max.x),
                                      0),
                              greater(greater(node->box.min.y - search->reach.max.y,
                                              search->reach.min.y - node->box.max.y),
                                      0)};
    const double squared = point_dot(gap, gap);
    const double top = node->top_mm - search->from.z - lesser(search->way.z, 0);
    if (squared > cutter->radius_mm * cutter->radius_mm || top <= search->best) {
        return false;
    }
    const double above_lid =
        cutter->radius_mm * (cutter->tip == TIP_BALL
                                 ? node->secant - 1
                                 : greater(node->slope - cutter->flank_slope, 0));
    const double on_lid =
        node->lid_mm + point_dot(node->uphill, vector_xy(search->from)) - search->from.z +
        greater(point_dot(node->uphill, vector_xy(search->way)) - search->way.z, 0);
    return on_lid + above_lid > search->best && top - cutter_rise(cutter, squared) > search->best;
}

static void try_facet(struct terrain *terrain, struct search *search, size_t index)
{
    const struct vector *given = terrain->facets.items[index].corners;
    const struct vector corners[] = {vector_subtract(given[0], search->from),
                                     vector_subtract(given[1], search->from),
                                     vector_subtract(given[2], search->from)};
    const double raised = search->moves
                              ? cutter_sweep(search->cutter, corners, search->way, search->best)
                              : cutter_drop(search->cutter, corners, search->best);
    terrain->work++;
    if (raised > search->best) {
        search->best = raised;
        terrain->last_touched = index;
    }
}

/* A move is given up at the first thing in its way. */
static void run_search(struct terrain *terrain, struct search *search)
{
    const struct terrain_node *nodes = terrain->nodes;
    uint32_t stack[STACK_CAPACITY] = {0};
    size_t depth = 1;
    try_facet(terrain, search, terrain->last_touched);
    while (depth > 0 && !(search->moves && search->best > 0)) {
        const uint32_t self = stack[--depth];
        const struct terrain_node *node = &nodes[self];
        terrain->work++;
        if (!may_raise(search, node)) {
            continue;
        }
        if (node->count == 0) {
            const bool is_second_higher = nodes[node->first].top_mm > node[1].top_mm;
            stack[depth++] = is_second_higher ? self + 1 : node->first;
            stack[depth++] = is_second_higher ? node->first : self + 1;
        }
        for (size_t index = 0; index < node->count; index++) {
            try_facet(terrain, search, node->first + index);
        }
    }
}

double terrain_height(struct terrain *terrain, const struct cutter *cutter, struct point at_mm,
                      double floor_mm)
{
    struct search search = {
        cutter, {at_mm.x, at_mm.y, -cutter->lift_mm}, .reach = {at_mm, at_mm}, .best = floor_mm};
    run_search(terrain, &search);
    return search.best;
}

bool terrain_is_clear(struct terrain *terrain, const struct cutter *cutter, struct vector from_mm,
                      struct vector to_mm)
{
    struct search search = {
        cutter,
        {from_mm.x, from_mm.y, from_mm.z - cutter->lift_mm},
        vector_subtract(to_mm, from_mm),
        box_include(box_include(BOX_EMPTY, vector_xy(from_mm)), vector_xy(to_mm)),
        true,
        0};
    run_search(terrain, &search);
    return search.best <= 0;
}

void terrain_free(struct terrain *terrain)
{
    ARRAY_FREE(&terrain->facets);
    free(terrain->nodes);
    terrain->nodes = NULL;
}
