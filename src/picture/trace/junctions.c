#include "picture/trace/junctions.h"

#include "picture/trace/centring.h"
#include "picture/trace/passage.h"
#include "picture/trace/splicing.h"

/* Lengths here are in radii of the fork or of the line. */
#define BENT_REACH 1.2
#define MOST_BENT_REACH 4.0
#define SWOLLEN 1.12
#define HEADING_REACH 2.5
#define LONGEST_KNOT 1.0
#define LONGEST_OVERLAP 50.0
#define CUSP_SLACK 1.0
#define WIDEST_CUSP_RADIANS 1.25
#define MOST_TURN_RADIANS 1.1
#define MOST_OVERLAP_TURN_RADIANS 0.7

static struct branch *branch_of(const struct resolver *resolver, uint32_t port)
{
    return &resolver->skeleton->branches.items[port / 2];
}

static double angle_between(struct point first, struct point second)
{
    return atan2(fabs(point_cross(first, second)), point_dot(first, second));
}

static size_t count_bent(const struct branch *branch, size_t end, const struct disc *fork,
                         double radius, size_t most)
{
    size_t count = 0;
    for (; count < most; count++) {
        const struct disc *point = branch_point(branch, end, count);
        const double distance = point_distance(point->at, fork->at);
        if (distance > MOST_BENT_REACH * fork->radius ||
            (distance > BENT_REACH * fork->radius + 0.5 && point->radius < SWOLLEN * radius)) {
            break;
        }
    }
    return count;
}

static void open_ports(struct resolver *resolver, uint32_t index)
{
    struct branch *branch = &resolver->skeleton->branches.items[index];
    const struct branch whole = *branch;
    const struct disc *forks = resolver->skeleton->forks.items;
    const double radius = branch_radius(branch);
    const size_t most = (branch->count - 1) / (branch->forks[1] == NO_FORK ? 1 : 2);
    for (size_t end = 0; end < 2; end++) {
        const uint32_t number = 2 * index + (uint32_t)end;
        const uint32_t fork = branch->forks[end];
        struct port *port = &resolver->ports[number];
        *port = (struct port){.junction = fork, .partner = NO_PORT};
        if (fork == NO_FORK) {
            port->at = branch_point(branch, end, 0)->at;
            continue;
        }
        const size_t bent = count_bent(&whole, end, &forks[fork], radius, most);
        branch_trim(branch, end, bent);
        port->at = branch_point(&whole, end, bent)->at;
        const size_t reach = (size_t)greater(HEADING_REACH * radius, 4);
        const bool is_short = whole.count - bent < reach / 2 + 1;
        port->heading = point_normalize(
            is_short ? point_subtract(forks[fork].at, branch_point(&whole, 1 - end, 0)->at)
                     : point_subtract(port->at, branch_point(&whole, end, bent + reach)->at));
        struct junction *junction = &resolver->junctions[fork];
        if (junction->count < MOST_PORTS) {
            junction->ports[junction->count++] = number;
        } else {
            *port = (struct port){NO_FORK, NO_PORT,        port->at, port->heading,
                                  true,    forks[fork].at, false};
        }
    }
}

/* How much the pen turns on its way from one port to the other; HUGE_VAL if that leaves the ink. */
static double passage_turn(const struct resolver *resolver, uint32_t first, uint32_t second)
{
    const struct port *from = &resolver->ports[first];
    const struct port *to = &resolver->ports[second];
    const struct point chord = point_subtract(to->at, from->at);
    for (size_t step = 1; step < passage_steps(from, to); step++) {
        if (field_sample(resolver->excess, passage_point(from, to, step)) <= 0) {
            return HUGE_VAL;
        }
    }
    return angle_between(from->heading, chord) + angle_between(point_scale(to->heading, -1), chord);
}

static void remove_port(struct junction *junction, uint32_t port)
{
    size_t kept = 0;
    for (size_t index = 0; index < junction->count; index++) {
        if (junction->ports[index] != port) {
            junction->ports[kept++] = junction->ports[index];
        }
    }
    junction->count = kept;
}

static void drop_branch(struct resolver *resolver, uint32_t port)
{
    for (uint32_t end = port & ~1U; end <= (port | 1); end++) {
        resolver->ports[end].is_dropped = true;
        if (resolver->ports[end].junction != NO_FORK) {
            remove_port(&resolver->junctions[resolver->ports[end].junction], end);
        }
    }
}

