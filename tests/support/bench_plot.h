/* A virtual device on the bench, in simulated time, with paper, a journal and a scripted user. */
#ifndef SUPPORT_BENCH_PLOT_H
#define SUPPORT_BENCH_PLOT_H

#include "device/plot/plot.h"
#include "support/failure.h"
#include "support/paper.h"

/* What the user does, once. */
enum deed {
    DEED_NOTHING,
    DEED_PAUSE, /* and continues a few seconds after the machine has stopped */
    DEED_CTRL_C,
    DEED_KILL,              /* the program ends on the spot, as by kill -9 */
    DEED_PAUSE_THEN_CTRL_C, /* the second after twice the time */
    DEED_CTRL_C_TWICE,      /* in quick succession */
};

/* Set the first two members, and zero the others. The user answers every question at once, and
 * parks the carriage when asked to. */
struct bench {
    struct virtual_device *device;
    const struct plot_source *source; /* measured */
    enum deed deed;
    enum fault planned_fault;
    bool has_pushed; /* the carriage, and says so when asked */
    double after_s;  /* from the beginning of the plot proper to the deed or the fault */

    /* Of the last run. */
    struct heard heard;
    struct plot plot;
    double began_s; /* when the plot proper did */
    size_t pause_count;
    size_t pen_change_count;
    size_t parking_count;
    bool was_down_in_a_wait;

    /* Private. */
    struct session session;
    double paused_s;
    char port[32];
};

/* A device by the name of its type, or NULL for the machine's usual one. */
struct virtual_device *bench_device(const struct machine *machine, const char *firmware);

/* Connects, plots as the command does, and disconnects. Returns the exit status. */
enum failure bench_run(struct bench *bench, bool resumes);

/* The same, but the test fails unless the plot is completed. */
void bench_run_ok(struct bench *bench, bool resumes);

#endif
