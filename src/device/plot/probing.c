#include "device/plot/probing.h"

#include "base/number.h"
#include "device/plot/origin.h"
#include "device/plot/setup.h"
#include "device/plot/touch.h"
#include "model/origin.h"

/* A point that misses the work must not drive the tool far into the table. */
#define GRID_DEPTH_MM 3.0
#define NARROWEST_GRID_MM 1.0
/* A map has the place of Z zero in it, or is not far from it. */
#define FURTHEST_MAP_MM 0.5

enum {
    Z_AXIS = 2,
    GRID_DECIMALS = 3,
    HEIGHT_DECIMALS = 4
};

static struct position here(const struct session *session)
{
    return session->driver->ledger.position_mm;
}

bool probing_check(const struct machine *machine, unsigned axes, struct diagnostics *diagnostics)
{
    const struct driver_type *type = driver_type_for(machine, diagnostics);
    if (type == NULL) {
        return false;
    }
    if (type->probe == NULL) {
        return FAIL(diagnostics,
                    "%.60s has no input for a probe; that takes GRBL, grblHAL, FluidNC or Marlin",
                    machine->name);
    }
    if (machine->pen.lift != LIFT_Z) {
        return FAIL(diagnostics, "probing needs a Z axis, which %.60s lacks", machine->name);
    }
    if (axes != 0 && !machine->probe.has_thickness) {
        return FAIL(diagnostics,
                    "measure the plate, and give --thickness or the profile's \"probe.thickness\"; "
                    "it is 0 if the tool touches the work itself");
    }
    return (axes & AXES_XY) == 0 || machine->probe.tool_mm > 0 ||
           FAIL(diagnostics, "give the diameter of the tool that touches the sides, as --tool or "
                             "the profile's \"probe.tool\"");
}

static bool stop_spindle(struct session *session, struct diagnostics *diagnostics)
{
    return session->machine.spindle.max_rpm == 0 || setup_set_spindle(session, 0, diagnostics);
}

/* Homing now would take the tool away from the plate. */
static bool get_ready(struct session *session, unsigned axes, struct diagnostics *diagnostics)
{
    const struct knowledge *knowledge = &session->knowledge;
    const unsigned adrift =
        knowledge_axes(knowledge, TRUST_UNKNOWN) & ~knowledge_steady_axes(knowledge);
    const bool homes = session->machine.homing;
    if (!probing_check(&session->machine, axes, diagnostics)) {
        return false;
    }
    if (session->driver->is_locked || (homes && (adrift & AXES_XY) != 0)) {
        return FAIL_DEVICE(diagnostics,
                           "the machine cannot probe yet: %s; run \"inkstep home%s\", and then jog "
                           "the tool over the plate",
                           session->driver->is_locked
                               ? ground_meanings[GROUND_LOCKED].reason
                               : ground_meanings[knowledge->bearings[BEARING_XY].ground].reason,
                           homes ? "" : " --here");
    }
    session->status.activity = "probing";
    return origin_restore(session, diagnostics) && stop_spindle(session, diagnostics);
}

static bool find_top(struct session *session, double *top_mm, struct diagnostics *diagnostics)
{
    const struct machine *machine = &session->machine;
    const double distance_mm = lesser(touch_settings(machine).distance_mm,
                                      machine->travel_z_mm > 0 ? machine->travel_z_mm : HUGE_VAL);
    return touch_find(session, (struct search){Z_AXIS, -pen_upwards(&machine->pen) * distance_mm},
                      top_mm, diagnostics);
}

static double below_plate(const struct machine *machine, double top_mm)
{
    return top_mm - pen_upwards(&machine->pen) * machine->probe.thickness_mm;
}

static bool take_zero(struct session *session, unsigned axes, struct position zero_mm,
                      struct diagnostics *diagnostics)
{
    const struct new_origin origin = {axes, position_subtract(here(session), zero_mm),
                                      .is_lasting = true};
    if (!origin_set(session, origin, diagnostics)) {
        return false;
    }
    session_tell(session, "%s set, with Z zero %g mm below the touch. Take the probe off.",
                 axes == AXES_Z ? "Z is" : "X, Y and Z are", session->machine.probe.thickness_mm);
    return true;
}

