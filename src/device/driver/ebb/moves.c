#include "device/driver/ebb/moves.h"

#include "motion/ticks.h"

enum {
    US_PER_MS = 1000,
    BOARD_TICKS_PER_MS = 25, /* which is also the most steps */
    LONGEST_WAIT_MS = 100,
    MOST_TICKS = 1024,
    COARSE_RATE_LIMIT_MS = 30,
    COARSE_RATE_UNIT = 65536,
    /* How far back in the path a matching position is looked for. */
    MATCH_REACH = 4,
};

#define ACCUMULATOR_STEP (UINT64_C(1) << 31)

struct offset {
    int32_t steps[EBB_MOTORS];
};

/* The ticks that the next move may take. Entry 0 is its start. */
struct stretch {
    struct offset positions[MOST_TICKS + 1];
    int64_t times_us[MOST_TICKS + 1];
    size_t count;
    bool ends_at_rest;
    uint32_t least_ms;
};

static void gather(struct stretch *stretch, int64_t ahead_us, const struct beat *beats,
                   size_t count)
{
    const int64_t horizon_us = (int64_t)(EBB_LONGEST_MOVE_MS + EBB_SHORTEST_MOVE_MS) * US_PER_MS;
    stretch->positions[0] = (struct offset){{0, 0}};
    stretch->times_us[0] = -ahead_us;
    size_t taken = 0;
    for (; taken < count && taken < MOST_TICKS && beats[taken].kind == BEAT_TICK; taken++) {
        stretch->times_us[taken + 1] = stretch->times_us[taken] + (int64_t)beats[taken].delay_us;
        if (stretch->times_us[taken + 1] > horizon_us) {
            break;
        }
        for (int motor = 0; motor < EBB_MOTORS; motor++) {
            stretch->positions[taken + 1].steps[motor] =
                stretch->positions[taken].steps[motor] + tick_motor_step(beats[taken].tick, motor);
        }
    }
    stretch->count = taken;
    stretch->ends_at_rest = taken == count || beats[taken].kind != BEAT_TICK;
}

/* Adjacent, diagonally too: on the lattice, the only way to be within 1.5 steps. */
static bool are_neighbours(struct offset first, struct offset second)
{
    return abs(first.steps[0] - second.steps[0]) <= 1 && abs(first.steps[1] - second.steps[1]) <= 1;
}

static uint64_t rate_of(const struct ebb_slicer *slicer, const struct ebb_move *move, int motor)
{
    const uint64_t rate = (uint64_t)abs(move->steps[motor]) * ACCUMULATOR_STEP /
                          ((uint64_t)move->duration_ms * BOARD_TICKS_PER_MS);
    const bool is_coarse = slicer->has_coarse_rates && move->duration_ms <= COARSE_RATE_LIMIT_MS;
    return is_coarse ? rate - rate % COARSE_RATE_UNIT : rate;
}

/* Makes the steps of the board's next tick that has any. A motor's step k comes on the tick at
 * which its accumulator reaches k times 2^31. False at the end of the move. */
static bool advance_board(const struct ebb_move *move, const uint64_t rates[EBB_MOTORS],
                          struct offset *board)
{
    uint64_t due[EBB_MOTORS];
    for (int motor = 0; motor < EBB_MOTORS; motor++) {
        const uint64_t next = (uint64_t)abs(board->steps[motor]) + 1;
        due[motor] = board->steps[motor] == move->steps[motor] || rates[motor] == 0
                         ? UINT64_MAX
                         : (next * ACCUMULATOR_STEP + rates[motor] - 1) / rates[motor];
    }
    const uint64_t first = due[0] < due[1] ? due[0] : due[1];
    for (int motor = 0; motor < EBB_MOTORS && first != UINT64_MAX; motor++) {
        if (due[motor] == first) {
            board->steps[motor] += move->steps[motor] < 0 ? -1 : 1;
        }
    }
    return first != UINT64_MAX;
}

/* Walks the board's steps and the ticks together. `covered` ticks have had the board beside them.
 */
static bool follows_ticks(const struct ebb_slicer *slicer, const struct stretch *stretch,
                          const struct ebb_move *move)
{
    const uint64_t rates[EBB_MOTORS] = {rate_of(slicer, move, 0), rate_of(slicer, move, 1)};
    struct offset board = {{0, 0}};
    size_t covered = 0;
    do {
        while (covered < move->beat_count &&
               are_neighbours(board, stretch->positions[covered + 1])) {
            covered++;
        }
        bool is_near = false;
        for (size_t back = 0; back <= MATCH_REACH && back <= covered && !is_near; back++) {
            is_near = are_neighbours(board, stretch->positions[covered - back]);
        }
        if (!is_near) {
            return false;
        }
    } while (advance_board(move, rates, &board));
    return covered == move->beat_count;
}

