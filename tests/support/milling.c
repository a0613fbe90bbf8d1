#include "support/milling.h"

#include "input/job/job_file.h"
#include "support/scratch.h"
#include "support/test.h"

/* The tangent of the default ramp angle, and a little. */
#define STEEPEST_RAMP 0.09
#define SAME_END_MM 1e-4

enum {
    OUTLINE_PIECES = 100
};

struct trial {
    struct recipe recipe;
    struct stock stock;
    const struct tool_move *move;
    bool may_plunge;
    bool is_plunging; /* that move */
    bool *is_reachable;
    bool *is_by_corner; /* where a dogbone may cut into the part */
};

static bool is_waste(const struct trial *trial, long cell)
{
    return trial->stock.is_inside[cell] != trial->recipe.keeps_inside;
}

/* From where the wall should be, into the waste. */
static double clearance(const struct trial *trial, long cell)
{
    return (is_waste(trial, cell) ? 1 : -1) * trial->stock.wall_distances[cell] -
           trial->recipe.allowance_mm;
}

static void fail_at(const struct trial *trial, long cell, const char *fault)
{
    const struct point at = stock_center(&trial->stock, cell);
    /* The job is too long for cmocka's message. */
    (void)fputs(scratch_read("job.yaml", NULL), stderr);
    fail_msg("%s at %.3f, %.3f, %.4f mm from the wall and at the height %.3f", fault, at.x, at.y,
             trial->stock.wall_distances[cell], trial->stock.heights[cell]);
}

static void remove_material(struct stock *stock, const struct stock_contact *contact, void *user)
{
    const struct trial *trial = user;
    const struct recipe *recipe = &trial->recipe;
    const struct tool_move *move = trial->move;
    const double rise_mm = move->to_z - move->from_z;
    const double z_mm = move->from_z + rise_mm * (rise_mm < 0 ? contact->last : contact->first);
    const double bite_mm = stock->heights[contact->cell] - z_mm;
    if (bite_mm <= 0) {
        return;
    }
    const double overlap_mm = recipe->tool_mm / 2 - contact->distance;
    if (move->feed_mm_min == 0 && bite_mm > HEIGHT_ERROR_MM) {
        fail_at(trial, contact->cell, "a rapid move goes through stock");
    }
    if (!move->is_turning) {
        fail_at(trial, contact->cell, "the spindle stands still");
    }
    if (bite_mm > recipe->step_down_mm + TOLERANCE_MM &&
        overlap_mm > 3 * recipe->finish_mm + 2 * TOLERANCE_MM) {
        fail_at(trial, contact->cell, "the tool takes more than a step down");
    }
    if (trial->is_plunging && !trial->may_plunge && bite_mm > TOLERANCE_MM &&
        overlap_mm > 2 * TOLERANCE_MM) {
        fail_at(trial, contact->cell, "the tool plunges into stock");
    }
    stock->heights[contact->cell] = z_mm;
}

static void mark_cell(struct stock *stock, const struct stock_contact *contact, void *user)
{
    (void)stock;
    ((bool *)user)[contact->cell] = true;
}

/* Wherever the tool fits with room to spare, it reaches all that is under it. Places far from a
 * wall add nothing to their neighbours. */
static void find_reachable(struct trial *trial)
{
    struct stock *stock = &trial->stock;
    const double radius_mm = trial->recipe.tool_mm / 2;
    for (long cell = 0; cell < stock->columns * stock->rows; cell++) {
        const double spare_mm = clearance(trial, cell) - radius_mm;
        if (spare_mm < TOLERANCE_MM) {
            continue;
        }
        trial->is_reachable[cell] = true;
        if (spare_mm < TOLERANCE_MM + stock->pitch) {
            const struct point at = stock_center(stock, cell);
            stock_sweep(stock, (struct oracle_segment){at, at}, radius_mm + spare_mm - TOLERANCE_MM,
                        mark_cell, trial->is_reachable);
        }
    }
}

