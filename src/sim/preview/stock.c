#include "sim/preview/stock.h"

#include "motion/move.h"
#include "motion/program.h"

#define FINEST_CELL_MM 0.02
/* In cells looked at; about a second. */
#define MOST_WORK 4e8
/* Of arcs from their chords, in cells. */
#define CHORD_DEVIATION 0.1

enum {
    MARGIN_CELLS = 2
};

struct tool {
    enum tool_tip tip;
    double radius_mm;
    double steepness; /* of a V's flank */
};

struct carving {
    const struct scene *scene;
    struct carved_stock *stock;
    double swept_mm2; /* found before the grid is made, as is the stock's box */
};

/* A straight move, and the ways of measuring from it. */
struct sweep {
    struct tool tool;
    struct position from;
    struct point direction;
    double length_mm;
    double slope;
};

static struct tool tool_of(const struct layer *layer)
{
    const struct cut_settings *cut = &layer->settings.cut;
    return (struct tool){cut->tip, layer->settings.width_mm / 2,
                         cut->tip == TIP_V ? 1 / cut_flank_spread(cut) : 0};
}

/* The radius of the tool where it leaves the stock. */
static double reach_of(const struct tool *tool, double z_mm)
{
    if (tool->tip == TIP_BALL && -z_mm < tool->radius_mm) {
        return sqrt(-z_mm * (2 * tool->radius_mm + z_mm));
    }
    return tool->tip == TIP_V ? lesser(-z_mm / tool->steepness, tool->radius_mm) : tool->radius_mm;
}

/* The lowest that the tool comes over a place. In the upright plane through that place, the tool's
 * outline touches its sweep where both have the same slope. */
static double lowest_over(const struct sweep *sweep, double along_mm, double aside_mm)
{
    const struct tool *tool = &sweep->tool;
    const double slope = sweep->slope;
    const double half_squared = tool->radius_mm * tool->radius_mm - aside_mm * aside_mm;
    const double half_mm = sqrt(greater(half_squared, 0));
    const double first_mm = greater(along_mm - half_mm, 0);
    const double last_mm = lesser(along_mm + half_mm, sweep->length_mm);
    if (half_squared < 0 || first_mm > last_mm) {
        return 0;
    }
    double ahead_mm = copysign(half_mm, slope);
    if (tool->tip == TIP_BALL) {
        ahead_mm = half_mm * slope / sqrt(1 + slope * slope);
    } else if (fabs(slope) < tool->steepness) {
        ahead_mm = fabs(aside_mm) * slope / sqrt(tool->steepness * tool->steepness - slope * slope);
    }
    const double place_mm = clamp(along_mm - ahead_mm, first_mm, last_mm);
    const double off_squared = (along_mm - place_mm) * (along_mm - place_mm);
    const double z_mm = sweep->from.z + slope * place_mm;
    if (tool->tip == TIP_BALL) {
        return z_mm + tool->radius_mm - sqrt(greater(half_squared - off_squared, 0));
    }
    return tool->tip == TIP_V ? z_mm + tool->steepness * sqrt(off_squared + aside_mm * aside_mm)
                              : z_mm;
}

static size_t cell_from(double offset_mm, double cell_mm, size_t count)
{
    return (size_t)clamp(ceil(offset_mm / cell_mm - 0.5), 0, (double)count);
}

