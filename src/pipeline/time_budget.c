#include "pipeline/time_budget.h"

#include "base/units.h"
#include "model/picture.h"
#include "motion/program.h"

enum {
    MOST_TRIALS = 14
};

/* Shares of the budget: what is aimed at, what ends the search, and what goes without a word. */
#define AIM 0.975
#define CLOSE_ENOUGH 0.95
#define PROMISED 0.9

/* Coarse pictures are made quickly, so the search starts with one. */
#define FIRST_COARSENESS 3.0
#define MOST_COARSENESS 64.0
/* Coarseness is rounded to this, so that the last bit of a logarithm does not change the plot. */
#define COARSENESS_STEP (1.0 / 1024)

struct trial {
    double coarseness; /* 0 for none */
    double time_s;
};

struct search {
    double budget_s;
    struct trial within; /* the longest that keeps to the budget */
    struct trial beyond; /* the coarsest that does not */
    struct trial last;
    double exponent; /* time is taken to fall with this power of the coarseness */
};

static void set_coarseness(struct drawing *drawing, double coarseness)
{
    for (size_t index = 0; index < drawing->pictures.count; index++) {
        struct picture *picture = &drawing->pictures.items[index];
        picture->coarseness = picture->time_s > 0 ? coarseness : 1;
    }
}

static bool note_end(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    *(double *)user = action->start_s + action->duration_s;
    return true;
}

static bool run_trial(const struct drawing *drawing, struct plan_maker maker, struct trial *trial,
                      struct diagnostics *diagnostics)
{
    struct plan plan = {0};
    bool is_timed = drawing_copy(&plan.drawing, drawing, diagnostics);
    set_coarseness(&plan.drawing, trial->coarseness);
    is_timed = is_timed && maker.prepare(&plan, maker.user, diagnostics) &&
               program_run(&plan, (struct action_sink){note_end, &trial->time_s}, diagnostics);
    plan_free(&plan);
    return is_timed;
}

/* Returns the coarseness to try next, or 0 if the search is over. */
static double learn(struct search *search, struct trial trial)
{
    const bool is_within = trial.time_s <= search->budget_s;
    if (is_within && trial.time_s > search->within.time_s) {
        search->within = trial;
    }
    if (!is_within && trial.coarseness > search->beyond.coarseness) {
        search->beyond = trial;
    }
    if (is_within ? trial.time_s >= CLOSE_ENOUGH * search->budget_s || trial.coarseness == 1
                  : trial.coarseness == MOST_COARSENESS) {
        return 0;
    }
    if (search->last.coarseness > 0 && search->last.coarseness != trial.coarseness) {
        search->exponent = clamp(log(search->last.time_s / trial.time_s) /
                                     log(trial.coarseness / search->last.coarseness),
                                 0.4, 3);
    }
    search->last = trial;
    double next =
        trial.coarseness * pow(trial.time_s / (AIM * search->budget_s), 1 / search->exponent);
    const double finest = search->beyond.coarseness;
    const double coarsest = search->within.coarseness;
    if (finest > 0 && coarsest > 0 && !(next > finest && next < coarsest)) {
        next = sqrt(finest * coarsest);
    }
    return clamp(round(next / COARSENESS_STEP) * COARSENESS_STEP, 1, MOST_COARSENESS);
}

static bool report(const struct search *search, struct place place, struct diagnostics *diagnostics)
{
    char budget[DURATION_CAPACITY];
    char found[DURATION_CAPACITY];
    duration_format(budget, search->budget_s);
    if (search->within.coarseness == 0) {
        return FAIL_AT(diagnostics, place,
                       "the plot cannot be made in %s: with the coarsest picture it takes %s",
                       budget, duration_format(found, search->beyond.time_s));
    }
    if (search->within.time_s < PROMISED * search->budget_s) {
        warn_at(diagnostics, place, "the plot takes only %s of the %s: %s",
                duration_format(found, search->within.time_s), budget,
                search->within.coarseness == 1 ? "the picture has all the ink that it needs"
                                               : "no finer picture was found to fit");
    }
    return true;
}

bool time_budget_meet(struct plan *plan, struct plan_maker maker, struct diagnostics *diagnostics)
{
    struct search search = {.exponent = 1.4};
    struct place place = {plan->name, 0, 0};
    for (size_t index = plan->drawing.pictures.count; index-- > 0;) {
        const struct picture *picture = &plan->drawing.pictures.items[index];
        search.budget_s += picture->time_s;
        place = picture->time_s > 0 ? (struct place){plan->name, picture->line, picture->column}
                                    : place;
    }
    if (search.budget_s == 0) {
        return true;
    }
    struct trial trial = {FIRST_COARSENESS, 0};
    for (int count = 0; count < MOST_TRIALS && trial.coarseness > 0; count++) {
        /* The warnings are left to the plan that is kept. */
        struct diagnostics reason = {0};
        if (run_trial(&plan->drawing, maker, &trial, &reason)) {
            trial.coarseness = learn(&search, trial);
        } else if (trial.coarseness == 1) {
            diagnostics_record(diagnostics, reason.failure, NO_PLACE, "%s", reason.message);
            diagnostics->has_place = reason.has_place;
            return false;
        } else {
            /* So coarse a picture may have no strokes at all. */
            trial.coarseness =
                search.last.coarseness > 0 ? sqrt(trial.coarseness * search.last.coarseness) : 1;
        }
    }
    set_coarseness(&plan->drawing, search.within.coarseness);
    return report(&search, place, diagnostics);
}
