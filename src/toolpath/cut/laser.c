#include "toolpath/cut/nest.h"
#include "toolpath/cut/waste.h"

/* The beam stays on from lap to lap of a closed contour. */
static void add_passes(struct cutting *cutting, struct path contour)
{
    struct paths *beam = &cutting->result.paths;
    for (uint32_t pass = 0; pass < cutting->cut->passes && cutting_is_sound(cutting); pass++) {
        if (pass == 0 || !path_is_closed(contour)) {
            paths_move_to(beam, path_start(contour));
        }
        for (size_t node = 1; node < contour.count; node++) {
            paths_line_to(beam, contour.nodes[node].at);
        }
    }
}

static bool allow_for_kerf(struct cutting *cutting)
{
    struct waste waste;
    const bool is_found = waste_find(cutting, cutting->cut->side, &waste);
    paths_truncate(&cutting->contours, 0);
    waste_add_rings(cutting, &waste, waste.room, &cutting->contours);
    waste_free(cutting, &waste);
    return is_found;
}

bool cut_laser(struct cutting *cutting)
{
    if (cut_keeps_to_a_side(cutting->cut) && !allow_for_kerf(cutting)) {
        return false;
    }
    nest_sort(cutting, &cutting->contours, true);
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        add_passes(cutting, paths_get(&cutting->contours, index));
    }
    return true;
}