static void carve_line(struct carved_stock *stock, struct tool tool, struct position from,
                       struct position to)
{
    const double lowest_mm = lesser(from.z, to.z);
    const double reach_mm = reach_of(&tool, lowest_mm);
    const struct point run = point_subtract(to.xy, from.xy);
    struct sweep sweep = {tool, {from.xy, lowest_mm}, {1, 0}, point_length(run), 0};
    if (sweep.length_mm > 0) {
        sweep = (struct sweep){tool, from, point_normalize(run), sweep.length_mm,
                               (to.z - from.z) / sweep.length_mm};
    }
    const struct point start = point_subtract(from.xy, stock->box.min);
    const size_t end_row =
        cell_from(start.y + greater(run.y, 0) + reach_mm, stock->cell_mm, stock->rows);
    for (size_t row = cell_from(start.y + lesser(run.y, 0) - reach_mm, stock->cell_mm, stock->rows);
         row < end_row; row++) {
        const double y = ((double)row + 0.5) * stock->cell_mm - start.y;
        const double one_x = run.y == 0 ? 0 : clamp((y - reach_mm) / run.y, 0, 1) * run.x;
        const double other_x = run.y == 0 ? run.x : clamp((y + reach_mm) / run.y, 0, 1) * run.x;
        const size_t end =
            cell_from(start.x + greater(one_x, other_x) + reach_mm, stock->cell_mm, stock->columns);
        float *heights = stock->heights_mm + row * stock->columns;
        for (size_t column = cell_from(start.x + lesser(one_x, other_x) - reach_mm, stock->cell_mm,
                                       stock->columns);
             column < end; column++) {
            if (heights[column] > (float)lowest_mm) {
                const struct point offset = {((double)column + 0.5) * stock->cell_mm - start.x, y};
                const double z_mm = lowest_over(&sweep, point_dot(sweep.direction, offset),
                                                point_cross(sweep.direction, offset));
                heights[column] = (float)lesser((double)heights[column], z_mm);
            }
        }
    }
}

static void follow_move(struct carving *carving, struct tool tool, const struct move *move)
{
    struct carved_stock *stock = carving->stock;
    const struct move_shape shape = move_shape_of(move);
    const uint32_t chords = move_shape_chords(&shape, CHORD_DEVIATION * stock->cell_mm);
    const struct transform *to_scene = &carving->scene->from_machine;
    struct position from = {transform_point(to_scene, move->start_mm.xy), move->start_mm.z};
    for (uint32_t chord = 1; chord <= chords; chord++) {
        struct position to = move_shape_at(&shape, (double)chord / chords).position_mm;
        to.xy = transform_point(to_scene, to.xy);
        if (lesser(from.z, to.z) < 0 && stock->heights_mm != NULL) {
            carve_line(stock, tool, from, to);
        } else if (lesser(from.z, to.z) < 0) {
            const double reach_mm = reach_of(&tool, lesser(from.z, to.z));
            stock->box =
                box_union(stock->box,
                          box_widen(box_include((struct box){from.xy, from.xy}, to.xy), reach_mm));
            carving->swept_mm2 += 2 * reach_mm * (2 * reach_mm + point_distance(from.xy, to.xy));
        }
        from = to;
    }
}

static bool accept_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    if (action->layer != NULL && cut_is_milling(&action->layer->settings.cut)) {
        const struct tool tool = tool_of(action->layer);
        for (size_t index = 0; index < action->move_count; index++) {
            follow_move(user, tool, &action->moves[index]);
        }
    }
    return true;
}

bool stock_carve(const struct scene *scene, size_t most_cells, struct carved_stock *stock,
                 struct diagnostics *diagnostics)
{
    *stock = (struct carved_stock){0};
    if (!scene->has_stock) {
        return true;
    }
    /* Depths count from the surface, however that is warped. */
    struct plan level = *scene->run->plan;
    level.height_map = (struct height_map){0};
    struct carving carving = {scene, stock, 0};
    const struct action_sink sink = {accept_action, &carving};
    stock->box = BOX_EMPTY;
    stock->cell_mm = greater(FINEST_CELL_MM, scene->unit_mm / 2);
    if (!program_run_unplanned(&level, sink, diagnostics)) {
        return false;
    }
    if (box_is_empty(stock->box)) {
        return true;
    }
    const struct point size = box_size(stock->box);
    stock->cell_mm = greater(greater(size.x, size.y) / (double)most_cells,
                             greater(sqrt(carving.swept_mm2 / MOST_WORK), FINEST_CELL_MM));
    stock->columns = (size_t)ceil(size.x / stock->cell_mm) + 2 * (size_t)MARGIN_CELLS;
    stock->rows = (size_t)ceil(size.y / stock->cell_mm) + 2 * (size_t)MARGIN_CELLS;
    stock->box.min = box_widen(stock->box, MARGIN_CELLS * stock->cell_mm).min;
    stock->box.max = point_add(
        stock->box.min,
        point_scale((struct point){(double)stock->columns, (double)stock->rows}, stock->cell_mm));
    stock->heights_mm = calloc(stock->columns * stock->rows, sizeof *stock->heights_mm);
    return stock->heights_mm != NULL ? program_run_unplanned(&level, sink, diagnostics)
                                     : FAIL_MEMORY(diagnostics);
}