/* Makes one junction of the two at the ends of a branch. */
static void merge_along(struct resolver *resolver, uint32_t port)
{
    const uint32_t kept = resolver->ports[port].junction;
    struct junction *first = &resolver->junctions[kept];
    struct junction *second = &resolver->junctions[resolver->ports[port ^ 1].junction];
    drop_branch(resolver, port);
    first->disc = (struct disc){point_between(first->disc.at, second->disc.at, 0.5),
                                greater(first->disc.radius, second->disc.radius)};
    for (size_t index = 0; index < second->count; index++) {
        first->ports[first->count++] = second->ports[index];
        resolver->ports[second->ports[index]].junction = kept;
    }
    second->count = 0;
}

/* The ports of a junction of three, without one of them. */
static void other_two(const struct junction *junction, uint32_t port, uint32_t others[2])
{
    others[0] = junction->ports[junction->ports[0] == port ? 2 : 0];
    others[1] = junction->ports[junction->ports[1] == port ? 2 : 1];
}

/* Lines that cross at a small angle, or touch, share their ink for a long way. */
static bool is_overlap(const struct resolver *resolver, uint32_t port)
{
    uint32_t near[2];
    uint32_t far[2];
    other_two(&resolver->junctions[resolver->ports[port].junction], port, near);
    other_two(&resolver->junctions[resolver->ports[port ^ 1].junction], port ^ 1, far);
    for (size_t way = 0; way < 2; way++) {
        if (passage_turn(resolver, near[0], far[way]) < MOST_OVERLAP_TURN_RADIANS &&
            passage_turn(resolver, near[1], far[1 - way]) < MOST_OVERLAP_TURN_RADIANS) {
            return true;
        }
    }
    return false;
}

static bool is_within_one_junction(const struct resolver *resolver, uint32_t port,
                                   bool seeks_overlaps)
{
    const uint32_t first_number = resolver->ports[port].junction;
    const uint32_t second_number = resolver->ports[port ^ 1].junction;
    if (first_number == NO_FORK || second_number == NO_FORK || first_number == second_number ||
        resolver->ports[port].is_dropped) {
        return false;
    }
    const struct junction *first = &resolver->junctions[first_number];
    const struct junction *second = &resolver->junctions[second_number];
    const double radii = first->disc.radius + second->disc.radius;
    const double length = greater(point_distance(first->disc.at, second->disc.at),
                                  (double)branch_of(resolver, port)->count);
    if (seeks_overlaps) {
        return first->count == 3 && second->count == 3 && length < LONGEST_OVERLAP * radii / 2 &&
               is_overlap(resolver, port);
    }
    return first->count + second->count - 2 <= MOST_PORTS && length < LONGEST_KNOT * radii;
}

static void pair(struct resolver *resolver, uint32_t first, uint32_t second)
{
    resolver->ports[first].partner = second;
    resolver->ports[second].partner = first;
}

/* The two sides of a sharp corner run together before they end, which thinning makes a fork with a
 * short branch. It is a corner if both sides aim at that branch's tip. */
static bool resolve_cusp(struct resolver *resolver, struct junction *junction, uint32_t stem)
{
    const struct port *tip = &resolver->ports[stem ^ 1];
    uint32_t sides[2];
    other_two(junction, stem, sides);
    struct port *first = &resolver->ports[sides[0]];
    struct port *second = &resolver->ports[sides[1]];
    if (tip->junction != NO_FORK || tip->has_goal ||
        angle_between(first->heading, second->heading) > WIDEST_CUSP_RADIANS ||
        point_distance(tip->at, junction->disc.at) > 2 * MOST_BENT_REACH * junction->disc.radius) {
        return false;
    }
    const double slack = CUSP_SLACK * junction->disc.radius / 2;
    for (size_t side = 0; side < 2; side++) {
        const struct port *port = &resolver->ports[sides[side]];
        if (fabs(point_cross(port->heading, point_subtract(tip->at, port->at))) > slack) {
            return false;
        }
    }
    port_set_goal(first, tip->at);
    port_set_goal(second, tip->at);
    pair(resolver, sides[0], sides[1]);
    drop_branch(resolver, stem);
    return true;
}

static bool is_free(const struct resolver *resolver, const struct junction *junction, size_t index)
{
    return resolver->ports[junction->ports[index]].partner == NO_PORT;
}

