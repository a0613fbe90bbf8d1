#include "program/hpgl/frame.h"

#include "geom/transform.h"

/* From P1 to P2 on an HP 7475A with A4 paper. */
#define USUAL_SPAN ((struct point){10000, 7200})
/* Up to this, PS names a paper size, and not a length. */
#define HIGHEST_PAPER_CODE 127

static bool has_sheet(const struct hpgl_state *state)
{
    return state->frame.sheet.x > 0;
}

static struct box sheet_of(const struct hpgl_state *state)
{
    return has_sheet(state) ? (struct box){{0, 0}, state->frame.sheet} : state->limits;
}

/* The sheet's least corner keeps its numbers, and passes to the next corner anticlockwise. */
static struct transform rotation_of(const struct hpgl_state *state)
{
    const int turns = state->frame.quarter_turns;
    if (turns == 0) {
        return TRANSFORM_IDENTITY;
    }
    const struct box sheet = sheet_of(state);
    const struct point corner = {turns == 3 ? sheet.min.x : sheet.max.x,
                                 turns == 1 ? sheet.min.y : sheet.max.y};
    struct transform rotation = transform_rotation(90 * turns);
    rotation.origin = point_subtract(corner, transform_vector(&rotation, sheet.min));
    return rotation;
}

struct point hpgl_on_sheet(const struct hpgl_state *state, struct point point)
{
    const struct transform rotation = rotation_of(state);
    return transform_point(&rotation, point);
}

struct point hpgl_from_sheet(const struct hpgl_state *state, struct point point)
{
    const struct transform rotation = rotation_of(state);
    struct transform back = TRANSFORM_IDENTITY;
    (void)transform_invert(&rotation, &back);
    return transform_point(&back, point);
}

static struct box turned_sheet(const struct hpgl_state *state)
{
    const struct box sheet = sheet_of(state);
    const struct point size = box_size(sheet);
    return state->frame.quarter_turns % 2 == 0
               ? sheet
               : (struct box){sheet.min, point_add(sheet.min, (struct point){size.y, size.x})};
}

static void reset_scale_points(struct hpgl_state *state)
{
    state->frame.points = turned_sheet(state);
    state->frame.knows_points = has_sheet(state);
}

void hpgl_reset_frame(struct hpgl_state *state)
{
    state->position = hpgl_on_sheet(state, state->position);
    state->frame = (struct hpgl_frame){.sheet = state->frame.sheet};
    reset_scale_points(state);
}

struct point hpgl_span(const struct hpgl_state *state)
{
    return state->frame.knows_points || state->is_strict ? box_size(state->frame.points)
                                                         : USUAL_SPAN;
}

static bool is_even(const struct hpgl_state *state)
{
    return state->frame.scaling == HPGL_SCALE_EVEN ||
           (state->frame.scaling == HPGL_SCALE_STRETCHED && !state->frame.knows_points &&
            !state->is_strict);
}

static void warn_of_guessed_scale(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    if (!state->frame.knows_points && !state->document.has_guessed_scale) {
        state->document.has_guessed_scale = true;
        hpgl_emit(
            call,
            (struct hpgl_effect){
                .kind = HPGL_MISREAD,
                .instruction = "SC",
                .message =
                    state->is_strict
                        ? "without IP leaves the size to the plotter; the whole travel is assumed"
                        : "without IP gives no size, so its range is fitted to the travel, with "
                          "the same "
                          "scale for x and y"});
    }
}

struct point hpgl_user_scale(struct hpgl_call *call)
{
    const struct hpgl_frame *frame = &call->state->frame;
    if (!call->state->is_scaled) {
        return (struct point){1, 1};
    }
    if (frame->scaling == HPGL_SCALE_BY_FACTORS) {
        return frame->values.max;
    }
    warn_of_guessed_scale(call);
    const struct point units = box_size(frame->points);
    const struct point values = box_size(frame->values);
    const struct point scale = {units.x / values.x, units.y / values.y};
    const double least = lesser(fabs(scale.x), fabs(scale.y));
    return is_even(call->state) ? (struct point){copysign(least, scale.x), copysign(least, scale.y)}
                                : scale;
}

struct point hpgl_place(struct hpgl_call *call, struct point given, bool is_relative)
{
    const struct hpgl_state *state = call->state;
    const struct hpgl_frame *frame = &state->frame;
    const struct point scale = hpgl_user_scale(call);
    if (state->is_strict && !state->is_scaled) {
        given = (struct point){floor(given.x), floor(given.y)};
    }
    if (is_relative) {
        return point_add(state->position, hpgl_scaled(given, scale));
    }
    if (!state->is_scaled) {
        return given;
    }
    struct point first = frame->points.min;
    if (frame->scaling == HPGL_SCALE_EVEN) {
        const struct point unused =
            point_subtract(box_size(frame->points), hpgl_scaled(box_size(frame->values), scale));
        first = point_add(first, hpgl_scaled(unused, frame->spare));
    }
    return point_add(first, hpgl_scaled(point_subtract(given, frame->values.min), scale));
}

