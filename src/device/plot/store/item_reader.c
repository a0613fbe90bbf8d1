/* Plays stored moves and steps. */
#include "device/plot/store/reader.h"
#include "motion/move.h"
#include "motion/ticks.h"

#define UNKNOWN_RECORD "a record is of no known kind"
#define OUT_OF_RANGE "a number is out of range"

enum {
    LARGEST_STEPS = 1 << 26
};

struct player {
    enum store_form form;
    struct item_maker items;
    struct guesses guesses;
    struct layer layer; /* without a name until there is one */
    bool has_ended;
    struct step_event event;
    struct tick_reader ticks;
};

static double read_real(struct steps_cursor *cursor, double guess)
{
    const uint64_t code = steps_read_number(cursor, UINT64_C(1) << 50);
    if (code == 0) {
        return steps_read_real(cursor);
    }
    const int64_t units =
        llround(guess * STORE_UNITS) + unfold_sign((code - 1) / STORE_LAST_BIT_CODES);
    const uint64_t bits =
        bits_of_real((double)units / STORE_UNITS) + (code - 1) % STORE_LAST_BIT_CODES - 1;
    double value;
    memcpy(&value, &bits, sizeof value);
    return fabs(value) <= STORE_LARGEST_REAL ? value
                                             : (double)steps_set_fault(cursor, OUT_OF_RANGE);
}

static bool read_layer(struct player *player, struct steps_cursor *cursor,
                       struct diagnostics *diagnostics)
{
    struct layer_settings *settings = &player->layer.settings;
    *settings = LAYER_DEFAULTS;
    settings->pen = (uint32_t)steps_read_number(cursor, UINT32_MAX);
    settings->cut.operation = (enum cut_operation)steps_read_number(cursor, CUT_RELIEF);
    const uint64_t tool = steps_read_number(cursor, 1 + 2 * TIP_V);
    settings->cut.drills_with_cutter = tool % 2 != 0;
    settings->cut.tip = (enum tool_tip)(tool / 2);
    settings->cut.tool_mm = read_real(cursor, 0);
    settings->cut.angle_degrees = settings->cut.tip == TIP_V ? read_real(cursor, 0) : 0;
    const struct steps_text name = steps_read_text(cursor);
    if (settings->pen == 0) {
        steps_set_fault(cursor, OUT_OF_RANGE);
    }
    free(player->layer.name);
    player->layer.name = strndup(name.bytes, name.length);
    return player->layer.name != NULL || FAIL_MEMORY(diagnostics);
}

static const struct layer *current_layer(const struct player *player)
{
    return player->layer.name != NULL ? &player->layer : NULL;
}

static void read_values(struct player *player, struct steps_cursor *cursor, struct action *action,
                        struct move *move)
{
    const uint64_t stored = steps_read_number(cursor, (UINT64_C(1) << VALUE_COUNT) - 1);
    double values[VALUE_COUNT];
    for (int value = 0; value < VALUE_COUNT; value++) {
        double *guess = guess_for(&player->guesses, action->kind, value);
        values[value] = *guess =
            (stored & value_bit(value)) != 0 ? read_real(cursor, *guess) : *guess;
    }
    action->position_mm = move->start_mm =
        (struct position){{values[VALUE_START_X], values[VALUE_START_Y]}, values[VALUE_START_Z]};
    action->level = values[VALUE_LEVEL];
    action->wait_s = values[VALUE_WAIT];
    move->feed_mm_s = values[VALUE_FEED];
    move->end_mm =
        (struct position){{values[VALUE_END_X], values[VALUE_END_Y]}, values[VALUE_END_Z]};
    if (move_is_arc(move)) {
        move->center_mm = (struct point){values[VALUE_CENTER_X], values[VALUE_CENTER_Y]};
    }
}

static void read_times(struct player *player, struct steps_cursor *cursor, struct action *action)
{
    const uint64_t start_us = player->guesses.time_us +
                              (uint64_t)unfold_sign(steps_read_number(cursor, 2 * STEPS_LATEST_US));
    if (start_us > STEPS_LATEST_US) {
        steps_set_fault(cursor, OUT_OF_RANGE);
        return;
    }
    const uint64_t duration_us = steps_read_number(cursor, STEPS_LATEST_US - start_us);
    player->guesses.time_us = start_us + duration_us;
    action->start_s = (double)start_us / STORE_MILLION;
    action->duration_s = (double)duration_us / STORE_MILLION;
}

