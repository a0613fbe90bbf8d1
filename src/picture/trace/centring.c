#include "picture/trace/centring.h"

#include "geom/smooth.h"

#define PROBE_STEP 0.5
/* A mark whose middle line is shorter than this many radii was made without moving the pen. */
#define LONGEST_DOT 0.8

enum {
    ROUNDS = 2,
    RADIUS_SAMPLES = 15,
};

static double excess_at(const struct field *excess, struct point at)
{
    return box_contains((struct box){{0, 0}, excess->size_mm}, (struct box){at, at})
               ? field_sample(excess, at)
               : -1;
}

/* How far the ink goes in a direction; negative if not from here, or further than `most`. */
static double edge_distance(const struct field *excess, struct point from, struct point direction,
                            double most)
{
    double last = excess_at(excess, from);
    for (int step = 1; last > 0 && step * PROBE_STEP <= most; step++) {
        const double next =
            excess_at(excess, point_add(from, point_scale(direction, step * PROBE_STEP)));
        if (next <= 0) {
            return (step - next / (next - last)) * PROBE_STEP;
        }
        last = next;
    }
    return -1;
}

static void centre_across(const struct field *excess, struct disc *disc, struct point along)
{
    const struct point across = point_perpendicular(along);
    const double most = 1.5 * disc->radius + 1.5;
    const double left = edge_distance(excess, disc->at, across, most);
    const double right = edge_distance(excess, disc->at, point_scale(across, -1), most);
    if (left >= 0 && right >= 0) {
        *disc = (struct disc){point_add(disc->at, point_scale(across, (left - right) / 2)),
                              (left + right) / 2};
    }
}

double branch_radius(const struct branch *branch)
{
    double sorted[RADIUS_SAMPLES];
    for (size_t sample = 0; sample < RADIUS_SAMPLES; sample++) {
        const double radius =
            branch->points[(2 * sample + 1) * branch->count / (2 * (size_t)RADIUS_SAMPLES)].radius;
        size_t place = sample;
        for (; place > 0 && sorted[place - 1] > radius; place--) {
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = radius;
    }
    return sorted[RADIUS_SAMPLES / 2];
}

/* `guide` has room for the branch's points. */
static bool centre_branch(struct branch *branch, const struct field *excess, struct point *guide)
{
    const size_t count = branch->count;
    const double wave = lesser(greater(branch_radius(branch) / 2, 1.5), (double)count / 8);
    for (int round = 0; count > 2 && round < ROUNDS; round++) {
        for (size_t index = 0; index < count; index++) {
            guide[index] = branch->points[index].at;
        }
        if (count > 4 && !smooth_points(guide, count, branch->is_ring, wave * wave * wave * wave)) {
            return false;
        }
        for (size_t index = 0; index < count; index++) {
            const size_t before = index > 0 ? index - 1 : branch->is_ring ? count - 1 : 0;
            const size_t after = index + 1 < count ? index + 1 : branch->is_ring ? 0 : index;
            if (excess_at(excess, guide[index]) > 0) {
                branch->points[index].at = guide[index];
            }
            centre_across(excess, &branch->points[index],
                          point_normalize(point_subtract(guide[after], guide[before])));
        }
    }
    return true;
}

/* The last cells of a skeleton wander about in the round end of the line, so its direction is taken
 * from further back. */
static void place_tip(struct branch *branch, size_t end, const struct field *excess,
                      const struct disc *fork)
{
    const size_t reach = (size_t)ceil(branch_point(branch, end, 3)->radius);
    const size_t back = reach < branch->count / 3 ? reach : branch->count / 3;
    const struct disc base = *branch_point(branch, end, back);
    const struct point behind = fork != NULL && back + 2 * reach >= branch->count
                                    ? fork->at
                                    : branch_point(branch, end, back + reach + 2)->at;
    const struct point outward = point_normalize(point_subtract(base.at, behind));
    const double length = edge_distance(excess, base.at, outward, 4 * base.radius + 4);
    if (length < 0) {
        return;
    }
    const double radius = greater(base.radius, branch_point(branch, end, back + 2)->radius);
    const struct point tip =
        point_add(base.at, point_scale(outward, length - lesser(radius, branch_radius(branch))));
    size_t beyond = 0;
    while (beyond + 2 < branch->count &&
           (beyond + 1 < back ||
            point_dot(point_subtract(branch_point(branch, end, beyond + 1)->at, tip), outward) >
                -0.5) &&
           beyond < back + reach) {
        beyond++;
    }
    branch_trim(branch, end, beyond);
    *branch_point(branch, end, 0) = (struct disc){tip, base.radius};
}

/* Makes a dot of a branch without forks, if its ink is about round. */
static bool shrink_to_dot(struct branch *branch, const struct field *excess)
{
    static const struct point ways[] = {
        {1, 0}, {0, 1}, {M_SQRT1_2, M_SQRT1_2}, {-M_SQRT1_2, M_SQRT1_2}};
    struct disc dot = branch->points[branch->count / 2];
    if (point_distance(branch_point(branch, 0, 0)->at, branch_point(branch, 1, 0)->at) >
            2 * dot.radius ||
        (double)branch->count > 2 * dot.radius + 1) {
        return false;
    }
    double least = HUGE_VAL;
    double most = 0;
    dot.radius *= 2;
    for (size_t index = 0; index < COUNT_OF(ways); index++) {
        struct disc across = dot;
        centre_across(excess, &across, ways[index]);
        dot.at = across.at;
        least = lesser(least, across.radius);
        most = greater(most, across.radius);
    }
    if (branch->count > 1 && 2 * (most - least) > LONGEST_DOT * least) {
        return false;
    }
    branch->points[0] = (struct disc){dot.at, least};
    branch->count = 1;
    return true;
}

bool centre_skeleton(struct skeleton *skeleton, const struct field *excess)
{
    struct point *guide = calloc(skeleton->points.count + 1, sizeof *guide);
    bool is_done = guide != NULL;
    for (size_t index = 0; is_done && index < skeleton->branches.count; index++) {
        struct branch *branch = &skeleton->branches.items[index];
        if (branch->forks[0] == NO_FORK && !branch->is_ring && shrink_to_dot(branch, excess)) {
            continue;
        }
        is_done = centre_branch(branch, excess, guide);
        for (size_t end = 0; !branch->is_ring && end < 2; end++) {
            const uint32_t other = branch->forks[1 - end];
            if (branch->forks[end] == NO_FORK) {
                place_tip(branch, end, excess,
                          other == NO_FORK ? NULL : &skeleton->forks.items[other]);
            }
        }
    }
    free(guide);
    return is_done;
}
