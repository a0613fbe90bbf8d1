/* A model in a workshop, with a person who knows where the carriage really is. The person runs
 * commands as the program does, answers truthfully, and notices whatever goes wrong. */
#ifndef SUPPORT_WORKSHOP_H
#define SUPPORT_WORKSHOP_H

#include "base/random.h"
#include "device/plot/tasks.h"
#include "support/bench_plot.h"

enum {
    STORY_CAPACITY = 8192,
    MOST_ORIGINS = 2
};

/* What happens to one command, some time after it has connected. */
struct mishap {
    enum deed deed;
    enum fault fault;
    double after_s;
};

struct workshop {
    struct virtual_type type; /* first, so that the device leads back here */
    const struct virtual_type *real_type;
    struct virtual_device *device;
    const struct plot_source *source;
    struct paper *paper;
    char port[32];
    bool is_at_terminal; /* otherwise only questions that need a hand are heard */

    /* Where zero truly is. A restart of a homing machine leaves two answers that are right. */
    struct position origins_mm[MOST_ORIGINS];
    bool is_disturbed; /* the carriage has been pushed, or the power cut, since it was placed */

    /* Of the last command. */
    struct heard heard;
    bool has_begun; /* a plot */
    char story[STORY_CAPACITY];

    /* Private. */
    struct session session;
    struct mishap mishap;
    double connected_s;
    double paused_s;
    bool takes_ink;
    bool is_in_hand;
    bool is_new_plot;
    struct point sheet_mm;
    struct ink_sink sheet;
};

/* `settings` are lines for the firmware, ended by NULL; it may be NULL itself. */
void workshop_open(struct workshop *workshop, const char *firmware, const char *const *settings);
void workshop_close(struct workshop *workshop);

/* These two return the exit status. */
enum failure workshop_run_task(struct workshop *workshop, const struct task *task,
                               struct mishap mishap);
enum failure workshop_run_plot(struct workshop *workshop, bool resumes, struct mishap mishap);

void workshop_wait(struct workshop *workshop, double duration_s);
void workshop_push(struct workshop *workshop, unsigned axes, struct position to_mm);
void workshop_cut_power(struct workshop *workshop);

/* Whether these axes are at a place, by either origin. */
bool workshop_is_at(const struct workshop *workshop, unsigned axes, struct position work_mm);

void workshop_note(struct workshop *workshop, const char *format, ...) PRINTF_LIKE(2, 3);

/* Fails the test, and tells the whole story. */
void workshop_require(struct workshop *workshop, bool holds, const char *what);

#endif