static bool play_action(struct player *player, struct steps_cursor *cursor, unsigned code,
                        struct diagnostics *diagnostics)
{
    const unsigned move_code = code / STORE_KIND_COUNT;
    if (code % STORE_KIND_COUNT > ACTION_END || move_code > MOVE_ARC_ANTICLOCKWISE + 1) {
        return steps_set_fault(cursor, UNKNOWN_RECORD);
    }
    struct move move = {.kind = move_code > 0 ? (enum move_kind)(move_code - 1) : MOVE_RAPID};
    struct action action = {.kind = (enum action_kind)(code % STORE_KIND_COUNT),
                            .moves = &move,
                            .move_count = move_code > 0 ? 1 : 0,
                            .layer = current_layer(player)};
    read_values(player, cursor, &action, &move);
    read_times(player, cursor, &action);
    if (action.kind == ACTION_PAUSE) {
        action.pause = (enum pause_reason)steps_read_number(cursor, PAUSE_LAST);
    }
    move.length_mm = move_length(&move);
    move.profile.duration_s = greater(action.duration_s - action.wait_s, 0);
    player->has_ended = action.kind == ACTION_END;
    const struct action_sink sink = item_maker_action_input(&player->items);
    return cursor->fault == NULL && sink.accept(&action, sink.user, diagnostics);
}

static void read_event(struct player *player, struct steps_cursor *cursor)
{
    struct step_event *event = &player->event;
    if (event->kind == STEP_TICKS) {
        steps_read_ticks(cursor, &player->ticks, event);
        return;
    }
    double *level = &player->guesses.step_levels[event->pen_down];
    event->time_us += steps_read_number(cursor, STEPS_LATEST_US - event->time_us);
    event->level = *level = read_real(cursor, *level);
    if (event->kind == STEP_START) {
        steps_read_motors(cursor, &event->motors);
    } else if (event->kind == STEP_PAUSE) {
        event->pause = (enum pause_reason)steps_read_number(cursor, PAUSE_LAST);
    }
}

static bool play_steps(struct player *player, struct steps_cursor *cursor, unsigned code,
                       struct diagnostics *diagnostics)
{
    struct step_event *event = &player->event;
    const unsigned kind = code & ~(unsigned)TAG_PEN_DOWN;
    if (kind > STEP_END) {
        return steps_set_fault(cursor, UNKNOWN_RECORD);
    }
    motors_advance(&event->motors, event->ticks, event->tick_count);
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        if (abs(event->motors.steps[motor]) > LARGEST_STEPS) {
            return steps_set_fault(cursor, OUT_OF_RANGE);
        }
    }
    event->kind = (enum step_event_kind)kind;
    event->pen_down = kind != code;
    event->layer = current_layer(player);
    event->tick_count = 0;
    read_event(player, cursor);
    player->has_ended = event->kind == STEP_END;
    const struct step_sink sink = item_maker_step_input(&player->items);
    return cursor->fault == NULL && sink.accept(event, sink.user, diagnostics);
}

/* A tag below the first of its form wraps round to a code that is refused. */
static bool play_record(struct steps_cursor *cursor, unsigned tag, void *user,
                        struct diagnostics *diagnostics)
{
    struct player *player = user;
    if (player->has_ended) {
        return steps_set_fault(cursor, "something follows its last item");
    }
    return tag == TAG_LAYER ? read_layer(player, cursor, diagnostics)
           : player->form == FORM_STEPS
               ? play_steps(player, cursor, tag - TAG_STEPS, diagnostics)
               : play_action(player, cursor, tag - TAG_ACTION, diagnostics);
}

static bool play(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                 struct diagnostics *diagnostics)
{
    (void)resumed;
    const struct store *store = source->data;
    struct player *player = calloc(1, sizeof *player);
    if (player == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    player->form = store->form;
    player->items = (struct item_maker){.next = sink, .machine = source->machine};
    const bool is_played =
        store_read_records(store, play_record, player, diagnostics) &&
        (player->has_ended || FAIL(diagnostics, "the stored plot lacks its last item"));
    free(player->layer.name);
    free(player);
    return is_played;
}

struct plot_source store_item_source(const struct store *store)
{
    return (struct plot_source){.run = play, .data = store, .machine = &store->machine};
}
