#include "device/driver/ledger.h"
#include "support/test.h"

#define TOLERANCE_MM 0.03

static void add_move(struct ledger *ledger, struct move move, const char *text)
{
    const uint64_t number = ledger->last_place.item;
    const struct plot_item item = {
        .action = {.moves = &move, .move_count = 1, .start_s = (double)number, .duration_s = 1},
        .text = text,
        .from = {number, 0},
        .to = {number + 1, 0}};
    assert_true(ledger_add(ledger, &item));
}

static void add_line(struct ledger *ledger, double x, double y)
{
    add_move(ledger, (struct move){MOVE_LINE, ledger->position_mm, .end_mm = {{x, y}, 0}}, NULL);
}

static double locate(struct ledger *ledger, double x, double y)
{
    ledger_locate(ledger, ledger_last_ticket(ledger), (struct position){{x, y}, 0}, TOLERANCE_MM);
    return (double)ledger->place.item + ledger->place.fraction;
}

TEST(a_crossing_counts_as_its_first_pass_until_that_is_over)
{
    struct ledger ledger = {0};
    add_line(&ledger, 10, 0);
    add_line(&ledger, 5, 5);
    add_line(&ledger, 5, -5);
    assert_near(locate(&ledger, 5, 0), 0.5, 1e-9);
    assert_near(locate(&ledger, 7, 7), 0.5, 1e-9);
    assert_near(locate(&ledger, 8, 0.01), 0.8, 1e-9);
    assert_near(locate(&ledger, 5, 0), 2.5, 1e-9);
    assert_near(ledger.done_s, 2.5, 1e-9);
    ledger_free(&ledger);
}

TEST(the_start_of_a_circle_is_not_taken_for_its_end)
{
    struct ledger ledger = {0};
    add_move(&ledger, (struct move){MOVE_ARC_CLOCKWISE, .center_mm = {5, 0}}, NULL);
    assert_near(locate(&ledger, 0, -0.01), 0, 1e-9);
    assert_near(locate(&ledger, 5, 5), 0.25, 1e-9);
    assert_near(locate(&ledger, 5, -5), 0.75, 1e-9);
    assert_near(locate(&ledger, 0, 0), 1, 1e-6);
    ledger_free(&ledger);
}

TEST(only_moves_that_take_room_push_others_out_of_the_queue)
{
    struct ledger ledger = {0};
    for (int index = 1; index <= 4; index++) {
        add_line(&ledger, index, 0);
        add_line(&ledger, index, 0.001);
    }
    ledger_bound(&ledger, 8, 4, 0.1);
    assert_int_equal(ledger.place.item, 0);
    ledger_bound(&ledger, 8, 2, 0.1);
    assert_int_equal(ledger.place.item, 3);
    ledger_free(&ledger);
}

TEST(nothing_counts_from_a_failed_item_on)
{
    struct ledger ledger = {0};
    for (int index = 1; index <= 3; index++) {
        add_line(&ledger, index, 0);
    }
    ledger_cancel_from(&ledger, 2);
    assert_near(locate(&ledger, 2.5, 0), 0, 0);
    ledger_complete(&ledger, 3);
    assert_int_equal(ledger.place.item, 1);
    ledger_free(&ledger);
}

/* The machine is at 9,9 and on its way to 1,1, which takes it across the second line. */
TEST(a_file_that_assumes_another_start_is_not_located)
{
    struct ledger ledger = {.position_mm = {{9, 9}, 0}};
    add_move(&ledger, (struct move){MOVE_RAPID, .end_mm = {{1, 1}, 0}}, "G0 X1 Y1");
    add_move(&ledger, (struct move){MOVE_LINE, {{1, 1}, 0}, .end_mm = {{5, 5}, 0}}, "G1 X5 Y5");
    assert_near(locate(&ledger, 3, 3), 0, 0);
    ledger_complete(&ledger, 1);
    assert_near(locate(&ledger, 3, 3), 1.5, 1e-9);
    ledger_free(&ledger);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crossing_counts_as_its_first_pass_until_that_is_over),
        cmocka_unit_test(the_start_of_a_circle_is_not_taken_for_its_end),
        cmocka_unit_test(only_moves_that_take_room_push_others_out_of_the_queue),
        cmocka_unit_test(nothing_counts_from_a_failed_item_on),
        cmocka_unit_test(a_file_that_assumes_another_start_is_not_located),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
