#include "toolpath/cut/leads.h"

#include "toolpath/cut/sheet.h"
#include "toolpath/cut/tab_zones.h"

#define LEAD_DEGREES 90
/* A place must be this much straighter to be worth trying. */
#define MERIT_STEP 0.005
/* In diameters: how much of the ring on either side of the place must be free of tabs. */
#define FREE_RUN 0.5

enum {
    TRIAL_STATIONS = 64,
    RADIUS_COUNT = 3, /* each half the one before */
    MOST_ARC_CHECKS = 2000
};

void leads_open(struct leads *leads, struct cutting *cutting, struct region *tab_zones)
{
    *leads = (struct leads){.cutting = cutting, .tab_zones = tab_zones};
    if (cutting->cut->lead_in_mm == 0 && cutting->cut->lead_out_mm == 0) {
        return;
    }
    const struct paths *sources[] = {cutting->sheet->outlines, &cutting->contours};
    const struct box near = box_widen(paths_bounds(&cutting->contours),
                                      2 * (cutting->cut->lead_in_mm + cutting->cut->lead_out_mm +
                                           cutting->cut->tool_mm + cut_standoff(cutting->cut)));
    for (size_t source = 0; source < COUNT_OF(sources); source++) {
        for (size_t index = 0; index < sources[source]->strokes.count; index++) {
            const struct path outline = paths_get(sources[source], index);
            if (box_overlaps(near, path_bounds(outline))) {
                polygon_flatten(&cutting->polygons, outline, &leads->outlines);
            }
        }
    }
    cutting_require(cutting,
                    !leads->outlines.failed && ring_index_build(&leads->index, &leads->outlines));
}

void leads_close(struct leads *leads)
{
    spots_warn(&leads->cramped, leads->cutting, "there is no room for a lead",
               ", so the cut starts and ends on the wall");
    ring_index_free(&leads->index);
    paths_free(&leads->outlines);
    paths_free(&leads->in);
    paths_free(&leads->ring);
    paths_free(&leads->out);
}

/* Where the arcs meet a ring. */
struct junction {
    struct point at;
    struct point along;
    struct point outwards;
};

/* From the junction into the waste: forwards for a `sense` of 1, and backwards for -1. */
static struct arc arc_from(const struct junction *junction, double radius_mm, double sense)
{
    const struct point spoke = point_scale(junction->outwards, radius_mm);
    return (struct arc){{point_scale(spoke, -1), point_scale(junction->along, sense * radius_mm),
                         point_add(junction->at, spoke)},
                        0,
                        LEAD_DEGREES};
}

static bool is_over_tab(struct leads *leads, struct point at)
{
    bool is_over = false;
    return leads->tab_zones != NULL &&
           (!cutting_require(leads->cutting, region_test(leads->tab_zones, at, &is_over)) ||
            is_over);
}

/* A negative allowance is taken off the ring's own wall, and off no other. */
static bool is_clear(struct leads *leads, const struct junction *junction, double radius_mm,
                     double sense)
{
    const struct cut_settings *cut = leads->cutting->cut;
    const double tolerance_mm = leads->cutting->polygons.tolerance_mm;
    const double standoff_mm = cut_standoff(cut);
    const double step_mm = lesser(standoff_mm, sqrt(2 * tolerance_mm * standoff_mm));
    const int count =
        (int)clamp(ceil(radians(LEAD_DEGREES) * radius_mm / step_mm), 1, MOST_ARC_CHECKS);
    const struct arc arc = arc_from(junction, radius_mm, sense);
    /* Work zero is often a corner of the machine's travel. */
    const struct point lowest = {lesser(junction->at.x, 0), lesser(junction->at.y, 0)};
    for (int check = 0; check <= count; check++) {
        const struct point at = arc_point(&arc, (double)LEAD_DEGREES * check / count);
        const double height_mm = point_dot(point_subtract(at, junction->at), junction->outwards);
        const double least_mm =
            lesser(greater(cut->tool_mm / 2, standoff_mm), standoff_mm + height_mm / 2);
        const struct point beyond =
            point_add(at, point_scale(junction->outwards, leads->spare_mm / 2));
        struct ring_place wall;
        if ((leads->spare_mm > 0 &&
             ring_index_nearest(&leads->index, beyond,
                                leads->spare_mm / 2 + standoff_mm - 2 * tolerance_mm, NULL,
                                &wall)) ||
            (lowest.x == 0 && at.x < 0) || (lowest.y == 0 && at.y < 0) || is_over_tab(leads, at) ||
            ring_index_nearest(&leads->index, at, greater(least_mm - tolerance_mm, least_mm / 2),
                               NULL, &wall)) {
            return false;
        }
    }
    return true;
}