static bool leave_zero(const struct session *session)
{
    session_tell(session, "No new zero has been set.");
    return false;
}

bool probing_zero_z(struct session *session, struct diagnostics *diagnostics)
{
    double top_mm = 0;
    return get_ready(session, AXES_Z, diagnostics) &&
           (find_top(session, &top_mm, diagnostics) || leave_zero(session)) &&
           take_zero(session, AXES_Z,
                     (struct position){.z = below_plate(&session->machine, top_mm)}, diagnostics);
}

/* From above the plate: out, down beside it, and inward until it touches. */
static bool touch_side(struct session *session, struct search inward, double top_mm,
                       double *side_mm, struct diagnostics *diagnostics)
{
    const struct machine *machine = &session->machine;
    const double low_mm = top_mm - pen_upwards(&machine->pen) * touch_settings(machine).depth_mm;
    const struct position low = {.z = low_mm};
    return origin_check_reach(session, AXES_Z, (struct reach){low, low}, diagnostics) &&
           touch_pass(session, (struct search){inward.axis, -inward.distance_mm},
                      "something stands above the plate", diagnostics) &&
           touch_pass(session, (struct search){Z_AXIS, low_mm - here(session).z},
                      "it is still over the plate, so start nearer to the corner", diagnostics) &&
           touch_find(session, inward, side_mm, diagnostics);
}

/* Whatever comes of it, the tool is not left beside the plate if it can be helped. */
static bool find_edge(struct session *session, struct search inward, double top_mm, double *edge_mm,
                      struct diagnostics *diagnostics)
{
    const struct probe_settings *probe = &session->machine.probe;
    struct position start_mm = here(session);
    struct diagnostics unheard = {0};
    if (!touch_side(session, inward, top_mm, edge_mm, diagnostics)) {
        if (session_is_sound(session, diagnostics)) {
            (void)touch_return(session, Z_AXIS, start_mm.z, &unheard);
        }
        return false;
    }
    *edge_mm += copysign(probe->tool_mm / 2 + probe->wall_mm, inward.distance_mm);
    return touch_return(session, Z_AXIS, start_mm.z, diagnostics) &&
           touch_return(session, inward.axis, *position_axis(&start_mm, inward.axis), diagnostics);
}

bool probing_zero_corner(struct session *session, enum corner corner,
                         struct diagnostics *diagnostics)
{
    const struct machine *machine = &session->machine;
    const double way_mm = touch_settings(machine).distance_mm;
    const struct search along_x = {
        0, corner_is_right(corner) == corner_is_right(machine->origin) ? way_mm : -way_mm};
    const struct search along_y = {
        1, corner_is_top(corner) == corner_is_top(machine->origin) ? way_mm : -way_mm};
    struct point corner_mm = {0, 0};
    double top_mm = 0;
    return get_ready(session, AXES_ALL, diagnostics) &&
           ((find_top(session, &top_mm, diagnostics) &&
             find_edge(session, along_x, top_mm, &corner_mm.x, diagnostics) &&
             find_edge(session, along_y, top_mm, &corner_mm.y, diagnostics)) ||
            leave_zero(session)) &&
           take_zero(session, AXES_ALL, (struct position){corner_mm, below_plate(machine, top_mm)},
                     diagnostics);
}

static double *spread(double least_mm, double span_mm, size_t count)
{
    double *lines_mm = calloc(count, sizeof *lines_mm);
    for (size_t index = 0; lines_mm != NULL && index < count; index++) {
        lines_mm[index] =
            number_round(least_mm + span_mm * (double)index / (double)(count - 1), GRID_DECIMALS);
    }
    return lines_mm;
}

