#include "program/hpgl/pen.h"

#include "program/hpgl/carriage.h"
#include "program/hpgl/frame.h"
#include "program/hpgl/label.h"
#include "program/hpgl/line_type.h"
#include "program/hpgl/polygon.h"

void hpgl_set_pen(struct hpgl_call *call, bool down)
{
    struct hpgl_state *state = call->state;
    const bool was_down = state->pen_down;
    state->pen_down = down;
    if (!down) {
        hpgl_lift(call);
        state->line.phase = 0;
    } else if (!was_down && !state->is_in_polygon) {
        hpgl_touch(call, state->position);
    }
}

void hpgl_move_to(struct hpgl_call *call, struct point target)
{
    struct hpgl_state *state = call->state;
    const struct point from = state->position;
    if (!hpgl_check_range(call, target)) {
        return;
    }
    state->position = state->lettering.line_start = target;
    if (state->is_in_polygon) {
        hpgl_add_vertex(call, target, state->pen_down);
    } else if (!state->pen_down) {
        hpgl_travel(call, target);
    } else {
        hpgl_stroke(call, from, target);
        /* A plotter also follows a line that ends between two dashes, and reports its end. */
        if (state->is_strict && !state->frame.has_window && state->frame.quarter_turns == 0 &&
            !point_equal(state->carriage.position, target)) {
            hpgl_travel(call, target);
        }
    }
}

void hpgl_plot_point(struct hpgl_call *call, struct point given, bool is_relative)
{
    call->is_absolute = !is_relative;
    hpgl_move_to(call, hpgl_place(call, given, is_relative));
    if (call->state->lettering.symbol != 0 && !call->state->is_in_polygon && hpgl_goes_on(call)) {
        hpgl_draw_symbol(call);
    }
}

void hpgl_select_pen(struct hpgl_call *call, double pen)
{
    struct hpgl_state *state = call->state;
    const bool was_down = state->pen_down;
    if (pen < 0 || pen > HPGL_PEN_COUNT - 1) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "names no pen");
    } else if ((uint32_t)pen != state->pen) {
        hpgl_set_pen(call, false);
        state->pen = (uint32_t)pen;
        state->document.has_put_pen_away = state->pen == 0;
        state->fill.pen_thickness_mm = 0;
        hpgl_emit(call, (struct hpgl_effect){.kind = HPGL_SELECT});
        /* HP-GL/2 is for printers too, where a pen that does not move leaves no dot. */
        if (state->document.is_hpgl_2) {
            state->pen_down = was_down && state->pen != 0;
        } else {
            hpgl_set_pen(call, was_down && state->pen != 0);
        }
    }
}
