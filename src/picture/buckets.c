#include "picture/buckets.h"

bool buckets_create(struct buckets *buckets, struct point size, double side)
{
    *buckets = (struct buckets){
        .side = side, .columns = (long)(size.x / side) + 1, .rows = (long)(size.y / side) + 1};
    buckets->heads = calloc((size_t)(buckets->columns * buckets->rows), sizeof(uint32_t));
    return buckets->heads != NULL && ARRAY_PUSH(&buckets->entries, (struct bucket_entry){0, 0});
}

bool buckets_add(struct buckets *buckets, long column, long row, uint32_t item)
{
    uint32_t *head = &buckets->heads[row * buckets->columns + column];
    if (!ARRAY_PUSH(&buckets->entries, (struct bucket_entry){item, *head})) {
        return false;
    }
    *head = (uint32_t)(buckets->entries.count - 1);
    return true;
}

void buckets_free(struct buckets *buckets)
{
    free(buckets->heads);
    ARRAY_FREE(&buckets->entries);
    *buckets = (struct buckets){0};
}
