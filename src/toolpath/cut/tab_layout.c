#include "toolpath/cut/tab_layout.h"

#include "toolpath/cut/nest.h"
#include "toolpath/cut/remains.h"

/* In diameters. A neighbour's ring that is closer lifts over enough of the tab as it is. */
#define SHARED_CUT 0.9
/* The tab's own ring is at the full distance from where a neighbour is looked for. */
#define SEARCH_SHARE 0.98

enum {
    FEWEST_SOUND_TABS = 2, /* a part swings about a single one */
    ADDED_TABS = 4,        /* at most, one in each of so many sectors of a ring */
    TRIALS_PER_SECTOR = 12,
    MOST_SWEEPS = 16,
    MOST_ROUNDS = 3
};

bool tab_layout_open(struct tab_layout *layout)
{
    const size_t count = layout->rings->strokes.count;
    layout->tracks = calloc(count + 1, sizeof *layout->tracks);
    bool is_open = layout->tracks != NULL && ring_index_build(&layout->cuts, layout->rings);
    for (size_t ring = 0; ring < count && is_open; ring++) {
        is_open =
            track_open(layout->cutting, paths_get(layout->rings, ring), &layout->tracks[ring]);
    }
    return cutting_require(layout->cutting, is_open);
}

void tab_layout_close(struct tab_layout *layout)
{
    for (size_t ring = 0; ring < layout->rings->strokes.count && layout->tracks != NULL; ring++) {
        track_close(&layout->tracks[ring]);
    }
    free(layout->tracks);
    ring_index_free(&layout->cuts);
    ARRAY_FREE(&layout->tabs);
}

struct tab tab_layout_tab_at(const struct tab_layout *layout, size_t ring, double station_mm)
{
    const struct track *track = &layout->tracks[ring];
    const double chord_mm = lesser(layout->cutting->cut->tabs.width_mm, track->length_mm / 4);
    return (struct tab){.at = track_point(track, station_mm),
                        .along = point_normalize(track_chord(track, station_mm, chord_mm)),
                        .ring = ring};
}

/* Whether another ring is so close behind a tab that no web worth the name stays between the two
 * cuts. It gives that ring and the distance to it. */
static bool find_neighbour(const struct tab_layout *layout, const struct tab *tab, size_t *ring,
                           double *distance_mm)
{
    const struct cut_settings *cut = layout->cutting->cut;
    const double safe_mm = cut->tool_mm + 2 * cut->finish_mm + grooves_least_web(cut);
    const struct point outwards = tab_outwards(cut, tab->along);
    struct ring_place place;
    if (!ring_index_nearest(&layout->cuts, point_add(tab->at, point_scale(outwards, safe_mm)),
                            SEARCH_SHARE * safe_mm, NULL, &place) ||
        place.ring == tab->ring) {
        return false;
    }
    *ring = place.ring;
    *distance_mm = point_dot(point_subtract(place.at, tab->at), outwards);
    return *distance_mm < safe_mm && point_distance(place.at, tab->at) < 2 * safe_mm;
}

static bool has_swinging_part(const struct tab_layout *layout)
{
    struct tally {
        size_t all;
        size_t sound;
    } *tallies = calloc(layout->rings->strokes.count + 1, sizeof *tallies);
    if (tallies == NULL) {
        return cutting_require(layout->cutting, false);
    }
    for (size_t index = 0; index < layout->tabs.count; index++) {
        const struct tab *tab = &layout->tabs.items[index];
        size_t other = 0;
        double distance_mm = 0;
        tallies[tab->ring].all++;
        tallies[tab->ring].sound += !find_neighbour(layout, tab, &other, &distance_mm) ||
                                    distance_mm < SHARED_CUT * layout->cutting->cut->tool_mm;
    }
    bool swings = false;
    for (size_t ring = 0; ring < layout->rings->strokes.count; ring++) {
        swings = swings || (tallies[ring].sound < tallies[ring].all &&
                            tallies[ring].sound < FEWEST_SOUND_TABS);
    }
    free(tallies);
    return swings;
}

