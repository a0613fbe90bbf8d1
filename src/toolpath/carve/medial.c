#include "toolpath/carve/medial.h"

/* Shares of the polygons' tolerance: how far a hull may be from the true discs, and how much of a
 * corner may be left out. The second must exceed the share of flattening, or every vertex of a
 * flattened curve would have a branch. */
#define HULL_SHARE 0.1
#define BRANCH_SHARE 0.55
#define SHORTEST_WALL_MM 1e-6
#define ROUNDING_MM 1e-9
/* The sine of a turn too slight to tell the distances of its two walls apart. */
#define SLIGHTEST_TURN 1e-4
#define NO_WALL SIZE_MAX

enum {
    DEEPEST_SPLIT = 48,
    HALVINGS = 36,
    LONGEST_BRANCH = 8192,
    /* In walls looked at. */
    BASE_WORK = 60000000,
    WORK_PER_WALL = 400
};

/* Where the disc touches as it goes along one wall, or turns about a corner that juts out. */
struct contact {
    struct medial *medial;
    struct discs *found;
    struct point from;
    struct point to;
    struct point first_normal;
    struct point last_normal;
    size_t ignored[3]; /* walls that end at the contact, and lie behind it */
};

struct sample {
    double fraction; /* of the contact's way */
    struct disc disc;
    size_t other; /* the wall that stops it from growing, if any */
};

static bool is_sound(const struct medial *medial)
{
    return medial->work_left > 0 && cutting_is_sound(medial->cutting);
}

static double radius_to_point(struct point at, struct point normal, struct point point)
{
    const struct point offset = point_subtract(point, at);
    const double ahead = point_dot(offset, normal);
    return ahead > ROUNDING_MM * ROUNDING_MM ? point_dot(offset, offset) / (2 * ahead) : HUGE_VAL;
}

/* The radius at which a disc that grows from `at` along `normal` meets a wall. */
static double radius_to_wall(struct point at, struct point normal, const struct medial_wall *wall)
{
    const double height = point_dot(point_subtract(at, wall->from), wall->normal);
    const double closing = point_distance_squared(normal, wall->normal) / 2;
    if (height > -ROUNDING_MM && closing > 0) {
        const double radius = greater(height, 0) / closing;
        const struct point center = point_add(at, point_scale(normal, radius));
        if (point_cross(point_subtract(center, wall->from), wall->normal) >= 0 &&
            point_cross(point_subtract(center, wall->to), wall->normal) <= 0) {
            return radius;
        }
    }
    return lesser(radius_to_point(at, normal, wall->from), radius_to_point(at, normal, wall->to));
}

static struct point normal_at(const struct contact *contact, double fraction)
{
    return point_equal(contact->from, contact->to)
               ? point_normalize(
                     point_between(contact->first_normal, contact->last_normal, fraction))
               : contact->first_normal;
}

/* The disc that there would be with no other wall than this. */
static struct sample sample_against(const struct contact *contact, double fraction, size_t other)
{
    const struct medial *medial = contact->medial;
    const struct point at = point_between(contact->from, contact->to, fraction);
    const struct point normal = normal_at(contact, fraction);
    double radius =
        other == NO_WALL ? HUGE_VAL : radius_to_wall(at, normal, &medial->walls.items[other]);
    if (radius >= medial->most_radius_mm) {
        radius = medial->most_radius_mm;
        other = NO_WALL;
    }
    return (struct sample){fraction, {point_add(at, point_scale(normal, radius)), radius}, other};
}

static bool is_ignored(const struct contact *contact, size_t wall)
{
    return wall == contact->ignored[0] || wall == contact->ignored[1] ||
           wall == contact->ignored[2];
}

