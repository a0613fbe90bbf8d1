#include "support/scratch.h"

#include <ftw.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/array.h"
#include "support/test.h"

static char folder[4096];
static pid_t owner;
static const char *whole_path; /* the build tree, and PATH as the test was given it */
static ARRAY(char *) strings;

static char *keep(char *string)
{
    assert_non_null(string);
    assert_true(ARRAY_PUSH(&strings, string));
    return string;
}

static const char *format_list(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = keep(malloc(size));
    (void)vsnprintf(text, size, format, arguments);
    return text;
}

const char *scratch_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    if (getpid() == owner) {
        (void)nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
}

/* The defaults serve a test that is run by hand from build/. */
static void make_absolute(const char *variable, const char *fallback)
{
    const char *path = getenv(variable) != NULL ? getenv(variable) : fallback;
    if (path != NULL && path[0] != '\0') {
        assert_int_equal(setenv(variable, keep(realpath(path, NULL)), 1), 0);
    }
}

/* CI names a folder of ordinary tools here, so that any other program has to be asked for. */
static const char *plain_path(void)
{
    return getenv("INKSTEP_PLAIN_PATH");
}

const char *scratch_enter(void)
{
    if (folder[0] != '\0') {
        return folder;
    }
    make_absolute("INKSTEP_BUILD", ".");
    make_absolute("INKSTEP_SOURCE", "..");
    make_absolute("INKSTEP_CORPUS", NULL);
    const char *parent = getenv("TMPDIR") != NULL ? getenv("TMPDIR") : "/tmp";
    (void)snprintf(folder, sizeof folder, "%s/inkstep-test-XXXXXX", parent);
    assert_non_null(mkdtemp(folder));
    owner = getpid();
    assert_int_equal(atexit(remove_folder), 0);
    assert_int_equal(chdir(folder), 0);
    const char *build = getenv("INKSTEP_BUILD");
    whole_path = scratch_format("%s:%s", build, getenv("PATH"));
    const char *path = plain_path() != NULL
                           ? scratch_format("%s:%s/.judges:%s", build, folder, plain_path())
                           : whole_path;
    const char *const settings[][2] = {
        {"HOME", folder},
        {"XDG_CONFIG_HOME", scratch_format("%s/config", folder)},
        {"XDG_STATE_HOME", scratch_format("%s/state", folder)},
        {"PATH", path},
    };
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        assert_int_equal(setenv(settings[index][0], settings[index][1], 1), 0);
    }
    return folder;
}

void scratch_write_bytes(const char *path, const void *bytes, size_t length)
{
    scratch_enter();
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

void scratch_write(const char *path, const char *text)
{
    scratch_write_bytes(path, text, strlen(text));
}

const char *scratch_read(const char *path, size_t *length)
{
    scratch_enter();
    struct stat status;
    if (stat(path, &status) != 0) {
        fail_msg("there is no file %s", path);
    }
    const size_t size = (size_t)status.st_size;
    char *bytes = keep(calloc(size + 1, 1));
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fread(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    if (length != NULL) {
        *length = size;
    }
    return bytes;
}

static struct outcome run_command(const char *command)
{
    const char *base = scratch_enter();
    const int status = system(
        scratch_format("(%s\n) </dev/null >'%s/.output' 2>'%s/.errors'", command, base, base));
    const struct outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status)
                                                      : 128 + WTERMSIG(status),
                                    scratch_read(scratch_format("%s/.output", base), NULL),
                                    scratch_read(scratch_format("%s/.errors", base), NULL)};
    /* The status does not show it inside a pipe, or where the test expects a failure. */
    if (plain_path() != NULL && strstr(outcome.errors, ": not found\n") != NULL) {
        fail_msg("a program is run without require_program(): %.300s", outcome.errors);
    }
    return outcome;
}

struct outcome run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_list(format, arguments);
    va_end(arguments);
    return run_command(command);
}

const char *run_ok(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_list(format, arguments);
    va_end(arguments);
    const struct outcome outcome = run_command(command);
    if (outcome.status != 0) {
        fail_msg("status %d from: %.300s\n%.600s", outcome.status, command, outcome.errors);
    }
    return outcome.output;
}

/* The judge itself gets the whole PATH, since it may be a script that needs others. */
static void add_to_plain_path(const char *name)
{
    run_ok("mkdir -p '%s/.judges'", folder);
    const char *wrapper = scratch_format("%s/.judges/%s", folder, name);
    const char *real = run_ok("PATH='%s'; printf %%s \"$(command -v %s)\"", whole_path, name);
    scratch_write(wrapper,
                  scratch_format("#!/bin/sh\nPATH='%s' exec '%s' \"$@\"\n", whole_path, real));
    assert_int_equal(chmod(wrapper, S_IRWXU), 0);
}

static bool is_usable(const char *name)
{
    const struct outcome outcome =
        run("PATH='%s' \"$INKSTEP_SOURCE/tests/judges\" '%s'", whole_path, name);
    print_message("%s", outcome.output);
    if (outcome.status > 1) {
        fail_msg("tests/judges cannot vouch for %s %.300s", name, outcome.errors);
    }
    return outcome.status == 0;
}

void require_program(const char *name)
{
    static const char *found = "";
    scratch_enter();
    const char *entry = scratch_format("<%s>", name);
    if (strstr(found, entry) != NULL) {
        return;
    }
    if (!is_usable(name)) {
        if (getenv("INKSTEP_REQUIRE_JUDGES") != NULL) {
            fail();
        }
        skip();
    }
    if (plain_path() != NULL) {
        add_to_plain_path(name);
    }
    found = scratch_format("%s%s", found, entry);
}

const char *build_compiler(void)
{
    scratch_enter();
    const char *compiler = getenv("INKSTEP_CC");
    return scratch_format("PATH='%s' %s", whole_path, compiler != NULL ? compiler : "cc");
}

const char *corpus_path(const char *name)
{
    scratch_enter();
    const char *corpus = getenv("INKSTEP_CORPUS");
    if (corpus == NULL || corpus[0] == '\0') {
        print_message("skipped: INKSTEP_CORPUS is not set\n");
        skip();
    }
    return scratch_format("%s/%s", corpus, name);
}

double json_number(const char *json, const char *key)
{
    const char *quoted = scratch_format("\"%s\":", key);
    assert_contains(json, quoted);
    const char *start = strstr(json, quoted) + strlen(quoted);
    char *end = NULL;
    const double value = strtod(start, &end);
    assert_true(end != start);
    return value;
}
