#include "toolpath/cut/nest.h"
#include "toolpath/cut/track.h"

/* Each pass starts afresh, so that all cut in the same direction. */
static void engrave_open(struct cutting *cutting, const struct track *track)
{
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    for (uint32_t pass = 1; pass <= count && cutting_is_sound(cutting); pass++) {
        const double above_z_mm = cutting_pass_z(cutting, pass - 1, count);
        const double z_mm = cutting_pass_z(cutting, pass, count);
        cutting_enter(cutting, above_z_mm);
        if (cutting->cut->entry != ENTRY_PLUNGE && track->length_mm > 0) {
            track_ramp_to_start(cutting, track, above_z_mm, z_mm);
        }
        paths_add_path(&cutting->result.paths, track->path, false);
        cutting_set_heights(cutting, z_mm, z_mm, false);
    }
}

bool cut_engrave(struct cutting *cutting)
{
    nest_sort(cutting, &cutting->contours, false);
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        struct track track;
        if (track_open(cutting, contour, &track) && path_is_closed(contour)) {
            track_cut_loop(cutting, &track, cutting->cut->entry, cutting->cut->step_down_mm);
        } else {
            engrave_open(cutting, &track);
        }
        track_close(&track);
    }
    return true;
}
