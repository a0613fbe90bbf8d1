/* Holds replayed steps against the actions that they were made from. */
#ifndef SIM_REPLAY_AUDIT_H
#define SIM_REPLAY_AUDIT_H

#include "motion/step_stream.h"
#include "program/findings.h"

/* Start with all zero but the first four members. */
struct audit {
    struct motor_frame frame;
    struct findings *findings;
    bool must_end_raised;
    const char *tool_word;
    struct motor_position drift; /* already reported */
    struct paths made_path;
    bool has_action;
    enum action_kind action_kind;
    double action_start_s;
    bool pen_was_reported;
};

/* Call it before each event is replayed, with the replay's own state. Returns whether the event is
 * the first of its action. */
bool audit_event(struct audit *audit, const struct step_event *event, struct motor_position motors,
                 bool pen_down);

/* The true curves of a drawing action, valid until the next call. Empty without memory. */
struct path audit_true_path(struct audit *audit, const struct action *action);

void audit_free(struct audit *audit);

#endif
