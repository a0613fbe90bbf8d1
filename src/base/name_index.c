#include "base/name_index.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/checksum.h"

enum {
    FIRST_CAPACITY = 16,
    CASE_BIT = 0x20
};

struct named_number {
    const char *name; /* NULL in a free slot */
    size_t number;
};

/* The slot that holds the name, or the free one where it belongs. */
static struct named_number *find_slot(const struct name_index *index, const char *name)
{
    uint64_t hash = CHECKSUM_START;
    for (const char *cursor = name; *cursor != '\0'; cursor++) {
        const int folded = index->ignores_case ? *cursor | CASE_BIT : *cursor;
        hash = checksum_add(hash, &(char){(char)folded}, 1);
    }
    for (size_t position = (size_t)(hash ^ hash >> 32);; position++) {
        struct named_number *slot = &index->slots[position & (index->capacity - 1)];
        if (slot->name == NULL ||
            (index->ignores_case ? strcasecmp(slot->name, name) : strcmp(slot->name, name)) == 0) {
            return slot;
        }
    }
}

static bool grow(struct name_index *index)
{
    struct name_index grown = *index;
    grown.capacity = index->capacity == 0 ? FIRST_CAPACITY : 2 * index->capacity;
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (grown.slots == NULL) {
        return false;
    }
    for (size_t position = 0; position < index->capacity; position++) {
        if (index->slots[position].name != NULL) {
            *find_slot(&grown, index->slots[position].name) = index->slots[position];
        }
    }
    free(index->slots);
    *index = grown;
    return true;
}

bool name_index_set(struct name_index *index, const char *name, size_t number)
{
    if (2 * index->count >= index->capacity && !grow(index)) {
        return false;
    }
    struct named_number *slot = find_slot(index, name);
    index->count += slot->name == NULL;
    *slot = (struct named_number){name, number};
    return true;
}

bool name_index_find(const struct name_index *index, const char *name, size_t *number)
{
    if (index->count == 0) {
        return false;
    }
    const struct named_number *slot = find_slot(index, name);
    if (slot->name != NULL) {
        *number = slot->number;
    }
    return slot->name != NULL;
}

void name_index_free(struct name_index *index)
{
    free(index->slots);
    *index = (struct name_index){.ignores_case = index->ignores_case};
}
