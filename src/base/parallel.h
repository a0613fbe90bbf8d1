/* Independent tasks, spread over the processors. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>

typedef bool (*parallel_task)(size_t index, void *user);

/* Runs task(0) to task(count - 1) in any order, and returns whether all returned true. So that
 * results do not depend on the number of threads, no task may read what another writes.
 * INKSTEP_THREADS in the environment sets the most threads to use. */
bool parallel_run(size_t count, parallel_task task, void *user);

#endif
