#include "program/hpgl/instructions.h"

#include "output/hpgl.h"
#include "program/hpgl/encoded.h"
#include "program/hpgl/fill.h"
#include "program/hpgl/frame.h"
#include "program/hpgl/label.h"
#include "program/hpgl/lettering.h"
#include "program/hpgl/line_type.h"
#include "program/hpgl/pen.h"
#include "program/hpgl/polygon.h"
#include "program/hpgl/shapes.h"

#define SLOWEST_SPEED_MM_S 3.8
/* A wider line is not what one stroke of a usual pen gives. */
#define WIDEST_PEN_MM 1.0
#define DEFAULT_WHITE_LEVEL 255.0

static void set_defaults(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    state->relative = state->is_scaled = state->frame.has_window = false;
    state->is_in_polygon = state->chords_are_deviations = false;
    state->speed_mm_s = 0;
    state->label_end = HPGL_END_OF_TEXT;
    state->line = (struct hpgl_line_type){0};
    state->fill = (struct hpgl_fill_type){0};
    state->lettering = (struct hpgl_lettering){.line_start = state->position};
    hpgl_clear_polygon(state);
}

static void initialize(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    hpgl_reset_frame(state);
    set_defaults(call);
    hpgl_set_pen(call, false);
    memset(state->document.is_white, 0, sizeof state->document.is_white);
    state->document.widths_are_relative = false;
    state->error = HPGL_OK;
    state->is_initialized = true;
}

static void end_page(struct hpgl_call *call)
{
    struct hpgl_document *document = &call->state->document;
    document->has_ended_page |= document->has_ink && !document->is_in_pcl_page;
}

static void begin_plot(struct hpgl_call *call)
{
    end_page(call);
    initialize(call);
}

static void select_pen(struct hpgl_call *call)
{
    hpgl_select_pen(call, hpgl_parameter(call, 0, 0));
}

static void change_pen(struct hpgl_call *call)
{
    hpgl_set_pen(call, call->state->scanner.name[1] == 'D');
}

static void change_mode(struct hpgl_call *call)
{
    call->state->relative = call->state->scanner.name[1] == 'R';
}

static void set_speed(struct hpgl_call *call)
{
    const double speed_mm_s = 10 * hpgl_parameter(call, 0, 0);
    if (speed_mm_s < 0) {
        hpgl_fail(call, HPGL_ERROR_RANGE, "has a negative speed");
    } else {
        call->state->speed_mm_s =
            call->state->scanner.count > 0 ? greater(speed_mm_s, SLOWEST_SPEED_MM_S) : 0;
    }
}

static void set_chord_measure(struct hpgl_call *call)
{
    call->state->chords_are_deviations = hpgl_choice(call, 0) == 1;
}

static void set_width_unit(struct hpgl_call *call)
{
    call->state->document.widths_are_relative = hpgl_choice(call, 0) == 1;
}

static void set_width(struct hpgl_call *call)
{
    const struct hpgl_state *state = call->state;
    const double unit_mm = state->document.widths_are_relative
                               ? point_length(hpgl_span(state)) / 100 / HPGL_UNITS_PER_MM
                               : 1;
    if (hpgl_parameter(call, 0, 0) * unit_mm > WIDEST_PEN_MM) {
        hpgl_report(call, HPGL_MISREAD,
                    "asks for lines over 1 mm wide, but each is drawn once, with the pen as it is");
    }
}

static void set_color_range(struct hpgl_call *call)
{
    call->state->document.white_level = hpgl_parameter(call, 1, 0);
}

static void set_color(struct hpgl_call *call)
{
    struct hpgl_document *document = &call->state->document;
    const int pen = hpgl_choice(call, 0);
    const double darkest = lesser(hpgl_parameter(call, 1, 0),
                                  lesser(hpgl_parameter(call, 2, 0), hpgl_parameter(call, 3, 0)));
    if (hpgl_count(call) == 0) {
        memset(document->is_white, 0, sizeof document->is_white);
    } else if (pen >= 0 && pen < HPGL_PEN_COUNT) {
        document->is_white[pen] =
            darkest >= (document->white_level > 0 ? document->white_level : DEFAULT_WHITE_LEVEL);
    }
}

static void query(struct hpgl_call *call)
{
    hpgl_emit(call, (struct hpgl_effect){.kind = HPGL_QUERY});
}

