/* Sweeps a cutter through a block as the G-code says, and compares what is left with the part. */
#include "input/job/job_file.h"
#include "support/scratch.h"
#include "support/stock.h"
#include "support/test.h"

#define TOLERANCE_MM 0.02
/* Half a step of Z, and printing. */
#define HEIGHT_ERROR_MM 0.002

struct recipe {
    const char *operation;
    bool keeps_inside; /* an outside profile */
    double tool_mm;
    double depth_mm;
    double step_down_mm;
    double finish_mm;
    double tab_height_mm; /* 0 without tabs */
    double tab_width_mm;
    const char *more_keys;
};

struct trial {
    struct recipe recipe;
    struct stock stock;
    const struct tool_move *move;
    bool *is_reachable;
};

static bool is_waste(const struct trial *trial, long cell)
{
    return trial->stock.is_inside[cell] != trial->recipe.keeps_inside;
}

static void fail_at(const struct trial *trial, long cell, const char *fault)
{
    const struct point at = stock_center(&trial->stock, cell);
    fail_msg("%s at %.3f, %.3f, %.4f mm from the wall and at the height %.3f, in\n%s", fault, at.x,
             at.y, trial->stock.wall_distances[cell], trial->stock.heights[cell],
             scratch_read("job.yaml", NULL));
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
    stock->heights[contact->cell] = z_mm;
}

static void mark_reachable(struct stock *stock, const struct stock_contact *contact, void *user)
{
    (void)stock;
    ((struct trial *)user)->is_reachable[contact->cell] = true;
}

/* Wherever the tool fits with room to spare, it reaches all that is under it. Places far from a
 * wall add nothing to their neighbours. */
