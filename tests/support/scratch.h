/* Files and commands for tests. Each test program gets a scratch folder, which is its working
 * folder from the first of these calls on and is removed at exit. Returned strings live until
 * then too. */
#ifndef SUPPORT_SCRATCH_H
#define SUPPORT_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

/* Returns the folder. The home and XDG folders are moved into it, and the inkstep under test comes
 * first on PATH. $INKSTEP_SOURCE and $INKSTEP_BUILD name the two trees. */
const char *scratch_enter(void);

const char *scratch_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

void scratch_write(const char *path, const char *text);
void scratch_write_bytes(const char *path, const void *bytes, size_t length);

/* The contents, terminated. `length` may be NULL. */
const char *scratch_read(const char *path, size_t *length);

struct outcome {
    int status; /* the exit status, or 128 plus a signal */
    const char *output;
    const char *errors;
};

/* Runs a shell command without input: run("inkstep gcode %s", name). */
struct outcome run(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, but the test fails unless the status is 0. Returns the standard output. */
const char *run_ok(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Skips the test if an independent judge such as rs274 is missing, or is another program of that
 * name. With INKSTEP_REQUIRE_JUDGES set, as in CI, that is a failure instead. The name must be
 * listed in tests/judges, and CI lets a test run only the ordinary tools without asking here. */
void require_program(const char *name);

/* The start of a command that runs the compiler of this build, with the build's flags. */
const char *build_compiler(void);

/* The path of a file in $INKSTEP_CORPUS. Skips the test, saying so, if that is not set. */
const char *corpus_path(const char *name);

/* The number after "key": in JSON text; the first, if there are several. */
double json_number(const char *json, const char *key);

#endif
