/* For benchmarks: inkstep and vpype each turn a drawing into G-code, in the scratch folder. A run
 * that fails ends the program. */
#ifndef SUPPORT_RACE_H
#define SUPPORT_RACE_H

#include <stdbool.h>

struct figures {
    double strokes;
    double travel_mm;
    double moves;
    double wall_s;
    double cpu_s;
    double peak_mb;
};

/* $INKSTEP_VPYPE in a form that outlasts a change of folder, or NULL. The caller frees it. */
char *race_find_vpype(void);

/* The times are the least of the runs. */
struct figures race_inkstep(const char *drawing, int runs);
struct figures race_vpype(const char *vpype, const char *drawing, double quantization_mm,
                          const char *sort_options);

/* Prints a figure beside its limit. False if it counts and is over. */
bool race_judge(const char *measure_name, double value, double limit, bool counts);

#endif
