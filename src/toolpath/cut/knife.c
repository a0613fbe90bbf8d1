/* A drag knife's tip trails its axis like a castor. So the axis runs ahead of the line by the
 * blade's offset, and at a corner it swings about the tip until the blade faces the new way. */
#include "toolpath/cut/nest.h"
#include "toolpath/cut/track.h"

/* A swing that bulges by less than this share of the tolerance is as good as a line. */
#define STRAIGHT_SWING_SHARE 0.25
/* The direction of a shorter piece is rounding error. */
#define SHORTEST_PIECE_MM 1e-4

static void swing(struct cutting *cutting, struct point tip, struct point from, struct point to)
{
    const double offset_mm = cutting->cut->blade_offset_mm;
    const double turn = atan2(point_cross(from, to), point_dot(from, to));
    if (offset_mm * turn * turn / 8 > STRAIGHT_SWING_SHARE * cutting->polygons.tolerance_mm) {
        const struct point spoke = point_scale(from, offset_mm);
        const struct arc arc = {{spoke, point_perpendicular(spoke), tip}, 0, turn / radians(1)};
        paths_arc_to(&cutting->result.paths, &arc);
    } else {
        paths_line_to(&cutting->result.paths, point_add(tip, point_scale(to, offset_mm)));
    }
}

/* A lifted blade keeps its heading, so each cut starts with a swing from that of the last. */
static void drag(struct cutting *cutting, struct path line, struct point *heading)
{
    const double offset_mm = cutting->cut->blade_offset_mm;
    struct paths *axis = &cutting->result.paths;
    paths_move_to(axis, point_add(path_start(line), point_scale(*heading, offset_mm)));
    for (size_t node = 1; node < line.count; node++) {
        const struct point tip = line.nodes[node - 1].at;
        const struct point along = point_subtract(line.nodes[node].at, tip);
        if (point_length(along) > SHORTEST_PIECE_MM) {
            swing(cutting, tip, *heading, point_normalize(along));
            *heading = point_normalize(along);
            paths_line_to(axis, point_add(line.nodes[node].at, point_scale(*heading, offset_mm)));
        }
    }
}

bool cut_knife(struct cutting *cutting)
{
    const struct cut_settings *cut = cutting->cut;
    nest_sort(cutting, &cutting->contours, true);
    struct paths laps = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count && cutting_is_sound(cutting);
         index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        if (!path_is_closed(contour)) {
            for (uint32_t pass = 0; pass < cut->passes && cutting_is_sound(cutting); pass++) {
                drag(cutting, contour, cutting->heading);
            }
            continue;
        }
        struct track track;
        if (track_open(cutting, contour, &track)) {
            const double overcut_mm = lesser(cut->overcut_mm, track.length_mm);
            paths_truncate(&laps, 0);
            track_add_stretch(
                &track, (struct stretch){0, cut->passes * track.length_mm + overcut_mm}, &laps);
            if (cutting_require(cutting, !laps.failed)) {
                drag(cutting, paths_get(&laps, 0), cutting->heading);
            }
        }
        track_close(&track);
    }
    paths_free(&laps);
    return true;
}
