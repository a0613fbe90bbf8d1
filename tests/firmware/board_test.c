/* The portable firmware, spoken to byte by byte, with the test as its timer. */
#include "firmware/board.h"

#include "base/array.h"
#include "support/test.h"

enum {
    X_FORWARDS = 0x01,
    Z_BACKWARDS = 0x44,
    CRUISE_COUNTS = 200, /* 10,000 ticks a second */
    STOP_TICKS = 500,    /* so the deceleration is 100,000 ticks a second squared */
};

struct rig {
    struct board board;
    uint8_t sequence;
    uint8_t buttons;
    double now_s;
    ARRAY(double) tick_times_s;
};

static void send(struct rig *rig, enum message_kind kind, const uint8_t *body, size_t length)
{
    uint8_t message[MESSAGE_CAPACITY_BYTES] = {kind};
    for (size_t index = 0; index < length; index++) {
        message[MESSAGE_HEADER_BYTES + index] = body[index];
    }
    uint8_t frame[FRAME_CAPACITY(MESSAGE_CAPACITY_BYTES)];
    const uint8_t size = frame_encode(message, MESSAGE_HEADER_BYTES + length, frame);
    for (size_t index = 0; index < size; index++) {
        board_receive(&rig->board, frame[index]);
    }
}

static void start(struct rig *rig, struct rescue rescue)
{
    uint8_t body[START_BYTES];
    start_encode(&(struct start){.rescue = rescue}, body);
    send(rig, MESSAGE_START, body, sizeof body);
}

static void send_runs(struct rig *rig, uint8_t tick, int run_count)
{
    for (int index = 0; index < run_count; index++) {
        uint8_t body[1 + RUN_HEADER_BYTES] = {rig->sequence++};
        run_encode(&(struct run){{tick, tick}, 200, CRUISE_COUNTS, STOP_TICKS}, body + 1);
        send(rig, MESSAGE_RECORDS, body, sizeof body);
    }
}

static void run_for(struct rig *rig, double duration_s)
{
    struct pulse_ring *ring = &rig->board.player.ring;
    for (const double until_s = rig->now_s + duration_s; rig->now_s < until_s;) {
        board_work(&rig->board, (uint16_t)(rig->now_s * 1000), rig->buttons);
        if (!pulse_is_waiting(ring)) {
            rig->now_s += 0.001;
            continue;
        }
        rig->now_s += ring->interval_counts[pulse_slot(ring->played)] / 2e6;
        assert_true(ARRAY_PUSH(&rig->tick_times_s, rig->now_s));
        ring->played++;
    }
}

/* Over any 50 ticks and the next 50, speed squared changes by no more than 2 a s allows, and the
 * first and last ticks are slow. */
static void assert_ramps(struct rig *rig)
{
    const double *times_s = rig->tick_times_s.items;
    const size_t count = rig->tick_times_s.count;
    assert_true(count > 200);
    for (size_t index = 0; index + 100 < count; index++) {
        const double before = 50 / (times_s[index + 50] - times_s[index]);
        const double after = 50 / (times_s[index + 100] - times_s[index + 50]);
        assert_at_most(fabs(after * after - before * before) / (2 * 50), 1.35 * 100000);
    }
    assert_at_most(1 / (times_s[1] - times_s[0]), 700);
    assert_at_most(1 / (times_s[count - 1] - times_s[count - 2]), 700);
    ARRAY_FREE(&rig->tick_times_s);
}

TEST(frames_carry_the_standard_crc_and_any_damage_is_noticed)
{
    uint8_t frame[FRAME_CAPACITY(9)];
    assert_int_equal(frame_encode((const uint8_t *)"123456789", 9, frame), 15);
    assert_memory_equal(frame,
                        "\x7E"
                        "123456789\x26\x39\xF4\xCB\x7E",
                        15);
    const uint8_t message[] = {0x7E, 0x7D, 0x5E, 0, 0xFF};
    const size_t size = frame_encode(message, sizeof message, frame);
    struct frame_reader reader = {0};
    for (size_t damaged = 1; damaged + 1 < size; damaged++) {
        for (int change = 0; change < 256; change++) {
            for (size_t index = 0; index < size; index++) {
                if (index != damaged || change != 0) {
                    assert_int_equal(
                        frame_read(&reader, frame[index] ^ (index == damaged ? change : 0)), 0);
                }
            }
        }
    }
    for (size_t index = 0; index < size; index++) {
        assert_int_equal(frame_read(&reader, frame[index]), index + 1 == size ? sizeof message : 0);
    }
    assert_memory_equal(reader.message, message, sizeof message);
}

TEST(a_starved_queue_brakes_and_then_carries_on)
{
    struct rig rig = {0};
    start(&rig, (struct rescue){0});
    for (int batch = 1; batch <= 2; batch++) {
        send_runs(&rig, X_FORWARDS, 10);
        run_for(&rig, 1);
        assert_int_equal(rig.board.player.position[0], 2000 * batch);
        assert_near(rig.tick_times_s.items[1100] - rig.tick_times_s.items[1000], 0.01, 1e-9);
        assert_ramps(&rig);
    }
}

