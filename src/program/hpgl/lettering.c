#include "program/hpgl/lettering.h"

#include "output/hpgl.h"
#include "program/hpgl/frame.h"

#define DEFAULT_SIZE_PERCENT ((struct point){0.75, 1.5})
#define CELL_WIDTHS 1.5
#define CELL_HEIGHTS 2.0
#define UNITS_PER_INCH (25.4 * HPGL_UNITS_PER_MM)
/* A capital is two thirds of a font's height. */
#define CAPITAL_UNITS_PER_POINT (UNITS_PER_INCH / 72 * 2 / 3)
/* That of HP-GL/2's own stick font, at 9 characters to the inch and 11.5 points. */
#define STICK_FONT_ASPECT 0.7
#define PCL_ORIGIN 21

enum font_attribute {
    ATTRIBUTE_PITCH = 3,
    ATTRIBUTE_HEIGHT = 4,
};

static struct point percent_of_span(const struct hpgl_state *state, struct point percent)
{
    return point_scale(hpgl_scaled(percent, hpgl_span(state)), 0.01);
}

static struct point capital_size(const struct hpgl_state *state)
{
    const struct hpgl_lettering *lettering = &state->lettering;
    const struct hpgl_font *font = &lettering->fonts[lettering->is_alternate];
    if (lettering->size_measure != HPGL_BY_DEFAULT) {
        return lettering->size_measure == HPGL_ABSOLUTE ? lettering->size
                                                        : percent_of_span(state, lettering->size);
    }
    const double width = font->characters_per_inch > 0
                             ? UNITS_PER_INCH / font->characters_per_inch / CELL_WIDTHS
                             : 0;
    const double height = font->height_points * CAPITAL_UNITS_PER_POINT;
    if (width > 0 || height > 0) {
        return (struct point){width > 0 ? width : height * STICK_FONT_ASPECT,
                              height > 0 ? height : width / STICK_FONT_ASPECT};
    }
    return percent_of_span(state, DEFAULT_SIZE_PERCENT);
}

struct hpgl_cell hpgl_cell_of(const struct hpgl_state *state)
{
    const struct hpgl_lettering *lettering = &state->lettering;
    const struct point size = capital_size(state);
    const struct point along =
        point_normalize(lettering->direction_measure == HPGL_BY_DEFAULT ? (struct point){1, 0}
                        : lettering->direction_measure == HPGL_ABSOLUTE
                            ? lettering->direction
                            : percent_of_span(state, lettering->direction));
    const struct point width = point_scale(along, size.x);
    const struct point height = point_scale(point_perpendicular(along), size.y);
    const struct point clockwise[] = {
        point_scale(width, CELL_WIDTHS), point_scale(height, -CELL_HEIGHTS),
        point_scale(width, -CELL_WIDTHS), point_scale(height, CELL_HEIGHTS)};
    const int feed = (lettering->path + (lettering->feeds_backwards ? 3 : 1)) % 4;
    return (struct hpgl_cell){width, height,
                              point_scale(clockwise[lettering->path], 1 + lettering->extra_space.x),
                              point_scale(clockwise[feed], 1 + lettering->extra_space.y)};
}

void hpgl_set_character_size(struct hpgl_call *call)
{
    struct hpgl_lettering *lettering = &call->state->lettering;
    const bool is_absolute = hpgl_is(call, "SI");
    if (hpgl_count(call) == 0) {
        lettering->size_measure = is_absolute ? HPGL_BY_DEFAULT : HPGL_RELATIVE;
        lettering->size = DEFAULT_SIZE_PERCENT;
    } else {
        lettering->size_measure = is_absolute ? HPGL_ABSOLUTE : HPGL_RELATIVE;
        lettering->size = point_scale(hpgl_pair(call, 0), is_absolute ? 10 * HPGL_UNITS_PER_MM : 1);
    }
}

void hpgl_set_direction(struct hpgl_call *call)
{
    struct hpgl_lettering *lettering = &call->state->lettering;
    const struct point direction = hpgl_count(call) > 0 ? hpgl_pair(call, 0) : (struct point){1, 0};
    if (hpgl_require(call, point_length(direction) > 0)) {
        lettering->direction_measure = hpgl_is(call, "DI") ? HPGL_ABSOLUTE : HPGL_RELATIVE;
        lettering->direction = direction;
        lettering->line_start = call->state->position;
    }
}

void hpgl_set_slant(struct hpgl_call *call)
{
    call->state->lettering.slant = hpgl_parameter(call, 0, 0);
}

void hpgl_set_extra_space(struct hpgl_call *call)
{
    call->state->lettering.extra_space = hpgl_pair(call, 0);
}

void hpgl_set_label_origin(struct hpgl_call *call)
{
    const int origin =
        hpgl_count(call) > 0 && hpgl_choice(call, 0) != PCL_ORIGIN ? hpgl_choice(call, 0) : 1;
    if (hpgl_require(call, origin >= 1 && origin <= 19 && origin != 10)) {
        call->state->lettering.origin = origin - 1;
        call->state->lettering.line_start = call->state->position;
    }
}

void hpgl_set_text_path(struct hpgl_call *call)
{
    struct hpgl_lettering *lettering = &call->state->lettering;
    if (hpgl_require(call, hpgl_choice(call, 0) >= 0 && hpgl_choice(call, 0) <= 3)) {
        lettering->path = hpgl_choice(call, 0);
        lettering->feeds_backwards = hpgl_choice(call, 1) == 1;
        lettering->line_start = call->state->position;
    }
}

/* A pen plotter prints the end, if it can be printed. HP-GL/2 does so only when asked. */
void hpgl_set_label_end(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    const double character = hpgl_parameter(call, 0, 0);
    state->label_end = (char)(character == ';' ? HPGL_END_OF_TEXT : character);
    state->lettering.prints_end = state->is_strict || hpgl_parameter(call, 1, 1) == 0;
}

void hpgl_set_symbol(struct hpgl_call *call)
{
    const char symbol = (char)hpgl_choice(call, 0);
    call->state->lettering.symbol =
        (char)(symbol != ';' && (unsigned char)symbol > ' ' ? symbol : 0);
}

void hpgl_set_character_set(struct hpgl_call *call)
{
    call->state->lettering.fonts[hpgl_is(call, "CA")].character_set = hpgl_choice(call, 0);
}

void hpgl_define_font(struct hpgl_call *call)
{
    struct hpgl_font *font = &call->state->lettering.fonts[hpgl_is(call, "AD")];
    if (hpgl_count(call) == 0) {
        *font = (struct hpgl_font){0};
    }
    for (size_t index = 0; index + 1 < hpgl_count(call); index += 2) {
        const double value = greater(0, hpgl_parameter(call, index + 1, 0));
        if (hpgl_choice(call, index) == ATTRIBUTE_PITCH) {
            font->characters_per_inch = value;
        } else if (hpgl_choice(call, index) == ATTRIBUTE_HEIGHT) {
            font->height_points = value;
        } else {
            hpgl_report(call, HPGL_MISREAD, "chooses a font, of which only the size is followed");
        }
    }
}

void hpgl_select_font(struct hpgl_call *call)
{
    call->state->lettering.is_alternate = hpgl_is(call, "SA");
}
