#include "program/hpgl/polygon.h"

#include "program/hpgl/carriage.h"
#include "program/hpgl/line_type.h"

void hpgl_clear_polygon(struct hpgl_state *state)
{
    if (state->workspace != NULL) {
        state->workspace->polygon.count = state->workspace->ring_start = 0;
    }
}

void hpgl_add_vertex(struct hpgl_call *call, struct point at, bool is_drawn)
{
    struct hpgl_workspace *workspace = call->state->workspace;
    if (workspace == NULL || !hpgl_check_range(call, at)) {
        return;
    }
    /* A ring begins where the pen first comes down. */
    if (!is_drawn && workspace->polygon.count == workspace->ring_start + 1) {
        workspace->polygon.count--;
    }
    const struct hpgl_vertex vertex = {at, workspace->polygon.count == workspace->ring_start
                                               ? HPGL_EDGE_NONE
                                           : is_drawn ? HPGL_EDGE_DRAWN
                                                      : HPGL_EDGE_HIDDEN};
    if (hpgl_spend(call, (double)workspace->polygon.count < HPGL_MOST_LINES ? 0 : HUGE_VAL)) {
        (void)hpgl_check_memory(call, ARRAY_PUSH(&workspace->polygon, vertex));
    }
}

void hpgl_close_ring(struct hpgl_call *call, bool is_drawn)
{
    struct hpgl_workspace *workspace = call->state->workspace;
    if (workspace != NULL && workspace->polygon.count > workspace->ring_start) {
        const struct point start = workspace->polygon.items[workspace->ring_start].at;
        if (!point_equal(start, ARRAY_LAST(&workspace->polygon).at)) {
            hpgl_add_vertex(call, start, is_drawn);
        }
        workspace->ring_start = workspace->polygon.count;
    }
}

void hpgl_set_polygon_mode(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    const int mode = hpgl_choice(call, 0);
    if (mode == 0) {
        hpgl_lift(call);
        hpgl_clear_polygon(state);
        hpgl_add_vertex(call, state->position, false);
        state->is_in_polygon = true;
    } else if (hpgl_require(call, mode == 1 || mode == 2) && state->is_in_polygon) {
        hpgl_close_ring(call, state->pen_down);
        state->is_in_polygon = mode == 1;
    }
}

void hpgl_edge_polygon(struct hpgl_call *call)
{
    const struct hpgl_workspace *workspace = call->state->workspace;
    if (workspace == NULL || !hpgl_spend(call, (double)workspace->polygon.count)) {
        return;
    }
    const struct hpgl_vertex *vertices = workspace->polygon.items;
    for (size_t index = 0; index < workspace->polygon.count && hpgl_goes_on(call); index++) {
        if (vertices[index].edge == HPGL_EDGE_DRAWN) {
            const struct point from = vertices[index - 1].at;
            (void)hpgl_spend(call, point_distance(from, vertices[index].at) / HPGL_UNITS_PER_LINE);
            hpgl_stroke(call, from, vertices[index].at);
        } else {
            call->state->line.phase = 0;
        }
    }
    hpgl_lift(call);
}
