/* Linked into a copy of inkstep with the linker's --wrap, this makes one allocation fail: the first
 * from a place in the code that the file $INKSTEP_STARVED does not list yet. It adds that place to
 * the file, so that running a command until the file stops growing tries every place once. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_PLACES = 4096
};

static bool must_fail(const void *caller)
{
    static intptr_t places[MOST_PLACES];
    static size_t count;
    static FILE *file;
    static bool has_failed;
    if (has_failed) {
        return false;
    }
    if (file == NULL) {
        file = fopen(getenv("INKSTEP_STARVED"), "a+b");
        if (file == NULL) {
            abort();
        }
        count = fread(places, sizeof places[0], MOST_PLACES, file);
    }
    /* Relative, since the program is loaded somewhere else each time. */
    const intptr_t place = (intptr_t)caller - (intptr_t)must_fail;
    for (size_t index = 0; index < count; index++) {
        if (places[index] == place) {
            return false;
        }
    }
    if (fwrite(&place, sizeof place, 1, file) != 1 || fflush(file) != 0) {
        abort();
    }
    has_failed = true;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
char *__real_strdup(const char *text);
char *__real_strndup(const char *text, size_t length);
void *__real_array_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

void *__wrap_malloc(size_t size)
{
    return must_fail(__builtin_return_address(0)) ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail(__builtin_return_address(0)) ? NULL : __real_calloc(count, size);
}

char *__wrap_strdup(const char *text)
{
    return must_fail(__builtin_return_address(0)) ? NULL : __real_strdup(text);
}

char *__wrap_strndup(const char *text, size_t length)
{
    return must_fail(__builtin_return_address(0)) ? NULL : __real_strndup(text, length);
}

void *__wrap_array_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    return must_fail(__builtin_return_address(0))
               ? items
               : __real_array_grow(items, capacity, needed, item_size);
}
/* NOLINTEND(bugprone-reserved-identifier) */
