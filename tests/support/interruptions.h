/* The interruption test, for one kind of machine. */
#ifndef SUPPORT_INTERRUPTIONS_H
#define SUPPORT_INTERRUPTIONS_H

#include "support/bench_plot.h"

struct interruptions {
    const char *profile;          /* the text of a machine file */
    const char *const *firmwares; /* taken in turn; NULL-terminated, or NULL for the usual one */
    bool is_from_file;            /* the job is written as G-code or HP-GL, and that is plotted */
    size_t count;                 /* of random points for each kind of fault */
    double report_lag_s;          /* how old the controller's last word on its progress may be */
    double stop_redraw_mm;        /* what may be drawn twice after an orderly stop */
    unsigned skipped_faults;      /* 1 << fault, for those that the controller cannot survive */
};

/* Interrupts a small job with each deed and fault, resumes it, and checks the paper. No more may be
 * drawn twice than the controller drew from `report_lag_s` before the fault on, all of which was in
 * its queue at its last report. */
void assert_survives_interruptions(const struct interruptions *test);

#endif