/* The largest disc. A wall that is likely to stop it saves time. */
static struct sample probe(const struct contact *contact, double fraction, size_t likely)
{
    struct medial *medial = contact->medial;
    const struct point at = point_between(contact->from, contact->to, fraction);
    const struct point normal = normal_at(contact, fraction);
    struct sample best =
        sample_against(contact, fraction, is_ignored(contact, likely) ? NO_WALL : likely);
    size_t wall = 0;
    for (struct box_search search = box_tree_search(&medial->tree, disc_box(best.disc));
         box_search_next(&search, &wall); medial->work_left--) {
        if (radius_to_wall(at, normal, &medial->walls.items[wall]) < best.disc.radius &&
            !is_ignored(contact, wall)) {
            best = sample_against(contact, fraction, wall);
            search.box = disc_box(best.disc);
        }
    }
    return best;
}

static bool crosses(const struct medial_wall *wall, struct point from, struct point to)
{
    const struct point run = point_subtract(to, from);
    const double before = point_dot(point_subtract(from, wall->from), wall->normal);
    const double after = point_dot(point_subtract(to, wall->from), wall->normal);
    return before > ROUNDING_MM && after < -ROUNDING_MM &&
           point_cross(run, point_subtract(wall->from, from)) *
                   point_cross(run, point_subtract(wall->to, from)) <=
               0;
}

bool medial_holds(struct medial *medial, struct disc from, struct disc to)
{
    const double deepest_mm = HULL_SHARE * medial->cutting->polygons.tolerance_mm;
    size_t index = 0;
    for (struct box_search search =
             box_tree_search(&medial->tree, box_union(disc_box(from), disc_box(to)));
         box_search_next(&search, &index); medial->work_left--) {
        const struct medial_wall *wall = &medial->walls.items[index];
        if (disc_excess((struct disc){wall->from, 0}, from, to) < -deepest_mm ||
            crosses(wall, from.center, to.center)) {
            return false;
        }
    }
    return true;
}

/* The radius that one wall allows is convex along the contact. So between two samples no disc is
 * outside the hulls that they make with this one, at which their two walls allow the same. */
static struct sample largest_between(const struct contact *contact, const struct sample *first,
                                     const struct sample *last)
{
    double low = first->fraction;
    double high = last->fraction;
    for (int halving = 1;; halving++) {
        const double middle = (low + high) / 2;
        const struct sample one = sample_against(contact, middle, first->other);
        const struct sample two = sample_against(contact, middle, last->other);
        if (halving == HALVINGS || fabs(one.disc.radius - two.disc.radius) < SHORTEST_WALL_MM) {
            return one.disc.radius > two.disc.radius ? one : two;
        }
        *(one.disc.radius < two.disc.radius ? &low : &high) = middle;
    }
}

static void add_disc(const struct contact *contact, struct disc disc)
{
    struct discs *found = contact->found;
    if (found->count == 0 ||
        point_distance(ARRAY_LAST(found).center, disc.center) > SHORTEST_WALL_MM) {
        cutting_require(contact->medial->cutting, ARRAY_PUSH(found, disc));
    }
}

/* Adds the discs after `first`, up to and with `last`. */
static void refine(const struct contact *contact, const struct sample *first,
                   const struct sample *last, int depth)
{
    struct medial *medial = contact->medial;
    struct sample middle = largest_between(contact, first, last);
    const bool is_filled = disc_excess(middle.disc, first->disc, last->disc) <=
                           HULL_SHARE * medial->cutting->polygons.tolerance_mm;
    if (depth == DEEPEST_SPLIT || !is_sound(medial) ||
        (is_filled && medial_holds(medial, first->disc, last->disc))) {
        add_disc(contact, last->disc);
        return;
    }
    middle = probe(contact, is_filled ? (first->fraction + last->fraction) / 2 : middle.fraction,
                   middle.other);
    refine(contact, first, &middle, depth + 1);
    refine(contact, &middle, last, depth + 1);
}

/* Whether the polygon has a corner of its own at the start of a wall, which no disc can enter. */
static bool starts_in_corner(const struct medial *medial, size_t wall)
{
    const struct medial_wall *after = &medial->walls.items[wall];
    const struct point before = medial->walls.items[after->previous].normal;
    return point_cross(before, after->normal) >
           (point_dot(before, after->normal) > 0 ? SLIGHTEST_TURN : 0);
}

