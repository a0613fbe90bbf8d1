#include "toolpath/relief/block.h"

#define PLACES_PER_RADIUS 4.0
#define MOST_PLACES 16e6
#define MIDDLE_SHARE 0.6

/* Columns or rows from `first` up to `end`. */
struct range {
    size_t first;
    size_t end;
};

bool block_create(struct block *block, struct box box_mm, double tool_radius_mm)
{
    const struct point size = box_size(box_mm);
    const double pitch_mm =
        greater(tool_radius_mm / PLACES_PER_RADIUS,
                greater(sqrt(size.x * size.y / MOST_PLACES), (size.x + size.y) / MOST_PLACES));
    *block = (struct block){box_mm.min, pitch_mm, (size_t)(size.x / pitch_mm) + 1,
                            (size_t)(size.y / pitch_mm) + 1, NULL};
    block->heights_mm = calloc(block->columns * block->rows, sizeof *block->heights_mm);
    return block->heights_mm != NULL;
}

void block_free(struct block *block)
{
    free(block->heights_mm);
    block->heights_mm = NULL;
}

static void find_places(const struct block *block, struct box box_mm, struct range *columns,
                        struct range *rows)
{
    const struct point low =
        point_scale(point_subtract(box_mm.min, block->origin_mm), 1 / block->pitch_mm);
    const struct point high =
        point_scale(point_subtract(box_mm.max, block->origin_mm), 1 / block->pitch_mm);
    *columns = (struct range){(size_t)clamp(ceil(low.x), 0, (double)block->columns),
                              (size_t)clamp(floor(high.x) + 1, 0, (double)block->columns)};
    *rows = (struct range){(size_t)clamp(ceil(low.y), 0, (double)block->rows),
                           (size_t)clamp(floor(high.y) + 1, 0, (double)block->rows)};
}

/* Each place is cut as the tool passes it most closely, and at the move's end. So the block never
 * has less stock than the real one. */
static void cut_piece(struct block *block, const struct cutter *cutter, struct vector from_mm,
                      struct vector to_mm)
{
    const struct point from = vector_xy(from_mm);
    const struct point to = vector_xy(to_mm);
    const double radius_squared = cutter->radius_mm * cutter->radius_mm;
    struct range columns;
    struct range rows;
    find_places(block, box_widen(box_include((struct box){from, from}, to), cutter->radius_mm),
                &columns, &rows);
    for (size_t row = rows.first; row < rows.end; row++) {
        for (size_t column = columns.first; column < columns.end; column++) {
            float *height_mm = &block->heights_mm[row * block->columns + column];
            if ((double)*height_mm <= lesser(from_mm.z, to_mm.z)) {
                continue;
            }
            const struct point at = block_place(block, column, row);
            const struct vector tips[] = {
                vector_between(from_mm, to_mm, segment_closest_fraction(from, to, at)), to_mm};
            for (size_t index = 0; index < COUNT_OF(tips); index++) {
                const double squared = point_distance_squared(at, vector_xy(tips[index]));
                if (squared <= radius_squared) {
                    *height_mm = (float)lesser((double)*height_mm,
                                               tips[index].z + cutter_rise(cutter, squared));
                }
            }
        }
    }
}

void block_cut(struct block *block, const struct cutter *cutter, struct vector from_mm,
               struct vector to_mm)
{
    const double length_mm = point_distance(vector_xy(from_mm), vector_xy(to_mm));
    const size_t count = (size_t)(length_mm / (2 * cutter->radius_mm)) + 1;
    for (size_t index = 0; index < count; index++) {
        cut_piece(block, cutter, vector_between(from_mm, to_mm, (double)index / (double)count),
                  vector_between(from_mm, to_mm, (double)(index + 1) / (double)count));
    }
}

void block_cut_layer(struct block *block, const struct layer *layer)
{
    const struct cutter cutter = cutter_of(&layer->settings.cut, 0);
    for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
        const struct path path = paths_get(&layer->paths, stroke);
        const double *heights_mm = layer->heights_mm.items + layer->cuts.items[stroke].heights - 1;
        struct vector last_mm = {path_start(path).x, path_start(path).y, heights_mm[0]};
        for (size_t node = 0; node < path.count; node++) {
            const struct vector at_mm = {path.nodes[node].at.x, path.nodes[node].at.y,
                                         heights_mm[node]};
            block_cut(block, &cutter, last_mm, at_mm);
            last_mm = at_mm;
        }
    }
}

double block_bite_mm(const struct block *block, const struct cutter *cutter, struct vector at_mm)
{
    const struct point axis = vector_xy(at_mm);
    const double reach_mm = MIDDLE_SHARE * cutter->radius_mm;
    double bite_mm = 0;
    struct range columns;
    struct range rows;
    find_places(block, box_widen((struct box){axis, axis}, reach_mm), &columns, &rows);
    for (size_t row = rows.first; row < rows.end; row++) {
        for (size_t column = columns.first; column < columns.end; column++) {
            const double above_mm =
                (double)block->heights_mm[row * block->columns + column] - at_mm.z;
            const double squared = point_distance_squared(axis, block_place(block, column, row));
            if (above_mm > bite_mm && squared <= reach_mm * reach_mm) {
                bite_mm = greater(bite_mm, above_mm - cutter_rise(cutter, squared));
            }
        }
    }
    return bite_mm;
}
