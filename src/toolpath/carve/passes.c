#include "toolpath/carve/passes.h"

#include "toolpath/carve/shape.h"
#include "toolpath/cut/sloping.h"

/* Going back through this much of what is cut takes about as long as lifting the bit. */
#define LONGEST_RETURN_MM 12
#define ROUNDING_MM 1e-6
/* A spiral keeps to this share of the cone's radius. Each of its sides turns by so many degrees,
 * and leaves at least this share of the way down. */
#define SPIRAL_SHARE 0.9
#define SPIRAL_DEGREES 20
#define MOST_SHRINKING 0.5

struct station {
    struct point at;
    double z_mm;
    enum groove_way way;
};

struct pass {
    struct cutting *cutting;
    double above_z_mm; /* of the pass before */
    double z_mm;
    ARRAY(struct station) stations;
};

/* The way to it must not cross the height of this pass, or of the one before. */
static void add_station(struct pass *pass, struct station station)
{
    if (station.way == WAY_NEW && pass->stations.count > 0 &&
        lesser(station.z_mm, ARRAY_LAST(&pass->stations).z_mm) > pass->above_z_mm - ROUNDING_MM) {
        station.way = WAY_CUT;
    }
    station.z_mm = greater(station.z_mm, pass->z_mm);
    cutting_require(pass->cutting, ARRAY_PUSH(&pass->stations, station));
}

static struct station station_of(const struct pass *pass, const struct groove_stop *stop)
{
    return (struct station){stop->disc.center, shape_point_z(pass->cutting->cut, stop->disc.radius),
                            stop->way};
}

static void add_way(struct pass *pass, const struct groove_stop *stop)
{
    const struct station to = station_of(pass, stop);
    const struct station from = to.way == WAY_NONE ? to : station_of(pass, stop - 1);
    const bool descends = to.z_mm < from.z_mm;
    const double levels_mm[] = {descends ? pass->above_z_mm : pass->z_mm,
                                descends ? pass->z_mm : pass->above_z_mm};
    for (size_t index = 0; index < COUNT_OF(levels_mm); index++) {
        const double z_mm = levels_mm[index];
        if ((from.z_mm - z_mm) * (to.z_mm - z_mm) < 0) {
            const double fraction = (z_mm - from.z_mm) / (to.z_mm - from.z_mm);
            add_station(pass,
                        (struct station){point_between(from.at, to.at, fraction), z_mm, to.way});
        }
    }
    add_station(pass, to);
}

static double way_length(const struct station *to)
{
    return point_distance(to[-1].at, to->at);
}

/* The last station that is cut without lifting. */
static const struct station *run_end(const struct pass *pass, const struct station *first)
{
    const struct station *last = first;
    double idle_mm = 0;
    for (const struct station *next = first + 1;
         next <= &ARRAY_LAST(&pass->stations) && next->way != WAY_NONE &&
         idle_mm <= LONGEST_RETURN_MM;
         next++) {
        idle_mm = next->way == WAY_NEW ? 0 : idle_mm + way_length(next);
        last = next->way == WAY_NEW ? next : last;
    }
    return last;
}

/* Only the start of a loop can be in solid stock. The bit goes down to it on a spiral, within the
 * cone that it will cut there. */
static void go_down(const struct pass *pass, const struct station *first)
{
    struct cutting *cutting = pass->cutting;
    const struct cut_settings *cut = cutting->cut;
    const double spread = SPIRAL_SHARE * cut_flank_spread(cut);
    const struct point slope = transform_rotation(cut->ramp_degrees).x_axis;
    const struct transform turn =
        transform_rotation(cut->direction == DIRECTION_CLIMB ? SPIRAL_DEGREES : -SPIRAL_DEGREES);
    const double shrinking =
        greater(1 - radians(SPIRAL_DEGREES) * spread * slope.y / slope.x, MOST_SHRINKING);
    const bool spirals = first->way == WAY_NONE && cut->entry != ENTRY_PLUNGE;
    struct point spoke = {spread, 0};
    cutting_enter(cutting, pass->above_z_mm);
    sloping_move_to(cutting, first->at, spirals ? pass->above_z_mm : first->z_mm);
    for (double left_mm = pass->above_z_mm - first->z_mm;
         spirals && left_mm * spread > cutting->polygons.tolerance_mm;) {
        sloping_line_to(cutting, point_add(first->at, point_scale(spoke, left_mm)),
                        first->z_mm + left_mm);
        spoke = transform_vector(&turn, spoke);
        left_mm *= shrinking;
    }
    sloping_line_to(cutting, first->at, first->z_mm);
}

static void cut_stations(const struct pass *pass)
{
    for (const struct station *first = pass->stations.items; first < &ARRAY_LAST(&pass->stations);
         first++) {
        if (first[1].way != WAY_NEW) {
            continue;
        }
        const struct station *last = run_end(pass, first);
        go_down(pass, first);
        while (first < last) {
            first++;
            sloping_line_to(pass->cutting, first->at, first->z_mm);
        }
    }
}

void passes_cut(struct cutting *cutting, const struct groove *groove)
{
    const struct cut_settings *cut = cutting->cut;
    const double top_mm = 0 - cut->start_depth_mm;
    double drop_mm = 0;
    for (size_t index = 0; index < groove->count; index++) {
        drop_mm = greater(drop_mm, top_mm - shape_point_z(cut, groove->items[index].disc.radius));
    }
    const int count = (int)ceil((drop_mm - ROUNDING_MM) / cut->step_down_mm);
    struct pass pass = {.cutting = cutting, .z_mm = top_mm};
    for (int number = 1; number <= count && cutting_is_sound(cutting); number++) {
        pass.above_z_mm = pass.z_mm;
        pass.z_mm = top_mm - drop_mm * number / count;
        pass.stations.count = 0;
        for (size_t index = 0; index < groove->count && cutting_is_sound(cutting); index++) {
            add_way(&pass, &groove->items[index]);
        }
        if (pass.stations.count > 0) {
            cut_stations(&pass);
        }
    }
    ARRAY_FREE(&pass.stations);
}