static struct ebb_move move_over(const struct stretch *stretch, size_t tick_count,
                                 int64_t duration_ms)
{
    const struct offset end = stretch->positions[tick_count];
    /* Firmware 3 works out rates in floats, and may find exactly the top rate too high. */
    const int64_t least_ms = (int64_t)tick_count / BOARD_TICKS_PER_MS + 1;
    duration_ms = duration_ms > least_ms ? duration_ms : least_ms;
    duration_ms = duration_ms > stretch->least_ms ? duration_ms : stretch->least_ms;
    return (struct ebb_move){(uint32_t)duration_ms, {end.steps[0], end.steps[1]}, tick_count};
}

/* A move that would leave too short a tail before a rest takes the tail as well. */
static struct ebb_move move_within(const struct stretch *stretch, uint32_t duration_ms)
{
    const int64_t last_us = stretch->times_us[stretch->count];
    if (stretch->ends_at_rest &&
        last_us < (int64_t)(duration_ms + EBB_SHORTEST_MOVE_MS) * US_PER_MS) {
        return move_over(stretch, stretch->count, (last_us + US_PER_MS / 2) / US_PER_MS);
    }
    size_t count = stretch->count;
    while (count > 0 && stretch->times_us[count] > (int64_t)duration_ms * US_PER_MS) {
        count--;
    }
    return move_over(stretch, count, duration_ms);
}

/* The longest move gives the host the most time for the next. Where even the shortest move would
 * cut a corner, it takes fewer ticks and so runs slower than planned. One tick always follows the
 * path. */
static struct ebb_move choose_move(const struct ebb_slicer *slicer, const struct stretch *stretch)
{
    struct ebb_move move = {0};
    for (uint32_t duration_ms = EBB_LONGEST_MOVE_MS; duration_ms >= stretch->least_ms;
         duration_ms--) {
        move = move_within(stretch, duration_ms);
        if (follows_ticks(slicer, stretch, &move)) {
            return move;
        }
    }
    do {
        const size_t count = move.beat_count - 1;
        move = move_over(stretch, count, (stretch->times_us[count] + US_PER_MS / 2) / US_PER_MS);
    } while (!follows_ticks(slicer, stretch, &move));
    return move;
}

struct ebb_move ebb_slice(struct ebb_slicer *slicer, const struct beat *beats, size_t count)
{
    struct stretch stretch;
    gather(&stretch, slicer->ahead_us, beats, count);
    stretch.least_ms = (uint32_t)clamp(slicer->least_ms, EBB_SHORTEST_MOVE_MS, EBB_LONGEST_MOVE_MS);
    if (stretch.count == 0) {
        const int64_t idle_ms = stretch.times_us[1] / US_PER_MS - EBB_SHORTEST_MOVE_MS;
        const uint32_t wait_ms = (uint32_t)(idle_ms < LONGEST_WAIT_MS ? idle_ms : LONGEST_WAIT_MS);
        slicer->ahead_us += (int64_t)wait_ms * US_PER_MS;
        return (struct ebb_move){.duration_ms = wait_ms};
    }
    const struct ebb_move move = choose_move(slicer, &stretch);
    slicer->ahead_us = (int64_t)move.duration_ms * US_PER_MS - stretch.times_us[move.beat_count];
    /* Time lost to a slow move is not made up by rushing the next. */
    const int64_t next_us = move.beat_count < count && beats[move.beat_count].kind == BEAT_TICK
                                ? (int64_t)beats[move.beat_count].delay_us
                                : 0;
    slicer->ahead_us = slicer->ahead_us < next_us ? slicer->ahead_us : next_us;
    return move;
}

uint32_t ebb_take_wait(struct ebb_slicer *slicer, const struct beat *beat, uint32_t most_ms)
{
    const int64_t due_ms = ((int64_t)beat->delay_us - slicer->ahead_us) / US_PER_MS;
    if (due_ms < EBB_SHORTEST_MOVE_MS) {
        return 0;
    }
    const uint32_t wait_ms = (uint32_t)(due_ms < most_ms ? due_ms : most_ms);
    slicer->ahead_us += (int64_t)wait_ms * US_PER_MS;
    return wait_ms;
}
