#include "program/hpgl/call.h"

#define HPGL_2_LIMIT 1073741824.0
/* More than the finest circles or the densest text make. */
#define LINES_PER_BYTE 100

void hpgl_emit(struct hpgl_call *call, struct hpgl_effect effect)
{
    effect.state = call->state;
    effect.instruction =
        effect.instruction != NULL ? effect.instruction : call->state->scanner.name;
    effect.is_absolute = call->is_absolute;
    call->stopped = call->stopped ||
                    (call->sink.accept != NULL && !call->sink.accept(&effect, call->sink.user));
}

void hpgl_report(struct hpgl_call *call, enum hpgl_effect_kind kind, const char *message)
{
    hpgl_emit(call, (struct hpgl_effect){.kind = kind, .message = message});
}

void hpgl_fail(struct hpgl_call *call, enum hpgl_error error, const char *message)
{
    call->failed = true;
    call->state->error = error;
    hpgl_report(call, HPGL_ERROR, message);
}

bool hpgl_require(struct hpgl_call *call, bool is_in_range)
{
    if (!is_in_range && !call->failed) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has a parameter out of range");
    }
    return !call->failed;
}

bool hpgl_check_range(struct hpgl_call *call, struct point point)
{
    const double limit = call->state->is_strict ? HPGL_STRICT_LIMIT : HPGL_2_LIMIT;
    if (!call->failed &&
        !(point.x >= -limit && point.x < limit && point.y >= -limit && point.y < limit)) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has a coordinate out of range");
    }
    return !call->failed;
}

static void give_up(struct hpgl_call *call, const char *failure)
{
    call->state->workspace->failure = failure;
    memcpy(call->state->workspace->failed_instruction, call->state->scanner.name, 2);
    call->stopped = true;
}

bool hpgl_check_memory(struct hpgl_call *call, bool has_memory)
{
    if (!has_memory) {
        give_up(call, "runs out of memory");
    }
    return hpgl_goes_on(call);
}

bool hpgl_spend(struct hpgl_call *call, double lines)
{
    struct hpgl_workspace *workspace = call->state->workspace;
    if (workspace != NULL) {
        workspace->lines_made += lines;
        if (!(lines <= HPGL_MOST_LINES &&
              workspace->lines_made <= HPGL_MOST_LINES + LINES_PER_BYTE * workspace->bytes_read)) {
            give_up(call, "makes too many lines: the limit for fills, dashes, curves and labels is "
                          "a million or 10 km, and 100 more for each byte of the file");
        }
    }
    return hpgl_goes_on(call);
}
