#include "input/svg/notes.h"

#include "base/utf8.h"
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static struct note *find_note(struct notes *notes, const char *message, size_t offset)
{
    for (size_t index = 0; index < notes->count; index++) {
        if (strcmp(notes->items[index].message, message) == 0) {
            return &notes->items[index];
        }
    }
    if (notes->count == NOTE_KINDS) {
        return NULL;
    }
    notes->items[notes->count] = (struct note){.message = message, .offset = offset};
    return &notes->items[notes->count++];
}

void notes_add(struct notes *notes, const char *message, size_t offset, const char *subject_format,
               ...)
{
    struct note *note = find_note(notes, message, offset);
    if (note == NULL) {
        return;
    }
    note->count++;
    if (note->has_more_subjects) {
        return;
    }
    char subject[SUBJECT_CAPACITY + 1];
    va_list arguments;
    va_start(arguments, subject_format);
    (void)vsnprintf(subject, sizeof subject, subject_format, arguments);
    va_end(arguments);
    subject[utf8_excerpt_length(subject, SUBJECT_CAPACITY - 1)] = '\0';
    for (size_t index = 0; index < note->subject_count; index++) {
        if (strcmp(note->subjects[index], subject) == 0) {
            return;
        }
    }
    note->has_more_subjects = note->subject_count == NOTE_SUBJECTS;
    if (!note->has_more_subjects) {
        memcpy(note->subjects[note->subject_count++], subject, strlen(subject) + 1);
    }
}

void notes_report(const struct notes *notes, const struct source *source,
                  struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < notes->count; index++) {
        const struct note *note = &notes->items[index];
        char list[MESSAGE_CAPACITY] = "";
        size_t used = 0;
        for (size_t subject = 0; subject < note->subject_count; subject++) {
            used += (size_t)snprintf(list + used, sizeof list - used, "%s%s",
                                     subject > 0 ? ", " : "", note->subjects[subject]);
        }
        if (note->count > note->subject_count) {
            (void)snprintf(list + used, sizeof list - used, "%s (%zu in all)",
                           note->has_more_subjects ? " and others" : "", note->count);
        }
        warn_at(diagnostics, source_place(source, note->offset), "%s: %s", note->message, list);
    }
}
