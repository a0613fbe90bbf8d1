/* What there is to say about a file or a step stream. */
#ifndef PROGRAM_FINDINGS_H
#define PROGRAM_FINDINGS_H

#include "base/array.h"
#include "base/diagnostics.h"

enum {
    FINDING_CAPACITY = 200,
    FINDINGS_KEPT = 1000 /* of each kind; the others are only counted */
};

enum finding_kind {
    FINDING_REJECTED,     /* the controller would refuse it */
    FINDING_OUTSIDE,      /* a move leaves the travel */
    FINDING_STEP_FAULT,   /* the steps do not do what was planned, or ask too much of a motor */
    FINDING_OMITTED,      /* it would change the drawing, and is not modelled */
    FINDING_WARNING,      /* it runs, but probably not as meant */
    FINDING_NOT_MODELLED, /* it is left out, but cannot change the drawing */
    FINDING_KIND_COUNT
};

struct finding {
    enum finding_kind kind;
    uint32_t line;  /* 0 if there is none */
    uint64_t count; /* a repeated omission, warning or note is kept once, with its first line */
    char message[FINDING_CAPACITY];
};

/* All zero is empty. Without memory a finding is counted but not kept. */
struct findings {
    ARRAY(struct finding) kept;
    size_t kept_counts[FINDING_KIND_COUNT];
    uint64_t counts[FINDING_KIND_COUNT];
};

static inline bool finding_is_failure(enum finding_kind kind)
{
    return kind <= FINDING_OMITTED;
}

/* The message must not quote text from a file. */
void findings_add(struct findings *findings, enum finding_kind kind, uint32_t line,
                  const char *format, ...) PRINTF_LIKE(4, 5);

uint64_t findings_failure_count(const struct findings *findings);

/* Adds those of another list, in their order. */
void findings_add_all(struct findings *findings, const struct findings *others);

enum file_handling {
    FILE_TRANSLATED, /* redrawn or converted, so that what is omitted would be lost */
    FILE_SENT,       /* as it stands, so that the controller carries out what is omitted */
    FILE_FORCED,
};

/* Whether the file of this name may be used. The first failure refuses it, and the first few other
 * findings of each kind become warnings. */
bool findings_judge(const struct findings *findings, const char *name, enum file_handling handling,
                    struct diagnostics *diagnostics);

void findings_free(struct findings *findings);

#endif
