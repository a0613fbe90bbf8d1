#include <unistd.h>

#include "device/plot/journal.h"
#include "support/scratch.h"
#include "support/test.h"

static const struct journal_record example = {.job_checksum = UINT64_MAX,
                                              .machine_checksum = 42,
                                              .place = {1234, 0.25},
                                              .done_s = 61.5,
                                              .offset_mm = {{-419, 0.125}, -3},
                                              .is_position_lost = true,
                                              .origin_ids = {UINT64_MAX - 1, 9},
                                              .homed_axes = 3,
                                              .asks_for_tool = true};

static void save(const char *job, const char *port, uint64_t item)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    (void)scratch_enter();
    assert_true(journal_open(&journal, job, port, false, &diagnostics));
    journal.record = example;
    journal.record.place.item = item;
    assert_true(journal_save(&journal, &diagnostics));
    journal_close(&journal);
}

/* -1 if there is none. */
static int64_t saved_item(const char *job, const char *port, bool any_port)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    assert_true(journal_open(&journal, job, port, any_port, &diagnostics));
    journal_close(&journal);
    return journal.has_record ? (int64_t)journal.record.place.item : -1;
}

#define VERSION_1_FIELDS                                                                           \
    "7 18446744073709551615 42 1234 250000 61500000 -419000000 125000 -3000000 1"

/* Reads a record, and returns it as it is written now. */
static const char *rewritten(const char *stored)
{
    char text[JOURNAL_RECORD_BYTES + 1];
    struct diagnostics diagnostics = {0};
    struct journal_record record;
    uint64_t sequence = 0;
    assert_true(journal_parse(stored, strlen(stored), &record, &sequence, &diagnostics));
    assert_near(record.offset_mm.xy.x, -419, 0);
    journal_format(text, &record, sequence);
    return scratch_format("%s", text);
}

TEST(version_1_stays_readable)
{
    assert_contains(rewritten(scratch_format("%-239s947c9b17315dd5e7\n",
                                             "inkstep-journal 1 " VERSION_1_FIELDS)),
                    "inkstep-journal 2 " VERSION_1_FIELDS " 0 0 0 0  ");
}

TEST(version_2_stays_readable)
{
    const char *stored =
        scratch_format("%-239s40e192a6bed97da3\n",
                       "inkstep-journal 2 " VERSION_1_FIELDS " 18446744073709551614 9 3 1");
    char text[JOURNAL_RECORD_BYTES + 1];
    assert_string_equal(rewritten(stored), stored);
    journal_format(text, &example, 7);
    assert_string_equal(text, stored);
}

TEST(the_longest_record_fits)
{
    const struct journal_record longest = {.job_checksum = UINT64_MAX,
                                           .machine_checksum = UINT64_MAX,
                                           .place = {UINT64_MAX, 1},
                                           .done_s = 1e30,
                                           .offset_mm = {{-1e30, -1e30}, -1e30},
                                           .origin_ids = {UINT64_MAX, UINT64_MAX},
                                           .homed_axes = ~0U,
                                           .asks_for_tool = true};
    char text[JOURNAL_RECORD_BYTES + 1];
    struct diagnostics diagnostics = {0};
    struct journal_record record;
    uint64_t sequence = 0;
    journal_format(text, &longest, UINT64_MAX);
    assert_true(journal_parse(text, JOURNAL_RECORD_BYTES, &record, &sequence, &diagnostics));
    assert_true(record.asks_for_tool);
}

TEST(damage_to_any_byte_leaves_the_other_record)
{
    char text[JOURNAL_RECORDS * JOURNAL_RECORD_BYTES + 1];
    journal_format(text, &example, 8);
    journal_format(text + JOURNAL_RECORD_BYTES, &example, 9);
    for (size_t index = 0; index < sizeof text - 1; index++) {
        struct diagnostics diagnostics = {0};
        struct journal_record record;
        uint64_t sequence = 0;
        text[index] ^= 1;
        assert_true(journal_parse(text, sizeof text - 1, &record, &sequence, &diagnostics));
        assert_int_equal(sequence, index < JOURNAL_RECORD_BYTES ? 9 : 8);
        text[index] ^= 1;
    }
}

TEST(a_cut_off_or_later_journal_is_refused_in_words)
{
    char text[JOURNAL_RECORD_BYTES + 1];
    struct diagnostics diagnostics = {0};
    struct journal_record record;
    uint64_t sequence = 0;
    journal_format(text, &example, 0);
    assert_false(journal_parse(text, JOURNAL_RECORD_BYTES - 1, &record, &sequence, &diagnostics));
    assert_contains(diagnostics.message, "damaged");
    diagnostics_clear(&diagnostics);
    assert_false(journal_parse("inkstep-journal 3 x", 19, &record, &sequence, &diagnostics));
    assert_contains(diagnostics.message, "later release");
}

TEST(each_job_and_port_has_its_own_but_a_renamed_port_finds_it)
{
    save("a.svg", "one", 5);
    save("a.svg", "one", 6);
    save("b.svg", "one", 7);
    assert_int_equal(saved_item("a.svg", "two", false), -1);
    assert_int_equal(saved_item("a.svg", "two", true), 6);
    save("a.svg", "two", 8);
    assert_int_equal(saved_item("a.svg", "one", true), 6);
    assert_int_equal(saved_item("a.svg", "two", true), 8);
    assert_int_equal(saved_item("c.svg", "one", true), -1);
}

TEST(a_running_plot_keeps_its_journal_to_itself)
{
    struct diagnostics diagnostics = {0};
    struct journal running;
    struct journal second;
    save("busy.svg", "one", 5);
    assert_true(journal_open(&running, "busy.svg", "one", false, &diagnostics));
    assert_int_equal(saved_item("busy.svg", "two", true), -1);
    assert_false(journal_open(&second, "busy.svg", "one", true, &diagnostics));
    assert_contains(diagnostics.message, "is busy");
    running.has_record = false;
    journal_close(&running);
    assert_int_not_equal(access(running.path, F_OK), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_stays_readable),
        cmocka_unit_test(version_2_stays_readable),
        cmocka_unit_test(the_longest_record_fits),
        cmocka_unit_test(damage_to_any_byte_leaves_the_other_record),
        cmocka_unit_test(a_cut_off_or_later_journal_is_refused_in_words),
        cmocka_unit_test(each_job_and_port_has_its_own_but_a_renamed_port_finds_it),
        cmocka_unit_test(a_running_plot_keeps_its_journal_to_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
