#include "base/array.h"

#include <stdint.h>

#if defined(__linux__) && defined(__GLIBC__)
#define HAS_HUGE_PAGES
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

enum {
    SMALLEST_CAPACITY = 8,
    HUGE_PAGE_BYTES = 2 << 20,
    /* A larger block is left to realloc, which can move it without holding two copies. */
    LARGEST_COPIED_BYTES = 16 << 20,
};

#ifdef HAS_HUGE_PAGES
/* Touching memory for the first time, one small page after another, can cost more than the work
 * done in it. The advice covers the whole block, or realloc could not remap it as one. */
static void *prefer_huge_pages(char *block)
{
    if (block != NULL) {
        const size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise(block - lead, lead + malloc_usable_size(block), MADV_HUGEPAGE);
    }
    return block;
}

/* Like realloc, but it may give more than *size, and then raises that. */
static void *enlarge(void *block, size_t old_size, size_t *size)
{
    if (*size < HUGE_PAGE_BYTES / 2) {
        return realloc(block, *size);
    }
    if (*size > LARGEST_COPIED_BYTES) {
        return prefer_huge_pages(realloc(block, *size));
    }
    *size = (*size + HUGE_PAGE_BYTES - 1) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if (block != NULL) {
        /* Aligned blocks leave holes that the next does not fit, which would double the peak. */
        (void)malloc_trim(0);
    }
    void *larger = prefer_huge_pages(aligned_alloc(HUGE_PAGE_BYTES, *size));
    if (larger != NULL && block != NULL) {
        memcpy(larger, block, old_size);
        free(block);
    }
    return larger;
}
#else
static void *enlarge(void *block, size_t old_size, size_t *size)
{
    (void)old_size;
    return realloc(block, *size);
}
#endif

void *array_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    size_t wanted = *capacity + *capacity / 2;
    if (wanted < needed) {
        wanted = needed;
    }
    if (wanted < SMALLEST_CAPACITY) {
        wanted = SMALLEST_CAPACITY;
    }
    if (wanted > PTRDIFF_MAX / item_size) {
        return items;
    }
    size_t size = wanted * item_size;
    void *grown = enlarge(items, *capacity * item_size, &size);
    if (grown == NULL) {
        return items;
    }
    *capacity = size / item_size;
    return grown;
}
