/* Parallel passes. Roughing takes them again at each level, as far as they are below the last. */
#include "toolpath/relief/work.h"

/* Of the tool's diameter. */
#define ROUGHING_STEPOVER 0.4
/* Of what roughing leaves. */
#define ROUGHING_ERROR_SHARE 0.2
/* Keeps the first and last rows inside the area. */
#define EDGE_INSET_MM 1e-4
/* In stepovers. A longer way is quicker through the air. */
#define LINK_REACH 3.0
#define LEVEL_SLACK_MM 1e-3
#define RIM_ROW (SIZE_MAX - 1)

/* Some consecutive points, all in one row. */
struct piece {
    size_t first;
    size_t count;
    size_t row;
    bool is_cut;
};

struct rows {
    struct trail points;
    ARRAY(struct piece) pieces; /* row by row */
};

static void rows_free(struct rows *rows)
{
    ARRAY_FREE(&rows->points);
    ARRAY_FREE(&rows->pieces);
}

static void end_piece(struct relief *relief, struct rows *rows, size_t first, size_t row)
{
    const struct piece piece = {first, rows->points.count - first, row, false};
    (void)cutting_require(relief->cutting, piece.count == 0 || ARRAY_PUSH(&rows->pieces, piece));
}

static struct box turned_bounds(const struct paths *outlines, const struct transform *turn)
{
    struct box bounds = BOX_EMPTY;
    for (size_t index = 0; index < outlines->nodes.count; index++) {
        bounds = box_include(bounds, transform_point(turn, outlines->nodes.items[index].at));
    }
    return bounds;
}

/* The ends of the rows leave the wall of the area notched. These count as a row far from the rest.
 */
static void lay_rim(struct relief *relief, const struct offset_surface *surface, struct rows *rows)
{
    const struct paths *rings = region_outlines(relief->area);
    for (size_t index = 0; index < rings->strokes.count && relief_is_sound(relief); index++) {
        const struct path ring = paths_get(rings, index);
        const size_t first = rows->points.count;
        trail_add(relief, &rows->points, surface_point(relief, surface, path_start(ring)));
        for (size_t node = 1; node < ring.count; node++) {
            trail_follow(relief, surface, &rows->points, ring.nodes[node].at);
        }
        end_piece(relief, rows, first, RIM_ROW);
    }
}

static void lay_rows(struct relief *relief, const struct offset_surface *surface,
                     double stepover_mm, struct rows *rows)
{
    const double degrees = relief->cutting->cut->relief.pass_degrees;
    const struct transform turn = transform_rotation(degrees);
    const struct transform back = transform_rotation(-degrees);
    const struct box bounds = turned_bounds(region_outlines(relief->area), &back);
    const double width_mm = greater(box_size(bounds).y - 2 * EDGE_INSET_MM, 0);
    const size_t gaps = (size_t)greater(ceil(width_mm / stepover_mm), 1);
    struct paths inside = {0};
    for (size_t row = 0; row <= gaps && relief_is_sound(relief); row++) {
        const double y_mm = bounds.min.y + EDGE_INSET_MM + width_mm * (double)row / (double)gaps;
        const struct node ends[] = {
            {transform_point(&turn, (struct point){bounds.min.x - 1, y_mm}), 0},
            {transform_point(&turn, (struct point){bounds.max.x + 1, y_mm}), 0}};
        paths_truncate(&inside, 0);
        region_cut(relief->area, (struct path){ends, COUNT_OF(ends)}, REGION_INSIDE, &inside);
        for (size_t index = 0; index < inside.strokes.count; index++) {
            const struct point from_mm = path_start(paths_get(&inside, index));
            const struct point to_mm = path_end(paths_get(&inside, index));
            /* An end is drawn in a little, so that the way on to the next row is inside too. */
            const struct point inset = point_scale(
                point_normalize(point_subtract(to_mm, from_mm)),
                lesser(relief->cutting->polygons.tolerance_mm, point_distance(from_mm, to_mm) / 2));
            const size_t first = rows->points.count;
            trail_add(relief, &rows->points,
                      surface_point(relief, surface, point_add(from_mm, inset)));
            trail_follow(relief, surface, &rows->points, point_subtract(to_mm, inset));
            end_piece(relief, rows, first, row);
        }
    }
    (void)cutting_require(relief->cutting, !inside.failed);
    paths_free(&inside);
    lay_rim(relief, surface, rows);
}

static struct vector crossing_at(struct vector from_mm, struct vector to_mm, double z_mm)
{
    return vector_between(from_mm, to_mm, (z_mm - from_mm.z) / (to_mm.z - from_mm.z));
}

