#include "program/findings.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_WARNINGS = 5
};

static bool count_again(struct findings *findings, const struct finding *finding)
{
    for (size_t index = 0; index < findings->kept.count; index++) {
        struct finding *earlier = &findings->kept.items[index];
        if (earlier->kind == finding->kind && strcmp(earlier->message, finding->message) == 0) {
            earlier->count++;
            return true;
        }
    }
    return false;
}

void findings_add(struct findings *findings, enum finding_kind kind, uint32_t line,
                  const char *format, ...)
{
    findings->counts[kind]++;
    if (findings->kept_counts[kind] == FINDINGS_KEPT) {
        return;
    }
    struct finding finding = {.kind = kind, .line = line, .count = 1};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(finding.message, sizeof finding.message, format, arguments);
    va_end(arguments);
    if ((kind < FINDING_OMITTED || !count_again(findings, &finding)) &&
        ARRAY_PUSH(&findings->kept, finding)) {
        findings->kept_counts[kind]++;
    }
}

uint64_t findings_failure_count(const struct findings *findings)
{
    uint64_t count = 0;
    for (enum finding_kind kind = 0; finding_is_failure(kind); kind++) {
        count += findings->counts[kind];
    }
    return count;
}

void findings_add_all(struct findings *findings, const struct findings *others)
{
    for (size_t kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        findings->counts[kind] += others->counts[kind];
    }
    for (size_t index = 0; index < others->kept.count; index++) {
        const struct finding *finding = &others->kept.items[index];
        if (findings->kept_counts[finding->kind] < FINDINGS_KEPT &&
            ARRAY_PUSH(&findings->kept, *finding)) {
            findings->kept_counts[finding->kind]++;
        }
    }
}

static bool refuses(enum finding_kind kind, enum file_handling handling)
{
    return kind == FINDING_OMITTED ? handling == FILE_TRANSLATED
                                   : finding_is_failure(kind) && handling != FILE_FORCED;
}

bool findings_judge(const struct findings *findings, const char *name, enum file_handling handling,
                    struct diagnostics *diagnostics)
{
    uint64_t faults = 0;
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        faults += refuses(kind, handling) ? findings->counts[kind] : 0;
    }
    size_t warnings[FINDING_KIND_COUNT] = {0};
    for (size_t index = 0; index < findings->kept.count; index++) {
        const struct finding *finding = &findings->kept.items[index];
        const struct place place = {name, finding->line, 0};
        if (refuses(finding->kind, handling)) {
            return FAIL_AT(diagnostics, place,
                           "%s; nothing was %s (%" PRIu64 " such fault%s: \"inkstep sim\" lists "
                           "them, and --force %s the file anyway)",
                           finding->message, handling == FILE_SENT ? "sent" : "drawn", faults,
                           faults == 1 ? "" : "s", handling == FILE_SENT ? "sends" : "takes");
        }
        /* What concerns the whole file has no line, and comes last. */
        if (finding->kind != FINDING_NOT_MODELLED &&
            (warnings[finding->kind]++ < MOST_WARNINGS || finding->line == 0)) {
            warn_at(diagnostics, place, "%s", finding->message);
        }
    }
    /* A fault that was counted but not kept. */
    return faults == 0 || FAIL_MEMORY(diagnostics);
}

void findings_free(struct findings *findings)
{
    ARRAY_FREE(&findings->kept);
}
