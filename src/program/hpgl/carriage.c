#include "program/hpgl/carriage.h"

#include "program/hpgl/frame.h"

static void set_down(struct hpgl_call *call, bool is_down)
{
    if (call->state->carriage.is_down != is_down) {
        call->state->carriage.is_down = is_down;
        hpgl_emit(call, (struct hpgl_effect){.kind = HPGL_PEN});
    }
}

static void move(struct hpgl_call *call, struct point to)
{
    struct hpgl_carriage *carriage = &call->state->carriage;
    const struct point from = carriage->position;
    carriage->position = hpgl_on_sheet(call->state, to);
    hpgl_emit(call, (struct hpgl_effect){.kind = HPGL_MOVE, .from = from});
}

void hpgl_lift(struct hpgl_call *call)
{
    set_down(call, false);
}

static bool is_in_window(const struct hpgl_frame *frame, struct point point)
{
    return !frame->has_window || box_contains(frame->window, (struct box){point, point});
}

void hpgl_travel(struct hpgl_call *call, struct point to)
{
    hpgl_lift(call);
    if (is_in_window(&call->state->frame, to) && hpgl_check_range(call, to)) {
        move(call, to);
    }
}

/* False if this pen is not to draw. */
static bool check_ink(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    struct hpgl_document *document = &state->document;
    if (document->is_white[state->pen]) {
        hpgl_emit(call,
                  (struct hpgl_effect){
                      .kind = HPGL_OMITTED,
                      .instruction = "PC",
                      .message = "makes a pen white, and what that draws or covers is left out"});
        return false;
    }
    if (document->has_ended_page) {
        hpgl_report(call, state->is_strict ? HPGL_NOT_MODELLED : HPGL_OMITTED,
                    "draws on a further page, and the change of paper is left out");
    }
    document->has_ink = true;
    document->has_ended_page = false;
    return true;
}

static bool lower_at(struct hpgl_call *call, struct point at)
{
    if (!hpgl_check_range(call, at) || !check_ink(call)) {
        return false;
    }
    if (!point_equal(hpgl_on_sheet(call->state, at), call->state->carriage.position)) {
        hpgl_lift(call);
        move(call, at);
    }
    set_down(call, true);
    return true;
}

void hpgl_touch(struct hpgl_call *call, struct point at)
{
    if (is_in_window(&call->state->frame, at)) {
        (void)lower_at(call, at);
    }
}

/* Narrows the shares of a line's length to those between two bounds on one axis. */
static void narrow(double from, double to, double low, double high, double shares[2])
{
    if (from != to) {
        const double at_low = (low - from) / (to - from);
        const double at_high = (high - from) / (to - from);
        shares[0] = greater(shares[0], lesser(at_low, at_high));
        shares[1] = lesser(shares[1], greater(at_low, at_high));
    } else if (from < low || from > high) {
        shares[1] = -1;
    }
}

void hpgl_ink(struct hpgl_call *call, struct point from, struct point to)
{
    const struct hpgl_frame *frame = &call->state->frame;
    double shares[2] = {0, 1};
    if (frame->has_window) {
        narrow(from.x, to.x, frame->window.min.x, frame->window.max.x, shares);
        narrow(from.y, to.y, frame->window.min.y, frame->window.max.y, shares);
    }
    if (frame->window_is_sheet && shares[1] - shares[0] < 1) {
        hpgl_emit(call, (struct hpgl_effect){
                            .kind = HPGL_MISREAD,
                            .instruction = "IW",
                            .message = "cuts off what lies beyond the sheet that PS has given"});
    }
    if (shares[0] < shares[1] && hpgl_check_range(call, to) &&
        lower_at(call, shares[0] > 0 ? point_between(from, to, shares[0]) : from)) {
        move(call, shares[1] < 1 ? point_between(from, to, shares[1]) : to);
    }
    if (shares[1] < 1) {
        hpgl_lift(call);
    }
}
