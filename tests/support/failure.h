/* What a reader says about bad input. */
#ifndef SUPPORT_FAILURE_H
#define SUPPORT_FAILURE_H

#include "base/diagnostics.h"

struct bad_input {
    const char *text;
    const char *message; /* part of it */
};

/* The warnings are one on each line. */
struct heard {
    struct diagnostics diagnostics;
    char warnings[4 * MESSAGE_CAPACITY];
};

/* Empties `heard`, and returns diagnostics that keep their warnings in it. */
struct diagnostics *listen_with(struct heard *heard);

#endif
