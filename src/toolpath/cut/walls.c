#include "toolpath/cut/walls.h"

#include "toolpath/area/ring.h"
#include "toolpath/cut/nest.h"
#include "toolpath/cut/tabs.h"

/* In a corner of 45 degrees, the finishing cut meets 2.6 times its allowance. */
#define MOST_FINISH_ALLOWANCES 3
/* It may never meet more than the allowance and this share of the diameter. */
#define MOST_FINISH_EXCESS 0.25
/* How often a wall is checked against the rough cut, in diameters. */
#define CHECK_SPACING 0.125

struct walls {
    struct cutting *cutting;
    struct region *tab_zones;
    struct paths rough_rings;
    struct ring_index rough_index;
    bool *is_cut; /* of each rough ring */
};

static void cut_ring(struct walls *walls, struct path ring, enum cut_entry entry,
                     double step_down_mm, bool is_rough)
{
    struct track track;
    if (track_open(walls->cutting, ring, &track)) {
        track.is_rough = is_rough;
        tabs_mark(walls->cutting, walls->tab_zones, &track);
        track_cut_loop(walls->cutting, &track, entry, step_down_mm);
    }
    track_close(&track);
}

/* Returns whether the rough cut runs beside all of the wall. It cannot enter a slot or a hole that
 * is only a little wider than the tool. */
static bool rough_beside(struct walls *walls, struct path wall)
{
    struct cutting *cutting = walls->cutting;
    const struct cut_settings *cut = cutting->cut;
    const double reach_mm = lesser(MOST_FINISH_ALLOWANCES * cut->finish_mm,
                                   cut->finish_mm + MOST_FINISH_EXCESS * cut->tool_mm) +
                            2 * cutting->polygons.tolerance_mm;
    struct track track;
    bool is_beside = track_open(cutting, wall, &track);
    const size_t count = (size_t)ceil(track.length_mm / (CHECK_SPACING * cut->tool_mm));
    for (size_t check = 0; check < count && cutting_is_sound(cutting); check++) {
        const struct point at =
            track_point(&track, track.length_mm * (double)check / (double)count);
        struct ring_place place;
        is_beside =
            is_beside && ring_index_nearest(&walls->rough_index, at, reach_mm, NULL, &place);
        while (ring_index_nearest(&walls->rough_index, at, reach_mm, walls->is_cut, &place)) {
            walls->is_cut[place.ring] = true;
            cut_ring(walls, paths_get(&walls->rough_rings, place.ring), cut->entry,
                     cut->step_down_mm, true);
        }
    }
    track_close(&track);
    return is_beside;
}

void walls_cut(struct cutting *cutting, const struct waste *waste, bool is_roughed)
{
    const struct cut_settings *cut = cutting->cut;
    struct paths rings = {0};
    waste_add_rings(cutting, waste, waste->room, &rings);
    nest_sort(cutting, &rings, true);
    struct walls walls = {.cutting = cutting, .tab_zones = tabs_place(cutting, &rings)};
    waste_add_rings(cutting, waste, waste->rough, &walls.rough_rings);
    walls.is_cut = calloc(walls.rough_rings.strokes.count + 1, sizeof *walls.is_cut);
    if (walls.is_cut == NULL || !ring_index_build(&walls.rough_index, &walls.rough_rings)) {
        cutting_require(cutting, false);
    } else {
        for (size_t index = 0; index < walls.rough_rings.strokes.count; index++) {
            walls.is_cut[index] = is_roughed;
        }
        for (size_t index = 0; index < rings.strokes.count && cutting_is_sound(cutting); index++) {
            const struct path ring = paths_get(&rings, index);
            if (waste->rough != NULL && rough_beside(&walls, ring)) {
                cut_ring(&walls, ring, cut->entry == ENTRY_PLUNGE ? ENTRY_PLUNGE : ENTRY_RAMP,
                         cut->depth_mm, false);
            } else {
                cut_ring(&walls, ring, cut->entry, cut->step_down_mm, false);
            }
        }
    }
    free(walls.is_cut);
    ring_index_free(&walls.rough_index);
    paths_free(&walls.rough_rings);
    region_free(walls.tab_zones);
    paths_free(&rings);
}

bool cut_profile(struct cutting *cutting)
{
    struct waste waste;
    const bool is_found = waste_find(cutting, cutting->cut->side, &waste);
    if (is_found) {
        walls_cut(cutting, &waste, false);
    }
    waste_free(cutting, &waste);
    return is_found;
}