/* Returns the area that has been cut to the full depth. */
static double check_what_is_left(const struct trial *trial)
{
    const struct stock *stock = &trial->stock;
    const struct recipe *recipe = &trial->recipe;
    const bool is_pocket = strcmp(recipe->operation, "pocket") == 0;
    double area_mm2 = 0;
    for (long cell = 0; cell < stock->columns * stock->rows; cell++) {
        const double left_mm = stock->heights[cell] + recipe->depth_mm;
        const double wall_mm = clearance(trial, cell);
        if (stock->heights[cell] < -recipe->start_depth_mm - HEIGHT_ERROR_MM &&
            wall_mm < -TOLERANCE_MM &&
            !(trial->is_by_corner[cell] && wall_mm > -0.35 * recipe->tool_mm - TOLERANCE_MM)) {
            fail_at(trial, cell, "the part is gouged");
        }
        if (left_mm < -HEIGHT_ERROR_MM) {
            fail_at(trial, cell, "the cut is too deep");
        }
        if (trial->is_reachable[cell] && (is_pocket || wall_mm < recipe->tool_mm / 2) &&
            left_mm > recipe->tab_height_mm + HEIGHT_ERROR_MM) {
            fail_at(trial, cell, "reachable material is left");
        }
        area_mm2 += left_mm < HEIGHT_ERROR_MM ? stock->pitch * stock->pitch : 0;
    }
    return area_mm2;
}

/* An end of a segment, and the way from there along it. */
struct end {
    struct point at;
    struct point heading;
};

static int compare_ends(const void *first_item, const void *second_item)
{
    const double difference =
        ((const struct end *)first_item)->at.x - ((const struct end *)second_item)->at.x;
    return (difference > 0) - (difference < 0);
}

/* Wherever two segments meet at an angle, the tool's place when it touches that corner from within
 * the angle, and its way there. */
static void find_corners(struct trial *trial, const struct oracle_outline *outline)
{
    const size_t count = 2 * outline->count;
    struct end *ends = calloc(count + 1, sizeof *ends);
    assert_non_null(ends);
    for (size_t index = 0; index < count; index++) {
        const struct oracle_segment *segment = &outline->items[index / 2];
        const struct point at = index % 2 ? segment->to : segment->from;
        const struct point other = index % 2 ? segment->from : segment->to;
        ends[index] = (struct end){at, point_normalize(point_subtract(other, at))};
    }
    qsort(ends, count, sizeof *ends, compare_ends);
    const double radius_mm = trial->recipe.tool_mm / 2;
    for (const struct end *end = ends; end < ends + count; end++) {
        for (const struct end *other = end + 1;
             other < ends + count && other->at.x - end->at.x < SAME_END_MM; other++) {
            const struct point sum = point_add(end->heading, other->heading);
            const struct point spoke = point_scale(point_normalize(sum), radius_mm);
            if (fabs(other->at.y - end->at.y) < SAME_END_MM && point_length(sum) > 0.3) {
                const struct oracle_segment way = {point_add(end->at, spoke),
                                                   point_add(end->at, point_scale(spoke, 3))};
                stock_sweep(&trial->stock, way, 1.25 * radius_mm + fabs(trial->recipe.allowance_mm),
                            mark_cell, trial->is_by_corner);
            }
        }
    }
    free(ends);
}

/* A part is one body. Anything else must be stock on all sides, so a film holds nothing. */
static bool can_hold(const struct trial *trial, long cell)
{
    const struct stock *stock = &trial->stock;
    const long sides[] = {0, -1, 1, -stock->columns, stock->columns};
    for (size_t side = 0; side < COUNT_OF(sides) && clearance(trial, cell) > 0; side++) {
        const long other = cell + sides[side];
        if (other >= 0 && other < stock->columns * stock->rows &&
            stock->heights[other] < -trial->recipe.depth_mm + HEIGHT_ERROR_MM) {
            return false;
        }
    }
    return true;
}

