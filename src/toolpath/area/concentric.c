#include "toolpath/area/concentric.h"

#include "toolpath/area/ring.h"

/* Every point of a ring is one spacing from the next ring out, give or take the tolerance. */
#define LONGEST_LINK_SPACINGS 1.5

struct level {
    struct paths rings;
    struct ring_index index;
    bool *is_drawn;
};

struct levels {
    ARRAY_OF(struct level);
};

static void find_levels(struct polygons *polygons, const GEOSGeometry *area, double spacing_mm,
                        struct levels *levels)
{
    GEOSGeometry *inner = NULL;
    while (polygon_part_count(polygons, area) > 0 && !polygons->failed) {
        if (!ARRAY_PUSH(levels, (struct level){0})) {
            polygons->failed = true;
            break;
        }
        polygon_add_rings(polygons, area, &ARRAY_LAST(levels).rings);
        GEOSGeometry *outer = inner;
        area = inner = polygon_offset_roughly(polygons, area, -spacing_mm);
        polygon_free(polygons, outer);
    }
    polygon_free(polygons, inner);
}

static bool index_levels(struct levels *levels)
{
    for (size_t depth = 0; depth < levels->count; depth++) {
        struct level *level = &levels->items[depth];
        level->is_drawn = calloc(level->rings.strokes.count + 1, sizeof *level->is_drawn);
        if (level->is_drawn == NULL || !ring_index_build(&level->index, &level->rings)) {
            return false;
        }
    }
    return true;
}

/* The way to the nearest point of the level around cannot leave that level's area. */
static void draw_outwards(struct levels *levels, size_t depth, size_t ring, double reach_mm,
                          struct paths *lines)
{
    struct ring_place place = {ring, 0, path_start(paths_get(&levels->items[depth].rings, ring))};
    paths_move_to(lines, place.at);
    while (!levels->items[depth].is_drawn[place.ring]) {
        levels->items[depth].is_drawn[place.ring] = true;
        ring_go_round(&levels->items[depth].rings, place, lines);
        if (depth == 0 ||
            !ring_index_nearest(&levels->items[--depth].index, place.at, reach_mm, NULL, &place)) {
            return;
        }
    }
}

void concentric_fill(struct polygons *polygons, const GEOSGeometry *area, double spacing_mm,
                     bool link, struct paths *lines)
{
    struct levels levels = {0};
    find_levels(polygons, area, spacing_mm, &levels);
    polygons->failed = polygons->failed || !index_levels(&levels);
    const double reach_mm = link ? LONGEST_LINK_SPACINGS * spacing_mm : 0;
    for (size_t depth = levels.count; depth-- > 0;) {
        struct level *level = &levels.items[depth];
        for (size_t ring = 0; ring < level->rings.strokes.count && !polygons->failed; ring++) {
            if (!level->is_drawn[ring]) {
                draw_outwards(&levels, depth, ring, reach_mm, lines);
            }
        }
        paths_free(&level->rings);
        ring_index_free(&level->index);
        free(level->is_drawn);
    }
    ARRAY_FREE(&levels);
}
