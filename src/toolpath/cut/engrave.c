#include "toolpath/cut/nest.h"
#include "toolpath/cut/track.h"

static void cut_pass(struct cutting *cutting, const struct track *track, uint32_t pass,
                     uint32_t count)
{
    const double z_mm = cutting_pass_z(cutting, pass, count);
    if (cutting->cut->entry != ENTRY_PLUNGE && track->length_mm > 0) {
        track_ramp_to_start(cutting, track, cutting_pass_z(cutting, pass - 1, count), z_mm);
    }
    paths_add_path(&cutting->result.paths, track->path, false);
    cutting_set_heights(cutting, z_mm, z_mm, false);
}

/* Each pass starts afresh, so that all cut in the same direction. */
static void engrave_open(struct cutting *cutting, const struct track *track)
{
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    for (uint32_t pass = 1; pass <= count && cutting_is_sound(cutting); pass++) {
        cutting_enter(cutting, cutting_pass_z(cutting, pass - 1, count));
        cut_pass(cutting, track, pass, count);
    }
}

/* The tool stays in its groove, and goes down at the end where it is. */
static void engrave_back_and_forth(struct cutting *cutting, const struct track *forth)
{
    struct paths reversed = {0};
    paths_add_path(&reversed, forth->path, true);
    struct track back = {0};
    if (cutting_require(cutting, !reversed.failed) &&
        track_open(cutting, paths_get(&reversed, 0), &back)) {
        const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
        cutting_enter(cutting, 0);
        for (uint32_t pass = 1; pass <= count && cutting_is_sound(cutting); pass++) {
            cut_pass(cutting, pass % 2 == 1 ? forth : &back, pass, count);
        }
    }
    track_close(&back);
    paths_free(&reversed);
}

bool cut_engrave(struct cutting *cutting)
{
    nest_sort(cutting, &cutting->contours, false);
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        struct track track;
        if (track_open(cutting, contour, &track) && path_is_closed(contour)) {
            track_cut_loop(cutting, &track, cutting->cut->entry, cutting->cut->step_down_mm);
        } else if (cutting->cut->back_and_forth && contour.count > 1) {
            engrave_back_and_forth(cutting, &track);
        } else {
            engrave_open(cutting, &track);
        }
        track_close(&track);
    }
    return true;
}
