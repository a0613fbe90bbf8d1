#include "toolpath/cut/walls.h"

#include "toolpath/area/ring.h"
#include "toolpath/cut/leads.h"
#include "toolpath/cut/nest.h"
#include "toolpath/cut/sheet.h"
#include "toolpath/cut/tabs.h"

/* In a corner of 45 degrees, the finishing cut meets 2.6 times its allowance. */
#define MOST_FINISH_ALLOWANCES 3
/* It may never meet more than the allowance and this share of the diameter. */
#define MOST_FINISH_EXCESS 0.25
/* How often a wall is checked against the rough cut, in diameters. */
#define CHECK_SPACING 0.125
/* In diameters. What a smaller ring leaves in a hole is a chip, not a piece. */
#define SMALLEST_SLUG_RING 2

struct walls {
    struct cutting *cutting;
    struct sheet_layer *record; /* NULL for a pocket, which frees nothing */
    struct region *tab_zones;
    struct leads leads;
    bool has_allowance; /* for finishing */
    bool is_roughed;    /* all over, as a pocket is */
    struct paths rough_rings;
    struct ring_index rough_index;
    bool *is_cut; /* of each rough ring */
};

static bool open_ring(struct walls *walls, struct path ring, struct track *track)
{
    if (!track_open(walls->cutting, ring, track)) {
        return false;
    }
    tab_zones_mark(walls->cutting, walls->tab_zones, track);
    return true;
}

static void cut_rough_ring(struct walls *walls, struct path ring)
{
    struct cutting *cutting = walls->cutting;
    struct track track;
    if (open_ring(walls, ring, &track)) {
        track.is_rough = true;
        track_cut_loop(cutting, &track, cutting->cut->entry, cutting->cut->step_down_mm);
        if (walls->record != NULL) {
            grooves_add_track(cutting, &walls->record->grooves, &track);
        }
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
            cut_rough_ring(walls, paths_get(&walls->rough_rings, place.ring));
        }
    }
    track_close(&track);
    return is_beside;
}

static void record_wall(struct walls *walls, const struct track *track, bool is_held)
{
    struct cutting *cutting = walls->cutting;
    struct sheet_layer *record = walls->record;
    const struct point size = box_size(path_bounds(track->path));
    grooves_add_track(cutting, &record->grooves, track);
    if (is_held) {
        grooves_add_holds(cutting, &record->grooves, track, record->held.strokes.count);
        paths_add_path(&record->held, track->path, false);
    } else if (!ring_is_hole(cutting->cut, track->path) ||
               lesser(size.x, size.y) > SMALLEST_SLUG_RING * cutting->cut->tool_mm) {
        paths_add_path(&record->freed, track->path, false);
    }
    cutting_require(cutting, !record->held.failed && !record->freed.failed);
}

static void cut_with_leads(struct walls *walls, bool is_finish)
{
    struct leads *leads = &walls->leads;
    const struct cut_settings *cut = walls->cutting->cut;
    if (is_finish && !walls->is_roughed) {
        leads_rough_out(leads);
    }
    struct track track;
    if (open_ring(walls, paths_get(&leads->ring, 0), &track)) {
        leads_mill(leads, &track, is_finish ? cut->depth_mm : cut->step_down_mm);
    }
    track_close(&track);
    const struct paths *arcs[] = {&leads->in, &leads->out};
    for (size_t index = 0; index < COUNT_OF(arcs) && walls->record != NULL; index++) {
        if (arcs[index]->strokes.count > 0) {
            paths_add_path(&walls->record->grooves.lines, paths_get(arcs[index], 0), false);
        }
    }
}

static void cut_wall(struct walls *walls, struct path ring, bool is_held)
{
    struct cutting *cutting = walls->cutting;
    const struct cut_settings *cut = cutting->cut;
    const bool is_finish = walls->has_allowance && rough_beside(walls, ring);
    struct track track;
    if (open_ring(walls, ring, &track)) {
        if (leads_fit(&walls->leads, &track)) {
            cut_with_leads(walls, is_finish);
        } else if (is_finish) {
            track_cut_loop(cutting, &track, cut->entry == ENTRY_PLUNGE ? ENTRY_PLUNGE : ENTRY_RAMP,
                           cut->depth_mm);
        } else {
            track_cut_loop(cutting, &track, cut->entry, cut->step_down_mm);
        }
        if (walls->record != NULL) {
            record_wall(walls, &track, is_held);
        }
    }
    track_close(&track);
}

void walls_cut(struct cutting *cutting, const struct waste *waste, bool is_roughed)
{
    struct paths rings = {0};
    waste_add_rings(cutting, waste, waste->room, &rings);
    nest_sort(cutting, &rings, true);
    struct walls walls = {.cutting = cutting,
                          .record =
                              cutting->cut->operation == CUT_PROFILE ? sheet_record(cutting) : NULL,
                          .has_allowance = waste->rough != NULL,
                          .is_roughed = is_roughed};
    waste_add_rings(cutting, waste, waste->rough, &walls.rough_rings);
    walls.is_cut = calloc(walls.rough_rings.strokes.count + 1, sizeof *walls.is_cut);
    bool *is_held = calloc(rings.strokes.count + 1, sizeof *is_held);
    if (walls.is_cut == NULL || is_held == NULL || !cutting_is_sound(cutting) ||
        !ring_index_build(&walls.rough_index, &walls.rough_rings)) {
        cutting_require(cutting, cutting->result.paths.nodes.count > MOST_TOOLPATH_NODES);
    } else {
        for (size_t index = 0; index < walls.rough_rings.strokes.count; index++) {
            walls.is_cut[index] = is_roughed;
        }
        walls.tab_zones = tabs_place(cutting, &rings, &walls.rough_rings, is_held);
        leads_open(&walls.leads, cutting, walls.tab_zones);
        for (size_t index = 0; index < rings.strokes.count && cutting_is_sound(cutting); index++) {
            cut_wall(&walls, paths_get(&rings, index), is_held[index]);
        }
        leads_close(&walls.leads);
    }
    free(is_held);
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
