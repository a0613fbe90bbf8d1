#include "picture/trace/mask.h"

/* Any small excess does, where the mask has been changed. */
#define FORCED_EXCESS 0.1F
/* A mark that is barely sure must be this many times as large as a dark one. */
#define FAINT_AREA 4

enum {
    DIAGONAL_DEPTH = 7, /* 7 to 5 is within 1% of the root of 2 */
    DEEPEST = UINT16_MAX - DIAGONAL_DEPTH,
    SEEN = 2,
    RADIUS_BINS = 1024,
};

static size_t cell_count(const struct mask *mask)
{
    return mask->columns * mask->rows;
}

static bool is_rim(const struct mask *mask, size_t cell)
{
    const size_t column = cell % mask->columns;
    return column == 0 || column + 1 == mask->columns || cell < mask->columns ||
           cell + mask->columns >= cell_count(mask);
}

static float *excess_of(const struct mask *mask, const struct field *excess, size_t cell)
{
    return field_row(excess, cell / mask->columns - 1) + cell % mask->columns - 1;
}

bool mask_create(struct mask *mask, const struct field *excess)
{
    const long up = (long)excess->columns + 2;
    *mask = (struct mask){.columns = excess->columns + 2,
                          .rows = excess->rows + 2,
                          .neighbours = {1, up + 1, up, up - 1, -1, -up - 1, -up, 1 - up}};
    mask->cells = calloc(cell_count(mask), sizeof *mask->cells);
    mask->depths = calloc(cell_count(mask), sizeof *mask->depths);
    if (mask->cells == NULL || mask->depths == NULL) {
        return false;
    }
    for (size_t row = 0; row < excess->rows; row++) {
        for (size_t column = 0; column < excess->columns; column++) {
            mask->cells[(row + 1) * mask->columns + column + 1] =
                field_row(excess, row)[column] > 0;
        }
    }
    return true;
}

/* Lists the cells like `start` that hang together with it, and marks them as seen. Paper hangs
 * together only by the sides of its cells. Stops at `most` cells, or at the rim. */
static bool flood(struct mask *mask, uint32_t start, size_t most, struct cell_list *found,
                  bool *is_whole)
{
    const uint8_t kind = mask->cells[start];
    found->count = 0;
    *is_whole = false;
    if (!ARRAY_PUSH(found, start)) {
        return false;
    }
    mask->cells[start] |= SEEN;
    for (size_t next = 0; next < found->count; next++) {
        if (found->count >= most || (kind == 0 && is_rim(mask, found->items[next]))) {
            return true;
        }
        for (size_t which = 0; which < NEIGHBOUR_COUNT; which += kind == 0 ? 2 : 1) {
            const uint32_t cell = mask_neighbour(mask, found->items[next], which);
            if (mask->cells[cell] == kind) {
                mask->cells[cell] |= SEEN;
                if (!ARRAY_PUSH(found, cell)) {
                    return false;
                }
            }
        }
    }
    *is_whole = true;
    return true;
}

static void set_cells(struct mask *mask, struct field *excess, const struct cell_list *cells,
                      bool is_ink)
{
    for (size_t index = 0; index < cells->count; index++) {
        mask->cells[cells->items[index]] = is_ink;
        *excess_of(mask, excess, cells->items[index]) = is_ink ? FORCED_EXCESS : -FORCED_EXCESS;
    }
}

static bool remove_specks(struct mask *mask, struct field *excess, double least_area,
                          double least_excess, struct cell_list *found)
{
    for (uint32_t cell = 0; cell < cell_count(mask); cell++) {
        bool is_whole;
        if (mask->cells[cell] != 1) {
            continue;
        }
        if (!flood(mask, cell, SIZE_MAX, found, &is_whole)) {
            return false;
        }
        double peak = 0;
        double weight = 0;
        for (size_t index = 0; index < found->count; index++) {
            const double value = (double)*excess_of(mask, excess, found->items[index]);
            peak = greater(peak, value);
            weight += value;
        }
        if (peak < least_excess || (double)found->count < least_area ||
            (peak < 2 * least_excess && weight < FAINT_AREA * least_area * least_excess)) {
            set_cells(mask, excess, found, false);
        }
    }
    for (size_t cell = 0; cell < cell_count(mask); cell++) {
        mask->cells[cell] &= 1;
    }
    return true;
}

