#include "base/writer.h"

#include <signal.h>
#include <sys/resource.h>

#include "support/scratch.h"
#include "support/test.h"

static struct writer *start_replacing(const char *path, struct diagnostics *diagnostics)
{
    struct writer *writer = writer_open(path, diagnostics);
    assert_non_null(writer);
    for (int line = 0; line < 30000; line++) {
        writer_format(writer, "%06d\n", line);
    }
    return writer;
}

TEST(a_file_is_replaced_only_by_a_complete_one)
{
    run_ok("mkdir whole && echo old >whole/file && chmod 640 whole/file");
    struct diagnostics diagnostics = {0};
    writer_discard(start_replacing("whole/file", &diagnostics));
    struct writer *writer = start_replacing("whole/file", &diagnostics);
    assert_string_equal(scratch_read("whole/file", NULL), "old\n");
    assert_true(writer_commit(writer, &diagnostics));
    run_ok("seq -f %%06g 0 29999 | cmp - whole/file");
    assert_string_equal(run_ok("ls -A whole; stat -c %%a whole/file"), "file\n640\n");
}

TEST(a_write_that_fails_leaves_the_old_file)
{
    run_ok("mkdir limited && echo old >limited/file");
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    (void)signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, usual.rlim_max}), 0);
    struct diagnostics diagnostics = {0};
    const bool complete =
        writer_commit(start_replacing("limited/file", &diagnostics), &diagnostics);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_false(complete);
    assert_string_equal(diagnostics.message, "cannot write limited/file: File too large");
    assert_string_equal(run_ok("ls -A limited; cat limited/file"), "file\nold\n");
}

TEST(a_link_is_followed_even_to_a_new_file)
{
    run_ok("mkdir linked && ln -s target linked/link");
    struct diagnostics diagnostics = {0};
    assert_true(writer_commit(start_replacing("linked/link", &diagnostics), &diagnostics));
    assert_string_equal(run_ok("readlink linked/link; head -1 linked/target"), "target\n000000\n");
}

TEST(a_missing_folder_is_reported_at_once)
{
    scratch_enter();
    struct diagnostics diagnostics = {0};
    assert_null(writer_open("nowhere/file", &diagnostics));
    assert_contains(diagnostics.message, "cannot write nowhere/file: No such file");
}

TEST(memory_holds_everything_written)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    assert_non_null(writer);
    writer_text(writer, "X");
    writer_number(writer, -1.25, 3);
    writer_integer(writer, -7);
    assert_string_equal(writer_contents(writer, NULL), "X-1.25-7");
    writer_rewind(writer);
    assert_string_equal(writer_contents(writer, NULL), "");
    writer_discard(writer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_is_replaced_only_by_a_complete_one),
        cmocka_unit_test(a_write_that_fails_leaves_the_old_file),
        cmocka_unit_test(a_link_is_followed_even_to_a_new_file),
        cmocka_unit_test(a_missing_folder_is_reported_at_once),
        cmocka_unit_test(memory_holds_everything_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
