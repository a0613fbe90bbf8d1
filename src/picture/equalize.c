#include "picture/equalize.h"

#include <stdlib.h>

enum {
    TILES_ALONG = 8, /* the longer side */
    BIN_COUNT = 256,
    HALVINGS = 30,
};

/* The new value at each edge of a bin. */
struct tone_map {
    double edges[BIN_COUNT + 1];
};

struct tiles {
    size_t columns;
    size_t rows;
    struct tone_map *maps;
};

static size_t bin_of(double value)
{
    return (size_t)clamp(value * BIN_COUNT, 0, BIN_COUNT - 1);
}

static double sum_clipped(const double *slopes, double raise, double most_gain)
{
    double sum = 0;
    for (size_t bin = 0; bin < BIN_COUNT; bin++) {
        sum += lesser(slopes[bin] + raise, most_gain);
    }
    return sum / BIN_COUNT;
}

/* Turns a histogram into its running sum. What is clipped off the peaks raises all bins alike. */
static void make_map(struct tone_map *map, double most_gain)
{
    double *slopes = map->edges + 1;
    const double mean = sum_clipped(slopes, 0, HUGE_VAL);
    for (size_t bin = 0; bin < BIN_COUNT; bin++) {
        slopes[bin] = mean > 0 ? slopes[bin] / mean : 1;
    }
    double low = 0;
    double high = 1;
    for (int step = 0; step < HALVINGS; step++) {
        const double raise = (low + high) / 2;
        *(sum_clipped(slopes, raise, most_gain) < 1 ? &low : &high) = raise;
    }
    for (size_t bin = 0; bin < BIN_COUNT; bin++) {
        slopes[bin] = map->edges[bin] + lesser(slopes[bin] + high, most_gain) / BIN_COUNT;
    }
}

/* The two tiles whose centres are on either side of a cell, along one axis. */
struct between {
    size_t before;
    size_t after;
    double fraction;
};

static struct between tiles_around(size_t cell, size_t cell_count, size_t tile_count)
{
    const double at = clamp(((double)cell + 0.5) * (double)tile_count / (double)cell_count - 0.5, 0,
                            (double)tile_count - 1);
    const size_t before = (size_t)at;
    return (struct between){before, before + (before + 1 < tile_count), at - (double)before};
}

static double map_in_row(const struct tone_map *maps, struct between across, double value)
{
    const size_t bin = bin_of(value);
    const double within = value * BIN_COUNT - (double)bin;
    const double *left = maps[across.before].edges + bin;
    const double *right = maps[across.after].edges + bin;
    return (1 - across.fraction) * (left[0] + within * (left[1] - left[0])) +
           across.fraction * (right[0] + within * (right[1] - right[0]));
}

static void apply_maps(const struct tiles *tiles, const struct field *guide, struct field *field)
{
    for (size_t row = 0; row < guide->rows; row++) {
        const struct between up = tiles_around(row, guide->rows, tiles->rows);
        for (size_t column = 0; column < guide->columns; column++) {
            const struct between across = tiles_around(column, guide->columns, tiles->columns);
            const double value = (double)field_row(guide, row)[column];
            const double below =
                map_in_row(tiles->maps + up.before * tiles->columns, across, value);
            const double above = map_in_row(tiles->maps + up.after * tiles->columns, across, value);
            field_row(field, row)[column] += (float)(below + up.fraction * (above - below) - value);
        }
    }
}

bool equalize_locally(struct field *field, const struct field *guide, double most_gain)
{
    const struct point size = guide->size_mm;
    const double tile_mm = greater(size.x, size.y) / TILES_ALONG;
    struct tiles tiles = {(size_t)clamp(round(size.x / tile_mm), 1, (double)guide->columns),
                          (size_t)clamp(round(size.y / tile_mm), 1, (double)guide->rows), NULL};
    tiles.maps = calloc(tiles.columns * tiles.rows, sizeof *tiles.maps);
    if (tiles.maps == NULL) {
        return false;
    }
    for (size_t row = 0; row < guide->rows; row++) {
        struct tone_map *maps = tiles.maps + row * tiles.rows / guide->rows * tiles.columns;
        for (size_t column = 0; column < guide->columns; column++) {
            maps[column * tiles.columns / guide->columns]
                .edges[1 + bin_of((double)field_row(guide, row)[column])]++;
        }
    }
    for (size_t index = 0; index < tiles.columns * tiles.rows; index++) {
        make_map(&tiles.maps[index], most_gain);
    }
    apply_maps(&tiles, guide, field);
    free(tiles.maps);
    return true;
}
