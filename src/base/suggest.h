/* "Did you mean" for misspelt names. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

enum {
    SUGGESTION_CAPACITY = 96
};

/* Start with {.typed = word}, then offer each known name. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL while nothing is close */
    size_t best_distance;
    char text[SUGGESTION_CAPACITY];
};

/* The name must outlive the suggestion. */
void suggestion_offer(struct suggestion *suggestion, const char *name);

/* Returns the end of a message: `; did you mean "radius"?`, or "" if nothing was close. */
const char *suggestion_text(struct suggestion *suggestion);

#endif
