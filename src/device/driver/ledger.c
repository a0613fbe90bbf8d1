#include "device/driver/ledger.h"

#include <string.h>

#include "motion/position.h"

/* Well under a step, and over the rounding of a reported position. */
#define SAME_PLACE_MM 0.003

static size_t open_count(const struct ledger *ledger)
{
    return ledger->entries.count - ledger->first;
}

/* How many open entries have tickets up to this one. */
static size_t count_up_to(const struct ledger *ledger, uint64_t ticket)
{
    const uint64_t count = ticket > ledger->done_ticket ? ticket - ledger->done_ticket : 0;
    return count < open_count(ledger) ? (size_t)count : open_count(ledger);
}

/* A file may assume a start that the machine is not at. An axis that it has not yet moved stays
 * where it really is. */
static struct position follow_moved_axes(struct position actual, const struct move *move)
{
    const struct position start = move->start_mm;
    const struct position end = move->end_mm;
    return (struct position){{end.xy.x != start.xy.x ? end.xy.x : actual.xy.x,
                              end.xy.y != start.xy.y ? end.xy.y : actual.xy.y},
                             end.z != start.z ? end.z : actual.z};
}

void ledger_start_at(struct ledger *ledger, struct plot_place place, double done_s)
{
    ledger->place = ledger->last_place = place;
    ledger->done_s = done_s;
}

bool ledger_add(struct ledger *ledger, const struct plot_item *item)
{
    if (ledger->first > 0 && ledger->first >= open_count(ledger)) {
        ledger->entries.count = open_count(ledger);
        memmove(ledger->entries.items, ledger->entries.items + ledger->first,
                ledger->entries.count * sizeof ledger->entries.items[0]);
        ledger->first = 0;
    }
    struct ledger_entry entry = {.from = item->from,
                                 .to = item->to,
                                 .start_s = item->action.start_s,
                                 .duration_s = item->action.duration_s,
                                 .has_move = item->action.move_count > 0,
                                 .is_uncharted = item->is_uncharted};
    if (entry.has_move) {
        const struct move *move = item->action.moves;
        entry.shape = move_shape_of(move);
        entry.is_uncharted |=
            item->text != NULL &&
            position_distance(move->start_mm, ledger->position_mm) > SAME_PLACE_MM;
        ledger->position_mm =
            item->text != NULL ? follow_moved_axes(ledger->position_mm, move) : move->end_mm;
    }
    ledger->last_place = item->to;
    return ARRAY_PUSH(&ledger->entries, entry);
}

uint64_t ledger_last_ticket(const struct ledger *ledger)
{
    return ledger->done_ticket + open_count(ledger);
}

bool ledger_is_empty(const struct ledger *ledger)
{
    return open_count(ledger) == 0;
}

double ledger_open_s(const struct ledger *ledger)
{
    double sum_s = 0;
    for (size_t index = ledger->first; index < ledger->entries.count; index++) {
        sum_s += ledger->entries.items[index].duration_s;
    }
    return sum_s;
}

void ledger_complete(struct ledger *ledger, uint64_t ticket)
{
    for (size_t count = count_up_to(ledger, ticket); count > 0; count--) {
        const struct ledger_entry *entry = &ledger->entries.items[ledger->first++];
        ledger->done_ticket++;
        ledger->fraction = 0;
        ledger->place = entry->to;
        ledger->done_s = greater(ledger->done_s, entry->start_s + entry->duration_s);
    }
}

void ledger_advance(struct ledger *ledger, uint64_t ticket, double fraction)
{
    ledger_complete(ledger, ticket - 1);
    if (count_up_to(ledger, ticket) == 0 || fraction <= ledger->fraction) {
        return;
    }
    const struct ledger_entry *entry = &ledger->entries.items[ledger->first];
    const double end = entry->to.item > entry->from.item ? 1 : entry->to.fraction;
    ledger->fraction = fraction;
    ledger->place = entry->from;
    ledger->place.fraction += (end - entry->from.fraction) * fraction;
    ledger->done_s = greater(ledger->done_s, entry->start_s + entry->duration_s * fraction);
}

void ledger_bound(struct ledger *ledger, uint64_t ticket, size_t capacity, double least_mm)
{
    size_t moves = 0;
    for (size_t count = count_up_to(ledger, ticket); count + moves > capacity; count--) {
        const struct ledger_entry *entry = &ledger->entries.items[ledger->first + count - 1];
        if (entry->has_move && entry->shape.length_mm >= least_mm && ++moves > capacity) {
            ledger_complete(ledger, ledger->done_ticket + count);
            return;
        }
    }
}

void ledger_locate(struct ledger *ledger, uint64_t ticket, struct position position_mm,
                   double tolerance_mm)
{
    const size_t count = count_up_to(ledger, ticket);
    for (size_t index = 0; index < count; index++) {
        const struct ledger_entry *entry = &ledger->entries.items[ledger->first + index];
        if (entry->is_uncharted) {
            return;
        }
        if (!entry->has_move) {
            continue;
        }
        if (ledger->ignores_z && entry->shape.start_mm.z == entry->shape.end_mm.z) {
            position_mm.z = entry->shape.start_mm.z;
        }
        const double fraction = move_shape_closest(&entry->shape, position_mm,
                                                   index == 0 ? ledger->fraction : 0, tolerance_mm);
        const struct position closest_mm = move_shape_at(&entry->shape, fraction).position_mm;
        if (position_distance(closest_mm, position_mm) <= tolerance_mm) {
            ledger_advance(ledger, ledger->done_ticket + index + 1, fraction);
            return;
        }
    }
}

void ledger_cancel_from(struct ledger *ledger, uint64_t ticket)
{
    ledger->entries.count = ledger->first + count_up_to(ledger, ticket - 1);
}

void ledger_clear(struct ledger *ledger)
{
    ledger->done_ticket = ledger_last_ticket(ledger);
    ledger->entries.count = 0;
    ledger->first = 0;
    ledger->fraction = 0;
    ledger->last_place = ledger->place;
}

void ledger_free(struct ledger *ledger)
{
    ARRAY_FREE(&ledger->entries);
}