static void find_reachable(struct trial *trial)
{
    struct stock *stock = &trial->stock;
    const double radius_mm = trial->recipe.tool_mm / 2;
    for (long cell = 0; cell < stock->columns * stock->rows; cell++) {
        const double spare_mm = stock->wall_distances[cell] - radius_mm;
        if (!is_waste(trial, cell) || spare_mm < TOLERANCE_MM) {
            continue;
        }
        trial->is_reachable[cell] = true;
        if (spare_mm < TOLERANCE_MM + stock->pitch) {
            const struct point at = stock_center(stock, cell);
            stock_sweep(stock, (struct oracle_segment){at, at}, radius_mm + spare_mm - TOLERANCE_MM,
                        mark_reachable, trial);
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
        const double wall_mm = stock->wall_distances[cell];
        if (stock->heights[cell] < 0 && !is_waste(trial, cell) && wall_mm > TOLERANCE_MM) {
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

static struct oracle_outline outline_of_job(int pieces)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct job job = JOB_DEFAULTS;
    assert_true(source_read(&source, "job.yaml", &diagnostics));
    assert_true(job_file_read(&source, &(struct import_options){0}, &job, &diagnostics));
    const struct oracle_outline outline = oracle_sample(&job.drawing.layers.items[0].paths, pieces);
    job_free(&job);
    source_free(&source);
    return outline;
}

static void write_job(const struct recipe *recipe, const char *shapes)
{
    scratch_write("router.yaml", "extends: cnc-3018\ntravel: [3000, 3000]\n");
    const char *tabs = recipe->tab_height_mm == 0
                           ? ""
                           : scratch_format(", tabs: {count: 3, width: %g, height: %g}",
                                            recipe->tab_width_mm, recipe->tab_height_mm);
    const char *side = strcmp(recipe->operation, "pocket") == 0 ? ""
                       : recipe->keeps_inside                   ? ", side: outside"
                                                                : ", side: inside";
    scratch_write("job.yaml",
                  scratch_format("machine: router.yaml\ntolerance: %g\nlayers:\n"
                                 "- cut: {operation: %s, tool: %g, depth: %g, step_down: %g,\n"
                                 "        finish: %g, plunge: 3%s%s%s}\n  shapes:\n%s",
                                 TOLERANCE_MM, recipe->operation, recipe->tool_mm, recipe->depth_mm,
                                 recipe->step_down_mm, recipe->finish_mm, side, tabs,
                                 recipe->more_keys != NULL ? recipe->more_keys : "", shapes));
}

/* Returns the stock that is left, to free. */
static struct stock cut_and_check(struct recipe recipe, const char *shapes, long cell_count)
{
    scratch_enter();
    write_job(&recipe, shapes);
    run_ok("inkstep gcode job.yaml -o job.nc");
    struct tool_moves moves = tool_moves_of("job.nc");
    struct oracle_outline outline = outline_of_job(100);
    struct trial trial = {.recipe = recipe,
                          .stock = stock_create(&outline, 0.6 * recipe.tool_mm + 0.5, cell_count)};
    for (size_t index = 0; index < moves.count; index++) {
        const struct tool_move *move = trial.move = &moves.items[index];
        const double drop_mm = move->from_z - move->to_z;
        const double across_mm = hypot(move->to.x - move->from.x, move->to.y - move->from.y);
        assert_at_most(move->feed_mm_min * drop_mm, 3.1 * 60 * hypot(across_mm, drop_mm));
        if (fmin(move->from_z, move->to_z) < 0) {
            stock_sweep(&trial.stock, (struct oracle_segment){move->from, move->to},
                        recipe.tool_mm / 2, remove_material, &trial);
        }
    }
    trial.is_reachable = calloc((size_t)(trial.stock.columns * trial.stock.rows), sizeof(bool));
    assert_non_null(trial.is_reachable);
    find_reachable(&trial);
    assert_true(check_what_is_left(&trial) > recipe.tool_mm * recipe.tool_mm);
    free(trial.is_reachable);
    ARRAY_FREE(&outline);
    ARRAY_FREE(&moves);
    return trial.stock;
}

/* A ring of points about a centre, joined by lines or by curves. */
static const char *random_blob(struct random *random, double x, double y, double least, double most)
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

/* An outline with three holes, which cannot touch; the first has an island. */
static const char *random_part(struct random *random)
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

TEST(random_parts_come_out_as_drawn)
{
    static const char *const entries[] = {"ramp", "helix", "plunge"};
    const char *setting = getenv("INKSTEP_STOCK_ROUNDS");
    const long rounds = setting != NULL ? strtol(setting, NULL, 10) : 8;
    for (long round = 0; round < rounds; round++) {
        struct random random = {(uint64_t)round};
        const bool is_pocket = round % 2 == 0;
        struct recipe recipe = {.operation = is_pocket ? "pocket" : "profile",
                                .keeps_inside = round % 4 == 1,
                                .tool_mm = 2 + 0.25 * random_below(&random, 17),
                                .depth_mm = 2,
                                .step_down_mm = 1 + 0.2 * random_below(&random, 3),
                                .tab_height_mm = !is_pocket && round % 8 < 4 ? 0.6 : 0,
                                .tab_width_mm = 3};
        recipe.finish_mm = random_below(&random, 3) == 0 ? 0.2 : 0;
        recipe.more_keys = scratch_format(
            ", entry: %s, direction: %s%s", entries[round % 3],
            random_below(&random, 2) ? "climb" : "conventional",
            is_pocket ? scratch_format(", stepover: %u%%", 30 + 10 * random_below(&random, 7))
                      : "");
        struct stock stock = cut_and_check(recipe, random_part(&random), 150000);
        stock_free(&stock);
    }
}

static double height_at(const struct stock *stock, double x, double y)
{
    return stock->heights[lround((y - stock->origin.y) / stock->pitch) * stock->columns +
                          lround((x - stock->origin.x) / stock->pitch)];
}

/* Walks round a plate along the middle of the cut, where a tab is at its narrowest. */
static void check_tabs(struct recipe recipe, bool is_round)
{
    struct stock stock = cut_and_check(recipe,
                                       is_round ? "  - circle: {center: [30, 30], radius: 15}\n"
                                                : "  - rect: {at: [15, 15], size: [30, 30]}\n",
                                       500000);
    const double reach_mm = 15 + recipe.tool_mm / 2;
    struct point last = {30 + reach_mm, 30};
    double width_mm = 0;
    int count = 0;
    for (int step = 1; step <= 20000; step++) {
        const double x = cos(step * M_PI / 10000);
        const double y = sin(step * M_PI / 10000);
        const double scale = is_round ? reach_mm : reach_mm / fmax(fabs(x), fabs(y));
        const struct point at = {30 + scale * x, 30 + scale * y};
        const double left_mm = height_at(&stock, at.x, at.y) + recipe.depth_mm;
        if (left_mm > HEIGHT_ERROR_MM) {
            assert_near(left_mm, recipe.tab_height_mm, HEIGHT_ERROR_MM);
            width_mm += hypot(at.x - last.x, at.y - last.y);
        } else if (width_mm > stock.pitch * 2) {
            assert_near(width_mm, recipe.tab_width_mm, 2 * stock.pitch + 2 * TOLERANCE_MM);
            width_mm = 0;
            count++;
        }
        last = at;
    }
    assert_int_equal(count + (width_mm > 0), 3);
    stock_free(&stock);
}

TEST(tabs_have_the_stated_size)
{
    struct recipe recipe = {"profile", true, 3.175, 3, 1, 0, 1.3, 5, NULL};
    check_tabs(recipe, false);
    recipe.finish_mm = 0.3;
    recipe.tab_width_mm = 2;
    check_tabs(recipe, true);
}

TEST(a_slot_as_wide_as_the_tool_is_cut_in_steps)
{
    struct stock stock = cut_and_check((struct recipe){"pocket", false, 3, 3, 1, 0.2, 0, 0, NULL},
                                       "  - rect: {at: [10, 10], size: [20, 3]}\n", 20000);
    assert_near(height_at(&stock, 20, 11.5), -3, HEIGHT_ERROR_MM);
    stock_free(&stock);
}

TEST(letters_stand_as_islands)
{
    struct stock stock = cut_and_check(
        (struct recipe){"pocket", false, 1.5, 1, 1, 0, 0, 0, ", stepover: 60%"},
        "  - rect: {at: [14, 30], size: [50, 36], radius: 6}\n"
        "  - text: {string: IO, at: [22, 37], size: 22, font: DejaVu Sans, letter_spacing: 3}\n",
        200000);
    stock_free(&stock);
}

static void check_corpus(struct recipe recipe, const char *name, const char *more_keys)
{
    /* That one lies far from its origin. */
    const char *shift = strcmp(name, "bracket.dxf") == 0 ? "-73000, -80000" : "1200, 1200";
    const char *shapes = scratch_format("  - import: {file: %s%s}\n    translate: [%s]\n",
                                        corpus_path(name), more_keys, shift);
    struct stock stock = cut_and_check(recipe, shapes, 600000);
    stock_free(&stock);
}

TEST(real_drawings_come_out_as_drawn)
{
    const struct recipe profile = {"profile", true, 6, 3, 1.5, 0, 1, 6, NULL};
    const struct recipe pocket = {"pocket", false, 6, 2, 2, 0, 0, 0, NULL};
    check_corpus(profile, "forms.dxf", "");
    check_corpus(pocket, "forms.dxf", "");
    check_corpus(profile, "bracket.dxf", ", layers: Cutout");
    check_corpus(pocket, "bracket.dxf", ", layers: Pocket");
    check_corpus((struct recipe){"profile", true, 1, 1, 0.5, 0.05, 0, 0, NULL}, "scroll.dxf", "");
    check_corpus((struct recipe){"pocket", false, 0.6, 0.3, 0.3, 0, 0, 0, NULL}, "scroll.dxf", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_parts_come_out_as_drawn),
        cmocka_unit_test(tabs_have_the_stated_size),
        cmocka_unit_test(a_slot_as_wide_as_the_tool_is_cut_in_steps),
        cmocka_unit_test(letters_stand_as_islands),
        cmocka_unit_test(real_drawings_come_out_as_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
