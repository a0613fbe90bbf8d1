/* What every HP-GL instruction works with. This, and the headers that include it, are private to
 * the interpreter. */
#ifndef PROGRAM_HPGL_CALL_H
#define PROGRAM_HPGL_CALL_H

#include "program/hpgl/interpreter.h"

#define HPGL_END_OF_TEXT '\003'
#define HPGL_ESCAPE '\033'
#define HPGL_STRICT_LIMIT 32768.0
/* A file may make this many lines, and more for each of its bytes; one polygon or fill, no more. */
#define HPGL_MOST_LINES 1e6
/* Stepping takes time too, so each 10 mm of a fill or a polygon's edge counts as another line. */
#define HPGL_UNITS_PER_LINE 400.0

struct hpgl_call {
    struct hpgl_state *state;
    struct hpgl_sink sink;
    bool stopped;     /* by the sink, or by the workspace's failure */
    bool failed;      /* with an HP-GL error */
    bool is_absolute; /* for the effects */
};

static inline bool hpgl_goes_on(const struct hpgl_call *call)
{
    return !call->stopped && !call->failed;
}

static inline size_t hpgl_count(const struct hpgl_call *call)
{
    return call->state->scanner.count;
}

static inline double hpgl_parameter(const struct hpgl_call *call, size_t index, double fallback)
{
    return index < hpgl_count(call) ? call->state->scanner.parameters[index] : fallback;
}

/* Two parameters, which are 0 if missing. */
static inline struct point hpgl_pair(const struct hpgl_call *call, size_t index)
{
    return (struct point){hpgl_parameter(call, index, 0), hpgl_parameter(call, index + 1, 0)};
}

/* A parameter that chooses among a few things; 0 if missing. */
static inline int hpgl_choice(const struct hpgl_call *call, size_t index)
{
    return (int)clamp(hpgl_parameter(call, index, 0), -HPGL_STRICT_LIMIT, HPGL_STRICT_LIMIT);
}

static inline bool hpgl_is(const struct hpgl_call *call, const char *name)
{
    return strcmp(call->state->scanner.name, name) == 0;
}

static inline struct point hpgl_scaled(struct point vector, struct point scale)
{
    return (struct point){vector.x * scale.x, vector.y * scale.y};
}

void hpgl_emit(struct hpgl_call *call, struct hpgl_effect effect);
void hpgl_report(struct hpgl_call *call, enum hpgl_effect_kind kind, const char *message);
void hpgl_fail(struct hpgl_call *call, enum hpgl_error error, const char *message);

/* Each of these returns whether the instruction may go on. */
bool hpgl_require(struct hpgl_call *call, bool is_in_range);
bool hpgl_check_range(struct hpgl_call *call, struct point point);
bool hpgl_check_memory(struct hpgl_call *call, bool has_memory);
/* Call it before making that many lines. */
bool hpgl_spend(struct hpgl_call *call, double lines);

#endif
