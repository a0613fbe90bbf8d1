/* Finds a number by its name in constant time. */
#ifndef BASE_NAME_INDEX_H
#define BASE_NAME_INDEX_H

#include <stdbool.h>
#include <stddef.h>

struct named_number;

/* All zero is empty, and tells upper from lower case. */
struct name_index {
    bool ignores_case; /* of ASCII letters */
    struct named_number *slots;
    size_t count;
    size_t capacity;
};

/* Adds a name, which must outlive the index, or replaces its number. False without memory. */
bool name_index_set(struct name_index *index, const char *name, size_t number);

bool name_index_find(const struct name_index *index, const char *name, size_t *number);

void name_index_free(struct name_index *index);

#endif