static void check_parts_are_held(const struct trial *trial)
{
    const struct stock *stock = &trial->stock;
    const long count = stock->columns * stock->rows;
    const long sides[] = {-1, 1, -stock->columns, stock->columns};
    bool *is_held = calloc((size_t)count, sizeof *is_held);
    long *queue = calloc((size_t)count + 1, sizeof *queue);
    assert_true(is_held != NULL && queue != NULL);
    /* The sheet goes on beyond the block. */
    long end = 0;
    for (long cell = 0; cell < count; cell++) {
        is_held[cell] = (cell < stock->columns || cell >= count - stock->columns ||
                         (cell + 1) % stock->columns < 2) &&
                        can_hold(trial, cell);
        queue[end] = cell;
        end += is_held[cell];
    }
    for (long next = 0; next < end; next++) {
        for (size_t side = 0; side < COUNT_OF(sides); side++) {
            const long cell = queue[next] + sides[side];
            if (cell >= 0 && cell < count && !is_held[cell] && can_hold(trial, cell)) {
                is_held[cell] = true;
                queue[end++] = cell;
            }
        }
    }
    for (long cell = 0; cell < count; cell++) {
        if (!is_held[cell] && clearance(trial, cell) < -2 * stock->pitch) {
            fail_at(trial, cell, "a part comes loose");
        }
    }
    free(is_held);
    free(queue);
}

static struct oracle_outline outline_of_job(void)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct job job = JOB_DEFAULTS;
    assert_true(source_read(&source, "job.yaml", &diagnostics));
    assert_true(job_file_read(&source, &(struct import_options){0}, &job, &diagnostics));
    struct paths *paths = &job.drawing.layers.items[0].paths;
    /* Those are the places of tabs. */
    while (ARRAY_LAST(&paths->strokes).node_count == 1) {
        paths_truncate(paths, paths->strokes.count - 1);
    }
    const struct oracle_outline outline = oracle_sample(paths, OUTLINE_PIECES);
    job_free(&job);
    source_free(&source);
    return outline;
}

static void write_job(const struct recipe *recipe, const char *shapes)
{
    scratch_write("router.yaml", "extends: cnc-3018\ntravel: [3000, 3000]\n");
    const char *tabs =
        recipe->tab_height_mm == 0
            ? ""
            : scratch_format(", tabs: {%s, width: %g, height: %g}",
                             recipe->tab_keys != NULL ? recipe->tab_keys : "count: 3",
                             recipe->tab_width_mm, recipe->tab_height_mm);
    const char *side = strcmp(recipe->operation, "pocket") == 0 ? ""
                       : recipe->keeps_inside                   ? ", side: outside"
                                                                : ", side: inside";
    scratch_write(
        "job.yaml",
        scratch_format("machine: router.yaml\ntolerance: %g\nlayers:\n"
                       "- cut: {operation: %s, tool: %g, depth: %g, step_down: %g,\n"
                       "        allowance: %g, start_depth: %g, lead_in: %g, lead_out: %g,\n"
                       "        dogbones: %s, finish: %g, plunge: 3%s%s%s}\n  shapes:\n%s",
                       TOLERANCE_MM, recipe->operation, recipe->tool_mm, recipe->depth_mm,
                       recipe->step_down_mm, recipe->allowance_mm, recipe->start_depth_mm,
                       recipe->lead_in_mm, recipe->lead_out_mm, recipe->dogbones ? "true" : "false",
                       recipe->finish_mm, side, tabs,
                       recipe->more_keys != NULL ? recipe->more_keys : "", shapes));
}

static void run_moves(struct trial *trial, const struct tool_moves *moves)
{
    for (size_t index = 0; index < moves->count; index++) {
        const struct tool_move *move = trial->move = &moves->items[index];
        const double drop_mm = move->from_z - move->to_z;
        const double across_mm = hypot(move->to.x - move->from.x, move->to.y - move->from.y);
        assert_at_most(move->feed_mm_min * drop_mm, 3.1 * 60 * hypot(across_mm, drop_mm));
        /* Round a tiny contour a ramp may be up to three times as steep. */
        trial->is_plunging = drop_mm > 3.5 * STEEPEST_RAMP * across_mm + 2 * HEIGHT_ERROR_MM;
        if (fmin(move->from_z, move->to_z) < 0) {
            stock_sweep(&trial->stock, (struct oracle_segment){move->from, move->to},
                        trial->recipe.tool_mm / 2, remove_material, trial);
        }
    }
}

