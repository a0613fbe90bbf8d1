#include "picture/trace/skeleton.h"

#include "picture/trace/thinning.h"

/* A spur's ink must stand out from its fork's by so many cells, and this share of that radius. */
#define LEAST_SPUR 0.6
#define LEAST_SPUR_SHARE 0.3
/* In radii of its fork. */
#define LONGEST_FAINT_SPUR 5.0

enum {
    PRUNINGS = 3,
    /* Bits of a cell. */
    FORK = 2,
    TAKEN = 4,
};

/* The cells of forks, in rising order. */
struct fork_cell {
    uint32_t cell;
    uint32_t fork;
};

struct walker {
    struct skeleton *skeleton;
    struct mask *mask;
    const struct marks *marks;
    struct cell_list cells;
    ARRAY(struct fork_cell) fork_cells;
};

static size_t count_neighbours(const struct mask *mask, uint32_t cell)
{
    size_t count = 0;
    for (size_t which = 0; which < NEIGHBOUR_COUNT; which++) {
        count += mask->cells[mask_neighbour(mask, cell, which)] != 0;
    }
    return count;
}

static int compare_cells(const void *first, const void *second)
{
    const uint32_t first_cell = ((const struct fork_cell *)first)->cell;
    const uint32_t second_cell = ((const struct fork_cell *)second)->cell;
    return (first_cell > second_cell) - (first_cell < second_cell);
}

static uint32_t fork_at(const struct walker *walker, uint32_t cell)
{
    if ((walker->mask->cells[cell] & FORK) == 0 || walker->fork_cells.items == NULL) {
        return NO_FORK;
    }
    const struct fork_cell *found = bsearch(&(struct fork_cell){cell, 0}, walker->fork_cells.items,
                                            walker->fork_cells.count, sizeof *found, compare_cells);
    return found != NULL ? found->fork : NO_FORK;
}

/* One fork is all the touching cells that have more than two neighbours. */
static bool gather_fork(struct walker *walker, uint32_t start)
{
    struct mask *mask = walker->mask;
    const uint32_t number = (uint32_t)walker->skeleton->forks.count;
    const size_t first = walker->fork_cells.count;
    struct disc fork = {{0, 0}, 0};
    bool has_room = ARRAY_PUSH(&walker->fork_cells, (struct fork_cell){start, number});
    mask->cells[start] |= FORK;
    for (size_t next = first; has_room && next < walker->fork_cells.count; next++) {
        const uint32_t cell = walker->fork_cells.items[next].cell;
        fork.at = point_between(fork.at, mask_place(mask, cell), 1 / (double)(next - first + 1));
        fork.radius = greater(fork.radius, mask_radius(mask, cell));
        for (size_t which = 0; has_room && which < NEIGHBOUR_COUNT; which++) {
            const uint32_t other = mask_neighbour(mask, cell, which);
            if (mask->cells[other] == 1 && count_neighbours(mask, other) > 2) {
                mask->cells[other] |= FORK;
                has_room = ARRAY_PUSH(&walker->fork_cells, (struct fork_cell){other, number});
            }
        }
    }
    return has_room && ARRAY_PUSH(&walker->skeleton->forks, fork);
}

/* Follows a branch whose first cell is `cell`, away from `before`, which may be any other cell. The
 * points have room. */
static bool walk(struct walker *walker, uint32_t before, uint32_t cell, bool is_ring)
{
    struct mask *mask = walker->mask;
    struct skeleton *skeleton = walker->skeleton;
    struct branch branch = {skeleton->points.items + skeleton->points.count,
                            0,
                            {fork_at(walker, before), NO_FORK},
                            is_ring};
    while (mask->cells[cell] == 1) {
        mask->cells[cell] |= TAKEN;
        branch.points[branch.count++] =
            (struct disc){mask_place(mask, cell), mask_radius(mask, cell)};
        uint32_t next = cell;
        for (size_t which = 0; which < NEIGHBOUR_COUNT; which++) {
            const uint32_t other = mask_neighbour(mask, cell, which);
            next = other != before && mask->cells[other] != 0 ? other : next;
        }
        before = cell;
        cell = next;
    }
    branch.forks[1] = fork_at(walker, cell);
    skeleton->points.count += branch.count;
    return ARRAY_PUSH(&skeleton->branches, branch);
}

