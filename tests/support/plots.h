/* Plans and their steps, for tests of motion and outputs. */
#ifndef SUPPORT_PLOTS_H
#define SUPPORT_PLOTS_H

#include "base/random.h"
#include "model/plan.h"
#include "motion/step_stream.h"

/* `profile` is the text of a machine file, such as "extends: grbl". */
struct machine plot_machine(const char *profile);

/* The plan of a job in YAML text, drawn as given. */
struct plan plan_job(const char *profile, const char *text);

/* The plan of a job in a file, as the program would load it without options. */
struct plan plan_job_file(const char *path);

/* Adds a stroke between 5 and 125 mm, of a size from a few steps to most of that: lines, conics,
 * cubics with cusps and loops, arcs, or a dense polyline that is smooth or noisy. */
void plot_add_random_stroke(struct paths *paths, struct random *random);

/* A tick, or any other event. */
struct recorded_step {
    enum step_event_kind kind;
    uint64_t time_us;
    struct motor_position motors; /* afterwards */
    bool pen_down;
    double level; /* of a pen event */
    uint32_t pen; /* of the layer; 0 before the first */
    enum pause_reason pause;
};

struct recording {
    ARRAY_OF(struct recorded_step);
};

/* The sink also fails the test if time runs backwards or the positions do not add up. */
struct step_sink recording_sink(struct recording *recording);
struct recording record_plan(const struct plan *plan);

#endif