static struct point scale_point(const struct hpgl_call *call, size_t index)
{
    const struct box sheet = turned_sheet(call->state);
    const struct point given = hpgl_pair(call, index);
    return hpgl_is(call, "IR")
               ? point_add(sheet.min, hpgl_scaled(box_size(sheet), point_scale(given, 0.01)))
               : given;
}

void hpgl_set_scale_points(struct hpgl_call *call)
{
    struct hpgl_frame *frame = &call->state->frame;
    const struct point first = scale_point(call, 0);
    struct point second =
        hpgl_count(call) == 4 ? scale_point(call, 2) : point_add(first, box_size(frame->points));
    if (hpgl_count(call) == 0) {
        reset_scale_points(call->state);
    } else if (hpgl_check_range(call, first) && hpgl_check_range(call, second)) {
        second.x += second.x == first.x;
        second.y += second.y == first.y;
        frame->points = (struct box){first, second};
        if (hpgl_count(call) == 4) {
            frame->knows_points = hpgl_is(call, "IP") || has_sheet(call->state);
        }
    }
}

void hpgl_set_scale(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    struct hpgl_frame *frame = &state->frame;
    const int scaling = hpgl_choice(call, 4);
    if (state->is_strict && hpgl_count(call) > 4) {
        hpgl_fail(call, HPGL_ERROR_PARAMETER_COUNT, "has the wrong number of parameters");
    } else if (hpgl_require(call, scaling >= 0 && scaling <= HPGL_SCALE_BY_FACTORS)) {
        const struct point x = hpgl_pair(call, 0);
        const struct point y = hpgl_pair(call, 2);
        frame->scaling = (enum hpgl_scaling)scaling;
        frame->values = (struct box){{x.x, y.x}, {x.y, y.y}};
        frame->spare = (struct point){clamp(hpgl_parameter(call, 5, 50), 0, 100) / 100,
                                      clamp(hpgl_parameter(call, 6, 50), 0, 100) / 100};
        const struct point size =
            scaling == HPGL_SCALE_BY_FACTORS ? frame->values.max : box_size(frame->values);
        state->is_scaled = size.x != 0 && size.y != 0;
        state->document.is_hpgl_2 |= hpgl_count(call) > 4;
    }
}

/* P1, P2 and the window keep their numbers, and the pen its place. */
void hpgl_set_rotation(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    const int degrees = hpgl_choice(call, 0);
    if (hpgl_require(call, degrees % 90 == 0 && degrees >= 0 &&
                               degrees <= (state->is_strict ? 90 : 270))) {
        const struct point on_sheet = hpgl_on_sheet(state, state->position);
        state->frame.quarter_turns = degrees / 90;
        state->position = state->lettering.line_start = hpgl_from_sheet(state, on_sheet);
        if (!state->frame.knows_points && !state->is_strict) {
            reset_scale_points(state);
        }
    }
}

static struct box box_between(struct point first, struct point second)
{
    return box_include((struct box){first, first}, second);
}

/* Early plotters take a window in their own units, and later ones in the user's. */
static bool is_in_user_units(struct hpgl_call *call, struct box window)
{
    const struct hpgl_state *state = call->state;
    if (!state->is_scaled || state->is_strict || state->document.is_hpgl_2) {
        return state->is_scaled && !state->is_strict;
    }
    const bool fits =
        box_contains(box_between(state->frame.values.min, state->frame.values.max), window);
    hpgl_report(call, HPGL_MISREAD,
                fits ? "is taken to be in the units of SC, since it lies within their range"
                     : "is taken to be in plotter units, since it leaves the range of SC");
    return fits;
}

/* Without parameters it is the sheet, if the file has given one. */
void hpgl_set_window(struct hpgl_call *call)
{
    struct hpgl_frame *frame = &call->state->frame;
    struct box window = box_between(hpgl_pair(call, 0), hpgl_pair(call, 2));
    frame->has_window = hpgl_count(call) > 0 || has_sheet(call->state);
    if (hpgl_count(call) > 0 && is_in_user_units(call, window)) {
        window =
            box_between(hpgl_place(call, window.min, false), hpgl_place(call, window.max, false));
    }
    frame->window_is_sheet = hpgl_count(call) == 0;
    frame->window = frame->window_is_sheet ? turned_sheet(call->state) : window;
}

/* X runs along the longer side. Only IW clips to the sheet. */
void hpgl_set_sheet(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    const struct point size = {hpgl_parameter(call, 0, 0), hpgl_parameter(call, 1, 0)};
    if (state->is_strict || lesser(size.x, size.y) <= HIGHEST_PAPER_CODE) {
        hpgl_report(call, HPGL_NOT_MODELLED, "is not modelled");
    } else if (hpgl_check_range(call, size)) {
        state->frame.sheet = (struct point){greater(size.x, size.y), lesser(size.x, size.y)};
        state->frame.has_window = false;
        reset_scale_points(state);
    }
}
