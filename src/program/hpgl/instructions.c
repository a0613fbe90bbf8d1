#include "program/hpgl/instructions.h"

#include <string.h>

#include "base/array.h"

#define STRICT_LIMIT 32768.0
#define HPGL_2_LIMIT 1073741824.0
#define DEFAULT_CHORD_DEGREES 5.0
#define LEAST_CHORD_DEGREES 0.5
#define HIGHEST_PEN 255
#define SLOWEST_SPEED_MM_S 3.8
/* Keeps a sweep that is a whole number of chords from getting one more by rounding. */
#define CHORD_COUNT_SLACK 1e-9

static void emit(struct hpgl_call *call, struct hpgl_effect effect)
{
    effect.state = call->state;
    effect.instruction = call->state->scanner.name;
    call->stopped = call->stopped || !call->sink.accept(&effect, call->sink.user);
}

void hpgl_fail(struct hpgl_call *call, enum hpgl_error error, const char *message)
{
    call->failed = true;
    call->state->error = error;
    emit(call, (struct hpgl_effect){.kind = HPGL_ERROR, .message = message});
}

static double parameter(const struct hpgl_call *call, size_t index, double fallback)
{
    const struct hpgl_scanner *scanner = &call->state->scanner;
    return index < scanner->count ? scanner->parameters[index] : fallback;
}

static void set_pen(struct hpgl_call *call, bool down)
{
    if (call->state->pen_down != down) {
        call->state->pen_down = down;
        emit(call, (struct hpgl_effect){.kind = HPGL_PEN});
    }
}

static bool check_range(struct hpgl_call *call, struct point point)
{
    const double limit = call->state->is_strict ? STRICT_LIMIT : HPGL_2_LIMIT;
    if (!call->failed &&
        !(point.x >= -limit && point.x < limit && point.y >= -limit && point.y < limit)) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has a coordinate out of range");
    }
    return !call->failed;
}

static void move_to(struct hpgl_call *call, struct point target)
{
    if (check_range(call, target)) {
        const struct point from = call->state->position;
        call->state->position = target;
        emit(call, (struct hpgl_effect){.kind = HPGL_MOVE, .from = from});
    }
}

/* Plotter units for each of the user's. */
static struct point user_scale(const struct hpgl_state *state)
{
    const struct point units = box_size(state->scale_points);
    const struct point values = box_size(state->scale_values);
    return state->is_scaled ? (struct point){units.x / values.x, units.y / values.y}
                            : (struct point){1, 1};
}

static struct point scaled(struct point vector, struct point scale)
{
    return (struct point){vector.x * scale.x, vector.y * scale.y};
}

static struct point given_point(const struct hpgl_call *call, bool is_relative)
{
    const struct hpgl_state *state = call->state;
    struct point point = {parameter(call, 0, 0), parameter(call, 1, 0)};
    if (state->is_strict && !state->is_scaled) {
        point = (struct point){floor(point.x), floor(point.y)};
    }
    if (is_relative) {
        return point_add(state->position, scaled(point, user_scale(state)));
    }
    return state->is_scaled ? point_add(state->scale_points.min,
                                        scaled(point_subtract(point, state->scale_values.min),
                                               user_scale(state)))
                            : point;
}

void hpgl_plot_point(struct hpgl_call *call)
{
    move_to(call, given_point(call, call->state->relative));
}

static void turn(struct hpgl_call *call, struct point center, double sweep_degrees,
                 double chord_degrees)
{
    const struct point scale = user_scale(call->state);
    const struct point spoke = scaled(point_subtract(call->state->position, center),
                                      (struct point){1 / scale.x, 1 / scale.y});
    const double chord = clamp(fabs(chord_degrees), LEAST_CHORD_DEGREES, 180);
    const int chords = (int)ceil(fabs(sweep_degrees) / chord - CHORD_COUNT_SLACK);
    for (int index = 1; index <= chords && !call->failed && !call->stopped; index++) {
        const double angle = radians(sweep_degrees * index / chords);
        const struct point turned = point_add(point_scale(spoke, cos(angle)),
                                              point_scale(point_perpendicular(spoke), sin(angle)));
        move_to(call, point_add(center, scaled(turned, scale)));
    }
}

static void arc(struct hpgl_call *call)
{
    const struct point center = given_point(call, call->state->scanner.name[1] == 'R');
    double sweep_degrees = parameter(call, 2, 0);
    if (fabs(sweep_degrees) >= STRICT_LIMIT) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has an angle out of range");
    } else if (call->state->is_strict && sweep_degrees != trunc(sweep_degrees)) {
        sweep_degrees = trunc(sweep_degrees);
        emit(call, (struct hpgl_effect){.kind = HPGL_MISREAD,
                                        .message = "takes whole degrees, and drops the fraction"});
    }
    if (check_range(call, center)) {
        turn(call, center, sweep_degrees, parameter(call, 3, DEFAULT_CHORD_DEGREES));
    }
}

static void circle(struct hpgl_call *call)
{
    const struct point center = call->state->position;
    const bool was_down = call->state->pen_down;
    const struct point start = {center.x + parameter(call, 0, 0) * user_scale(call->state).x,
                                center.y};
    if (check_range(call, start)) {
        set_pen(call, false);
        move_to(call, start);
        set_pen(call, true);
        turn(call, center, 360, parameter(call, 1, DEFAULT_CHORD_DEGREES));
        set_pen(call, false);
        move_to(call, center);
        set_pen(call, was_down);
    }
}

