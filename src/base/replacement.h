/* A file that takes the place of another in one step, or not at all. */
#ifndef BASE_REPLACEMENT_H
#define BASE_REPLACEMENT_H

#include <limits.h>
#include <stdbool.h>

struct replacement {
    int descriptor;
    bool is_direct; /* a device or pipe, which cannot be replaced and is written in place */
    char target[PATH_MAX];
    char temporary[PATH_MAX]; /* empty while the new file has no name */
};

/* These return 0 or an errno value. A symbolic link is followed, and an existing file's
 * permissions are kept. After a successful open, call exactly one of the other two. */
int replacement_open(struct replacement *replacement, const char *path);
int replacement_commit(struct replacement *replacement);
void replacement_discard(struct replacement *replacement);

#endif