/* These two return the wall that stopped the last disc. */
static size_t roll_along(struct medial *medial, size_t index, size_t likely, struct discs *found)
{
    const struct medial_wall *wall = &medial->walls.items[index];
    const bool starts = starts_in_corner(medial, index);
    const bool ends = starts_in_corner(medial, wall->next);
    const struct contact contact = {
        medial,
        found,
        wall->from,
        wall->to,
        wall->normal,
        wall->normal,
        {index, starts ? index : wall->previous, ends ? index : wall->next}};
    const struct sample first =
        starts ? (struct sample){0, {wall->from, 0}, wall->previous} : probe(&contact, 0, likely);
    const struct sample last =
        ends ? (struct sample){1, {wall->to, 0}, wall->next} : probe(&contact, 1, first.other);
    add_disc(&contact, first.disc);
    refine(&contact, &first, &last, 0);
    return last.other;
}

static size_t roll_around(struct medial *medial, size_t index, size_t likely, struct discs *found)
{
    const struct medial_wall *wall = &medial->walls.items[index];
    const struct point after = medial->walls.items[wall->next].normal;
    const bool is_wide = point_dot(wall->normal, after) < 0;
    const struct point normals[] = {
        wall->normal,
        is_wide ? point_normalize(point_perpendicular(point_subtract(after, wall->normal))) : after,
        after};
    for (int part = 0; part < (is_wide ? 2 : 1); part++) {
        const struct contact contact = {medial,
                                        found,
                                        wall->to,
                                        wall->to,
                                        normals[part],
                                        normals[part + 1],
                                        {index, index, wall->next}};
        const struct sample first = probe(&contact, 0, likely);
        const struct sample last = probe(&contact, 1, first.other);
        add_disc(&contact, first.disc);
        refine(&contact, &first, &last, 0);
        likely = last.other;
    }
    return likely;
}

/* Whether the disc at `tip` ends a branch that adds next to nothing to the way past it. */
static bool is_needless(struct medial *medial, const struct disc *before, const struct disc *tip,
                        const struct disc *after)
{
    if (after - before > LONGEST_BRANCH ||
        point_dot(point_subtract(before->center, tip->center),
                  point_subtract(after->center, tip->center)) < 0) {
        return false;
    }
    const double most_mm = BRANCH_SHARE * medial->cutting->polygons.tolerance_mm;
    for (const struct disc *disc = before + 1; disc < after; disc++, medial->work_left--) {
        if (disc_excess(*disc, *before, *after) > most_mm) {
            return false;
        }
    }
    return medial_holds(medial, *before, *after);
}

static void prune(struct medial *medial, const struct discs *all, struct discs *loop)
{
    ARRAY(size_t) kept = {0};
    for (size_t index = 0; index < all->count && is_sound(medial); index++) {
        while (kept.count > 1 && is_needless(medial, &all->items[kept.items[kept.count - 2]],
                                             &all->items[ARRAY_LAST(&kept)], &all->items[index])) {
            kept.count--;
        }
        cutting_require(medial->cutting, ARRAY_PUSH(&kept, index));
    }
    for (size_t index = 0; index < kept.count; index++) {
        cutting_require(medial->cutting, ARRAY_PUSH(loop, all->items[kept.items[index]]));
    }
    ARRAY_FREE(&kept);
}