static struct junction junction_at(const struct cutting *cutting, const struct track *ring,
                                   double station_mm)
{
    const struct point along = point_normalize(
        track_chord(ring, station_mm, lesser(cutting->polygons.tolerance_mm, ring->length_mm / 4)));
    return (struct junction){track_point(ring, station_mm), along,
                             tab_outwards(cutting->cut, along)};
}

static bool fits_at(struct leads *leads, const struct track *ring, double station_mm, double scale)
{
    const struct cut_settings *cut = leads->cutting->cut;
    const struct junction junction = junction_at(leads->cutting, ring, station_mm);
    return !is_over_tab(leads, track_point(ring, station_mm - FREE_RUN * cut->tool_mm)) &&
           !is_over_tab(leads, track_point(ring, station_mm + FREE_RUN * cut->tool_mm)) &&
           is_clear(leads, &junction, scale * cut->lead_in_mm, -1) &&
           is_clear(leads, &junction, scale * cut->lead_out_mm, 1);
}

/* The straightest place at which the arcs fit, or a negative number. */
static double find_station(struct leads *leads, const struct track *ring, double scale)
{
    const struct cut_settings *cut = leads->cutting->cut;
    const double span_mm = lesser(2 * (cut->lead_in_mm + cut->lead_out_mm), ring->length_mm / 4);
    double best_mm = -1;
    double best_merit = -1;
    for (int trial = 0; trial < TRIAL_STATIONS; trial++) {
        const double station_mm = ring->length_mm * (trial + 0.5) / TRIAL_STATIONS;
        const double merit = point_length(track_chord(ring, station_mm, span_mm)) / span_mm;
        if (merit > best_merit + MERIT_STEP && fits_at(leads, ring, station_mm, scale)) {
            best_merit = merit;
            best_mm = station_mm;
        }
    }
    return best_mm;
}

static void set_arc(struct leads *leads, const struct junction *junction, double radius_mm,
                    double sense, struct paths *lead)
{
    struct paths curve = {0};
    struct paths polyline = {0};
    paths_truncate(lead, 0);
    if (radius_mm > 0) {
        const struct arc arc = arc_from(junction, radius_mm, sense);
        paths_move_to(&curve, junction->at);
        paths_arc_to(&curve, &arc);
        if (!curve.failed) {
            polygon_flatten(&leads->cutting->polygons, paths_get(&curve, 0), &polyline);
        }
        if (!curve.failed && !polyline.failed) {
            paths_add_path(lead, paths_get(&polyline, 0), sense < 0);
        }
    }
    cutting_require(leads->cutting, !curve.failed && !polyline.failed && !lead->failed);
    paths_free(&curve);
    paths_free(&polyline);
}

bool leads_fit(struct leads *leads, const struct track *ring)
{
    struct cutting *cutting = leads->cutting;
    if (leads->outlines.strokes.count == 0 || !cutting_is_sound(cutting)) {
        return false;
    }
    /* The stock between parts may be what their tabs hold on to, so it is spared if it can be. */
    const struct cut_settings *cut = cutting->cut;
    for (int trial = leads->tab_zones != NULL ? 0 : RADIUS_COUNT; trial < 2 * RADIUS_COUNT;
         trial++) {
        const double scale = ldexp(1, -(trial % RADIUS_COUNT));
        leads->spare_mm =
            trial < RADIUS_COUNT ? cut->tool_mm + cut->finish_mm + 2 * grooves_least_web(cut) : 0;
        const double station_mm = find_station(leads, ring, scale);
        if (station_mm >= 0) {
            const struct junction junction = junction_at(cutting, ring, station_mm);
            set_arc(leads, &junction, scale * cutting->cut->lead_in_mm, -1, &leads->in);
            set_arc(leads, &junction, scale * cutting->cut->lead_out_mm, 1, &leads->out);
            paths_truncate(&leads->ring, 0);
            track_add_stretch(ring, (struct stretch){station_mm, station_mm + ring->length_mm},
                              &leads->ring);
            paths_close(&leads->ring);
            return cutting_require(cutting, !leads->ring.failed) && cutting_is_sound(cutting);
        }
    }
    spots_add(&leads->cramped, cutting, box_center(path_bounds(ring->path)));
    return false;
}

