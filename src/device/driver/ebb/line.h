/* Commands to an EBB, and its replies in either syntax. Only one command is ever unanswered: moves
 * are relative, so those behind a rejected one would be drawn in the wrong place. */
#ifndef DEVICE_DRIVER_EBB_LINE_H
#define DEVICE_DRIVER_EBB_LINE_H

#include <stdarg.h>

#include "device/driver/driver.h"

enum {
    EBB_COMMAND_CAPACITY = 64
};

/* Start with {.driver}. */
struct ebb_line {
    struct driver *driver;
    uint32_t version; /* 20801 for 2.8.1 */
    bool is_waiting;
    double sent_s;
    char data[LINK_LINE_CAPACITY]; /* of the last query, without its name */

    /* The rest is private. */
    bool has_future_syntax;
    char command[EBB_COMMAND_CAPACITY];
    bool has_data;
};

/* Finds the board, its version and its syntax, and gets in step with it whatever is under way. */
bool ebb_line_greet(struct ebb_line *line, struct diagnostics *diagnostics);

bool ebb_line_send(struct ebb_line *line, struct diagnostics *diagnostics, const char *format, ...)
    PRINTF_LIKE(3, 4);
bool ebb_line_send_list(struct ebb_line *line, struct diagnostics *diagnostics, const char *format,
                        va_list arguments) PRINTF_LIKE(3, 0);

/* Waits one tick at most for the reply. An error, nonsense and silence are faults. */
bool ebb_line_listen(struct ebb_line *line, struct diagnostics *diagnostics);

/* Reads a reply of exactly `count` numbers with commas between them. */
bool ebb_line_numbers(const struct ebb_line *line, int base, int64_t *numbers, size_t count,
                      struct diagnostics *diagnostics);

#endif
