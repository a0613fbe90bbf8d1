#include "program/findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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
    if ((finding_is_failure(kind) || !count_again(findings, &finding)) &&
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

void findings_free(struct findings *findings)
{
    ARRAY_FREE(&findings->kept);
}
