/* Small helpers for terminated strings. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <string.h>

static inline bool text_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

enum {
    CHOICE_LIST_CAPACITY = 256
};

/* Writes "a, b or c" from words that end with NULL, and returns `list`. */
const char *text_list_choices(char list[CHOICE_LIST_CAPACITY], const char *const *choices);

#endif