/* Adds the parts of a piece that are below `above_mm`, kept from going below `level_mm`. */
static void take_level(struct relief *relief, const struct vector *points_mm, struct piece piece,
                       double above_mm, double level_mm, struct rows *taken)
{
    size_t first = taken->points.count;
    for (size_t index = 0; index < piece.count; index++) {
        const struct vector from_mm = points_mm[index > 0 ? index - 1 : 0];
        struct vector to_mm = points_mm[index];
        const double heights_mm[] = {from_mm.z > to_mm.z ? above_mm : level_mm,
                                     from_mm.z > to_mm.z ? level_mm : above_mm};
        for (size_t which = 0; which < COUNT_OF(heights_mm); which++) {
            if ((from_mm.z < heights_mm[which]) != (to_mm.z < heights_mm[which])) {
                trail_add(relief, &taken->points, crossing_at(from_mm, to_mm, heights_mm[which]));
            }
        }
        if (to_mm.z < above_mm) {
            to_mm.z = greater(to_mm.z, level_mm);
            trail_add(relief, &taken->points, to_mm);
        } else {
            end_piece(relief, taken, first, piece.row);
            first = taken->points.count;
        }
    }
    end_piece(relief, taken, first, piece.row);
}

static void reverse_piece(struct rows *rows, const struct piece *piece)
{
    struct vector *first = rows->points.items + piece->first;
    for (struct vector *last = first + piece->count - 1; first < last; first++, last--) {
        const struct vector moved = *first;
        *first = *last;
        *last = moved;
    }
}

/* The piece of the next row that overlaps this one, with an end nearest to the tool; or NULL. */
static struct piece *find_next(const struct relief *relief, struct rows *rows, struct piece *piece,
                               double reach_mm)
{
    const struct vector *points = rows->points.items;
    const struct point here_mm = vector_xy(relief->position_mm);
    struct piece *best = NULL;
    double least_mm = HUGE_VAL;
    for (struct piece *other = piece + 1;
         other < rows->pieces.items + rows->pieces.count && other->row <= piece->row + 1; other++) {
        const struct point ends[] = {vector_xy(points[other->first]),
                                     vector_xy(points[other->first + other->count - 1])};
        const double distance_mm =
            lesser(point_distance(here_mm, ends[0]), point_distance(here_mm, ends[1]));
        if (!other->is_cut && other->row > piece->row && distance_mm < least_mm &&
            (distance_mm <= reach_mm ||
             segment_distance_squared(ends[0], ends[1], here_mm) <= reach_mm * reach_mm)) {
            best = other;
            least_mm = distance_mm;
        }
    }
    return best;
}

static void cut_pieces(struct relief *relief, const struct offset_surface *surface,
                       struct rows *rows, double stepover_mm, double clear_mm)
{
    const double reach_mm = greater(LINK_REACH * stepover_mm, 4 * relief->tool.radius_mm);
    for (size_t index = 0; index < rows->pieces.count && relief_is_sound(relief); index++) {
        relief->is_down = false;
        for (struct piece *piece = &rows->pieces.items[index]; piece != NULL && !piece->is_cut;
             piece = find_next(relief, rows, piece, reach_mm)) {
            const struct vector *points = rows->points.items + piece->first;
            const struct point here_mm = vector_xy(relief->position_mm);
            if (point_distance(here_mm, vector_xy(points[piece->count - 1])) <
                point_distance(here_mm, vector_xy(*points))) {
                reverse_piece(rows, piece);
            }
            if (relief_go_to(relief, surface, *points, reach_mm, clear_mm) &&
                relief->position_mm.z - points->z <=
                    relief->cutting->cut->step_down_mm + relief->cutting->cut->finish_mm) {
                relief_ramp(relief, points, piece->count);
            }
            relief_cut(relief, points, piece->count);
            piece->is_cut = true;
        }
    }
}

void relief_rough(struct relief *relief)
{
    const struct cut_settings *cut = relief->cutting->cut;
    const double stepover_mm = cut->relief.finishing == FINISHING_NONE
                                   ? cut->stepover_mm
                                   : ROUGHING_STEPOVER * cut->tool_mm;
    const double error_mm =
        greater(ROUGHING_ERROR_SHARE * cut->finish_mm, relief->cutting->polygons.tolerance_mm / 2);
    struct offset_surface surface =
        offset_surface_of(relief, cut->allowance_mm + cut->finish_mm + error_mm, error_mm);
    const double depth_mm = -surface.floor_mm;
    const size_t count = (size_t)greater(ceil(depth_mm / cut->step_down_mm - LEVEL_SLACK_MM), 0);
    struct rows rows = {0};
    struct rows level = {0};
    lay_rows(relief, &surface, stepover_mm, &rows);
    for (size_t number = 0; number < count && relief_is_sound(relief); number++) {
        const double above_mm = -depth_mm * (double)number / (double)count;
        surface.floor_mm = -depth_mm * (double)(number + 1) / (double)count;
        level.points.count = level.pieces.count = 0;
        for (size_t index = 0; index < rows.pieces.count; index++) {
            const struct piece piece = rows.pieces.items[index];
            take_level(relief, rows.points.items + piece.first, piece, above_mm - LEVEL_SLACK_MM,
                       surface.floor_mm, &level);
        }
        cut_pieces(relief, &surface, &level, stepover_mm, above_mm);
    }
    rows_free(&rows);
    rows_free(&level);
}

void relief_finish_in_rows(struct relief *relief, const struct offset_surface *surface)
{
    const double stepover_mm = relief->cutting->cut->stepover_mm;
    struct rows rows = {0};
    lay_rows(relief, surface, stepover_mm, &rows);
    cut_pieces(relief, surface, &rows, stepover_mm, 0);
    rows_free(&rows);
}
