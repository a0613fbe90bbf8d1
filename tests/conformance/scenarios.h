/* What is tried on every firmware. docs/internals/conformance.md says what each scenario proves. */
#ifndef CONFORMANCE_SCENARIOS_H
#define CONFORMANCE_SCENARIOS_H

#include "conformance/person.h"

#define PLOT "plot " JOB " --yes"
#define RESUME PLOT " --resume"

struct scenario {
    const char *name;
    void (*run)(struct person *person);
    unsigned setups; /* it is run under each of these that suits the firmware */
    unsigned needed_traits;
    unsigned barred_traits;
};

/* Each is ended by a scenario without a name. */
extern const struct scenario plot_scenarios[];
extern const struct scenario setup_scenarios[];

/* Does what a user must do once: on a machine that homes without a Z zero, sets one. */
void commission(struct person *person);

#endif
