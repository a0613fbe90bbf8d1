#include "toolpath/cut/tab_zones.h"

#define SAME_STATION_MM 1e-6
/* In diameters. There is no ramping down between tabs that are closer, so they become one. */
#define SHORTEST_RAMP_LEG 0.25

struct point tab_outwards(const struct cut_settings *cut, struct point along)
{
    return point_scale(point_perpendicular(along), cut->direction == DIRECTION_CLIMB ? 1 : -1);
}

/* The tab is a rectangle across the whole cut, and its zone is that grown by the tool's radius. */
static void add_zone(const struct cut_settings *cut, const struct tab *tab, struct paths *zones)
{
    const double radius_mm = cut->tool_mm / 2;
    const struct point half = {cut->tabs.width_mm / 2 + radius_mm,
                               cut->tool_mm + cut->finish_mm + tab->across_mm / 2};
    const struct point center =
        point_add(tab->at, point_scale(tab_outwards(cut, tab->along), tab->across_mm / 2));
    const size_t index = zones->strokes.count;
    paths_add_rectangle(zones, (struct box){point_scale(half, -1), half},
                        (struct point){radius_mm, radius_mm});
    paths_transform(zones, index,
                    &(struct transform){tab->along, point_perpendicular(tab->along), center});
}

struct region *tab_zones_create(struct cutting *cutting, const struct tabs *tabs)
{
    struct paths zones = {0};
    for (size_t index = 0; index < tabs->count; index++) {
        add_zone(cutting->cut, &tabs->items[index], &zones);
    }
    struct region *region = region_create();
    cutting_require(cutting, region != NULL && !zones.failed &&
                                 region_add(region, &zones, 0, zones.strokes.count, FILL_NONZERO));
    paths_free(&zones);
    return region;
}

static double least_gap(const struct cut_settings *cut)
{
    return cut->entry == ENTRY_PLUNGE ? SAME_STATION_MM : SHORTEST_RAMP_LEG * cut->tool_mm;
}

static void add_tab(struct cutting *cutting, struct track *track, struct stretch over)
{
    if (track->tabs.count > 0 &&
        over.from_mm - ARRAY_LAST(&track->tabs).over.to_mm < least_gap(cutting->cut)) {
        ARRAY_LAST(&track->tabs).over.to_mm = over.to_mm;
    } else {
        cutting_require(cutting, ARRAY_PUSH(&track->tabs, (struct track_tab){over, HUGE_VAL}));
    }
}

static void join_across_start(const struct cut_settings *cut, struct track *track)
{
    struct stretch *first = &track->tabs.items[0].over;
    struct stretch *last = &ARRAY_LAST(&track->tabs).over;
    if (first->from_mm + track->length_mm - last->to_mm < least_gap(cut)) {
        first->from_mm = 0;
        last->to_mm = track->length_mm;
    }
}

void tab_zones_mark(struct cutting *cutting, struct region *zones, struct track *track)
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
    if (track->tabs.count > 0) {
        join_across_start(cutting->cut, track);
    }
    cutting_require(cutting, !inside.failed);
    paths_free(&inside);
}