/* Comes through the air to the start of a stretch, and goes down there. */
static void go_down(struct cutting *cutting, const struct track *track, struct stretch room,
                    double above_z_mm, double z_mm)
{
    cutting_enter(cutting, above_z_mm);
    if (cutting->cut->entry != ENTRY_PLUNGE) {
        track_zigzag(cutting, track, room, above_z_mm, z_mm);
    }
}

static void cut_level(struct cutting *cutting, const struct paths *lead, double z_mm)
{
    if (lead->strokes.count > 0) {
        paths_add_path(&cutting->result.paths, paths_get(lead, 0), false);
        cutting_set_heights(cutting, z_mm, z_mm, false);
    }
}

void leads_mill(struct leads *leads, const struct track *ring, double step_down_mm)
{
    struct cutting *cutting = leads->cutting;
    const bool has_lead_in = leads->in.strokes.count > 0;
    struct track way_down;
    if (track_open(cutting, has_lead_in ? paths_get(&leads->in, 0) : ring->path, &way_down)) {
        const struct stretch room = {0, has_lead_in || ring->tabs.count == 0
                                            ? way_down.length_mm
                                            : ring->tabs.items[0].over.from_mm};
        const uint32_t count = cutting_pass_count(cutting, step_down_mm);
        for (uint32_t pass = 1; pass <= count && cutting_is_sound(cutting); pass++) {
            const double z_mm = cutting_pass_z(cutting, pass, count);
            go_down(cutting, &way_down, room, cutting_pass_z(cutting, pass - 1, count), z_mm);
            cut_level(cutting, &leads->in, z_mm);
            track_cut_lap(cutting, ring, z_mm);
            cut_level(cutting, &leads->out, z_mm);
        }
    }
    track_close(&way_down);
}

/* `towards` runs from the waste to the wall. */
static void rough_out(struct leads *leads, struct path towards)
{
    struct cutting *cutting = leads->cutting;
    struct track track;
    if (track_open(cutting, towards, &track)) {
        /* An arc is h from its tangent after turning by 2 asin(sqrt(h / 2r)), at least this. */
        const double radius_mm = track.length_mm / radians(LEAD_DEGREES);
        const struct stretch rough = {0, track.length_mm -
                                             sqrt(2 * cutting->cut->finish_mm * radius_mm)};
        const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
        for (uint32_t pass = 1;
             pass <= count && radius_mm > 2 * cutting->cut->finish_mm && cutting_is_sound(cutting);
             pass++) {
            const double z_mm = cutting_pass_z(cutting, pass, count);
            go_down(cutting, &track, rough, cutting_pass_z(cutting, pass - 1, count), z_mm);
            track_add_stretch(&track, rough, &cutting->result.paths);
            cutting_set_heights(cutting, z_mm, z_mm, false);
        }
    }
    track_close(&track);
}

void leads_rough_out(struct leads *leads)
{
    struct paths arcs = {0};
    if (leads->out.strokes.count > 0) {
        paths_add_path(&arcs, paths_get(&leads->out, 0), true);
    }
    if (leads->in.strokes.count > 0) {
        paths_add_path(&arcs, paths_get(&leads->in, 0), false);
    }
    for (size_t index = 0;
         cutting_require(leads->cutting, !arcs.failed) && index < arcs.strokes.count; index++) {
        rough_out(leads, paths_get(&arcs, index));
    }
    paths_free(&arcs);
}
