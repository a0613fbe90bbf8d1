#include "motion/planner.h"

#include <string.h>

#include "motion/blend/course.h"
#include "motion/easing.h"

enum {
    /* While motion flows on, planning is tried each time this much more has been queued. */
    BATCH_SIZE = 256,
    /* Under a jerk limit a whole run is held, and one of more moves than this is ended early. */
    LONGEST_EASED_RUN = 32768
};

/* What the passes need of a move. Speeds are squared, since those change linearly with distance. */
struct block {
    double top_speed_mm_s;
    double gain;        /* the most that the squared speed can change over the move */
    double entry_limit; /* from the junction and the top speeds */
    double entry;
    uint32_t places; /* in the controller's look-ahead */
};

struct planner {
    struct easing easing;
    struct dynamics dynamics;
    struct action_sink next;
    ARRAY(struct action) actions; /* waiting; their moves follow each other in `moves` */
    ARRAY(struct move) moves;
    ARRAY(struct block) blocks; /* one for each move */
    size_t batch_end;
    struct move_limits last; /* the last queued move that has a length; all zero at rest */
    enum action_kind last_kind;
    double first_entry; /* the squared speed at which the first queued move starts */
    double clock_s;
};

struct planner *planner_create(const struct machine *machine, struct action_sink next,
                               struct diagnostics *diagnostics)
{
    struct planner *planner = malloc(sizeof *planner);
    if (planner == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    *planner =
        (struct planner){.easing = easing_for(machine), .next = next, .batch_end = BATCH_SIZE};
    planner->dynamics =
        dynamics_of(planner->easing.ramp_s > 0 ? &planner->easing.gentle_machine : machine);
    return planner;
}

/* A controller that holds only a few blocks must be able to stop at the end of them. Infinite if
 * they reach past the queue. */
static double look_ahead_limit(const struct planner *planner, size_t first)
{
    uint32_t places = planner->dynamics.look_ahead_blocks;
    double limit = 0;
    for (size_t index = first; places > 0 && index < planner->blocks.count; index++) {
        const struct block *block = &planner->blocks.items[index];
        if (block->places >= places) {
            return limit + block->gain * places / block->places;
        }
        limit += block->gain;
        places -= block->places;
        if (limit >= planner->blocks.items[first].entry_limit) {
            break;
        }
    }
    return HUGE_VAL;
}

/* Gives each move the highest entry speed from which the machine can stop by the end of the queue.
 * Returns the number of moves whose exit speeds no later move can raise. */
static size_t plan_backwards(struct planner *planner)
{
    size_t settled = 0;
    double exit = 0;
    for (size_t index = planner->blocks.count; index-- > 0;) {
        struct block *block = &planner->blocks.items[index];
        const double limit = lesser(block->entry_limit, look_ahead_limit(planner, index));
        if (settled == 0 && limit <= exit + block->gain) {
            settled = index;
        }
        exit = block->entry = lesser(limit, exit + block->gain);
    }
    return settled;
}

static void set_profile(struct move *move, const struct block *block, double entry, double exit)
{
    struct speed_profile *profile = &move->profile;
    profile->entry_mm_s = sqrt(entry);
    profile->exit_mm_s = sqrt(exit);
    profile->peak_mm_s = greater(profile->entry_mm_s, profile->exit_mm_s);
    profile->duration_s = 0;
    if (block->places == 0) {
        return;
    }
    const double peak = greater(
        profile->peak_mm_s, lesser(block->top_speed_mm_s, sqrt((block->gain + entry + exit) / 2)));
    const double acceleration = profile->acceleration_mm_s2;
    const double ramps_mm = (2 * peak * peak - entry - exit) / (2 * acceleration);
    profile->peak_mm_s = peak;
    profile->duration_s = (2 * peak - profile->entry_mm_s - profile->exit_mm_s) / acceleration +
                          greater(move->length_mm - ramps_mm, 0) / peak;
}

static void plan_forwards(struct planner *planner, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        const struct block *block = &planner->blocks.items[index];
        const double allowed = index + 1 < planner->blocks.count ? block[1].entry : 0;
        const double exit = lesser(allowed, planner->first_entry + block->gain);
        set_profile(&planner->moves.items[index], block, planner->first_entry, exit);
        planner->first_entry = exit;
    }
}

/* Passes on one action, whose moves start at `first`. */
static bool release(struct planner *planner, struct action *action, size_t first,
                    struct diagnostics *diagnostics)
{
    struct move *moves = action->move_count > 0 ? &planner->moves.items[first] : NULL;
    action->moves = moves;
    action->s_curve = NULL;
    easing_time_action(&planner->easing, action, moves);
    action->start_s = planner->clock_s;
    action->duration_s = dynamics_wait_s(&planner->dynamics, action->wait_s) +
                         (action->course != NULL ? action->course->duration_s : 0);
    for (size_t index = 0; index < action->move_count; index++) {
        action->duration_s += planner->moves.items[first + index].profile.duration_s;
    }
    planner->clock_s += action->duration_s;
    return planner->next.accept(action, planner->next.user, diagnostics);
}

