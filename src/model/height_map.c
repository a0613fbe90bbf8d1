#include "model/height_map.h"

#include <stdlib.h>
#include <string.h>

struct box height_map_bounds(const struct height_map *map)
{
    return (struct box){{map->columns_mm[0], map->rows_mm[0]},
                        {map->columns_mm[map->column_count - 1], map->rows_mm[map->row_count - 1]}};
}

size_t grid_line_before(const double *lines, size_t count, double value)
{
    size_t low = 0;
    for (size_t high = count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(lines[middle] <= value ? &low : &high) = middle;
    }
    return low;
}

static size_t find_cell(const double *lines, size_t count, double value, double *fraction)
{
    const size_t cell = grid_line_before(lines, count - 1, value);
    *fraction = clamp((value - lines[cell]) / (lines[cell + 1] - lines[cell]), 0, 1);
    return cell;
}

double height_map_at(const struct height_map *map, struct point point_mm)
{
    struct point fraction;
    const size_t column = find_cell(map->columns_mm, map->column_count, point_mm.x, &fraction.x);
    const size_t row = find_cell(map->rows_mm, map->row_count, point_mm.y, &fraction.y);
    const double *below = map->heights_mm + row * map->column_count + column;
    const double *above = below + map->column_count;
    const double lower = below[0] + fraction.x * (below[1] - below[0]);
    const double upper = above[0] + fraction.x * (above[1] - above[0]);
    return lower + fraction.y * (upper - lower);
}

static double *copy_numbers(const double *numbers, size_t count)
{
    double *copy = malloc(count * sizeof *copy);
    return copy != NULL ? memcpy(copy, numbers, count * sizeof *copy) : NULL;
}

bool height_map_copy(struct height_map *copy, const struct height_map *map)
{
    *copy = *map;
    if (map->row_count == 0) {
        return true;
    }
    copy->columns_mm = copy_numbers(map->columns_mm, map->column_count);
    copy->rows_mm = copy_numbers(map->rows_mm, map->row_count);
    copy->heights_mm = copy_numbers(map->heights_mm, map->column_count * map->row_count);
    return copy->columns_mm != NULL && copy->rows_mm != NULL && copy->heights_mm != NULL;
}

void height_map_free(struct height_map *map)
{
    free(map->columns_mm);
    free(map->rows_mm);
    free(map->heights_mm);
    *map = (struct height_map){0};
}
