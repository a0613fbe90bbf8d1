#include "sim/advice.h"

#include <stdio.h>

#include "base/number.h"
#include "model/pen_lift.h"
#include "motion/dynamics.h"
#include "motion/program.h"

#define RAISE_FACTOR 1.25
#define TRIED_BLEND_MM 0.05
#define LEAST_SAVED_SHARE 0.02

/* Runs of neighbouring strokes from all through the plot, so that their travels are typical too. */
#define LONGEST_RUN_MM 150.0

enum {
    RUN_COUNT = 8,
    STROKES_PER_RUN = 30,
    NODES_PER_RUN = 600
};

struct spent {
    double ink_s;
    double lifts_s;
    double travel_s;
};

/* Changes a plan and words that as options, or returns false if it does not apply. */
typedef bool change_function(struct plan *plan, char options[ADVICE_CAPACITY]);

static bool blend(struct plan *plan, char options[ADVICE_CAPACITY])
{
    const bool applies = plan->blend_mm == 0;
    plan->blend_mm = TRIED_BLEND_MM;
    (void)snprintf(options, ADVICE_CAPACITY, "--blend %g", TRIED_BLEND_MM);
    return applies;
}

static bool hop(struct plan *plan, char options[ADVICE_CAPACITY])
{
    struct pen_lift *pen = &plan->machine.pen;
    struct layer_settings *settings = &plan->drawing.layers.items->settings;
    const bool applies = pen_can_hop(&plan->machine) && !pen->has_clear &&
                         !settings->has_pen_down && plan->height_map.row_count == 0;
    pen->has_clear = settings->has_pen_clear = true;
    pen->clear = settings->pen_clear = number_round((pen->up + pen->down) / 2, 2);
    (void)snprintf(options, ADVICE_CAPACITY, "--set machine.pen.clear=%g", pen->clear);
    return applies;
}

/* A controller that plans for itself has limits of its own, which no profile raises. */
static bool raise_limit(const struct plan *plan, double *limit, const char *key,
                        char options[ADVICE_CAPACITY])
{
    *limit = round(*limit * RAISE_FACTOR);
    (void)snprintf(options, ADVICE_CAPACITY, "--set machine.%s=%.0f", key, *limit);
    return *limit > 0 && controller_is_host_planned(plan->machine.controller);
}

static bool draw_faster(struct plan *plan, char options[ADVICE_CAPACITY])
{
    double *speed_mm_s = &plan->drawing.layers.items->settings.speed_mm_s;
    *speed_mm_s =
        round(RAISE_FACTOR * (*speed_mm_s > 0 ? *speed_mm_s : plan->machine.draw.speed_mm_s));
    (void)snprintf(options, ADVICE_CAPACITY, "--speed %.0f", *speed_mm_s);
    return *speed_mm_s > 0 &&
           *speed_mm_s <= greater(plan->machine.move.speed_mm_s, plan->machine.draw.speed_mm_s);
}

static bool turn_harder(struct plan *plan, char options[ADVICE_CAPACITY])
{
    return raise_limit(plan, &plan->machine.draw.acceleration_mm_s2, "draw.acceleration", options);
}

static bool travel_harder(struct plan *plan, char options[ADVICE_CAPACITY])
{
    return raise_limit(plan, &plan->machine.move.acceleration_mm_s2, "move.acceleration", options);
}

/* The whole curves of a stroke, from the one at `share` of its nodes, that fit what is left. */
static struct path excerpt(struct path path, double share, double *left_mm, size_t *left_nodes)
{
    size_t first =
        path.count > NODES_PER_RUN ? (size_t)(share * (double)(path.count - NODES_PER_RUN)) : 0;
    while (!node_is_anchor(&path.nodes[first])) {
        first--;
    }
    size_t cursor = first;
    struct curve curve;
    while (*left_mm > 0 && cursor - first < *left_nodes && path_next_curve(path, &cursor, &curve)) {
        *left_mm -= curve_length(&curve);
    }
    const size_t count = cursor - first + 1;
    *left_nodes -= count < *left_nodes ? count : *left_nodes;
    return (struct path){path.nodes + first, count};
}

