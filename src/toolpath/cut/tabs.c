#include "toolpath/cut/tabs.h"

#include "toolpath/cut/nest.h"
#include "toolpath/cut/tab_layout.h"

/* Of a ring's length, the most that the tool may spend over tabs. */
#define MOST_LIFTED_SHARE 0.5
/* How far a tab may move to a better place, as a share of the distance between tabs. */
#define MOST_SHIFT 0.24
/* A place must be this much better to be worth moving further for. */
#define MERIT_STEP 0.005
/* How far the user's point may be from the cut's edge. */
#define POINT_REACH_MM 5.0

enum {
    SHIFT_STEPS = 12,
    BACKING_DIAMETERS = 3 /* how far behind a tab other cuts are looked for */
};

/* A tab on a corner is hard to trim, and one in a crevice has no stock behind it to hold on to. */
static double merit_of(const struct tab_layout *layout, const struct track *track,
                       double station_mm)
{
    const struct cut_settings *cut = layout->cutting->cut;
    const double span_mm = cut->tabs.width_mm + 2 * cut->tool_mm;
    const struct point chord = track_chord(track, station_mm, span_mm);
    const struct point outwards = tab_outwards(cut, point_normalize(chord));
    double backing = 1;
    for (int diameters = 1; diameters <= BACKING_DIAMETERS; diameters++) {
        const double distance_mm = diameters * cut->tool_mm;
        const struct point behind =
            point_add(track_point(track, station_mm), point_scale(outwards, distance_mm));
        struct ring_place nearest;
        if (ring_index_nearest(&layout->cuts, behind, distance_mm, NULL, &nearest)) {
            backing = lesser(backing, point_distance(behind, nearest.at) / distance_mm);
        }
    }
    return point_length(chord) / span_mm + backing;
}

static double best_station_near(const struct tab_layout *layout, const struct track *track,
                                double station_mm, double range_mm)
{
    double best_mm = station_mm;
    double best_merit = 0;
    for (int step = 0; step <= 2 * SHIFT_STEPS; step++) {
        const int shift = step % 2 == 0 ? step / 2 : -(step + 1) / 2;
        const double trial_mm = station_mm + range_mm * shift / SHIFT_STEPS;
        const double merit = merit_of(layout, track, trial_mm);
        if (merit > best_merit + MERIT_STEP) {
            best_merit = merit;
            best_mm = trial_mm;
        }
    }
    return best_mm;
}

static void add_tab(struct tab_layout *layout, size_t ring, double station_mm)
{
    cutting_require(layout->cutting,
                    ARRAY_PUSH(&layout->tabs, tab_layout_tab_at(layout, ring, station_mm)));
}

/* False if the ring is too short for as many as were asked for. */
static bool spread_on_ring(struct tab_layout *layout, size_t ring)
{
    const struct track *track = &layout->tracks[ring];
    const struct tab_settings *tabs = &layout->cutting->cut->tabs;
    const double span_mm = tabs->width_mm + layout->cutting->cut->tool_mm;
    const double wanted =
        greater(tabs->count, tabs->spacing_mm > 0 ? ceil(track->length_mm / tabs->spacing_mm) : 0);
    const double most = greater(floor(MOST_LIFTED_SHARE * track->length_mm / span_mm), 1);
    const uint32_t count = (uint32_t)lesser(wanted, most);
    for (uint32_t index = 0; index < count; index++) {
        const double pitch_mm = track->length_mm / count;
        add_tab(layout, ring,
                best_station_near(layout, track, (index + 0.5) * pitch_mm, MOST_SHIFT * pitch_mm));
    }
    return count == wanted;
}

static void place_at_points(struct tab_layout *layout)
{
    struct cutting *cutting = layout->cutting;
    const double reach_mm = cut_standoff(cutting->cut) + cutting->cut->tool_mm / 2 + POINT_REACH_MM;
    struct spots astray = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path dot = paths_get(&cutting->contours, index);
        struct ring_place place;
        if (dot.count > 1) {
            continue;
        }
        if (!ring_index_nearest(&layout->cuts, path_start(dot), reach_mm, NULL, &place)) {
            spots_add(&astray, cutting, path_start(dot));
            continue;
        }
        const struct track *track = &layout->tracks[place.ring];
        add_tab(layout, place.ring,
                track->stations_mm[place.segment] +
                    point_distance(track->path.nodes[place.segment].at, place.at));
        layout->is_held[place.ring] = true;
    }
    spots_warn(&astray, cutting, "no cut passes near the tab", ", so it is left out");
}

static bool holds_a_part(struct cutting *cutting, const struct paths *rings, size_t hole)
{
    struct region *inside = region_create();
    bool is_sound = inside != NULL && region_add(inside, rings, hole, 1, FILL_NONZERO);
    const struct box bounds = path_bounds(paths_get(rings, hole));
    bool holds = false;
    /* Inner rings come first. */
    for (size_t index = 0; index < hole && is_sound && !holds; index++) {
        const struct point start = path_start(paths_get(rings, index));
        is_sound =
            !box_contains(bounds, (struct box){start, start}) || region_test(inside, start, &holds);
    }
    cutting_require(cutting, is_sound);
    region_free(inside);
    return holds;
}

/* A part within a hole hangs on the waste there, so that must be held too. */
static bool wants_tabs(struct cutting *cutting, const struct paths *rings, size_t index)
{
    const struct cut_settings *cut = cutting->cut;
    const struct path ring = paths_get(rings, index);
    if (!ring_is_hole(cut, ring)) {
        return true;
    }
    const struct point size = box_size(path_bounds(ring));
    const bool leaves_slug = lesser(size.x, size.y) > cut->tool_mm + 2 * cut->finish_mm;
    return leaves_slug &&
           (cut->side == SIDE_INSIDE || cut->tabs.in_holes || holds_a_part(cutting, rings, index));
}

static void spread_on_other_rings(struct tab_layout *layout)
{
    struct cutting *cutting = layout->cutting;
    struct spots crowded = {0};
    for (size_t index = 0; index < layout->rings->strokes.count; index++) {
        if (layout->is_held[index] || !wants_tabs(cutting, layout->rings, index)) {
            continue;
        }
        layout->is_held[index] = true;
        if (!spread_on_ring(layout, index)) {
            spots_add(&crowded, cutting, box_center(path_bounds(layout->tracks[index].path)));
        }
    }
    spots_warn(&crowded, cutting, "a contour is too short for all its tabs", ", and gets fewer");
}

struct region *tabs_place(struct cutting *cutting, const struct paths *rings,
                          const struct paths *rough_rings, bool *is_held)
{
    const struct tab_settings *tabs = &cutting->cut->tabs;
    if (tabs->count == 0 && tabs->spacing_mm == 0 && !tabs->at_points) {
        return NULL;
    }
    struct tab_layout layout = {.cutting = cutting, .rings = rings, .rough_rings = rough_rings};
    layout.is_held = is_held;
    struct region *zones = NULL;
    if (tab_layout_open(&layout)) {
        if (tabs->at_points) {
            place_at_points(&layout);
        }
        spread_on_other_rings(&layout);
        tab_layout_secure(&layout);
        zones = tab_zones_create(cutting, &layout.tabs);
    }
    tab_layout_close(&layout);
    return zones;
}
