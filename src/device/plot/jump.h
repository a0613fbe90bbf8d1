/* Places from which a plot can start, other than the one where it stopped. */
#ifndef DEVICE_PLOT_JUMP_H
#define DEVICE_PLOT_JUMP_H

#include "device/plot/source.h"

struct jump {
    struct plot_place place;
    double time_s;
    uint32_t line;           /* of another program's file; otherwise 0 */
    double rewound_mm;       /* more than was asked if a line cannot be split, less at the start */
    bool crosses_pen_change; /* so another pen or tool may be fitted than the one for `place` */
    bool crosses_sheet_change;
    bool cuts_stock; /* the plot mills, anywhere in it */
};

/* The last place at or before a planned time. The source must be measured. */
bool jump_to_time(const struct plot_source *source, double time_s, struct jump *jump,
                  struct diagnostics *diagnostics);

/* The place that lies a drawn length, above 0, before `from`. */
bool jump_back(const struct plot_source *source, struct plot_place from, double length_mm,
               struct jump *jump, struct diagnostics *diagnostics);

#endif