/* Each run is a layer, so that the travels between runs can be left out. */
static void take_run(const struct drawing *drawing, size_t run, struct layer *sample)
{
    const double share = (double)run / RUN_COUNT;
    size_t first = (size_t)(share * (double)drawing_stroke_count(drawing));
    const struct layer *layer = drawing->layers.items;
    for (; first >= layer->paths.strokes.count; layer++) {
        first -= layer->paths.strokes.count;
    }
    *sample = (struct layer){.name = layer->name, .settings = layer->settings};
    double left_mm = LONGEST_RUN_MM;
    size_t left_nodes = NODES_PER_RUN;
    for (size_t index = first; index < layer->paths.strokes.count && left_mm > 0 &&
                               left_nodes > 0 && index - first < STROKES_PER_RUN;
         index++) {
        paths_add_path(&sample->paths,
                       excerpt(paths_get(&layer->paths, index), share, &left_mm, &left_nodes),
                       false);
    }
}

struct timing {
    struct spent *spent;
    size_t strokes_left;
    bool has_begun;
};

/* From the first stroke to the last, without the ways from home and back. */
static bool add_time(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct timing *timing = user;
    if (action->kind == ACTION_DRAW) {
        timing->spent->ink_s += action->duration_s;
    } else if (timing->has_begun && timing->strokes_left > 0) {
        *(action->kind == ACTION_TRAVEL ? &timing->spent->travel_s : &timing->spent->lifts_s) +=
            action->duration_s;
    }
    timing->has_begun |= action->kind == ACTION_PEN_DOWN;
    timing->strokes_left -= action->kind == ACTION_PEN_DOWN;
    return true;
}

/* False also if the change does not apply. */
static bool time_sample(const struct plan *plan, const struct layer *runs, change_function *change,
                        struct advice *advice, struct spent *spent)
{
    struct diagnostics unheard = {0};
    struct shape shape = {0};
    bool is_timed = true;
    *spent = (struct spent){0};
    for (size_t index = 0; is_timed && index < RUN_COUNT; index++) {
        struct layer layer = runs[index];
        struct plan trial = *plan;
        trial.refill_after_mm = 0;
        trial.drawing = (struct drawing){.layers = {.items = &layer, .count = 1},
                                         .shapes = {.items = &shape, .count = 1}};
        struct timing timing = {spent, layer.paths.strokes.count, false};
        is_timed = (change == NULL || change(&trial, advice->options)) &&
                   program_run(&trial, (struct action_sink){add_time, &timing}, &unheard);
    }
    return is_timed;
}

static double saved_s(double whole_s, double before_s, double after_s)
{
    return before_s > 0 ? whole_s * (1 - after_s / before_s) : 0;
}

static void choose(struct dry_run *run, const struct layer *runs)
{
    static change_function *const changes[] = {blend, hop, draw_faster, turn_harder, travel_harder};
    const struct time_use *use = &run->figures.time_use;
    struct spent before;
    struct spent after;
    if (!time_sample(run->plan, runs, NULL, NULL, &before)) {
        return;
    }
    for (size_t index = 0; index < COUNT_OF(changes); index++) {
        struct advice advice = {0};
        if (!time_sample(run->plan, runs, changes[index], &advice, &after)) {
            continue;
        }
        advice.saving_s = saved_s(use->drawing_s + use->corners_s, before.ink_s, after.ink_s) +
                          saved_s(use->lifts_s, before.lifts_s, after.lifts_s) +
                          saved_s(use->travel_s, before.travel_s, after.travel_s);
        if (advice.saving_s >
            greater(run->advice.saving_s, LEAST_SAVED_SHARE * run->figures.duration_s)) {
            run->advice = advice;
        }
    }
}

/* Nothing but a faster line helps a plotter that mostly waits for its instructions. */
static bool can_advise(const struct dry_run *run)
{
    const struct plan *plan = run->plan;
    bool can = plan != NULL && run->figures.strokes > 0 && plan->machine.pen.lift != LIFT_LASER &&
               run->figures.time_use.waiting_s < LEAST_SAVED_SHARE * run->figures.duration_s;
    for (size_t index = 0; can && index < plan->drawing.layers.count; index++) {
        can = plan->drawing.layers.items[index].settings.cut.operation == CUT_NONE;
    }
    return can;
}

bool advise(struct dry_run *run, struct diagnostics *diagnostics)
{
    if (!can_advise(run)) {
        return true;
    }
    struct layer runs[RUN_COUNT];
    bool is_taken = true;
    for (size_t index = 0; index < RUN_COUNT; index++) {
        take_run(&run->plan->drawing, index, &runs[index]);
        is_taken = paths_check(&runs[index].paths, diagnostics) && is_taken;
    }
    if (is_taken) {
        choose(run, runs);
    }
    for (size_t index = 0; index < RUN_COUNT; index++) {
        paths_free(&runs[index].paths);
    }
    return is_taken;
}
