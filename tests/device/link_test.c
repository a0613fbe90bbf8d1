/* Baud rates and the log, on a pseudo-terminal whose other end is the test. */
#include <asm/termbits.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "device/link/link.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/test.h"

static int far_end;
static struct heard heard;
static unsigned highest_baud = UINT32_MAX;

/* As a UART's driver does, this takes another rate for one that it cannot do, and succeeds. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    struct termios2 *modes = va_arg(arguments, void *);
    va_end(arguments);
    const int result = (int)syscall(SYS_ioctl, descriptor, request, modes);
    if (request == TCGETS2 && result == 0 && modes->c_ospeed > highest_baud) {
        modes->c_ispeed = modes->c_ospeed = highest_baud;
    }
    return result;
}

static int open_far_end(void **state)
{
    (void)state;
    (void)scratch_enter();
    far_end = posix_openpt(O_RDWR | O_NOCTTY);
    return far_end < 0 || grantpt(far_end) != 0 || unlockpt(far_end) != 0;
}

static struct link *open_at(uint32_t baud)
{
    return link_open(ptsname(far_end), &(struct serial_settings){.baud = baud},
                     listen_with(&heard));
}

static struct link *open_with_log(const char *path)
{
    struct link *link = open_at(115200);
    assert_non_null(link);
    assert_true(link_start_log(link, path, "a\nheading", &heard.diagnostics));
    return link;
}

TEST(any_rate_that_the_port_has_is_set)
{
    static const uint32_t rates[] = {250000, 115200, 76800, 9600};
    for (size_t index = 0; index < COUNT_OF(rates); index++) {
        struct link *link = open_at(rates[index]);
        struct termios2 modes;
        assert_non_null(link);
        assert_int_equal(ioctl(far_end, TCGETS2, &modes), 0);
        assert_int_equal(modes.c_ospeed, rates[index]);
        link_close(link);
    }
}

TEST(a_rate_that_the_port_lacks_is_reported)
{
    highest_baud = 115200;
    assert_null(open_at(250000));
    assert_contains(heard.diagnostics.message, "cannot be set to 250000 baud");
    assert_null(open_at(230400));
    assert_int_equal(heard.diagnostics.failure, FAILURE_DEVICE);
    highest_baud = UINT32_MAX;
}

TEST(each_byte_is_in_the_log_at_once_and_unambiguously)
{
    static const char sent[] = "G0 X1\nQG\r\x18\0\xFF\"\\n ";
    link_close(open_with_log("wire.log"));
    struct link *link = open_with_log("wire.log");
    assert_true(link_send(link, sent, sizeof sent - 1, &heard.diagnostics));
    assert_int_equal(write(far_end, "ok\r\n", 4), 4);
    while (link->input_count < 4) {
        assert_true(link_receive(link, 1, &heard.diagnostics));
    }
    link_drop_output(link);
    assert_string_equal(run_ok("sed -E '1d; s/^ *[0-9]+\\.[0-9]{4} //' wire.log"),
                        "# a\\nheading\n"
                        "> \"G0 X1\\n\"\n"
                        "> \"QG\\r\"\n"
                        "> \"\\x18\\x00\\xFF\\\"\\\\n \"\n"
                        "< \"ok\\r\\n\"\n"
                        "# \"whatever had not yet left the computer is dropped\"\n");
    link_close(link);
}

TEST(a_log_replaces_no_other_file_and_never_goes_to_a_port)
{
    scratch_write("job.yaml", "shapes: []\n");
    const struct bad_input cases[] = {{"job.yaml", "is not a log"},
                                      {ptsname(far_end), "is a port"},
                                      {"-", "name of a file"},
                                      {"missing/wire.log", "cannot write missing/wire.log"}};
    struct link *link = open_at(115200);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_false(link_start_log(link, cases[index].text, "", listen_with(&heard)));
        assert_contains(heard.diagnostics.message, cases[index].message);
    }
    assert_string_equal(scratch_read("job.yaml", NULL), "shapes: []\n");
    link_close(link);
}

TEST(a_failed_write_is_warned_of_once_and_stops_nothing)
{
    struct link *link = open_with_log("short.log");
    struct diagnostics unheard = {0};
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
    (void)signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, limit.rlim_max}), 0);
    const bool is_sent = link_send_text(link, "one\n", &unheard) &&
                         link_send_text(link, "two\n", &heard.diagnostics) &&
                         link_send_text(link, "three\n", &heard.diagnostics);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &limit), 0);
    assert_true(is_sent);
    assert_contains(heard.warnings, "cannot write short.log");
    assert_string_equal(strchr(heard.warnings, '\n'), "\n");
    link_close(link);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_rate_that_the_port_has_is_set),
        cmocka_unit_test(a_rate_that_the_port_lacks_is_reported),
        cmocka_unit_test(each_byte_is_in_the_log_at_once_and_unambiguously),
        cmocka_unit_test(a_log_replaces_no_other_file_and_never_goes_to_a_port),
        cmocka_unit_test(a_failed_write_is_warned_of_once_and_stops_nothing),
    };
    return cmocka_run_group_tests(tests, open_far_end, NULL);
}
