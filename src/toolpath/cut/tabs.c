#include "toolpath/cut/tabs.h"

#include "toolpath/area/ring.h"
#include "toolpath/cut/nest.h"

/* Of a ring's length, the most that the tool may spend over tabs. */
#define MOST_LIFTED_SHARE 0.5
/* How far a tab may move to a better place, as a share of the distance between tabs. */
#define MOST_SHIFT 0.24
/* A place must be this much better to be worth moving further for. */
#define MERIT_STEP 0.005
#define SAME_STATION_MM 1e-6

enum {
    SHIFT_STEPS = 12,
    BACKING_DIAMETERS = 3 /* how far behind a tab other cuts are looked for */
};

struct placing {
    const struct cut_settings *cut;
    struct ring_index cuts; /* all rings of the profile */
    struct paths zones;
};

static struct point chord_at(const struct track *track, double station_mm, double span_mm)
{
    return point_subtract(track_point(track, station_mm + span_mm / 2),
                          track_point(track, station_mm - span_mm / 2));
}

/* A tab on a corner is hard to trim, and one in a crevice has no stock behind it to hold on to. */
static double merit_of(const struct placing *placing, const struct track *track, double station_mm)
{
    const struct cut_settings *cut = placing->cut;
    const double span_mm = cut->tabs.width_mm + 2 * cut->tool_mm;
    const struct point chord = chord_at(track, station_mm, span_mm);
    const struct point left = point_perpendicular(point_normalize(chord));
    const struct point outwards = point_scale(left, cut->direction == DIRECTION_CLIMB ? 1 : -1);
    double backing = 1;
    for (int diameters = 1; diameters <= BACKING_DIAMETERS; diameters++) {
        const double distance_mm = diameters * cut->tool_mm;
        const struct point behind =
            point_add(track_point(track, station_mm), point_scale(outwards, distance_mm));
        struct ring_place nearest;
        if (ring_index_nearest(&placing->cuts, behind, distance_mm, NULL, &nearest)) {
            backing = lesser(backing, point_distance(behind, nearest.at) / distance_mm);
        }
    }
    return point_length(chord) / span_mm + backing;
}

static double best_station_near(const struct placing *placing, const struct track *track,
                                double station_mm, double range_mm)
{
    double best_mm = station_mm;
    double best_merit = 0;
    for (int step = 0; step <= 2 * SHIFT_STEPS; step++) {
        const int shift = step % 2 == 0 ? step / 2 : -(step + 1) / 2;
        const double trial_mm = station_mm + range_mm * shift / SHIFT_STEPS;
        const double merit = merit_of(placing, track, trial_mm);
        if (merit > best_merit + MERIT_STEP) {
            best_merit = merit;
            best_mm = trial_mm;
        }
    }
    return best_mm;
}

/* The tab is a rectangle across the whole cut, and its zone is that grown by the tool's radius. */
static void add_zone(const struct cut_settings *cut, struct point center, struct point along,
                     struct paths *zones)
{
    const double radius_mm = cut->tool_mm / 2;
    const struct point half = {cut->tabs.width_mm / 2 + radius_mm, cut->tool_mm + cut->finish_mm};
    const size_t index = zones->strokes.count;
    paths_add_rectangle(zones, (struct box){point_scale(half, -1), half},
                        (struct point){radius_mm, radius_mm});
    paths_transform(zones, index, &(struct transform){along, point_perpendicular(along), center});
}

