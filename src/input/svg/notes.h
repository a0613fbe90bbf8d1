/* Warnings about one file, gathered so that each kind takes one line however often it occurs. */
#ifndef INPUT_SVG_NOTES_H
#define INPUT_SVG_NOTES_H

#include "base/source.h"

enum {
    NOTE_KINDS = 40,
    NOTE_SUBJECTS = 5,
    SUBJECT_CAPACITY = 160
};

#define NOTE_OTHER_FILE "other files are never read"

struct note {
    const char *message;
    size_t offset; /* in the file, of the first */
    size_t count;
    size_t subject_count;
    bool has_more_subjects;
    char subjects[NOTE_SUBJECTS][SUBJECT_CAPACITY];
};

/* All zero is empty. */
struct notes {
    struct note items[NOTE_KINDS];
    size_t count;
};

/* `message` is a constant string, and is what tells the kinds apart. */
void notes_add(struct notes *notes, const char *message, size_t offset, const char *subject_format,
               ...) PRINTF_LIKE(4, 5);

/* Warns "message: subject, subject (count in all)" for each kind. */
void notes_report(const struct notes *notes, const struct source *source,
                  struct diagnostics *diagnostics);

#endif