static bool walk_branches(struct walker *walker)
{
    struct mask *mask = walker->mask;
    bool has_room = true;
    for (size_t index = 0; index < walker->fork_cells.count; index++) {
        const uint32_t cell = walker->fork_cells.items[index].cell;
        for (size_t which = 0; has_room && which < NEIGHBOUR_COUNT; which++) {
            const uint32_t other = mask_neighbour(mask, cell, which);
            has_room = mask->cells[other] != 1 || walk(walker, cell, other, false);
        }
    }
    /* What has no fork is walked from a tip, and what is left after that are rings. */
    for (size_t most_neighbours = 1; most_neighbours <= 2; most_neighbours++) {
        for (size_t index = 0; has_room && index < walker->cells.count; index++) {
            const uint32_t cell = walker->cells.items[index];
            has_room = mask->cells[cell] != 1 || count_neighbours(mask, cell) > most_neighbours ||
                       walk(walker, cell, cell, most_neighbours == 2);
        }
    }
    return has_room;
}

static bool build(struct walker *walker)
{
    struct skeleton *skeleton = walker->skeleton;
    struct mask *mask = walker->mask;
    skeleton->forks.count = skeleton->branches.count = skeleton->points.count = 0;
    walker->fork_cells.count = 0;
    bool has_room = ARRAY_RESERVE(&skeleton->points, walker->cells.count + 1);
    for (size_t index = 0; has_room && index < walker->cells.count; index++) {
        const uint32_t cell = walker->cells.items[index];
        has_room = mask->cells[cell] != 1 || count_neighbours(mask, cell) <= 2 ||
                   gather_fork(walker, cell);
    }
    if (has_room && walker->fork_cells.count > 0) {
        qsort(walker->fork_cells.items, walker->fork_cells.count, sizeof(struct fork_cell),
              compare_cells);
    }
    has_room = has_room && walk_branches(walker);
    for (size_t index = 0; index < walker->cells.count; index++) {
        mask->cells[walker->cells.items[index]] = 1;
    }
    return has_room;
}

static bool is_spur(const struct walker *walker, const struct branch *branch)
{
    if (branch->forks[0] == NO_FORK ||
        (branch->forks[1] != NO_FORK && branch->forks[1] != branch->forks[0])) {
        return false;
    }
    const struct disc *fork = &walker->skeleton->forks.items[branch->forks[0]];
    double reach = 0;
    double excess = 0;
    for (size_t index = 0; index < branch->count; index++) {
        reach = greater(reach, point_distance(branch->points[index].at, fork->at) +
                                   branch->points[index].radius);
        if (2 * index + 1 >= branch->count) {
            excess =
                greater(excess, field_sample(&walker->marks->excess, branch->points[index].at));
        }
    }
    if (excess < walker->marks->sure_excess && reach < LONGEST_FAINT_SPUR * fork->radius) {
        return branch->forks[1] == NO_FORK;
    }
    return branch->forks[1] == NO_FORK
               ? reach - fork->radius < LEAST_SPUR + LEAST_SPUR_SHARE * fork->radius
               : branch->count < 3;
}

static void prune(struct walker *walker)
{
    const struct skeleton *skeleton = walker->skeleton;
    struct mask *mask = walker->mask;
    for (size_t index = 0; index < skeleton->branches.count; index++) {
        const struct branch *branch = &skeleton->branches.items[index];
        for (size_t point = is_spur(walker, branch) ? 0 : branch->count; point < branch->count;
             point++) {
            const struct point at = branch->points[point].at;
            mask->cells[(size_t)(at.y + 1) * mask->columns + (size_t)(at.x + 1)] = 0;
        }
    }
    thin_again(mask, &walker->cells);
}

bool skeleton_find(struct skeleton *skeleton, struct mask *mask, const struct marks *marks)
{
    struct walker walker = {.marks = marks, .skeleton = skeleton, .mask = mask};
    bool is_found = thin_mask(mask, &walker.cells) && build(&walker);
    for (int round = 0; is_found && round < PRUNINGS; round++) {
        prune(&walker);
        is_found = build(&walker);
    }
    ARRAY_FREE(&walker.cells);
    ARRAY_FREE(&walker.fork_cells);
    return is_found;
}

void skeleton_free(struct skeleton *skeleton)
{
    ARRAY_FREE(&skeleton->forks);
    ARRAY_FREE(&skeleton->branches);
    ARRAY_FREE(&skeleton->points);
}