struct stock cut_and_check(struct recipe recipe, const char *shapes, long cell_count)
{
    scratch_enter();
    write_job(&recipe, shapes);
    run_ok("inkstep gcode job.yaml -o job.nc 2>warnings.txt || { cat warnings.txt job.yaml >&2; "
           "false; }");
    struct tool_moves moves = tool_moves_of("job.nc");
    struct oracle_outline outline = outline_of_job();
    const bool is_held = recipe.keeps_inside && recipe.tab_height_mm > 0;
    const double margin_mm =
        fabs(recipe.allowance_mm) + 0.5 +
        (is_held ? 1.2 * recipe.tool_mm + recipe.finish_mm : 0.6 * recipe.tool_mm);
    struct trial trial = {
        .recipe = recipe,
        .stock = stock_create(&outline, margin_mm, cell_count),
        .may_plunge = strstr(scratch_read("job.yaml", NULL), "entry: plunge") != NULL ||
                      strstr(scratch_read("warnings.txt", NULL), "no room for a ramp") != NULL};
    const size_t count = (size_t)(trial.stock.columns * trial.stock.rows);
    for (size_t cell = 0; cell < count; cell++) {
        trial.stock.heights[cell] = -recipe.start_depth_mm;
    }
    run_moves(&trial, &moves);
    trial.is_reachable = calloc(count + 1, sizeof(bool));
    trial.is_by_corner = calloc(count + 1, sizeof(bool));
    assert_true(trial.is_reachable != NULL && trial.is_by_corner != NULL);
    find_reachable(&trial);
    if (recipe.dogbones) {
        find_corners(&trial, &outline);
    }
    assert_true(check_what_is_left(&trial) > recipe.tool_mm * recipe.tool_mm);
    if (is_held && strstr(scratch_read("warnings.txt", NULL), "may come loose") == NULL) {
        check_parts_are_held(&trial);
    }
    free(trial.is_reachable);
    free(trial.is_by_corner);
    ARRAY_FREE(&outline);
    ARRAY_FREE(&moves);
    return trial.stock;
}

const char *random_blob(struct random *random, double x, double y, double least, double most)
{
    const uint32_t count = 2 * (4 + random_below(random, 4));
    const char *path = "";
    for (uint32_t index = 0; index < count; index++) {
        const double angle = 2 * M_PI * (index + random_between(random, 0, 0.5)) / count;
        const double radius = random_between(random, least, most);
        const bool is_control = index % 2 == 1 && index + 1 < count && random_below(random, 3) > 0;
        const bool follows_control = path[0] != '\0' && path[strlen(path) - 1] == ',';
        path =
            scratch_format("%s%s %.3f %.3f%s", path,
                           index == 0        ? "M"
                           : follows_control ? ""
                           : is_control      ? " Q"
                                             : " L",
                           x + radius * cos(angle), y + radius * sin(angle), is_control ? "," : "");
    }
    return scratch_format("  - path: %s Z\n", path);
}

/* The holes cannot touch. */
const char *random_part(struct random *random)
{
    const char *outline = random_blob(random, 40, 40, 21, 32);
    const char *hole = random_blob(random, 32, 40, 5, 8);
    const char *island = random_blob(random, 32, 40, 1, 3);
    const double radius = random_between(random, 0.5, 4.5);
    const double width = random_between(random, 1, 6);
    return scratch_format("%s%s%s  - circle: {center: [47, 45], radius: %.3f}\n"
                          "  - rect: {at: [42, 32], size: [9, %.3f], radius: 0.4}\n",
                          outline, hole, island, radius, width);
}

double height_at(const struct stock *stock, double x, double y)
{
    return stock->heights[lround((y - stock->origin.y) / stock->pitch) * stock->columns +
                          lround((x - stock->origin.x) / stock->pitch)];
}

void check_corpus(struct recipe recipe, const char *name, const char *more_keys)
{
    /* That one lies far from its origin. */
    const char *shift = strcmp(name, "bracket.dxf") == 0 ? "-73000, -80000" : "1200, 1200";
    const char *shapes = scratch_format("  - import: {file: %s%s}\n    translate: [%s]\n",
                                        corpus_path(name), more_keys, shift);
    struct stock stock = cut_and_check(recipe, shapes, 600000);
    stock_free(&stock);
}

long stock_rounds(long usual)
{
    const char *setting = getenv("INKSTEP_STOCK_ROUNDS");
    return setting != NULL ? strtol(setting, NULL, 10) : usual;
}
