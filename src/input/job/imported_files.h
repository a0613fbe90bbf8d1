/* The files that a job imports. Each is read once, however often it is used. */
#ifndef INPUT_JOB_IMPORTED_FILES_H
#define INPUT_JOB_IMPORTED_FILES_H

#include <sys/types.h>

#include "input/job/scope.h"
#include "model/job.h"

struct imported_file {
    dev_t device;
    ino_t inode;
    struct import_options options;
    char *pen_down;   /* what `options` has, since the job that gave it may be freed first */
    bool is_complete; /* false while the files that it imports are being read */
    bool is_original; /* a drawing, not a job, that has not been used yet */
    unsigned scale_option;
    struct drawing drawing;
};

/* The file as a drawing with y up, which belongs to the session. NULL on failure. */
struct imported_file *session_import(struct job_session *session, const char *path,
                                     const struct import_options *options,
                                     struct diagnostics *diagnostics);

void session_free(struct job_session *session);

#endif