/* False if the ring is too short for as many as were asked for. */
static bool place_on_track(struct placing *placing, const struct track *track)
{
    const struct cut_settings *cut = placing->cut;
    const struct tab_settings *tabs = &cut->tabs;
    const double span_mm = tabs->width_mm + cut->tool_mm;
    const double wanted =
        greater(tabs->count, tabs->spacing_mm > 0 ? ceil(track->length_mm / tabs->spacing_mm) : 0);
    const double most = greater(floor(MOST_LIFTED_SHARE * track->length_mm / span_mm), 1);
    const uint32_t count = (uint32_t)lesser(wanted, most);
    for (uint32_t index = 0; index < count; index++) {
        const double pitch_mm = track->length_mm / count;
        const double station_mm =
            best_station_near(placing, track, (index + 0.5) * pitch_mm, MOST_SHIFT * pitch_mm);
        const double chord_mm = lesser(tabs->width_mm, track->length_mm / 4);
        add_zone(cut, track_point(track, station_mm),
                 point_normalize(chord_at(track, station_mm, chord_mm)), &placing->zones);
    }
    return count == wanted;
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

/* Climbing, the tool goes anticlockwise round a hole. A part within a hole hangs on the waste
 * there, so that must be held too. */
static bool wants_tabs(struct cutting *cutting, const struct paths *rings, size_t index)
{
    const struct cut_settings *cut = cutting->cut;
    const struct path ring = paths_get(rings, index);
    const bool is_hole = (contour_area(ring) > 0) == (cut->direction == DIRECTION_CLIMB);
    if (!is_hole) {
        return true;
    }
    const struct point size = box_size(path_bounds(ring));
    const bool leaves_slug = lesser(size.x, size.y) > cut->tool_mm + 2 * cut->finish_mm;
    return leaves_slug &&
           (cut->side == SIDE_INSIDE || cut->tabs.in_holes || holds_a_part(cutting, rings, index));
}

struct region *tabs_place(struct cutting *cutting, const struct paths *rings)
{
    const struct cut_settings *cut = cutting->cut;
    if (cut->tabs.count == 0 && cut->tabs.spacing_mm == 0) {
        return NULL;
    }
    struct placing placing = {.cut = cut};
    cutting_require(cutting, ring_index_build(&placing.cuts, rings));
    struct spots crowded = {0};
    for (size_t index = 0; index < rings->strokes.count; index++) {
        const struct path ring = paths_get(rings, index);
        struct track track;
        if (track_open(cutting, ring, &track) && wants_tabs(cutting, rings, index) &&
            !place_on_track(&placing, &track)) {
            spots_add(&crowded, cutting, box_center(path_bounds(ring)));
        }
        track_close(&track);
    }
    spots_warn(&crowded, cutting, "a contour is too short for all its tabs", ", and gets fewer");
    struct region *region = region_create();
    cutting_require(cutting, region != NULL && !placing.zones.failed &&
                                 region_add(region, &placing.zones, 0, placing.zones.strokes.count,
                                            FILL_NONZERO));
    paths_free(&placing.zones);
    ring_index_free(&placing.cuts);
    return region;
}

static void add_tab(struct cutting *cutting, struct track *track, struct stretch tab)
{
    if (track->tabs.count > 0 && tab.from_mm - ARRAY_LAST(&track->tabs).to_mm < SAME_STATION_MM) {
        ARRAY_LAST(&track->tabs).to_mm = tab.to_mm;
    } else {
        cutting_require(cutting, ARRAY_PUSH(&track->tabs, tab));
    }
}

void tabs_mark(struct cutting *cutting, struct region *zones, struct track *track)
{
    struct paths inside = {0};
    for (size_t node = 0; zones != NULL && node + 1 < track->path.count; node++) {
        const struct path segment = {track->path.nodes + node, 2};
        const double station_mm = track->stations_mm[node];
        paths_truncate(&inside, 0);
        region_cut(zones, segment, REGION_INSIDE, &inside);
        for (size_t index = 0; index < inside.strokes.count; index++) {
            const struct path part = paths_get(&inside, index);
            add_tab(
                cutting, track,
                (struct stretch){station_mm + point_distance(path_start(segment), path_start(part)),
                                 station_mm + point_distance(path_start(segment), path_end(part))});
        }
    }
    cutting_require(cutting, !inside.failed);
    paths_free(&inside);
}