bool probing_plan_grid(struct height_map *map, struct box area_mm, double spacing_mm,
                       struct diagnostics *diagnostics)
{
    const struct point size_mm = {greater(box_size(area_mm).x, NARROWEST_GRID_MM),
                                  greater(box_size(area_mm).y, NARROWEST_GRID_MM)};
    const double columns = 1 + ceil(size_mm.x / spacing_mm - 1e-9);
    const double rows = 1 + ceil(size_mm.y / spacing_mm - 1e-9);
    *map = (struct height_map){0};
    if (!(columns * rows <= MOST_PROBED_POINTS)) {
        return FAIL(diagnostics,
                    "a grid of %.0f by %.0f points is over the limit of %d; widen --spacing",
                    columns, rows, MOST_PROBED_POINTS);
    }
    map->column_count = (size_t)columns;
    map->row_count = (size_t)rows;
    map->columns_mm = spread(area_mm.min.x, size_mm.x, map->column_count);
    map->rows_mm = spread(area_mm.min.y, size_mm.y, map->row_count);
    map->heights_mm = calloc(map->column_count * map->row_count, sizeof *map->heights_mm);
    return (map->columns_mm != NULL && map->rows_mm != NULL && map->heights_mm != NULL) ||
           FAIL_MEMORY(diagnostics);
}

static bool find_height(struct session *session, struct point at_mm, double *height_mm,
                        struct diagnostics *diagnostics)
{
    const struct machine *machine = &session->machine;
    const double upwards = pen_upwards(&machine->pen);
    const double floor_mm = upwards * (machine->probe.thickness_mm - GRID_DEPTH_MM);
    if (!setup_raise(session, diagnostics) || !setup_travel(session, at_mm, diagnostics)) {
        return false;
    }
    if (!touch_find(session, (struct search){Z_AXIS, floor_mm - here(session).z}, height_mm,
                    diagnostics)) {
        session_tell(session, "The grid has stopped at X %g Y %g, and no map is written.", at_mm.x,
                     at_mm.y);
        return false;
    }
    *height_mm = below_plate(machine, *height_mm);
    return true;
}

static void tell_of_heights(const struct session *session, const struct height_map *map,
                            struct diagnostics *diagnostics)
{
    double least_mm = HUGE_VAL;
    double most_mm = -HUGE_VAL;
    for (size_t index = 0; index < map->column_count * map->row_count; index++) {
        least_mm = lesser(least_mm, map->heights_mm[index]);
        most_mm = greater(most_mm, map->heights_mm[index]);
    }
    session_tell(session, "The surface lies from Z %.3f to %.3f. Take the probe off.", least_mm,
                 most_mm);
    if (greater(least_mm, -most_mm) > FURTHEST_MAP_MM) {
        warn_at(diagnostics, NO_PLACE,
                "no point is near Z zero; the map only holds until Z is zeroed again, so set that "
                "on the surface first");
    }
}

/* The rows go back and forth. */
bool probing_map_grid(struct session *session, struct height_map *map,
                      struct diagnostics *diagnostics)
{
    const struct box area_mm = height_map_bounds(map);
    session->tool.up += pen_upwards(&session->machine.pen) * session->machine.probe.thickness_mm;
    const struct reach moves_mm = {{area_mm.min, session->tool.up},
                                   {area_mm.max, session->tool.up}};
    bool is_well = probing_check(&session->machine, 0, diagnostics) &&
                   origin_require(session, AXES_ALL, diagnostics) &&
                   origin_check_reach(session, AXES_ALL, moves_mm, diagnostics) &&
                   stop_spindle(session, diagnostics);
    session->status.activity = "probing";
    for (size_t index = 0; is_well && index < map->column_count * map->row_count; index++) {
        const size_t row = index / map->column_count;
        const size_t along = index % map->column_count;
        const size_t column = row % 2 == 0 ? along : map->column_count - 1 - along;
        is_well = find_height(session, (struct point){map->columns_mm[column], map->rows_mm[row]},
                              &map->heights_mm[row * map->column_count + column], diagnostics);
    }
    if (is_well) {
        tell_of_heights(session, map, diagnostics);
    }
    return is_well && setup_raise(session, diagnostics);
}

void probing_write_map(const struct height_map *map, struct writer *writer)
{
    writer_text(writer, "x,y,z\n");
    for (size_t index = 0; index < map->column_count * map->row_count; index++) {
        writer_number(writer, map->columns_mm[index % map->column_count], GRID_DECIMALS);
        writer_text(writer, ",");
        writer_number(writer, map->rows_mm[index / map->column_count], GRID_DECIMALS);
        writer_text(writer, ",");
        writer_number(writer, map->heights_mm[index], HEIGHT_DECIMALS);
        writer_text(writer, "\n");
    }
}
