/* The items that have been sent but are not known to have been executed. A driver reports what it
 * learns; the ledger turns that into a place in the plot, which may lag but is never ahead. */
#ifndef DEVICE_DRIVER_LEDGER_H
#define DEVICE_DRIVER_LEDGER_H

#include "device/driver/item.h"
#include "motion/move.h"

struct ledger_entry {
    struct plot_place from;
    struct plot_place to;
    double start_s;
    double duration_s;
    bool has_move;
    bool is_uncharted;
    struct move_shape shape;
};

/* All zero is empty. Entries are named by tickets, which count up from 1. */
struct ledger {
    ARRAY(struct ledger_entry) entries;
    size_t first;                /* the oldest entry that is still open */
    uint64_t done_ticket;        /* it and all before it are closed */
    double fraction;             /* of the oldest open entry */
    struct position position_mm; /* after the newest entry; set it when the ledger is empty */
    bool ignores_z; /* of a machine without that axis, whose controller may count any */

    struct plot_place last_place; /* after the newest entry */
    struct plot_place place;      /* known to have been reached */
    double done_s;                /* the planned time of that place */
};

/* Makes an empty ledger start from a place. */
void ledger_start_at(struct ledger *ledger, struct plot_place place, double done_s);

/* Gives the item the next ticket. False without memory. */
bool ledger_add(struct ledger *ledger, const struct plot_item *item);

uint64_t ledger_last_ticket(const struct ledger *ledger);
bool ledger_is_empty(const struct ledger *ledger);

/* The planned time of everything that is open. */
double ledger_open_s(const struct ledger *ledger);

/* Everything up to and including `ticket` has been executed. */
void ledger_complete(struct ledger *ledger, uint64_t ticket);

/* Everything before `ticket` has been executed, and a fraction of it. */
void ledger_advance(struct ledger *ledger, uint64_t ticket, double fraction);

/* The controller has accepted everything up to `ticket`, and has room for only `capacity` moves,
 * so earlier ones are over. Moves under `least_mm` may take no room. */
void ledger_bound(struct ledger *ledger, uint64_t ticket, size_t capacity, double least_mm);

/* The machine is at `position_mm`, somewhere in the entries up to `ticket`. Where the path passes
 * there more than once, the earliest pass counts. */
void ledger_locate(struct ledger *ledger, uint64_t ticket, struct position position_mm,
                   double tolerance_mm);

/* `ticket` has failed, so neither it nor anything after it can count as executed. */
void ledger_cancel_from(struct ledger *ledger, uint64_t ticket);

/* Forgets the open entries, which will never be executed. The place stays. */
void ledger_clear(struct ledger *ledger);

void ledger_free(struct ledger *ledger);

#endif
