#include "device/driver/ebb/queue.h"

#include "geom/point.h"

/* Commands are numbered from 0. */
static const struct ebb_entry *entry_at(const struct ebb_queue *queue, uint64_t number)
{
    return &queue->history[number % EBB_HISTORY_SLOTS];
}

static double duration_of_last_s(const struct ebb_queue *queue, uint64_t count)
{
    uint32_t sum_ms = 0;
    for (uint64_t back = 1; back <= count && back <= queue->count; back++) {
        sum_ms += entry_at(queue, queue->count - back)->duration_ms;
    }
    return sum_ms / 1000.0;
}

/* A full FIFO makes the command wait, so that is never more than the FIFO held. */
double ebb_queue_spare_s(const struct ebb_queue *queue, double turnaround_s)
{
    return clamp(queue->reserve_s - turnaround_s, 0, duration_of_last_s(queue, queue->depth));
}

static void note_open(struct ebb_queue *queue, uint64_t open_count)
{
    if (queue->count - queue->done_count > open_count) {
        queue->done_count = queue->count - open_count;
    }
}

void ebb_queue_add(struct ebb_queue *queue, struct ebb_entry entry, double turnaround_s)
{
    queue->reserve_s = ebb_queue_spare_s(queue, turnaround_s) + entry.duration_ms / 1000.0;
    queue->history[queue->count++ % EBB_HISTORY_SLOTS] = entry;
    note_open(queue, queue->depth + 1);
}

void ebb_queue_note_waiting(struct ebb_queue *queue, uint64_t waiting_count)
{
    note_open(queue, waiting_count + 1);
    queue->reserve_s = clamp(queue->reserve_s, ebb_queue_waiting_s(queue),
                             duration_of_last_s(queue, queue->count - queue->done_count));
}

void ebb_queue_note_idle(struct ebb_queue *queue)
{
    note_open(queue, 0);
    queue->reserve_s = 0;
}

void ebb_queue_spend(struct ebb_queue *queue, double duration_s)
{
    queue->reserve_s = greater(queue->reserve_s - duration_s, 0);
}

uint64_t ebb_queue_done_beats(const struct ebb_queue *queue)
{
    return queue->done_count > 0 ? entry_at(queue, queue->done_count - 1)->beats_after : 0;
}

double ebb_queue_waiting_s(const struct ebb_queue *queue)
{
    const uint64_t open_count = queue->count - queue->done_count;
    return open_count > 0 ? duration_of_last_s(queue, open_count - 1) : 0;
}

bool ebb_queue_can_spare(const struct ebb_queue *queue, double duration_s)
{
    return queue->count == queue->done_count || !entry_at(queue, queue->count - 1)->has_steps ||
           queue->reserve_s >= duration_s;
}
