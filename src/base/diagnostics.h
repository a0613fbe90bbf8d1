/* Errors and warnings. A function that can fail takes a struct diagnostics last, records the
 * reason in it and returns false. Only the first error is kept: it is the cause, and later ones
 * are its consequences. */
#ifndef BASE_DIAGNOSTICS_H
#define BASE_DIAGNOSTICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_index, first_index)                                                     \
    __attribute__((format(printf, format_index, first_index)))

enum {
    MESSAGE_CAPACITY = 1024
};

/* The values are the program's exit statuses. */
enum failure {
    FAILURE_NONE = 0,
    FAILURE_INPUT = 1, /* also a failed expectation, a failed write and lack of memory */
    FAILURE_USAGE = 2,
    FAILURE_DEVICE = 3,
    FAILURE_INTERRUPTED = 130,
};

/* Where in a file. Lines and columns count from 1; 0, or a NULL file, leaves that part out. */
struct place {
    const char *file;
    uint32_t line;
    uint32_t column;
};

#define NO_PLACE ((struct place){NULL, 0, 0})

/* All zero is a valid start, and drops warnings. Messages have no final newline, and control
 * characters in them are replaced, so that text from a file cannot drive the terminal. */
struct diagnostics {
    enum failure failure;
    bool has_place;
    char message[MESSAGE_CAPACITY];
    void (*on_warning)(const char *message, void *user);
    void *user;
};

void diagnostics_record(struct diagnostics *diagnostics, enum failure failure, struct place place,
                        const char *format, ...) PRINTF_LIKE(4, 5);

/* Passes "file:line:column: warning: text" to on_warning. */
void warn_at(struct diagnostics *diagnostics, struct place place, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Gives the recorded error a place, unless it has one. */
void diagnostics_locate(struct diagnostics *diagnostics, struct place place);

/* Forgets the recorded error, once it has been dealt with. */
void diagnostics_clear(struct diagnostics *diagnostics);

/* Each of these is an expression that is false, for "return FAIL(diagnostics, ...)". They are
 * macros so that the compiler and the static analyser can see that value. */
#define FAIL_AS(diagnostics, failure, ...)                                                         \
    (diagnostics_record(diagnostics, failure, NO_PLACE, __VA_ARGS__), false)
#define FAIL_AT(diagnostics, place, ...)                                                           \
    (diagnostics_record(diagnostics, FAILURE_INPUT, place, __VA_ARGS__), false)
#define FAIL(diagnostics, ...) FAIL_AS(diagnostics, FAILURE_INPUT, __VA_ARGS__)
#define FAIL_MEMORY(diagnostics) FAIL(diagnostics, "out of memory")

#endif