/* The first cell of a hole has ink to its left and below it. */
static bool fill_holes(struct mask *mask, struct field *excess, size_t least_hole,
                       struct cell_list *found)
{
    for (uint32_t cell = (uint32_t)mask->columns; cell < cell_count(mask); cell++) {
        bool is_whole;
        if (mask->cells[cell] != 0 || mask->cells[cell - 1] == 0 ||
            mask->cells[cell - mask->columns] == 0) {
            continue;
        }
        if (!flood(mask, cell, least_hole, found, &is_whole)) {
            return false;
        }
        for (size_t index = 0; index < found->count; index++) {
            mask->cells[found->items[index]] = 0;
        }
        if (is_whole) {
            set_cells(mask, excess, found, true);
        }
    }
    return true;
}

bool mask_clean(struct mask *mask, struct field *excess, double least_area, double least_excess,
                double least_hole)
{
    struct cell_list found = {0};
    const bool is_done = remove_specks(mask, excess, least_area, least_excess, &found) &&
                         fill_holes(mask, excess, (size_t)ceil(least_hole), &found);
    ARRAY_FREE(&found);
    return is_done;
}

/* Looks at the four neighbours from `first` on, which the sweep has already passed. */
static void take_nearest(struct mask *mask, uint32_t cell, size_t first)
{
    for (size_t which = first; which < first + NEIGHBOUR_COUNT / 2; which++) {
        const unsigned depth = mask->depths[mask_neighbour(mask, cell, which)] +
                               (which % 2 == 0 ? (unsigned)DEPTH_PER_CELL : DIAGONAL_DEPTH);
        mask->depths[cell] = depth < mask->depths[cell] ? (uint16_t)depth : mask->depths[cell];
    }
}

/* Brings the depth of each cell of ink down to that of any other cell plus the way there. */
static void spread_depths(struct mask *mask)
{
    for (uint32_t cell = 0; cell < cell_count(mask); cell++) {
        if (mask->cells[cell] != 0) {
            take_nearest(mask, cell, NEIGHBOUR_COUNT / 2);
        }
    }
    for (uint32_t cell = (uint32_t)cell_count(mask); cell-- > 0;) {
        if (mask->cells[cell] != 0) {
            take_nearest(mask, cell, 0);
        }
    }
}

void mask_measure(struct mask *mask)
{
    for (size_t cell = 0; cell < cell_count(mask); cell++) {
        mask->depths[cell] = mask->cells[cell] != 0 ? DEEPEST : 0;
    }
    spread_depths(mask);
}

void mask_hollow(struct mask *mask, struct field *excess, double most_radius, double band)
{
    const double core_depth = (most_radius + 0.5) * DEPTH_PER_CELL;
    bool has_core = false;
    mask_measure(mask);
    for (size_t cell = 0; !has_core && cell < cell_count(mask); cell++) {
        has_core = mask->depths[cell] > core_depth;
    }
    if (!has_core) {
        return;
    }
    for (size_t cell = 0; cell < cell_count(mask); cell++) {
        mask->depths[cell] = mask->depths[cell] > core_depth ? 0 : DEEPEST;
    }
    spread_depths(mask);
    for (size_t cell = 0; cell < cell_count(mask); cell++) {
        const double beyond =
            (double)mask->depths[cell] / DEPTH_PER_CELL - greater(most_radius - band, 0) - 0.5;
        if (mask->cells[cell] != 0 && beyond < 1) {
            mask->cells[cell] = beyond > 0;
            *excess_of(mask, excess, cell) = FORCED_EXCESS * (float)beyond;
        }
    }
    mask_measure(mask);
}

double mask_usual_radius(const struct mask *mask, const struct field *excess)
{
    double counts[RADIUS_BINS] = {0};
    double left = 0;
    for (uint32_t cell = 0; cell < cell_count(mask); cell++) {
        bool is_ridge = mask->cells[cell] != 0;
        for (size_t which = 0; is_ridge && which < NEIGHBOUR_COUNT; which += 2) {
            is_ridge = mask->depths[mask_neighbour(mask, cell, which)] <= mask->depths[cell];
        }
        if (is_ridge) {
            const double weight = (double)*excess_of(mask, excess, cell);
            counts[mask->depths[cell] < RADIUS_BINS ? mask->depths[cell] : RADIUS_BINS - 1] +=
                weight;
            left += weight;
        }
    }
    size_t depth = 0;
    for (left /= 2; depth + 1 < RADIUS_BINS && left > counts[depth]; depth++) {
        left -= counts[depth];
    }
    return greater((double)depth / DEPTH_PER_CELL - 0.25, 0.75);
}

void mask_free(struct mask *mask)
{
    free(mask->cells);
    free(mask->depths);
    *mask = (struct mask){0};
}