static void do_nothing(struct hpgl_call *call)
{
    (void)call;
}

static void pass_over(struct hpgl_call *call)
{
    hpgl_report(call, HPGL_NOT_MODELLED, "is not modelled");
}

static void leave_out(struct hpgl_call *call)
{
    hpgl_report(call, HPGL_OMITTED, "would change the drawing, and is left out");
}

/* With 0, or without parameters, these restore a default, which is what is modelled. */
static void leave_out_unless_default(struct hpgl_call *call)
{
    if (hpgl_choice(call, 0) != 0) {
        leave_out(call);
    }
}

#define DRAWS (TRAIT_UNCHARTED | TRAIT_NOT_IN_POLYGON)

static const struct hpgl_instruction instructions[] = {
    {"PU PD ", FORM_POINTS, 0, change_pen, 0},
    {"PA PR ", FORM_POINTS, 0, change_mode, 0},
    {"PE ", FORM_ENCODED, 0, hpgl_end_encoded, TRAIT_HPGL_2},
    {"AA AR ", FORM_NUMBERS, 1 << 3 | 1 << 4, hpgl_draw_arc, 0},
    {"AT RT ", FORM_NUMBERS, 1 << 4 | 1 << 5, hpgl_draw_arc_through, TRAIT_HPGL_2},
    {"BZ BR ", FORM_CURVES, 0, hpgl_draw_bezier, TRAIT_HPGL_2},
    {"CI ", FORM_NUMBERS, 1 << 1 | 1 << 2, hpgl_draw_circle, 0},
    {"CT ", FORM_NUMBERS, 1 << 0 | 1 << 1, set_chord_measure, TRAIT_UNCHARTED},
    {"EA ER ", FORM_NUMBERS, 1 << 2, hpgl_draw_rectangle, TRAIT_NOT_IN_POLYGON},
    {"RA RR ", FORM_NUMBERS, 1 << 2, hpgl_draw_rectangle, DRAWS},
    {"EW WG ", FORM_NUMBERS, 1 << 3 | 1 << 4, hpgl_draw_wedge, DRAWS},
    {"XT YT ", FORM_NUMBERS, 0, hpgl_draw_tick, DRAWS},
    {"TL ", FORM_NUMBERS, 1 << 0 | 1 << 1 | 1 << 2, hpgl_set_tick_lengths, TRAIT_UNCHARTED},
    {"SP ", FORM_NUMBERS, 1 << 0 | 1 << 1, select_pen, 0},
    {"VS ", FORM_NUMBERS, 1 << 0 | 1 << 1 | 1 << 2, set_speed, 0},
    {"IN ", FORM_NUMBERS, 0, initialize, 0},
    {"DF ", FORM_NUMBERS, 0, set_defaults, 0},
    {"BP ", FORM_NUMBERS, 0, begin_plot, TRAIT_HPGL_2},
    {"PG AF AH FR ", FORM_NUMBERS, 0, end_page, TRAIT_UNCHARTED},
    {"IP ", FORM_NUMBERS, 1 << 0 | 1 << 2 | 1 << 4, hpgl_set_scale_points, 0},
    {"IR ", FORM_NUMBERS, 1 << 0 | 1 << 2 | 1 << 4, hpgl_set_scale_points, TRAIT_HPGL_2},
    {"SC ", FORM_NUMBERS, 1 << 0 | 1 << 4 | 1 << 5 | 1 << 7, hpgl_set_scale, 0},
    {"RO ", FORM_NUMBERS, 1 << 0 | 1 << 1, hpgl_set_rotation, TRAIT_UNCHARTED_UNLESS_BARE},
    {"IW ", FORM_NUMBERS, 1 << 0 | 1 << 4, hpgl_set_window, TRAIT_UNCHARTED_UNLESS_BARE},
    {"PS ", FORM_NUMBERS, 0, hpgl_set_sheet, TRAIT_UNCHARTED},
    {"LT ", FORM_NUMBERS, 1 << 0 | 1 << 1 | 1 << 2 | 1 << 3, hpgl_set_line_type,
     TRAIT_UNCHARTED_UNLESS_BARE},
    {"UL ", FORM_NUMBERS, 0, hpgl_define_pattern, TRAIT_HPGL_2},
    {"PM ", FORM_NUMBERS, 1 << 0 | 1 << 1, hpgl_set_polygon_mode, TRAIT_UNCHARTED},
    {"EP ", FORM_NUMBERS, 0, hpgl_edge_polygon, DRAWS},
    {"FP ", FORM_NUMBERS, 1 << 0 | 1 << 1, hpgl_fill_polygon, DRAWS},
    {"FT ", FORM_NUMBERS, 0, hpgl_set_fill_type, TRAIT_UNCHARTED},
    {"PT ", FORM_NUMBERS, 1 << 0 | 1 << 1, hpgl_set_pen_thickness, TRAIT_UNCHARTED},
    {"AC ", FORM_NUMBERS, 1 << 0 | 1 << 2, hpgl_set_fill_anchor, TRAIT_HPGL_2},
    {"LB ", FORM_LABEL, 0, hpgl_draw_label, DRAWS},
    {"BL ", FORM_LABEL, 0, hpgl_buffer_label, TRAIT_LATER},
    {"PB ", FORM_NUMBERS, 0, hpgl_draw_label, TRAIT_LATER | DRAWS},
    {"CP ", FORM_NUMBERS, 1 << 0 | 1 << 2, hpgl_move_by_cells, DRAWS},
    {"DT ", FORM_CHARACTER, 0, hpgl_set_label_end, 0},
    {"SM ", FORM_CHARACTER, 0, hpgl_set_symbol, TRAIT_UNCHARTED},
    {"SI SR ", FORM_NUMBERS, 1 << 0 | 1 << 2, hpgl_set_character_size, TRAIT_UNCHARTED},
    {"DI DR ", FORM_NUMBERS, 1 << 0 | 1 << 2, hpgl_set_direction, TRAIT_UNCHARTED},
    {"SL ", FORM_NUMBERS, 1 << 0 | 1 << 1, hpgl_set_slant, TRAIT_UNCHARTED},
    {"ES ", FORM_NUMBERS, 1 << 0 | 1 << 1 | 1 << 2, hpgl_set_extra_space, TRAIT_LATER},
    {"LO ", FORM_NUMBERS, 1 << 0 | 1 << 1, hpgl_set_label_origin, TRAIT_LATER},
    {"DV ", FORM_NUMBERS, 1 << 0 | 1 << 1 | 1 << 2, hpgl_set_text_path, TRAIT_LATER},
    {"CS CA ", FORM_NUMBERS, 0, hpgl_set_character_set, TRAIT_UNCHARTED},
    {"SS SA ", FORM_NUMBERS, 0, hpgl_select_font, TRAIT_UNCHARTED},
    {"SD AD ", FORM_NUMBERS, 0, hpgl_define_font, TRAIT_HPGL_2},
    {"WU ", FORM_NUMBERS, 0, set_width_unit, TRAIT_HPGL_2},
    {"PW ", FORM_NUMBERS, 0, set_width, TRAIT_HPGL_2},
    {"CR ", FORM_NUMBERS, 0, set_color_range, TRAIT_HPGL_2},
    {"PC ", FORM_NUMBERS, 0, set_color, TRAIT_HPGL_2},
    {"CO MG ", FORM_COMMENT, 0, do_nothing, TRAIT_HPGL_2},
    {"WD ", FORM_LABEL, 0, do_nothing, TRAIT_LATER},
    {"OA OC OD OE OF OH OI OO OP OS OW ", FORM_NUMBERS, 0, query, 0},
    {"AP AS DC DP EC FS IM NR VA VN ", FORM_NUMBERS, 0, pass_over, TRAIT_UNCHARTED},
    {"CC CV GC GM KY OG OK OL OT UF ", FORM_NUMBERS, 0, pass_over, TRAIT_LATER},
    {"CF LA MT NP PP QL RF RP SB ST MC TR ", FORM_NUMBERS, 0, pass_over, TRAIT_HPGL_2},
    {"UC ", FORM_NUMBERS, 0, leave_out, TRAIT_UNCHARTED},
    {"DL DS IV ", FORM_NUMBERS, 0, leave_out, TRAIT_LATER},
    {"FI FN ", FORM_NUMBERS, 0, leave_out, TRAIT_HPGL_2},
    {"CM ", FORM_NUMBERS, 0, leave_out_unless_default, TRAIT_LATER},
    {"LM SV TD ", FORM_NUMBERS, 0, leave_out_unless_default, TRAIT_HPGL_2},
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
