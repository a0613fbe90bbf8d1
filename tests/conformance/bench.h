/* A machine on the bench: a rig with a pen and a sheet under it. Everything that it knows comes
 * from the rig's trace. Positions are in mm from where the origin should be, with Z from the paper.
 */
#ifndef CONFORMANCE_BENCH_H
#define CONFORMANCE_BENCH_H

#include "conformance/rig.h"
#include "conformance/setups.h"
#include "conformance/sheet.h"

#define PROFILE "./machine.yaml"
#define BASE_PROFILE "base.yaml"
#define JOB "job.yaml"
/* Every firmware is up by then. */
#define BOOT_S 1.5

struct bench {
    const struct kind *kind;
    const struct setup *setup;
    struct rig rig;
    struct sheet sheet;

    /* For the scenario to change. */
    struct position origin_mm; /* from the rig's zero */
    bool may_hurry;            /* a model need not keep to real time */
    bool is_displaced; /* a fault has put the carriage off its path, and ink is not judged */

    struct sample last;
    struct position at_mm;
    bool is_pen_down;
    size_t move_count; /* of samples in which a motor has moved */
    double moved_s;    /* the time of the last of them */
    double hurried_until_s;
    bool is_in_hand;
};

/* Writes the profile and the job, and switches the machine on. `program` is NULL for the model. */
void bench_open(struct bench *bench, const struct kind *kind, const struct setup *setup,
                const char *program);

/* Writes the profile again, with a travel that need not be the firmware's. */
void bench_write_profile(const struct bench *bench, struct point travel_mm);

/* Renames the profile to BASE_PROFILE, and extends it with these keys. */
void change_profile(const char *keys);

/* Lays a clean sheet, and writes its job. */
void bench_lay_sheet(struct bench *bench, struct point corner_mm);

/* The scenario has asked for the carriage's place to be the origin. For Z, the paper is put where
 * the profile then expects it. */
void bench_move_origin(struct bench *bench, unsigned axes);

/* Lets a model run a little ahead of the trace that has been read, if it may. */
void bench_hurry(struct bench *bench);

/* Lets so much time pass on the firmware's clock. */
void bench_wait(struct bench *bench, double duration_s);

/* Waits until no motor has moved for a while. */
void bench_await_rest(struct bench *bench);

void bench_cut_power(struct bench *bench);

/* A hand takes these axes to a position, with the pen off the paper. The motors must let it. */
void bench_push(struct bench *bench, unsigned axes, struct position to_mm);

/* To the step, or as nearly as switches repeat if the machine homes. */
void assert_at(struct bench *bench, unsigned axes, struct position wanted_mm);

/* There, with the pen raised. */
void assert_parked_at(struct bench *bench, double x_mm, double y_mm);

void assert_pen_is_down(struct bench *bench);
void assert_motors_are_free(struct bench *bench);

/* All of the ink, no other, and back at the origin. */
void assert_plotted(struct bench *bench);

#endif
