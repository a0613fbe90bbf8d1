#include "device/plot/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/checksum.h"
#include "base/source.h"
#include "base/text.h"
#include "device/state_folder.h"

#define EXTENSION ".journal"
#define STORE_EXTENSION ".plot"

enum {
    NAME_CAPACITY = 48
};

static uint64_t checksum_of_path(const char *path)
{
    char resolved[PATH_MAX];
    const char *name = realpath(path, resolved) != NULL ? resolved : path;
    return checksum_add(CHECKSUM_START, name, strlen(name));
}

static bool is_free(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    const bool is_unlocked = flock(descriptor, LOCK_SH | LOCK_NB) == 0;
    (void)close(descriptor);
    return is_unlocked;
}

/* Leaves `path` alone if there is none. */
static void find_latest(const char *folder, const char *prefix, char path[PATH_MAX])
{
    DIR *entries = opendir(folder);
    time_t latest = 0;
    for (const struct dirent *entry; entries != NULL && (entry = readdir(entries)) != NULL;) {
        char candidate[PATH_MAX];
        struct stat status;
        (void)snprintf(candidate, sizeof candidate, "%s%s", folder, entry->d_name);
        if (text_starts_with(entry->d_name, prefix) && path_has_extension(candidate, EXTENSION) &&
            stat(candidate, &status) == 0 && status.st_size > 0 && status.st_mtime >= latest &&
            is_free(candidate)) {
            latest = status.st_mtime;
            memcpy(path, candidate, PATH_MAX);
        }
    }
    if (entries != NULL) {
        (void)closedir(entries);
    }
}

static void load(struct journal *journal)
{
    char bytes[JOURNAL_RECORDS * JOURNAL_RECORD_BYTES];
    const ssize_t length = read(journal->descriptor, bytes, sizeof bytes);
    journal->has_record =
        length != 0 && journal_parse(bytes, length > 0 ? (size_t)length : 0, &journal->record,
                                     &journal->sequence, &journal->damage);
    journal->saved = journal->record;
}

bool journal_open(struct journal *journal, const char *job_path, const char *port, bool any_port,
                  struct diagnostics *diagnostics)
{
    *journal = (struct journal){.descriptor = -1};
    char folder[STATE_FOLDER_CAPACITY];
    char prefix[NAME_CAPACITY];
    if (!state_folder_make(folder, diagnostics)) {
        return false;
    }
    (void)snprintf(prefix, sizeof prefix, "%016" PRIx64 "-", checksum_of_path(job_path));
    (void)snprintf(journal->path, PATH_MAX, "%s%s%016" PRIx64 EXTENSION, folder, prefix,
                   checksum_of_path(port));
    struct stat status;
    if (any_port && (stat(journal->path, &status) != 0 || status.st_size == 0)) {
        find_latest(folder, prefix, journal->path);
    }
    journal->descriptor = open(journal->path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (journal->descriptor < 0) {
        return FAIL(diagnostics, "cannot keep a journal in %.500s: %s; set XDG_STATE_HOME", folder,
                    strerror(errno));
    }
    if (flock(journal->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        (void)close(journal->descriptor);
        return FAIL_AS(diagnostics, FAILURE_DEVICE, "%s is busy: this job is being plotted on it",
                       port);
    }
    load(journal);
    return true;
}

bool journal_save(struct journal *journal, struct diagnostics *diagnostics)
{
    char text[JOURNAL_RECORD_BYTES + 1];
    journal->sequence += journal->has_record;
    journal_format(text, &journal->record, journal->sequence);
    const off_t offset = (off_t)(journal->sequence % JOURNAL_RECORDS * JOURNAL_RECORD_BYTES);
    errno = ENOSPC; /* what a short write means */
    if (pwrite(journal->descriptor, text, JOURNAL_RECORD_BYTES, offset) != JOURNAL_RECORD_BYTES) {
        return FAIL(diagnostics, "cannot write %.500s: %s", journal->path, strerror(errno));
    }
    journal->has_record = true;
    journal->saved = journal->record;
    diagnostics_clear(&journal->damage);
    return true;
}

void journal_store_path(const struct journal *journal, uint64_t job_checksum,
                        uint64_t machine_checksum, char path[PATH_MAX])
{
    (void)snprintf(path, PATH_MAX, "%.*s-%016" PRIx64 STORE_EXTENSION,
                   (int)(strlen(journal->path) - strlen(EXTENSION)), journal->path,
                   job_checksum ^ machine_checksum);
}

/* A plot that was stored but never began leaves the one before it as it was. */
static void remove_unused_stores(const struct journal *journal)
{
    char used[PATH_MAX];
    char folder[PATH_MAX];
    journal_store_path(journal, journal->saved.job_checksum, journal->saved.machine_checksum, used);
    const char *used_name = strrchr(used, '/') + 1;
    const size_t stem_length = (size_t)(strrchr(used_name, '-') + 1 - used_name);
    (void)snprintf(folder, sizeof folder, "%.*s", (int)(used_name - used), used);
    DIR *entries = opendir(folder);
    if (entries == NULL) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(entries)) != NULL;) {
        if (strncmp(entry->d_name, used_name, stem_length) == 0 &&
            path_has_extension(entry->d_name, STORE_EXTENSION) &&
            (!journal->has_record || strcmp(entry->d_name, used_name) != 0)) {
            (void)unlinkat(dirfd(entries), entry->d_name, 0);
        }
    }
    (void)closedir(entries);
}

void journal_close(struct journal *journal)
{
    if (journal->damage.failure == FAILURE_NONE) {
        remove_unused_stores(journal);
        if (!journal->has_record) {
            (void)unlink(journal->path);
        }
    }
    (void)close(journal->descriptor);
}
