/* Every place in inkstep that allocates is made to fail once. Under AddressSanitizer this also
 * finds what such a failure leaks. */
#include "base/array.h"
#include "support/scratch.h"
#include "support/test.h"

static const char *const commands[] = {
    "gcode art.svg --fill hatch --hide -o out/file",
    "gcode everything.yaml -o out/file",
    "gcode cuts.yaml -o out/file",
    "gcode knife.yaml -o out/file",
    "hpgl part.dxf -m hp7475a -o out/file",
    "steps part.dxf -m axidraw-v3 -o out/file",
    "sim part.dxf --json --vcd out/file",
    "sim cuts.yaml --preview out/file.svg",
    "sim part.dxf --preview out/file.html",
    "sim other.gcode --preview out/file.png",
    "sim other.hpgl part.steps",
    "plot part.dxf --port virtual",
    "plot other.gcode -m marlin --port virtual",
    "plot other.hpgl -m hp7475a --port virtual",
    "plot part.steps --port virtual",
    "plot part.dxf -m uno-steps --port virtual",
    "machines",
};

static size_t tried_bytes(void)
{
    size_t length = 0;
    scratch_read("places", &length);
    return length;
}

/* A command may get by without the memory, but then its result must be the usual one. */
static void starve(const char *command)
{
    const char *expected = run_ok("rm -f out/*; inkstep %s && cat out/* | cksum", command);
    for (size_t tried = SIZE_MAX; tried != tried_bytes();) {
        tried = tried_bytes();
        const struct outcome outcome =
            run("rm -f out/*; INKSTEP_THREADS=1 INKSTEP_STARVED=places ASAN_OPTIONS=exitcode=99 "
                "\"$INKSTEP_BUILD/tests/support/starved\" %s && cat out/* | cksum",
                command);
        const bool is_reported = outcome.status == 1 && strstr(outcome.errors, "out of memory");
        if (!is_reported && (outcome.status != 0 || strcmp(outcome.output, expected) != 0)) {
            fail_msg("place %zu of \"%s\" gives status %d:\n%.900s", tried / sizeof(intptr_t),
                     command, outcome.status, outcome.errors);
        }
        if (is_reported) {
            assert_string_equal(run_ok("ls -A out"), "");
        }
    }
}

TEST(a_failed_allocation_is_reported_and_leaves_no_file)
{
    run_ok("cp \"$INKSTEP_SOURCE\"/tests/fixtures/samples/* . && mkdir out && : >places && "
           "inkstep steps part.dxf -m axidraw-v3 -o part.steps");
    scratch_write("knife.yaml", "layers: [{cut: {operation: knife}, shapes: [import: part.dxf]}]");
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        starve(commands[index]);
    }
    print_message("%zu places\n", tried_bytes() / sizeof(intptr_t));
    assert_true(tried_bytes() / sizeof(intptr_t) > 150);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_is_reported_and_leaves_no_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
