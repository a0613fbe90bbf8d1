/* The library as its users get it. */
#include "support/scratch.h"
#include "support/test.h"

/* Installs into the scratch folder, and returns the folder that holds the library. */
static const char *install(void)
{
    require_program("make");
    const char *root = scratch_format("%s/root", scratch_enter());
    run_ok("MAKEFLAGS= make -s -C \"$INKSTEP_BUILD\" DESTDIR='%s' install-libLTLIBRARIES "
           "install-includeHEADERS install-pkgconfigDATA",
           root);
    return run_ok("printf %%s \"$(dirname \"$(find '%s' -name libinkstep.so)\")\"", root);
}

TEST(the_example_builds_against_an_installed_copy)
{
    require_program("cc");
    require_program("pkg-config");
    const char *folder = install();
    run_ok(
        "export PKG_CONFIG_SYSROOT_DIR=\"$PWD/root\" PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 "
        "PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 "
        "PKG_CONFIG_LIBDIR=\"$(dirname \"$(find root -name inkstep.pc)\")\" && "
        "%s -std=c99 -Wall -Wextra -Wpedantic -Werror "
        "\"$INKSTEP_SOURCE/examples/library.c\" $(pkg-config --cflags --libs inkstep) -o example",
        build_compiler());
    const char *output = run_ok("LD_LIBRARY_PATH='%s' ./example", folder);
    assert_contains(output, "cubic: ends at (38, 3)");
    assert_contains(output, "circle: ends at (60, 10)");
    assert_contains(output, "#####");
}

TEST(the_library_exports_what_its_header_declares_and_nothing_else)
{
    require_program("nm");
    const char *folder = install();
    const char *exported =
        run_ok("nm -D --defined-only '%s/libinkstep.so' | awk '{print $3}' | sort", folder);
    const char *declared = run_ok("grep -o 'inkstep_[a-z0-9_]*(' \"$(find root -name inkstep.h)\" "
                                  "| tr -d '(' | sort -u");
    assert_contains(exported, "inkstep_step_bezier\n");
    assert_string_equal(exported, declared);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_builds_against_an_installed_copy),
        cmocka_unit_test(the_library_exports_what_its_header_declares_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