TEST(a_stop_brakes_along_the_path_and_counts_every_step)
{
    struct rig rig = {0};
    start(&rig, (struct rescue){.servo_us = 1700});
    send_runs(&rig, X_FORWARDS, 50);
    run_for(&rig, 0.3);
    const size_t before = rig.tick_times_s.count;
    send(&rig, MESSAGE_STOP, NULL, 0);
    run_for(&rig, 0.5);
    assert_int_equal(rig.board.state, STATE_STOPPED);
    assert_in_range(rig.tick_times_s.count - before, STOP_TICKS, STOP_TICKS + PULSE_SLOTS);
    assert_int_equal(rig.board.player.position[0], rig.tick_times_s.count);
    assert_int_equal(rig.board.player.beats, rig.tick_times_s.count);
    assert_ramps(&rig);
    assert_int_equal(rig.board.player.servo_us, 0);
    run_for(&rig, 2);
    assert_int_equal(rig.board.player.servo_us, 1700);
}

TEST(silence_raises_a_z_pen_unless_the_host_had_finished)
{
    for (int has_finished = 0; has_finished < 2; has_finished++) {
        struct rig rig = {0};
        start(&rig, (struct rescue){0, 1, 1200, CRUISE_COUNTS, STOP_TICKS});
        send_runs(&rig, Z_BACKWARDS, 1);
        if (has_finished) {
            send(&rig, MESSAGE_RECORDS, (const uint8_t[]){rig.sequence, RECORD_REST}, 2);
        }
        run_for(&rig, 1.9);
        assert_int_equal(rig.board.player.position[2], -200);
        ARRAY_FREE(&rig.tick_times_s);
        run_for(&rig, 1);
        assert_int_equal(rig.board.player.position[2], has_finished ? -200 : 1200);
        assert_int_equal(rig.board.player.beats, 200 + has_finished);
        if (!has_finished) {
            assert_int_equal(rig.board.reason, STOP_BY_SILENCE);
            assert_ramps(&rig);
        }
    }
}

TEST(records_out_of_turn_are_ignored_and_malformed_ones_stop_the_board)
{
    struct rig rig = {0};
    send_runs(&rig, X_FORWARDS, 1);
    start(&rig, (struct rescue){0});
    const uint8_t sequences[] = {1, 0, 0, 2, 1};
    for (size_t index = 0; index < COUNT_OF(sequences); index++) {
        rig.sequence = sequences[index];
        send_runs(&rig, X_FORWARDS, 1);
        start(&rig, (struct rescue){0});
    }
    run_for(&rig, 1);
    assert_int_equal(rig.board.player.position[0], 400);
    send_runs(&rig, 0x08, 1);
    run_for(&rig, 0.1);
    assert_int_equal(rig.board.state, STATE_STOPPED);
    assert_int_equal(rig.board.reason, STOP_BY_BAD_RECORD);
    ARRAY_FREE(&rig.tick_times_s);
}

TEST(a_position_at_the_end_of_its_range_wraps)
{
    struct rig rig = {0};
    uint8_t body[START_BYTES];
    start_encode(&(struct start){.position = {INT32_MAX}}, body);
    send(&rig, MESSAGE_START, body, sizeof body);
    send_runs(&rig, X_FORWARDS, 1);
    run_for(&rig, 1);
    assert_true(rig.board.player.position[0] == INT32_MIN + 199);
    ARRAY_FREE(&rig.tick_times_s);
}

TEST(a_button_must_be_held_for_two_samples)
{
    struct rig rig = {0};
    start(&rig, (struct rescue){0});
    const double durations_s[] = {0.025, 0.1};
    for (size_t index = 0; index < COUNT_OF(durations_s); index++) {
        rig.buttons = BUTTON_ABORT | BUTTON_HOLD;
        run_for(&rig, durations_s[index]);
        rig.buttons = 0;
        run_for(&rig, 0.1);
        assert_int_equal(rig.board.hold_presses, index);
        assert_int_equal(rig.board.state, index == 0 ? STATE_RUNNING : STATE_STOPPED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_carry_the_standard_crc_and_any_damage_is_noticed),
        cmocka_unit_test(a_starved_queue_brakes_and_then_carries_on),
        cmocka_unit_test(a_stop_brakes_along_the_path_and_counts_every_step),
        cmocka_unit_test(silence_raises_a_z_pen_unless_the_host_had_finished),
        cmocka_unit_test(records_out_of_turn_are_ignored_and_malformed_ones_stop_the_board),
        cmocka_unit_test(a_position_at_the_end_of_its_range_wraps),
        cmocka_unit_test(a_button_must_be_held_for_two_samples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
