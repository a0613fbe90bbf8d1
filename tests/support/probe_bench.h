/* A router on the bench, with a stock, a plate on its corner and a user who changes tools. All is
 * judged by where the device truly is, so the stories hold for a model and for real firmware. */
#ifndef SUPPORT_PROBE_BENCH_H
#define SUPPORT_PROBE_BENCH_H

#include "device/plot/plot.h"
#include "device/plot/tasks.h"
#include "support/failure.h"

/* After "extends: grbl" or another machine with 80 steps/mm on X and Y, and 400 on Z. */
#define PROBE_BENCH_KEYS                                                                           \
    "move: {acceleration: 750}\n"                                                                  \
    "spindle: {max_rpm: 10000, max_s: 1000, spin_up: 0.1}\n"                                       \
    "probe: {thickness: 1.5, wall: 1, tool: 3, distance: 6, back_off: 0.5, depth: 1, speed: 4}\n"

#define TRUE_CORNER_MM ((struct position){{-2.3, -1.1}, -3.25})

struct probe_bench {
    struct virtual_device *device;
    double abort_s;       /* if not 0, Ctrl-C comes at this time on the device's clock */
    bool is_at_terminal;  /* so a tool change is attended */
    bool quits_at_change; /* once the new tool is in */
    double longer_mm;     /* the new tool, than the old one */

    /* Of the last command. */
    struct heard heard;
    struct knowledge knowledge;
    size_t change_count;
    double lowest_mm;   /* true height of any move across, since it began or the tool was changed */
    struct box deep_mm; /* where it moved at that height */

    /* Private. */
    struct session session;
    char port[32];
};

/* Puts the plate on the stock's corner. */
void probe_bench_open(struct probe_bench *bench, struct virtual_device *device);

/* These return the exit status. Without a task, it only connects. */
enum failure probe_bench_task(struct probe_bench *bench, const struct task *task);
enum failure probe_bench_plot(struct probe_bench *bench, struct plot_source source, bool resumes);

/* Where the zero that inkstep believes in truly lies. */
struct position probe_bench_zero(const struct probe_bench *bench);

/* Whole stories, which fail the test if anything goes wrong. The device has just been switched on.
 */
void story_of_a_corner(struct virtual_device *device);
void story_of_bad_probes(struct virtual_device *device);
void story_of_a_grid(struct virtual_device *device);
void story_of_a_tool_change(struct virtual_device *device, const char *profile, bool is_stopped);

#endif