static bool pair_straightest(struct resolver *resolver, const struct junction *junction)
{
    double least = MOST_TURN_RADIANS;
    uint32_t best[2] = {NO_PORT, NO_PORT};
    for (size_t first = 0; first < junction->count; first++) {
        for (size_t second = 0; is_free(resolver, junction, first) && second < first; second++) {
            const double turn =
                is_free(resolver, junction, second)
                    ? passage_turn(resolver, junction->ports[first], junction->ports[second])
                    : HUGE_VAL;
            if (turn < least) {
                least = turn;
                best[0] = junction->ports[first];
                best[1] = junction->ports[second];
            }
        }
    }
    if (best[0] != NO_PORT) {
        pair(resolver, best[0], best[1]);
    }
    return best[0] != NO_PORT;
}

/* Where a line that does not go through meets one that does. */
static struct point find_goal(const struct resolver *resolver, const struct junction *junction,
                              const struct port *port)
{
    struct point goal = junction_aim(resolver, junction);
    double least = HUGE_VAL;
    for (size_t index = 0; index < junction->count; index++) {
        const struct port *from = &resolver->ports[junction->ports[index]];
        if (from->partner == NO_PORT || from->partner < junction->ports[index]) {
            continue;
        }
        const struct port *to = &resolver->ports[from->partner];
        for (size_t step = 0; step <= passage_steps(from, to); step++) {
            const struct point at = passage_point(from, to, step);
            const struct point way = point_subtract(at, port->at);
            const double cost = fabs(point_cross(port->heading, way)) + 0.1 * point_length(way);
            goal = cost < least ? at : goal;
            least = lesser(least, cost);
        }
    }
    return goal;
}

static void resolve(struct resolver *resolver, struct junction *junction)
{
    for (size_t index = 0; junction->count == 3 && index < 3; index++) {
        if (resolve_cusp(resolver, junction, junction->ports[index])) {
            return;
        }
    }
    while (pair_straightest(resolver, junction)) {
    }
    for (size_t index = 0; index < junction->count; index++) {
        struct port *port = &resolver->ports[junction->ports[index]];
        if (port->partner == NO_PORT) {
            port_set_goal(port, find_goal(resolver, junction, port));
        }
    }
    /* Lines that end together are one stroke with a corner. */
    for (size_t first = 0; first < junction->count; first++) {
        for (size_t second = 0; second < first; second++) {
            if (is_free(resolver, junction, first) && is_free(resolver, junction, second) &&
                point_distance(resolver->ports[junction->ports[first]].goal,
                               resolver->ports[junction->ports[second]].goal) <
                    junction->disc.radius) {
                pair(resolver, junction->ports[first], junction->ports[second]);
            }
        }
    }
}

static void resolve_all(struct resolver *resolver)
{
    const struct skeleton *skeleton = resolver->skeleton;
    const uint32_t port_count = 2 * (uint32_t)skeleton->branches.count;
    for (size_t fork = 0; fork < skeleton->forks.count; fork++) {
        resolver->junctions[fork].disc = skeleton->forks.items[fork];
    }
    for (uint32_t index = 0; index < skeleton->branches.count; index++) {
        open_ports(resolver, index);
    }
    for (int seeks_overlaps = 1; seeks_overlaps >= 0; seeks_overlaps--) {
        for (uint32_t port = 0; port < port_count; port += 2) {
            if (is_within_one_junction(resolver, port, seeks_overlaps != 0)) {
                merge_along(resolver, port);
            }
        }
    }
    for (size_t fork = 0; fork < skeleton->forks.count; fork++) {
        resolve(resolver, &resolver->junctions[fork]);
    }
}

struct port *junctions_resolve(struct skeleton *skeleton, const struct field *excess)
{
    struct port *ports = calloc(2 * skeleton->branches.count + 1, sizeof *ports);
    struct junction *junctions = calloc(skeleton->forks.count + 1, sizeof *junctions);
    struct resolver resolver = {skeleton, excess, ports, junctions};
    bool is_resolved = ports != NULL && junctions != NULL;
    if (is_resolved) {
        resolve_all(&resolver);
        is_resolved = splice_loops(&resolver);
    }
    free(junctions);
    if (!is_resolved) {
        free(ports);
        return NULL;
    }
    return ports;
}
