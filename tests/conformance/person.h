/* The person at the bench, who runs inkstep and does what it asks. What inkstep prints is only a
 * cue for them, and never evidence. */
#ifndef CONFORMANCE_PERSON_H
#define CONFORMANCE_PERSON_H

#include "conformance/bench.h"

enum {
    STATUS_BAD_INPUT = 1,
    STATUS_DEVICE = 3,
    STATUS_INTERRUPTED = 130
};

struct person {
    struct bench bench;
    bool logs_wire;
    const char *profile; /* NULL for a command that takes none */
    size_t hand_count;   /* how often inkstep has had something moved by hand */

    /* The command that is running, or ran last. */
    pid_t process;
    size_t command_count;
    const char *command;
    double start_s; /* on the firmware's clock */
    int input;
    int output;
    char printed[32768];
    size_t printed_length;
    size_t answered_length;
    int status;
};

/* `words` are inkstep's arguments, less the machine and the port. */
void start(struct person *person, const char *words);
void start_at_terminal(struct person *person, const char *words);
void type(struct person *person, const char *keys);

/* Waits until a good part of the drawing has ink. From then until the command has ended, a model
 * keeps to real time. */
void await_mid_plot(struct person *person);
void await_text(struct person *person, const char *text);

/* Waits for the command's end, and returns its status. After a success the machine must be at
 * rest. */
int finish(struct person *person);
void finish_with(struct person *person, int status);
void kill_command(struct person *person);

/* Runs a command that must succeed. */
void command(struct person *person, const char *words);

void assert_no_hand_was_needed(const struct person *person);

#endif
