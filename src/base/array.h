/* Growable arrays. All zero is an empty array. The macros take a pointer to the array and
 * evaluate it more than once. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

/* The members of an array, for a struct with a name: struct points { ARRAY_OF(struct point); }; */
#define ARRAY_OF(type)                                                                             \
    type *items; /* NOLINT(bugprone-macro-parentheses) */                                          \
    size_t count;                                                                                  \
    size_t capacity

#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        ARRAY_OF(type);                                                                            \
    }

/* Returns storage for at least `needed` items and raises *capacity. Without memory it returns
 * `items` and leaves *capacity alone. */
void *array_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Makes room for `needed` items in all. False without memory; the array is then unchanged. */
#define ARRAY_RESERVE(array, needed)                                                               \
    (((array)->items != NULL && (needed) <= (array)->capacity) ||                                  \
     ((array)->items = array_grow((array)->items, &(array)->capacity, (needed),                    \
                                  sizeof(__typeof__((array)->items[0]))),                          \
      (array)->items != NULL && (needed) <= (array)->capacity))

/* Appends one item. False without memory. */
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array)->count + 1) &&                                                   \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))

/* Fills an empty array with the items of another. False without memory. */
#define ARRAY_COPY(array, other)                                                                   \
    ((other)->count == 0 || (ARRAY_RESERVE(array, (other)->count) &&                               \
                             (memcpy((array)->items, (other)->items,                               \
                                     (other)->count * sizeof(__typeof__((array)->items[0]))),      \
                              (array)->count = (other)->count, true)))

#define ARRAY_LAST(array) ((array)->items[(array)->count - 1])

#define ARRAY_FREE(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (void)((array)->count = (array)->capacity = 0))

#endif
