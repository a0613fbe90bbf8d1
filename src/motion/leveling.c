#include "motion/leveling.h"

#include "motion/move.h"

/* How far Z may be from the surface between the ends of a move, as a share of the tolerance. */
#define HEIGHT_SHARE 0.25
/* The surface is sampled this often in the narrowest cell, so that no bump is stepped over. */
#define SAMPLES_PER_CELL 4
#define FEWEST_SAMPLES 4
#define MOST_SAMPLES 4096

enum {
    DEEPEST_HALVING = 16
};

static double on_step(const struct leveling *leveling, double z_mm)
{
    return floor(z_mm * leveling->frame.z_steps_per_mm + 0.5) / leveling->frame.z_steps_per_mm;
}

static double surface_at(const struct leveling *leveling, const struct move_shape *shape,
                         double fraction)
{
    return height_map_at(&leveling->plan->height_map,
                         move_shape_at(shape, fraction).position_mm.xy);
}

/* The fraction at which the surface is furthest from an even slope, or -1 if that is near enough.
 */
static double find_bend(const struct leveling *leveling, const struct move_shape *shape,
                        double from, double to)
{
    const double cells = (to - from) * shape->length_mm / leveling->narrowest_cell_mm;
    const int count = (int)clamp(ceil(SAMPLES_PER_CELL * cells), FEWEST_SAMPLES, MOST_SAMPLES);
    const double from_mm = surface_at(leveling, shape, from);
    const double to_mm = surface_at(leveling, shape, to);
    double worst_mm = HEIGHT_SHARE * leveling->plan->tolerance_mm;
    double bend = -1;
    for (int sample = 1; sample < count; sample++) {
        const double share = (double)sample / count;
        const double fraction = from + share * (to - from);
        const double error_mm =
            fabs(surface_at(leveling, shape, fraction) - from_mm - share * (to_mm - from_mm));
        if (error_mm > worst_mm) {
            worst_mm = error_mm;
            bend = fraction;
        }
    }
    return bend;
}

static bool add_move(struct leveling *leveling, struct move move, double end_z_mm)
{
    move.start_mm.z = leveling->z_mm;
    move.end_mm.z = leveling->z_mm = on_step(leveling, end_z_mm);
    return ARRAY_PUSH(&leveling->moves, move);
}

static bool follow_surface(struct leveling *leveling, const struct move *move,
                           const struct move_shape *shape, double from, double to, int depth)
{
    const double bend = depth < DEEPEST_HALVING ? find_bend(leveling, shape, from, to) : -1;
    if (bend >= 0) {
        /* A split near one end would leave most of the work for the next round. */
        const double middle = clamp(bend, from + (to - from) / 4, to - (to - from) / 4);
        return follow_surface(leveling, move, shape, from, middle, depth + 1) &&
               follow_surface(leveling, move, shape, middle, to, depth + 1);
    }
    struct move part = *move;
    part.start_mm = move_shape_at(shape, from).position_mm;
    part.end_mm = move_shape_at(shape, to).position_mm;
    return add_move(leveling, part, part.end_mm.z + surface_at(leveling, shape, to));
}

static bool level_move(struct leveling *leveling, enum action_kind kind, const struct move *move)
{
    const double up_mm = on_step(leveling, leveling->plan->machine.pen.up);
    if (kind == ACTION_PEN_UP &&
        fabs(move->end_mm.z - up_mm) * leveling->frame.z_steps_per_mm < 0.5) {
        return add_move(leveling, *move, up_mm);
    }
    if (kind == ACTION_TRAVEL && move->start_mm.z == move->end_mm.z) {
        return add_move(leveling, *move, leveling->z_mm);
    }
    const struct move_shape shape = move_shape_of(move);
    return follow_surface(leveling, move, &shape, 0, 1, 0);
}

static bool accept_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct leveling *leveling = user;
    if (action->kind == ACTION_START) {
        leveling->z_mm = action->position_mm.z;
    }
    struct action leveled = *action;
    leveled.position_mm.z = leveling->z_mm;
    leveling->moves.count = 0;
    for (size_t index = 0; index < action->move_count; index++) {
        if (!level_move(leveling, action->kind, &action->moves[index])) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    leveled.moves = leveling->moves.items;
    leveled.move_count = leveling->moves.count;
    leveled.path = action->blend_mm > 0 ? action->path : (struct path){0};
    leveled.implicit = NULL;
    if (action->kind == ACTION_PEN_UP || action->kind == ACTION_PEN_DOWN) {
        leveled.level = leveling->z_mm;
    }
    return leveling->next.accept(&leveled, leveling->next.user, diagnostics);
}

static double narrowest_gap(const double *lines, size_t count)
{
    double gap = HUGE_VAL;
    for (size_t index = 1; index < count; index++) {
        gap = lesser(gap, lines[index] - lines[index - 1]);
    }
    return gap;
}

struct action_sink leveling_start(struct leveling *leveling, const struct plan *plan,
                                  struct action_sink next)
{
    const struct height_map *map = &plan->height_map;
    *leveling =
        (struct leveling){.plan = plan, .next = next, .frame = motor_frame_of(&plan->machine)};
    if (map->row_count == 0) {
        return next;
    }
    leveling->narrowest_cell_mm = lesser(narrowest_gap(map->columns_mm, map->column_count),
                                         narrowest_gap(map->rows_mm, map->row_count));
    return (struct action_sink){accept_action, leveling};
}

void leveling_free(struct leveling *leveling)
{
    ARRAY_FREE(&leveling->moves);
}
