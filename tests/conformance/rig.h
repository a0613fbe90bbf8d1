/* The suite's side of the rig contract: a firmware behind a pseudo-terminal, with its trace and its
 * control lines. Its files are in the working folder. */
#ifndef CONFORMANCE_RIG_H
#define CONFORMANCE_RIG_H

#include "conformance/process.h"
#include "motion/kinematics.h"

/* A link to the pseudo-terminal, which keeps its name when the cable is plugged in again. */
#define RIG_PORT "./port"

struct sample {
    double time_s;
    struct motor_position motors;
    long output;
    bool holds_motors;
};

/* Start with {.program, .on_sample, .user}. */
struct rig {
    const char *program;
    void (*on_sample)(const struct sample *sample, void *user);
    void *user;

    struct terminal line;
    pid_t process; /* 0 while it is switched off */
    int trace;
    int control;
    char unread[4096];
    size_t unread_length;
    size_t sample_count; /* since it was switched on */
    unsigned awaited_syncs;
};

void rig_plug_in(struct rig *rig);
void rig_unplug(struct rig *rig);

/* Forgets what the firmware has said while no host was there, as a port that is closed does. */
void rig_clear_line(struct rig *rig);

/* `settings` ends with NULL. Returns once the first sample has come. */
void rig_switch_on(struct rig *rig, const char *const *settings, struct motor_position start);

/* Passes on the last samples too. */
void rig_switch_off(struct rig *rig);

void rig_control(struct rig *rig, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Waits for some of the trace, and passes it on. */
void rig_read(struct rig *rig);

/* Passes on the trace up to this moment. */
void rig_sync(struct rig *rig);

#endif