static void rectangle(struct hpgl_call *call)
{
    const struct point start = call->state->position;
    const struct point corner = given_point(call, call->state->scanner.name[1] == 'R');
    const bool was_down = call->state->pen_down;
    if (check_range(call, corner)) {
        set_pen(call, true);
        move_to(call, (struct point){corner.x, start.y});
        move_to(call, corner);
        move_to(call, (struct point){start.x, corner.y});
        move_to(call, start);
        set_pen(call, was_down);
    }
}

static void set_defaults(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    state->relative = state->is_scaled = false;
    state->speed_mm_s = 0;
    state->label_end = HPGL_END_OF_TEXT;
}

static void initialize(struct hpgl_call *call)
{
    set_defaults(call);
    set_pen(call, false);
    call->state->scale_points = call->state->limits;
    call->state->error = HPGL_OK;
    call->state->is_initialized = true;
}

static void select_pen(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    const double pen = parameter(call, 0, 0);
    const bool was_down = state->pen_down;
    if (pen < 0 || pen > HIGHEST_PEN) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "names no pen");
    } else if ((uint32_t)pen != state->pen) {
        set_pen(call, false);
        state->pen = (uint32_t)pen;
        emit(call, (struct hpgl_effect){.kind = HPGL_SELECT});
        set_pen(call, was_down && state->pen != 0);
    }
}

static void change_pen(struct hpgl_call *call)
{
    set_pen(call, call->state->scanner.name[1] == 'D');
}

static void change_mode(struct hpgl_call *call)
{
    call->state->relative = call->state->scanner.name[1] == 'R';
}

static void set_speed(struct hpgl_call *call)
{
    const double speed_mm_s = 10 * parameter(call, 0, 0);
    if (speed_mm_s < 0) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has a negative speed");
    } else {
        call->state->speed_mm_s =
            call->state->scanner.count > 0 ? greater(speed_mm_s, SLOWEST_SPEED_MM_S) : 0;
    }
}

static void set_scale_points(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    const struct point first = {parameter(call, 0, 0), parameter(call, 1, 0)};
    const struct point moved = point_add(first, box_size(state->scale_points));
    struct point second = {parameter(call, 2, moved.x), parameter(call, 3, moved.y)};
    if (state->scanner.count == 0) {
        state->scale_points = state->limits;
    } else if (check_range(call, first) && check_range(call, second)) {
        second.x += second.x == first.x;
        second.y += second.y == first.y;
        state->scale_points = (struct box){first, second};
    }
}

static void set_scale(struct hpgl_call *call)
{
    const struct box values = {{parameter(call, 0, 0), parameter(call, 2, 0)},
                               {parameter(call, 1, 0), parameter(call, 3, 0)}};
    call->state->scale_values = values;
    call->state->is_scaled = box_size(values).x != 0 && box_size(values).y != 0;
}

static void set_label_end(struct hpgl_call *call)
{
    const double character = parameter(call, 0, 0);
    call->state->label_end = (char)(character == ';' ? HPGL_END_OF_TEXT : character);
}

static void query(struct hpgl_call *call)
{
    emit(call, (struct hpgl_effect){.kind = HPGL_QUERY});
}

static void leave_out(struct hpgl_call *call)
{
    emit(call, (struct hpgl_effect){.kind = HPGL_NOT_MODELLED, .message = "is not modelled"});
}

/* Without parameters these restore a default, which is what is modelled. */
static void leave_out_unless_bare(struct hpgl_call *call)
{
    if (call->state->scanner.count > 0) {
        leave_out(call);
    }
}

static const struct hpgl_instruction instructions[] = {
    {"PU PD ", FORM_POINTS, 0, change_pen},
    {"PA PR ", FORM_POINTS, 0, change_mode},
    {"AA AR ", FORM_NUMBERS, 1 << 3 | 1 << 4, arc},
    {"CI ", FORM_NUMBERS, 1 << 1 | 1 << 2, circle},
    {"EA ER ", FORM_NUMBERS, 1 << 2, rectangle},
    {"SP ", FORM_NUMBERS, 1 << 0 | 1 << 1, select_pen},
    {"VS ", FORM_NUMBERS, 1 << 0 | 1 << 1 | 1 << 2, set_speed},
    {"IN ", FORM_NUMBERS, 0, initialize},
    {"DF ", FORM_NUMBERS, 0, set_defaults},
    {"IP ", FORM_NUMBERS, 1 << 0 | 1 << 2 | 1 << 4, set_scale_points},
    {"SC ", FORM_NUMBERS, 1 << 0 | 1 << 4, set_scale},
    {"DT ", FORM_CHARACTER, 0, set_label_end},
    {"SM ", FORM_CHARACTER, 0, leave_out},
    {"LB ", FORM_LABEL, 0, leave_out},
    {"OA OC OD OE OF OH OI OO OP OS OW ", FORM_NUMBERS, 0, query},
    {"IW LT RO ", FORM_NUMBERS, 0, leave_out_unless_bare},
    {"AF AH AP AS CA CP CS CT DC DI DP DR EC EP EW FP FR FS FT IM NR PG PM PS PT RA RR SA SI SL SR "
     "SS TL UC VA VN WG XT YT ",
     FORM_NUMBERS, 0, leave_out},
};

const struct hpgl_instruction *hpgl_find_instruction(const char *name)
{
    for (size_t index = 0; index < COUNT_OF(instructions); index++) {
        if (strstr(instructions[index].names, name) != NULL) {
            return &instructions[index];
        }
    }
    return NULL;
}
