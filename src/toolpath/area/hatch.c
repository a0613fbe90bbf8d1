#include "toolpath/area/hatch.h"

/* A longer link would darken the edge more than saving a lift is worth. */
#define LONGEST_LINK_SPACINGS 5
/* A line this short, in spacings, only grazes a corner. */
#define SHORTEST_LINE_SPACINGS 1e-6

/* Where a ring crosses a line. They are stored in the order in which the rings pass them. */
struct crossing {
    struct point at;
    int64_t row;
    double along;
    uint32_t ring;
    uint32_t segment;
    uint32_t neighbours[2]; /* the crossings before and after it on its ring */
    uint32_t partner;       /* at the other end of its line */
    bool is_drawn;
};

struct hatching {
    const struct paths *rings;
    struct hatch_settings settings;
    struct point direction;
    ARRAY(struct crossing) crossings;
    struct crossing **sorted; /* row by row */
};

/* Lines lie at the whole values of this. */
static double height_of(const struct hatching *hatching, struct point point)
{
    return point_cross(hatching->direction, point) / hatching->settings.spacing_mm - 0.5;
}

/* A vertex on a line counts as above it, so each ring crosses each line an even number of times. */
static bool cross_segment(struct hatching *hatching, uint32_t ring, uint32_t segment)
{
    const struct node *nodes = paths_get(hatching->rings, ring).nodes + segment;
    const double from = height_of(hatching, nodes[0].at);
    const double to = height_of(hatching, nodes[1].at);
    const int64_t last = (int64_t)floor(to);
    for (int64_t band = (int64_t)floor(from); band != last;) {
        const int64_t row = band < last ? ++band : band--;
        const struct point at =
            point_between(nodes[0].at, nodes[1].at, ((double)row - from) / (to - from));
        const uint32_t index = (uint32_t)hatching->crossings.count;
        const struct crossing crossing = {.at = at,
                                          .row = row,
                                          .along = point_dot(hatching->direction, at),
                                          .ring = ring,
                                          .segment = segment,
                                          .neighbours = {index - 1, index + 1}};
        if (!ARRAY_PUSH(&hatching->crossings, crossing)) {
            return false;
        }
    }
    return true;
}

static bool cross_rings(struct hatching *hatching)
{
    for (uint32_t ring = 0; ring < hatching->rings->strokes.count; ring++) {
        const size_t first = hatching->crossings.count;
        for (uint32_t node = 1; node < hatching->rings->strokes.items[ring].node_count; node++) {
            if (!cross_segment(hatching, ring, node - 1)) {
                return false;
            }
        }
        if (hatching->crossings.count > first) {
            hatching->crossings.items[first].neighbours[0] =
                (uint32_t)hatching->crossings.count - 1;
            ARRAY_LAST(&hatching->crossings).neighbours[1] = (uint32_t)first;
        }
    }
    return true;
}

static int compare_crossings(const void *first_item, const void *second_item)
{
    const struct crossing *first = *(struct crossing *const *)first_item;
    const struct crossing *second = *(struct crossing *const *)second_item;
    if (first->row != second->row) {
        return first->row < second->row ? -1 : 1;
    }
    if (first->along != second->along) {
        return first->along < second->along ? -1 : 1;
    }
    return (first > second) - (first < second);
}

static bool pair_crossings(struct hatching *hatching)
{
    const size_t count = hatching->crossings.count;
    struct crossing **sorted = hatching->sorted = calloc(count + 1, sizeof(struct crossing *));
    if (sorted == NULL) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        sorted[index] = &hatching->crossings.items[index];
    }
    qsort(sorted, count, sizeof(struct crossing *), compare_crossings);
    for (size_t index = 0; index + 1 < count; index += 2) {
        struct crossing *start = sorted[index];
        struct crossing *end = sorted[index + 1];
        start->partner = (uint32_t)(end - hatching->crossings.items);
        end->partner = (uint32_t)(start - hatching->crossings.items);
        start->is_drawn = end->is_drawn =
            end->along - start->along < SHORTEST_LINE_SPACINGS * hatching->settings.spacing_mm;
    }
    return true;
}

/* Returns the length of the edge between two neighbours. Adds it to `lines` unless that is NULL. */
static double follow_edge(const struct hatching *hatching, const struct crossing *from,
                          bool forwards, struct paths *lines)
{
    const struct crossing *to = &hatching->crossings.items[from->neighbours[forwards]];
    const struct path ring = paths_get(hatching->rings, from->ring);
    const size_t count = ring.count - 1;
    double length = 0;
    struct point at = from->at;
    size_t segment = from->segment;
    for (bool is_last = false; !is_last;) {
        is_last = segment == to->segment;
        const struct point next = is_last ? to->at : ring.nodes[segment + forwards].at;
        length += point_distance(at, next);
        if (lines != NULL) {
            paths_line_to(lines, next);
        }
        at = next;
        segment = (forwards ? segment + 1 : segment + count - 1) % count;
    }
    return length;
}

/* The side on which the edge leads to an undrawn line of the next row, or -1. */
static int find_link(const struct hatching *hatching, const struct crossing *end)
{
    for (int side = 0; side < 2 && hatching->settings.link; side++) {
        const struct crossing *next = &hatching->crossings.items[end->neighbours[side]];
        if (!next->is_drawn && next->row == end->row + 1 &&
            follow_edge(hatching, end, side == 1, NULL) <=
                LONGEST_LINK_SPACINGS * hatching->settings.spacing_mm) {
            return side;
        }
    }
    return -1;
}

static void draw_zigzag(struct hatching *hatching, struct crossing *start, struct paths *lines)
{
    struct crossing *crossings = hatching->crossings.items;
    /* Odd rows run backwards, so that the pen turns round between rows also without links. */
    if (start->row % 2 != 0) {
        start = &crossings[start->partner];
    }
    if (find_link(hatching, &crossings[start->partner]) < 0 && find_link(hatching, start) >= 0) {
        start = &crossings[start->partner];
    }
    paths_move_to(lines, start->at);
    for (;;) {
        struct crossing *end = &crossings[start->partner];
        start->is_drawn = end->is_drawn = true;
        paths_line_to(lines, end->at);
        const int side = find_link(hatching, end);
        if (side < 0) {
            return;
        }
        follow_edge(hatching, end, side == 1, lines);
        start = &crossings[end->neighbours[side]];
    }
}

void hatch_rings(const struct paths *rings, const struct hatch_settings *settings,
                 struct paths *lines)
{
    struct hatching hatching = {.rings = rings,
                                .settings = *settings,
                                .direction = transform_rotation(settings->angle_degrees).x_axis};
    if (!rings->failed && cross_rings(&hatching) && pair_crossings(&hatching)) {
        for (size_t index = 0; index < hatching.crossings.count; index += 2) {
            if (!hatching.sorted[index]->is_drawn) {
                draw_zigzag(&hatching, hatching.sorted[index], lines);
            }
        }
    } else {
        lines->failed = true;
    }
    free(hatching.sorted);
    ARRAY_FREE(&hatching.crossings);
}
