/* Numbered things, filed under the squares of a grid that they touch. */
#ifndef PICTURE_BUCKETS_H
#define PICTURE_BUCKETS_H

#include <stdint.h>

#include "base/array.h"
#include "geom/point.h"

struct bucket_entry {
    uint32_t item;
    uint32_t next; /* 0 ends the bucket */
};

struct buckets {
    double side;
    long columns;
    long rows;
    uint32_t *heads;
    ARRAY(struct bucket_entry) entries;
};

/* Covers (0, 0) to `size`. These are false without memory; free the buckets in any case. */
bool buckets_create(struct buckets *buckets, struct point size, double side);
bool buckets_add(struct buckets *buckets, long column, long row, uint32_t item);
void buckets_free(struct buckets *buckets);

static inline long buckets_column(const struct buckets *buckets, double x)
{
    return (long)clamp(x / buckets->side, 0, (double)buckets->columns - 1);
}

static inline long buckets_row(const struct buckets *buckets, double y)
{
    return (long)clamp(y / buckets->side, 0, (double)buckets->rows - 1);
}

/* The index of a square's newest entry, or 0. */
static inline uint32_t buckets_first(const struct buckets *buckets, long column, long row)
{
    return buckets->heads[row * buckets->columns + column];
}

#endif
