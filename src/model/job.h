/* A job: a drawing, the machine it is for, and the settings in between. */
#ifndef MODEL_JOB_H
#define MODEL_JOB_H

#include "model/drawing.h"
#include "model/expectations.h"
#include "model/height_map.h"
#include "model/machine.h"
#include "model/page.h"

#define DEFAULT_JOIN_MM 0.05

enum optimize_level {
    OPTIMIZE_NONE,
    OPTIMIZE_FAST,
    OPTIMIZE_DEFAULT,
    OPTIMIZE_BEST,
};

/* Copies on a grid, going right and up. */
struct repeat_settings {
    uint32_t columns; /* 0: no copies */
    uint32_t rows;
    bool has_pitch; /* whether spacing_mm is from copy to copy, or the gap between them */
    struct point spacing_mm;
};

/* The size of a plot, measured on the true curves. */
struct plot_extent {
    size_t strokes;
    double draw_mm;
    double travel_mm; /* between strokes */
};

/* Strings are owned. */
struct job {
    char *name; /* the file it came from */
    /* What the user named: a profile's name, or its path from the working folder. NULL if the
     * machine is only the default. */
    char *machine_reference;
    struct place machine_place; /* where the job names it; the line is 0 if it does not */
    struct machine machine;
    struct drawing drawing;
    struct page_settings page;
    struct repeat_settings repeat;
    enum optimize_level optimize;
    double join_mm;
    double tolerance_mm;    /* once loaded, the machine's unless the job gives one */
    double refill_after_mm; /* pause after drawing this far; 0 for never */
    struct expectations expect;
    struct height_map height_map;
    bool has_version_1_machine; /* set before loading, to resume a plot of the first release */

    /* Set by preparing the job. */
    struct placement placement;
    struct plot_extent unoptimized; /* only if measure_savings was set */
    bool measure_savings;
};

#define JOB_DEFAULTS ((struct job){.optimize = OPTIMIZE_DEFAULT, .join_mm = DEFAULT_JOIN_MM})

void job_free(struct job *job);

#endif
