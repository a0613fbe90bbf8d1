/* Child processes, their pipes and their terminals. Every descriptor made here is closed on exec.
 */
#ifndef CONFORMANCE_PROCESS_H
#define CONFORMANCE_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum {
    MOST_ARGUMENTS = 32
};

struct terminal {
    int master;
    int slave;
    const char *name;
};

struct terminal terminal_open(void);
void terminal_close(struct terminal *terminal);

void pipe_open(int ends[2]);
void descriptor_write(int descriptor, const char *text);

/* Ends the list with NULL. */
void split_arguments(const char *text, const char *separators,
                     const char *arguments[MOST_ARGUMENTS]);

/* `descriptors` become the child's 0, 1 and so on. With `owns_terminal`, the first is its
 * controlling terminal. */
pid_t process_start(const char *const *arguments, const int *descriptors, int count,
                    bool owns_terminal);

/* Returns the exit status, or 128 plus a signal, and sets *process to 0. */
int process_wait(pid_t *process);

/* Does nothing if *process is 0. */
void process_kill(pid_t *process);

#endif