/* Bridges that lead to one ring, as a list through the tabs. */
struct arrivals {
    size_t *first; /* by ring: 1 + the index of a tab, or 0 */
    size_t *next;  /* by tab, likewise */
};

/* Whether the neighbour's own tab has already bridged the two cuts near here. */
static bool is_bridged(const struct tab_layout *layout, const struct arrivals *arrivals,
                       const struct tab *tab, size_t neighbour)
{
    const struct tab_settings *tabs = &layout->cutting->cut->tabs;
    const double pitch_mm = layout->tracks[tab->ring].length_mm / greater(tabs->count, 1);
    const double reach_mm =
        (tabs->spacing_mm > 0 ? lesser(tabs->spacing_mm, pitch_mm) : pitch_mm) / 2;
    for (size_t link = arrivals->first[tab->ring]; link != 0; link = arrivals->next[link - 1]) {
        const struct tab *bridge = &layout->tabs.items[link - 1];
        if (bridge->ring == neighbour && point_distance(bridge->at, tab->at) < reach_mm) {
            return !tabs->at_points;
        }
    }
    return false;
}

static void bridge_to_neighbours(struct tab_layout *layout)
{
    struct tabs *tabs = &layout->tabs;
    const struct arrivals arrivals = {calloc(layout->rings->strokes.count + 1, sizeof(size_t)),
                                      calloc(tabs->count + 1, sizeof(size_t))};
    if (arrivals.first == NULL || arrivals.next == NULL) {
        cutting_require(layout->cutting, false);
    } else {
        size_t kept = 0;
        for (size_t index = 0; index < tabs->count; index++) {
            struct tab tab = tabs->items[index];
            size_t neighbour = 0;
            double distance_mm = 0;
            if (find_neighbour(layout, &tab, &neighbour, &distance_mm)) {
                if (is_bridged(layout, &arrivals, &tab, neighbour)) {
                    continue;
                }
                tab.across_mm = greater(distance_mm, 0);
                arrivals.next[kept] = arrivals.first[neighbour];
                arrivals.first[neighbour] = kept + 1;
            }
            tabs->items[kept++] = tab;
        }
        tabs->count = kept;
    }
    free(arrivals.first);
    free(arrivals.next);
}

/* What the layer would leave with its tabs as they are. */
struct trial {
    struct remains remains;
    size_t *pieces; /* by ring: that on which its inside hangs */
};

static void add_grooves(struct tab_layout *layout, struct region *zones, const struct paths *rings,
                        struct grooves *grooves)
{
    for (size_t ring = 0; ring < rings->strokes.count; ring++) {
        struct track track;
        if (track_open(layout->cutting, paths_get(rings, ring), &track)) {
            tab_zones_mark(layout->cutting, zones, &track);
            grooves_add_track(layout->cutting, grooves, &track);
            if (rings == layout->rings && layout->is_held[ring]) {
                grooves_add_holds(layout->cutting, grooves, &track, ring);
            }
        }
        track_close(&track);
    }
}

/* Returns whether a part comes loose. */
static bool trial_run(struct trial *trial, struct tab_layout *layout)
{
    struct cutting *cutting = layout->cutting;
    struct region *zones = tab_zones_create(cutting, &layout->tabs);
    struct grooves grooves = {0};
    add_grooves(layout, zones, layout->rings, &grooves);
    add_grooves(layout, zones, layout->rough_rings, &grooves);
    remains_find(&trial->remains, &cutting->polygons, &(const struct grooves *){&grooves}, 1);
    trial->pieces = calloc(layout->rings->strokes.count + 1, sizeof *trial->pieces);
    cutting_require(cutting, trial->pieces != NULL);
    bool has_loose = false;
    for (size_t cursor = 0; cursor < grooves.holds.count && trial->pieces != NULL;) {
        size_t *piece = &trial->pieces[grooves.holds.items[cursor].ring];
        *piece = remains_next_part(&trial->remains, &grooves, &cursor);
        has_loose = has_loose || !remains_is_held(&trial->remains, *piece);
    }
    grooves_free(&grooves);
    region_free(zones);
    return has_loose && cutting_is_sound(cutting);
}

