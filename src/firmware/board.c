#include "firmware/board.h"

#include <string.h>

void board_stop(struct board *board, enum stop_reason reason)
{
    /* After a rest, the pen is where the host meant to leave it. A host that stops the board
     * itself may still go silent before it has seen to the pen. */
    const bool must_lift = reason != STOP_BY_HOST && board->player.is_mid_plot;
    if (board->state != STATE_RUNNING && !(board->state == STATE_STOPPED && must_lift)) {
        return;
    }
    board->state = STATE_STOPPING;
    board->reason = reason;
    board->must_lift = must_lift;
    player_brake(&board->player);
}

/* The host repeats a start until it sees the effect, so a second one must change nothing. */
static void take_start(struct board *board, const uint8_t *body, uint8_t length)
{
    if (length != START_BYTES || board->state == STATE_RUNNING || board->state == STATE_STOPPING) {
        return;
    }
    const struct start start = start_decode(body);
    player_start(&board->player, &start);
    board->rescue = start.rescue;
    board->next_sequence = 0;
    board->state = STATE_RUNNING;
    board->owes_status = true;
}

/* Anything but the very next message is ignored, so no record is played twice or out of turn. */
static void take_records(struct board *board, const uint8_t *body, uint8_t length)
{
    if (board->state != STATE_RUNNING || length < 2 || body[0] != board->next_sequence ||
        (uint8_t)(length - 1) > player_free_bytes(&board->player)) {
        return;
    }
    if (player_add(&board->player, body + 1, (uint8_t)(length - 1))) {
        board->next_sequence++;
    } else {
        board_stop(board, STOP_BY_BAD_RECORD);
    }
}

void board_receive(struct board *board, uint8_t byte)
{
    const uint8_t length = frame_read(&board->reader, byte);
    if (length < MESSAGE_HEADER_BYTES) {
        return;
    }
    const uint8_t *message = board->reader.message;
    const uint8_t *body = message + MESSAGE_HEADER_BYTES;
    const uint8_t body_length = (uint8_t)(length - MESSAGE_HEADER_BYTES);
    board->tag = get_16(message + 1);
    board->heard_ms = board->now_ms;
    if (message[0] == MESSAGE_START) {
        take_start(board, body, body_length);
    } else if (message[0] == MESSAGE_RECORDS) {
        take_records(board, body, body_length);
    } else if (message[0] == MESSAGE_STOP) {
        board_stop(board, STOP_BY_HOST);
    }
}

/* A button counts once it reads the same in two samples, which hides bounce and noise. */
static void sample_buttons(struct board *board, uint8_t buttons)
{
    const uint8_t held = (uint8_t)((buttons & board->sampled_buttons) |
                                   (board->held_buttons & (buttons | board->sampled_buttons)));
    const uint8_t pressed = (uint8_t)(held & ~board->held_buttons);
    board->sampled_buttons = buttons;
    board->held_buttons = held;
    if ((held & BUTTON_ABORT) != 0) {
        board_stop(board, STOP_BY_BUTTON);
    }
    if ((pressed & (BUTTON_HOLD | BUTTON_RESUME)) != 0) {
        board->hold_presses++;
    }
}

static void finish_stopping(struct board *board)
{
    if (board->must_lift) {
        board->must_lift = false;
        player_lift(&board->player, &board->rescue);
    } else {
        board->state = STATE_STOPPED;
        board->owes_status = true;
    }
}

static void report(struct board *board)
{
    struct status status = {
        .version = PROTOCOL_VERSION,
        .tag = board->tag,
        .state = board->state,
        .reason = board->reason,
        .next_sequence = board->next_sequence,
        .free_bytes = player_free_bytes(&board->player),
        .beats = board->player.beats,
        .hold_presses = board->hold_presses,
    };
    memcpy(status.position, board->player.position, sizeof status.position);
    uint8_t message[1 + STATUS_BYTES] = {MESSAGE_STATUS};
    status_encode(&status, message + 1);
    board->output_count = frame_encode(message, sizeof message, board->output);
    board->output_sent = 0;
    board->owes_status = false;
}

void board_work(struct board *board, uint16_t now_ms, uint8_t buttons)
{
    board->now_ms = now_ms;
    player_work(&board->player);
    if (board->state == STATE_STOPPING && player_is_idle(&board->player)) {
        finish_stopping(board);
    }
    if (board->player.is_mid_plot && (uint16_t)(now_ms - board->heard_ms) > SILENCE_LIMIT_MS) {
        board_stop(board, STOP_BY_SILENCE);
    }
    if ((uint16_t)(now_ms - board->reported_ms) >= BOARD_STATUS_INTERVAL_MS) {
        board->reported_ms = now_ms;
        board->owes_status = true;
        sample_buttons(board, buttons);
    }
    if (board->owes_status && board->output_sent == board->output_count) {
        report(board);
    }
}

bool board_take_output(struct board *board, uint8_t *byte)
{
    if (board->output_sent == board->output_count) {
        return false;
    }
    *byte = board->output[board->output_sent++];
    return true;
}
