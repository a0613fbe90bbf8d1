/* Takes tools of any tip through a block, and notes how hard they have to work. */
#ifndef SUPPORT_CARVING_H
#define SUPPORT_CARVING_H

#include "support/stock.h"

#define CARVING_TOLERANCE_MM 0.02
/* Half a step of Z, and printing. */
#define CARVING_HEIGHT_ERROR_MM 0.002

struct carving_tool {
    double diameter;
    double angle; /* of a V bit, in degrees; otherwise 0 */
    bool is_ball;
    double step_down; /* the test fails if it takes more */
    double turn;      /* if engagement is measured: 1 to climb, or -1 */
    double rim;       /* this much of its radius may take more than a step down */
};

struct carving_figures {
    double engagement; /* the widest, in degrees, in stock of the whole step's height */
    struct point widest_at;
    double plunge; /* the deepest bite of a move that goes straight down */
    struct point plunge_at;
    double cutting_s; /* by length and feed, with the rapids of cnc-3018 */
    double air_s;     /* at a feed */
    double rapid_s;
};

/* Writes job.yaml with these layers for a large router, and returns the moves of its G-code. */
struct tool_moves carving_moves(const char *layers);

/* A block under the shapes of the last layer of job.yaml. */
struct stock carving_stock(double margin, long cell_count);

/* Makes the moves of one tool, counted from 0. The test fails if a rapid one goes through stock, or
 * if the spindle stands still. */
struct carving_figures carving_run(struct stock *stock, const struct tool_moves *moves, int number,
                                   struct carving_tool tool);

/* Fails the test, and shows the job. */
void carving_fail(const struct stock *stock, long cell, const char *fault);

/* Some shapes that do not touch, within 10 to 60 mm, as a list for YAML. One has holes. */
const char *carving_random_shapes(struct random *random);

/* A drawing of the corpus, likewise. Skips the test without one. */
const char *carving_corpus_shapes(const char *name);

/* `usual`, unless INKSTEP_STOCK_ROUNDS is set. */
long carving_rounds(long usual);

#endif