static void trial_free(struct trial *trial)
{
    remains_free(&trial->remains);
    free(trial->pieces);
}

/* Makes the tab span a neighbour's cut if need be, and returns whether it then ends in stock that
 * is held. */
static bool reaches_sheet(const struct tab_layout *layout, struct trial *trial, struct tab *tab)
{
    const struct cut_settings *cut = layout->cutting->cut;
    size_t neighbour = 0;
    double distance_mm = 0;
    const bool is_bridge = find_neighbour(layout, tab, &neighbour, &distance_mm);
    tab->across_mm = is_bridge ? greater(distance_mm, 0) : 0;
    const double length_mm = tab->across_mm + (is_bridge ? 0 : cut->finish_mm) +
                             (cut->tool_mm + grooves_least_web(cut)) / 2 / SEARCH_SHARE;
    const struct point end =
        point_add(tab->at, point_scale(tab_outwards(cut, tab->along), length_mm));
    return remains_is_held(&trial->remains, remains_piece_at(&trial->remains, end));
}

/* Returns whether it found a place for one. */
static bool add_tabs_to_sheet(struct tab_layout *layout, struct trial *trial, size_t ring)
{
    const struct track *track = &layout->tracks[ring];
    const struct cut_settings *cut = layout->cutting->cut;
    const size_t count_before = layout->tabs.count;
    for (int sector = 0; sector < ADDED_TABS; sector++) {
        struct tab best = {0};
        double best_merit = 0;
        for (int step = 0; step < TRIALS_PER_SECTOR; step++) {
            const double share = (step + 0.5) / TRIALS_PER_SECTOR;
            const double station_mm = track->length_mm * (sector + share) / ADDED_TABS;
            const double span_mm = cut->tabs.width_mm + 2 * cut->tool_mm;
            /* Straight, and if there is a choice, in the middle of the sector. */
            const double merit = 1 +
                                 point_length(track_chord(track, station_mm, span_mm)) / span_mm -
                                 fabs(share - 0.5) / 100;
            struct tab tab = tab_layout_tab_at(layout, ring, station_mm);
            if (merit > best_merit && reaches_sheet(layout, trial, &tab)) {
                best = tab;
                best_merit = merit;
            }
        }
        cutting_require(layout->cutting, best_merit == 0 || ARRAY_PUSH(&layout->tabs, best));
    }
    return layout->tabs.count > count_before;
}

/* A part that has been tied to the sheet can hold its neighbours in turn. */
static bool tie_loose_parts(struct tab_layout *layout, struct trial *trial, struct spots *tied)
{
    const size_t count_before = layout->tabs.count;
    bool has_tied = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && has_tied; sweep++) {
        has_tied = false;
        for (size_t ring = layout->rings->strokes.count; ring-- > 0;) {
            const struct path path = layout->tracks[ring].path;
            if (layout->is_held[ring] && trial->pieces[ring] != NO_PIECE &&
                !remains_is_held(&trial->remains, trial->pieces[ring]) &&
                !ring_is_hole(layout->cutting->cut, path) &&
                add_tabs_to_sheet(layout, trial, ring)) {
                remains_join(&trial->remains, trial->pieces[ring], trial->remains.sheet);
                spots_add(tied, layout->cutting, box_center(path_bounds(path)));
                has_tied = true;
            }
        }
    }
    return layout->tabs.count > count_before;
}

static bool has_loose_part(struct tab_layout *layout)
{
    struct trial trial;
    const bool has_loose = trial_run(&trial, layout);
    trial_free(&trial);
    return has_loose;
}

void tab_layout_secure(struct tab_layout *layout)
{
    if (!has_swinging_part(layout) && !has_loose_part(layout)) {
        return;
    }
    bridge_to_neighbours(layout);
    struct spots tied = {0};
    bool has_tied = true;
    for (int round = 0; round < MOST_ROUNDS && has_tied; round++) {
        struct trial trial;
        has_tied = trial_run(&trial, layout) && tie_loose_parts(layout, &trial, &tied);
        trial_free(&trial);
    }
    spots_warn(&tied, layout->cutting, "a part's tabs do not reach the sheet", ", so it gets more");
}
