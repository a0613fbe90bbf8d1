#include "toolpath/cut/sloping.h"

void sloping_move_to(struct cutting *cutting, struct point at_mm, double z_mm)
{
    struct layer *result = &cutting->result;
    paths_move_to(&result->paths, at_mm);
    cutting_set_heights(cutting, z_mm, z_mm, false);
    if (cutting_require(cutting, ARRAY_PUSH(&result->heights_mm, z_mm)) &&
        cutting_is_sound(cutting)) {
        ARRAY_LAST(&result->cuts).heights = (uint32_t)result->heights_mm.count;
    }
}

void sloping_line_to(struct cutting *cutting, struct point at_mm, double z_mm)
{
    struct layer *result = &cutting->result;
    if (!cutting_is_sound(cutting)) {
        return;
    }
    if (!point_equal(at_mm, cutting_position(cutting))) {
        paths_line_to(&result->paths, at_mm);
        cutting_require(cutting, ARRAY_PUSH(&result->heights_mm, z_mm));
        ARRAY_LAST(&result->cuts).to_z_mm = z_mm;
    } else if (z_mm != ARRAY_LAST(&result->cuts).to_z_mm) {
        sloping_move_to(cutting, at_mm, z_mm);
    }
}
