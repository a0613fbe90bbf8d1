#include "toolpath/carve/parts.h"

bool parts_cut(struct cutting *cutting, const GEOSGeometry *area, part_cutter *cut, void *user)
{
    struct polygons *polygons = &cutting->polygons;
    struct part {
        const GEOSGeometry *area;
        struct point spot;
    };
    ARRAY(struct part) left = {0};
    for (size_t index = 0; index < polygon_part_count(polygons, area); index++) {
        const GEOSGeometry *part = polygon_part(polygons, area, index);
        cutting_require(
            cutting, ARRAY_PUSH(&left, (struct part){part, polygon_inner_point(polygons, part)}));
    }
    bool is_cut = true;
    while (is_cut && left.count > 0 && cutting_is_sound(cutting)) {
        const struct point from = cutting_position(cutting);
        struct part *next = left.items;
        for (struct part *part = left.items; part < left.items + left.count; part++) {
            if (point_distance_squared(part->spot, from) <
                point_distance_squared(next->spot, from)) {
                next = part;
            }
        }
        is_cut = cut(cutting, next->area, user) || !cutting_is_sound(cutting);
        *next = left.items[--left.count];
    }
    ARRAY_FREE(&left);
    return is_cut;
}
