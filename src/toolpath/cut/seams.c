#include "toolpath/cut/seams.h"

#include "toolpath/cut/track.h"
#include "toolpath/shorten/coverage.h"

/* Lines that are further apart are meant to be two, however coarse the tolerance. */
#define WIDEST_SEAM_MM 0.01
/* Curves that only touch run along each other for a little while. */
#define SHORTEST_SEAM_MM 1.0
#define SAME_STATION_MM 0.02

struct stretches {
    ARRAY_OF(struct stretch);
};

static void drop_last_if_short(struct stretches *seams, const struct track *track)
{
    if (seams->count > 0 && ARRAY_LAST(seams).to_mm - ARRAY_LAST(seams).from_mm <
                                lesser(SHORTEST_SEAM_MM, track->length_mm - SAME_STATION_MM)) {
        seams->count--;
    }
}

static bool find_seams(const struct coverage *coverage, const struct track *track,
                       size_t first_node, struct stretches *seams)
{
    seams->count = 0;
    for (size_t node = 0; node + 1 < track->path.count && !coverage->is_empty; node++) {
        const double start_mm = track->stations_mm[node];
        const double length_mm = track->stations_mm[node + 1] - start_mm;
        for (uint32_t link = coverage->first[first_node + node]; link != 0;
             link = coverage->stretches.items[link].next) {
            const struct interval interval = coverage->stretches.items[link].interval;
            const struct stretch seam = {start_mm + interval.from * length_mm,
                                         start_mm + interval.to * length_mm};
            if (seams->count > 0 && seam.from_mm - ARRAY_LAST(seams).to_mm < SAME_STATION_MM) {
                ARRAY_LAST(seams).to_mm = seam.to_mm;
                continue;
            }
            drop_last_if_short(seams, track);
            if (!ARRAY_PUSH(seams, seam)) {
                return false;
            }
        }
    }
    drop_last_if_short(seams, track);
    return true;
}

/* On a closed track, the stretch after the last seam runs on to the first. */
static void add_rest(const struct track *track, const struct stretches *seams, struct paths *rest)
{
    const bool is_closed = path_is_closed(track->path);
    const double end_mm = track->length_mm + (is_closed ? seams->items[0].from_mm : 0);
    for (size_t index = is_closed; index <= seams->count; index++) {
        const struct stretch stretch = {index > 0 ? seams->items[index - 1].to_mm : 0,
                                        index < seams->count ? seams->items[index].from_mm
                                                             : end_mm};
        if (stretch.to_mm - stretch.from_mm > SAME_STATION_MM) {
            track_add_stretch(track, stretch, rest);
        }
    }
}

void seams_split(struct cutting *cutting, const struct paths *contours, struct paths *shared,
                 struct paths *rest)
{
    struct coverage coverage = {0};
    struct stretches seams = {0};
    bool is_sound =
        !contours->failed &&
        coverage_find(&coverage, contours, lesser(cutting->polygons.tolerance_mm, WIDEST_SEAM_MM));
    for (size_t index = 0; index < contours->strokes.count && is_sound; index++) {
        struct track track;
        is_sound = track_open(cutting, paths_get(contours, index), &track) &&
                   find_seams(&coverage, &track, contours->strokes.items[index].first_node, &seams);
        for (size_t seam = 0; is_sound && shared != NULL && seam < seams.count; seam++) {
            track_add_stretch(&track, seams.items[seam], shared);
        }
        if (is_sound && rest != NULL && seams.count > 0) {
            add_rest(&track, &seams, rest);
        } else if (is_sound && rest != NULL) {
            paths_add_path(rest, track.path, false);
        }
        track_close(&track);
    }
    cutting_require(cutting, is_sound && (shared == NULL || !shared->failed) &&
                                 (rest == NULL || !rest->failed));
    ARRAY_FREE(&seams);
    coverage_free(&coverage);
}
