#include "program/hpgl/label.h"

#include "base/ascii.h"
#include "input/text/hershey.h"
#include "program/hpgl/carriage.h"
#include "program/hpgl/lettering.h"

#define FONT_NAME "futural"
/* Of its H, in the font's units. Wider letters are squeezed to it. */
#define CAPITAL_WIDTH 14.0
/* The national character sets have letters of their own in these places. */
#define NATIONAL_CHARACTERS "#$'@[\\]^_`{|}~"

enum {
    SHIFT_OUT = 14,
    SHIFT_IN = 15,
    DELETE = 127,
};

static bool is_printed(char byte)
{
    return (unsigned char)byte >= ' ' && byte != DELETE;
}

/* Sets 5, 7 and 8 are symbols, accented letters and katakana. Ten more is the same set in another
 * spacing. */
static bool is_as_in_ascii(int set, char character)
{
    const bool is_national = (set >= 30 && set < 60) || (set >= 0 && set < 30 && set % 10 != 5 &&
                                                         set % 10 != 7 && set % 10 != 8);
    return (unsigned char)character < DELETE &&
           (set == 0 || set == 10 || set == 20 ||
            (is_national && !is_one_of(character, NATIONAL_CHARACTERS)));
}

/* Leaves it in the workspace. */
static bool load_glyph(struct hpgl_call *call, char character)
{
    struct hpgl_workspace *workspace = call->state->workspace;
    const struct hpgl_lettering *lettering = &call->state->lettering;
    double advance = 0;
    if (workspace->font == NULL && !workspace->lacks_font) {
        struct diagnostics diagnostics = {0};
        workspace->font = hershey_open(FONT_NAME, (struct font_style){0}, &diagnostics);
        workspace->lacks_font = workspace->font == NULL;
    }
    if (workspace->font == NULL) {
        hpgl_report(call, HPGL_OMITTED,
                    "is left out, since the Hershey fonts (hershey-fonts-data) cannot be read");
        return false;
    }
    paths_truncate(&workspace->glyph, 0);
    if (!is_as_in_ascii(lettering->fonts[lettering->is_alternate].character_set, character) ||
        !workspace->font->kind->draw(workspace->font, (char32_t)character, &workspace->glyph,
                                     &advance)) {
        hpgl_report(call, HPGL_OMITTED, "has a character that is not ASCII, which is left out");
        return false;
    }
    return hpgl_check_memory(call, !workspace->glyph.failed) &&
           hpgl_spend(call, (double)workspace->glyph.nodes.count);
}

/* `at` is the left end of the baseline, or else the middle of the ink. */
static void draw_character(struct hpgl_call *call, char character, struct point at,
                           bool is_centered)
{
    struct hpgl_workspace *workspace = call->state->workspace;
    if (character == ' ' || !load_glyph(call, character)) {
        return;
    }
    const struct hpgl_cell cell = hpgl_cell_of(call->state);
    const struct box ink = paths_bounds(&workspace->glyph);
    const struct point lean =
        point_scale(point_perpendicular(cell.height), -call->state->lettering.slant);
    struct transform place = {
        point_scale(cell.width, 1 / greater(CAPITAL_WIDTH, box_size(ink).x)),
        point_scale(point_add(cell.height, lean), 1 / workspace->font->capital_height),
        is_centered ? at : point_add(at, point_scale(cell.width, 0.5))};
    place.origin = transform_point(
        &place, (struct point){-box_center(ink).x, is_centered ? -box_center(ink).y : 0});
    paths_transform(&workspace->glyph, 0, &place);
    for (size_t stroke = 0; stroke < workspace->glyph.strokes.count; stroke++) {
        const struct path path = paths_get(&workspace->glyph, stroke);
        for (size_t node = 1; node < path.count && hpgl_goes_on(call); node++) {
            hpgl_ink(call, path.nodes[node - 1].at, path.nodes[node].at);
        }
    }
    hpgl_lift(call);
}

void hpgl_draw_symbol(struct hpgl_call *call)
{
    if (call->state->workspace != NULL) {
        draw_character(call, call->state->lettering.symbol, call->state->position, true);
        hpgl_travel(call, call->state->position);
    }
}

