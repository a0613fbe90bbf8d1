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

bool findings_judge(const struct findings *findings, const char *name, bool is_forced,
                    struct diagnostics *diagnostics)
{
    const uint64_t failures = findings_failure_count(findings);
    size_t warnings = 0;
    for (size_t index = 0; index < findings->kept.count; index++) {
        const struct finding *finding = &findings->kept.items[index];
        const struct place place = {name, finding->line, 0};
        if (finding_is_failure(finding->kind) && !is_forced) {
            return FAIL_AT(diagnostics, place,
                           "%s; nothing was sent (%" PRIu64 " such fault%s: \"inkstep sim\" lists "
                           "them, and --force sends the file anyway)",
                           finding->message, failures, failures == 1 ? "" : "s");
        }
        if (finding->kind != FINDING_NOT_MODELLED && warnings++ < MOST_WARNINGS) {
            warn_at(diagnostics, place, "%s", finding->message);
        }
    }
    return true;
}

void findings_free(struct findings *findings)
{
    ARRAY_FREE(&findings->kept);
}
