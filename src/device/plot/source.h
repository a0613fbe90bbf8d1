/* What there is to plot, as numbered items that come the same way on every run. */
#ifndef DEVICE_PLOT_SOURCE_H
#define DEVICE_PLOT_SOURCE_H

#include "device/driver/item.h"
#include "model/plan.h"
#include "motion/axes.h"
#include "program/steps/reader.h"

/* `accept` returns false, with the reason, to end the stream. */
struct item_sink {
    bool (*accept)(const struct plot_item *item, void *user, struct diagnostics *diagnostics);
    void *user;
};

struct plot_source {
    /* Passes every item, from number 0 on. A source of text also passes lines that restore its
     * modes, just before item `resumed`. */
    bool (*run)(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                struct diagnostics *diagnostics);
    const void *data;
    const struct machine *machine;
    bool is_text;               /* another program's lines, which bring their own start and end */
    double safe_z_mm;           /* with a Z lift, its highest travel; only text sets this itself */
    const char *cannot_resume;  /* NULL, or the reason */
    const char *pause_messages; /* NULL, or a line for each PAUSE_REQUESTED */

    /* Set by plot_source_measure. */
    double duration_s;
    bool uses_spindle;
    struct reach reach_mm; /* of the moves that it charts */
    uint64_t job_checksum;
    uint64_t machine_checksum;
};

/* The job must outlive the source. With `as_steps` the items carry timed steps. */
struct plot_source plot_source_of_plan(const struct plan *plan, bool as_steps);

/* The file and the machine must outlive the source. */
struct plot_source plot_source_of_steps(const struct steps_file *file,
                                        const struct machine *machine);

/* A stage that turns planned actions or timed steps into items. Start with {.next, .machine}. */
struct item_maker {
    struct item_sink next;
    const struct machine *machine;
    uint64_t count;
};

struct action_sink item_maker_action_input(struct item_maker *items);
struct step_sink item_maker_step_input(struct item_maker *items);

/* Runs the source once, which also finds its faults before anything moves. */
bool plot_source_measure(struct plot_source *source, struct diagnostics *diagnostics);

/* Whole percent of the planned time, rounded down. The source must be measured. */
int plot_source_percent(const struct plot_source *source, double done_s);

/* The one that is further from the work, since Z grows downward on some machines. */
double higher_z_mm(const struct pen_lift *pen, double first_mm, double second_mm);

/* Where the machine is at a fraction of an item. */
struct position plot_item_position(const struct plot_item *item, const struct machine *machine,
                                   double fraction);

#endif