static void roll_round_ring(struct medial *medial, size_t first_wall, struct discs *loop)
{
    struct discs found = {0};
    size_t wall = first_wall;
    size_t likely = NO_WALL;
    do {
        likely = roll_along(medial, wall, likely, &found);
        if (!starts_in_corner(medial, medial->walls.items[wall].next)) {
            likely = roll_around(medial, wall, likely, &found);
        }
        wall = medial->walls.items[wall].next;
    } while (wall != first_wall && is_sound(medial));
    size_t largest = 0;
    for (size_t index = 0; index < found.count; index++) {
        largest = found.items[index].radius > found.items[largest].radius ? index : largest;
    }
    struct discs turned = {0};
    for (size_t index = 0; index <= found.count && found.count > 0; index++) {
        cutting_require(medial->cutting,
                        ARRAY_PUSH(&turned, found.items[(largest + index) % found.count]));
    }
    prune(medial, &turned, loop);
    ARRAY_FREE(&found);
    ARRAY_FREE(&turned);
}

static bool add_walls(struct medial *medial, struct path ring)
{
    const size_t first = medial->walls.count;
    struct point from = path_start(ring);
    for (size_t node = 1; node < ring.count; node++) {
        const struct point to = ring.nodes[node].at;
        const size_t index = medial->walls.count;
        const struct point normal = point_normalize(point_perpendicular(point_subtract(to, from)));
        const bool is_apart =
            point_distance(from, to) > SHORTEST_WALL_MM &&
            (node + 1 == ring.count || point_distance(to, path_end(ring)) > SHORTEST_WALL_MM);
        if (is_apart && !ARRAY_PUSH(&medial->walls,
                                    (struct medial_wall){from, to, normal, index - 1, index + 1})) {
            return false;
        }
        from = is_apart ? to : from;
    }
    if (medial->walls.count < first + 3) {
        medial->walls.count = first;
        return true;
    }
    medial->walls.items[first].previous = medial->walls.count - 1;
    ARRAY_LAST(&medial->walls).next = first;
    return true;
}

static bool index_walls(struct medial *medial, const GEOSGeometry *part)
{
    struct paths rings = {0};
    polygon_add_rings(&medial->cutting->polygons, part, &rings);
    struct box *boxes = calloc(rings.nodes.count + 1, sizeof *boxes);
    bool is_done = boxes != NULL && !rings.failed;
    for (size_t ring = 0; is_done && ring < rings.strokes.count; ring++) {
        is_done = add_walls(medial, paths_get(&rings, ring));
    }
    for (size_t index = 0; is_done && index < medial->walls.count; index++) {
        const struct medial_wall *wall = &medial->walls.items[index];
        boxes[index] = box_include((struct box){wall->from, wall->from}, wall->to);
    }
    is_done = is_done && box_tree_build(&medial->tree, boxes, medial->walls.count);
    medial->most_radius_mm =
        lesser(medial->most_radius_mm, point_length(box_size(paths_bounds(&rings))));
    free(boxes);
    paths_free(&rings);
    return is_done;
}

bool medial_find(struct cutting *cutting, const GEOSGeometry *part, double most_radius_mm,
                 struct medial *medial)
{
    *medial = (struct medial){.cutting = cutting, .most_radius_mm = most_radius_mm};
    cutting_require(cutting, index_walls(medial, part));
    medial->work_left = BASE_WORK + WORK_PER_WALL * (int64_t)medial->walls.count;
    for (size_t wall = 0; wall < medial->walls.count && is_sound(medial);
         wall = medial->walls.items[wall].previous + 1) {
        if (cutting_require(cutting, ARRAY_PUSH(&medial->loops, (struct discs){0}))) {
            roll_round_ring(medial, wall, &ARRAY_LAST(&medial->loops));
        }
    }
    if (medial->work_left <= 0) {
        return FAIL(cutting->diagnostics,
                    "layer \"%.60s\": a shape with %zu sides is over the limit of work for finding "
                    "its middle; simplify it, or raise \"tolerance\"",
                    cutting->layer->name, medial->walls.count);
    }
    return cutting_is_sound(cutting);
}

void medial_free(struct medial *medial)
{
    for (size_t index = 0; index < medial->loops.count; index++) {
        ARRAY_FREE(&medial->loops.items[index]);
    }
    ARRAY_FREE(&medial->loops);
    ARRAY_FREE(&medial->walls);
    box_tree_free(&medial->tree);
}