static void drop_front(void *items, size_t *count, size_t dropped, size_t item_size)
{
    *count -= dropped;
    if (dropped > 0) {
        memmove(items, (char *)items + dropped * item_size, *count * item_size);
    }
}

/* Passes on the actions whose speeds are final: all of them, if the machine stops. */
static bool plan(struct planner *planner, bool stops, struct diagnostics *diagnostics)
{
    size_t settled = plan_backwards(planner);
    if (stops) {
        settled = planner->blocks.count;
        planner->last = (struct move_limits){0};
    }
    size_t actions = 0;
    size_t moves = 0;
    while (actions < planner->actions.count &&
           moves + planner->actions.items[actions].move_count <= settled) {
        moves += planner->actions.items[actions++].move_count;
    }
    plan_forwards(planner, moves);
    if (planner->easing.ramp_s > 0 && actions > 0 &&
        !easing_start_run(&planner->easing, planner->moves.items, moves, planner->clock_s)) {
        return FAIL_MEMORY(diagnostics);
    }
    for (size_t index = 0, first = 0; index < actions; index++) {
        if (!release(planner, &planner->actions.items[index], first, diagnostics)) {
            return false;
        }
        first += planner->actions.items[index].move_count;
    }
    drop_front(planner->actions.items, &planner->actions.count, actions, sizeof(struct action));
    drop_front(planner->moves.items, &planner->moves.count, moves, sizeof(struct move));
    drop_front(planner->blocks.items, &planner->blocks.count, moves, sizeof(struct block));
    planner->batch_end = BATCH_SIZE + 2 * planner->blocks.count;
    return true;
}

/* A move of no length takes no place and changes no speed. */
static void queue_move(struct planner *planner, const struct move *given)
{
    const struct move_limits limits = dynamics_move_limits(&planner->dynamics, given);
    struct move *move = &planner->moves.items[planner->moves.count++];
    *move = *given;
    move->length_mm = limits.length_mm;
    move->profile.acceleration_mm_s2 = limits.acceleration_mm_s2;
    struct block block = {.entry_limit = HUGE_VAL};
    if (limits.blocks > 0) {
        block = (struct block){.top_speed_mm_s = limits.top_speed_mm_s,
                               .gain = 2 * limits.acceleration_mm_s2 * limits.length_mm,
                               .places = limits.blocks};
        if (planner->last.blocks > 0) {
            block.entry_limit =
                dynamics_junction_speed_squared(&planner->dynamics, &planner->last, &limits);
            if (planner->easing.ramp_s > 0) {
                block.entry_limit = lesser(block.entry_limit,
                                           easing_junction_speed_squared(&planner->last, &limits));
            }
        }
        planner->last = limits;
    }
    planner->blocks.items[planner->blocks.count++] = block;
}

static bool stops_after(const struct action *action)
{
    const bool only_marks = action->kind == ACTION_LAYER || action->kind == ACTION_TRAVEL ||
                            action->kind == ACTION_DRAW;
    return action->wait_s > 0 || action->course != NULL ||
           (action->move_count == 0 && !only_marks && !action->flows);
}

static bool accept_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct planner *planner = user;
    /* The host brings the pen to rest before it lifts or lowers it. */
    if (controller_is_host_planned(planner->dynamics.machine->controller) &&
        (action->kind != planner->last_kind || action->course != NULL) &&
        !plan(planner, true, diagnostics)) {
        return false;
    }
    planner->last_kind = action->kind;
    const size_t needed = planner->moves.count + action->move_count;
    if (!ARRAY_RESERVE(&planner->moves, needed) || !ARRAY_RESERVE(&planner->blocks, needed) ||
        !ARRAY_PUSH(&planner->actions, *action)) {
        return FAIL_MEMORY(diagnostics);
    }
    for (size_t index = 0; index < action->move_count; index++) {
        queue_move(planner, &action->moves[index]);
    }
    const bool is_eased = planner->easing.ramp_s > 0;
    const bool stops =
        stops_after(action) || (is_eased && planner->blocks.count > LONGEST_EASED_RUN);
    return (!stops && (is_eased || planner->blocks.count < planner->batch_end)) ||
           plan(planner, stops, diagnostics);
}

struct action_sink planner_input(struct planner *planner)
{
    return (struct action_sink){accept_action, planner};
}

void planner_free(struct planner *planner)
{
    if (planner != NULL) {
        ARRAY_FREE(&planner->actions);
        ARRAY_FREE(&planner->moves);
        ARRAY_FREE(&planner->blocks);
        easing_free(&planner->easing);
        free(planner);
    }
}
