#include "picture/trace/thinning.h"

enum {
    EXPOSED = 2
};

/* Whether it has more than one neighbour, and they hang together without it. */
static bool is_needless(const struct mask *mask, uint32_t cell)
{
    bool is_ink[NEIGHBOUR_COUNT];
    int count = 0;
    for (size_t which = 0; which < NEIGHBOUR_COUNT; which++) {
        is_ink[which] = mask->cells[mask_neighbour(mask, cell, which)] != 0;
        count += is_ink[which];
    }
    int groups = 0;
    for (size_t side = 0; side < NEIGHBOUR_COUNT; side += 2) {
        groups += !is_ink[side] && (is_ink[side + 1] || is_ink[(side + 2) % NEIGHBOUR_COUNT]);
    }
    return count > 1 && groups == 1;
}

/* Peeling one side at a time keeps a line in the middle. Returns whether any cell went. */
static bool peel_side(struct mask *mask, const uint32_t *cells, size_t count, size_t side)
{
    bool has_peeled = false;
    for (size_t index = 0; index < count; index++) {
        const uint32_t cell = cells[index];
        if (mask->cells[cell] != 0 && mask->cells[mask_neighbour(mask, cell, side)] == 0 &&
            is_needless(mask, cell)) {
            mask->cells[cell] |= EXPOSED;
        }
    }
    for (size_t index = 0; index < count; index++) {
        if ((mask->cells[cells[index]] & EXPOSED) != 0) {
            mask->cells[cells[index]] = !is_needless(mask, cells[index]);
            has_peeled = has_peeled || mask->cells[cells[index]] == 0;
        }
    }
    return has_peeled;
}

void thin_again(struct mask *mask, struct cell_list *left)
{
    static const size_t sides[] = {0, 4, 2, 6};
    for (bool has_peeled = true; has_peeled;) {
        has_peeled = false;
        for (size_t index = 0; index < COUNT_OF(sides); index++) {
            has_peeled = peel_side(mask, left->items, left->count, sides[index]) || has_peeled;
        }
        size_t kept = 0;
        for (size_t index = 0; index < left->count; index++) {
            if (mask->cells[left->items[index]] != 0) {
                left->items[kept++] = left->items[index];
            }
        }
        left->count = kept;
    }
}

/* Cells take part layer by layer of true depth, or the lines would lean to the grid's diagonals. */
bool thin_mask(struct mask *mask, struct cell_list *left)
{
    enum {
        LAYER_COUNT = UINT16_MAX / DEPTH_PER_CELL + 1
    };
    size_t *ends = calloc(LAYER_COUNT + 1, sizeof *ends);
    if (ends == NULL) {
        return false;
    }
    const size_t cell_count = mask->columns * mask->rows;
    for (size_t cell = 0; cell < cell_count; cell++) {
        ends[mask->depths[cell] / DEPTH_PER_CELL + 1] += mask->cells[cell];
    }
    for (size_t layer = 0; layer < LAYER_COUNT; layer++) {
        ends[layer + 1] += ends[layer];
    }
    left->count = 0;
    const bool has_room = ARRAY_RESERVE(left, ends[LAYER_COUNT] + 1);
    for (uint32_t cell = 0; has_room && cell < cell_count; cell++) {
        if (mask->cells[cell] != 0) {
            left->items[ends[mask->depths[cell] / DEPTH_PER_CELL]++] = cell;
        }
    }
    for (size_t layer = 0, next = 0; has_room && next < ends[LAYER_COUNT]; layer++) {
        while (next < ends[layer]) {
            left->items[left->count++] = left->items[next++];
        }
        thin_again(mask, left);
    }
    free(ends);
    return has_room;
}