static void feed_lines(struct hpgl_state *state, double lines)
{
    const struct point feed = point_scale(hpgl_cell_of(state).feed, lines);
    state->position = point_add(state->position, feed);
    state->lettering.line_start = point_add(state->lettering.line_start, feed);
}

static void advance(struct hpgl_state *state, double cells)
{
    state->position = point_add(state->position, point_scale(hpgl_cell_of(state).advance, cells));
}

static void take_control(struct hpgl_call *call, char byte)
{
    struct hpgl_state *state = call->state;
    if (byte == '\n' || byte == '\v') {
        feed_lines(state, byte == '\n' ? 1 : -1);
    } else if (byte == '\b') {
        advance(state, -1);
    } else if (byte == SHIFT_OUT || byte == SHIFT_IN) {
        state->lettering.is_alternate = byte == SHIFT_OUT;
    } else if (byte == '\t') {
        hpgl_report(call, HPGL_OMITTED, "has a tab, which is left out");
    }
}

/* LO counts up the left side, the middle and the right side of a line. Ten more keeps half a
 * capital away from the point. */
static void draw_line(struct hpgl_call *call, const char *text, size_t length)
{
    struct hpgl_state *state = call->state;
    const struct hpgl_cell cell = hpgl_cell_of(state);
    const int column = state->lettering.origin % 10 / 3;
    const int row = state->lettering.origin % 10 % 3;
    const double margin = state->lettering.origin >= 10 ? 0.5 : 0;
    double cells = 0;
    for (size_t index = 0; index < length; index++) {
        cells += is_printed(text[index]) - (text[index] == '\b');
    }
    advance(state, -cells * column / 2);
    const struct point last_gap = point_subtract(cell.advance, cell.width);
    const struct point shift = point_add(point_add(point_scale(last_gap, column / 2.0),
                                                   point_scale(cell.width, margin * (1 - column))),
                                         point_scale(cell.height, margin * (1 - row) - row / 2.0));
    for (size_t index = 0; index < length && hpgl_goes_on(call); index++) {
        if (is_printed(text[index])) {
            draw_character(call, text[index], point_add(state->position, shift), false);
            advance(state, 1);
        } else {
            take_control(call, text[index]);
        }
    }
}

void hpgl_add_to_label(struct hpgl_call *call, char byte)
{
    if (call->state->workspace != NULL) {
        (void)hpgl_check_memory(call, ARRAY_PUSH(&call->state->workspace->label, byte));
    }
}

void hpgl_draw_label(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    if (state->workspace == NULL) {
        return;
    }
    const struct hpgl_text *text =
        hpgl_is(call, "PB") ? &state->workspace->buffered_label : &state->workspace->label;
    if (state->lettering.path != 0 && state->lettering.origin != 0) {
        hpgl_report(call, HPGL_OMITTED, "has both DV and LO, and is left out");
        return;
    }
    (void)hpgl_spend(call, (double)text->count);
    for (size_t start = 0; start < text->count && hpgl_goes_on(call);) {
        const char *end = memchr(text->items + start, '\r', text->count - start);
        const size_t length =
            end != NULL ? (size_t)(end - text->items) - start : text->count - start;
        draw_line(call, text->items + start, length);
        state->position = end != NULL ? state->lettering.line_start : state->position;
        start += length + 1;
    }
}

void hpgl_buffer_label(struct hpgl_call *call)
{
    struct hpgl_workspace *workspace = call->state->workspace;
    if (workspace != NULL) {
        const struct hpgl_text spare = workspace->buffered_label;
        workspace->buffered_label = workspace->label;
        workspace->label = spare;
    }
}

void hpgl_move_by_cells(struct hpgl_call *call)
{
    struct hpgl_state *state = call->state;
    hpgl_lift(call);
    if (hpgl_count(call) == 0) {
        state->position = state->lettering.line_start;
    }
    advance(state, hpgl_parameter(call, 0, 0));
    feed_lines(state, -hpgl_parameter(call, 1, -1));
}
