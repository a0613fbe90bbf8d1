#include "program/hpgl/interpreter.h"

#include "base/ascii.h"
#include "base/number.h"
#include "program/hpgl/encoded.h"
#include "program/hpgl/frame.h"
#include "program/hpgl/instructions.h"
#include "program/hpgl/label.h"
#include "program/hpgl/pen.h"
#include "program/hpgl/wrapper.h"

enum {
    CURVE_PARAMETERS = 6
};

struct hpgl_state hpgl_state_start(struct box limits, bool is_strict)
{
    return (struct hpgl_state){.is_strict = is_strict,
                               .limits = limits,
                               .is_initialized = true,
                               .frame = {.points = limits},
                               .label_end = HPGL_END_OF_TEXT};
}

void hpgl_state_put_pen(struct hpgl_state *state, struct point position, bool is_down)
{
    state->carriage = (struct hpgl_carriage){position, is_down};
    state->position = state->lettering.line_start = hpgl_from_sheet(state, position);
    state->pen_down = is_down;
}

/* 0 for any other byte. */
static char capital_of(char byte)
{
    return (char)(is_letter(byte) ? to_upper(byte) : 0);
}

static void end_number(struct hpgl_call *call)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    double value = 0;
    if (scanner->number_length == 0) {
        return;
    }
    scanner->number[scanner->number_length] = '\0';
    scanner->number_length = 0;
    (void)number_parse(scanner->number, &value); /* a lone sign or point is 0 */
    if (scanner->count < HPGL_MOST_PARAMETERS) {
        scanner->parameters[scanner->count++] = value;
    }
    if (scanner->instruction->form == FORM_POINTS && scanner->count == 2) {
        hpgl_plot_point(call, hpgl_pair(call, 0), call->state->relative);
        scanner->count = 0;
    } else if (scanner->instruction->form == FORM_CURVES && scanner->count == CURVE_PARAMETERS) {
        scanner->instruction->run(call);
        scanner->count = 0;
    }
}

static void end_instruction(struct hpgl_call *call)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    const struct hpgl_instruction *instruction = scanner->instruction;
    end_number(call);
    scanner->mode = HPGL_BETWEEN_INSTRUCTIONS;
    if (instruction->form == FORM_POINTS || instruction->form == FORM_CURVES) {
        if (scanner->count != 0) {
            hpgl_fail(call, HPGL_ERROR_PARAMETER_COUNT,
                      instruction->form == FORM_POINTS ? "has an x without its y"
                                                       : "ends in the middle of a curve");
        }
    } else if (instruction->counts != 0 && (instruction->counts >> scanner->count & 1) == 0) {
        hpgl_fail(call, HPGL_ERROR_PARAMETER_COUNT, "has the wrong number of parameters");
    } else if (call->state->is_in_polygon && (instruction->traits & TRAIT_NOT_IN_POLYGON) != 0) {
        hpgl_fail(call, HPGL_ERROR_UNKNOWN, "is not allowed before PM2 has ended the polygon");
    } else {
        instruction->run(call);
    }
    if ((instruction->traits & TRAIT_UNCHARTED) != 0 ||
        ((instruction->traits & TRAIT_UNCHARTED_UNLESS_BARE) != 0 && scanner->count > 0)) {
        hpgl_emit(call, (struct hpgl_effect){.kind = HPGL_UNCHARTED});
    }
}

/* NULL if it may be used. */
static const char *objection_to(const struct hpgl_instruction *instruction, bool is_strict)
{
    if (instruction == NULL || (is_strict && (instruction->traits & TRAIT_HPGL_2) != 0)) {
        return is_strict ? "is not an instruction of HP-GL pen plotters"
                         : "is not an instruction of HP-GL or HP-GL/2";
    }
    return is_strict && (instruction->traits & TRAIT_LATER) != 0
               ? "is an instruction that pen plotters such as the 7475A lack"
               : NULL;
}

static void start_instruction(struct hpgl_call *call, char second_letter)
{
    static const enum hpgl_scanner_mode modes[] = {
        [FORM_NUMBERS] = HPGL_IN_PARAMETERS,      [FORM_POINTS] = HPGL_IN_PARAMETERS,
        [FORM_CURVES] = HPGL_IN_PARAMETERS,       [FORM_LABEL] = HPGL_IN_LABEL,
        [FORM_CHARACTER] = HPGL_BEFORE_CHARACTER, [FORM_ENCODED] = HPGL_IN_ENCODED,
        [FORM_COMMENT] = HPGL_BEFORE_COMMENT};
    struct hpgl_state *state = call->state;
    struct hpgl_scanner *scanner = &state->scanner;
    scanner->name[1] = second_letter;
    scanner->instruction = second_letter != 0 ? hpgl_find_instruction(scanner->name) : NULL;
    const char *objection = objection_to(scanner->instruction, state->is_strict);
    if (objection != NULL) {
        /* HP-GL/2's encoded polylines and comments are full of letters. */
        scanner->mode =
            hpgl_is(call, "PE") || hpgl_is(call, "CO") ? HPGL_SKIPPING : HPGL_BETWEEN_INSTRUCTIONS;
        hpgl_fail(call, HPGL_ERROR_UNKNOWN, objection);
        return;
    }
    scanner->mode = modes[scanner->instruction->form];
    state->document.is_hpgl_2 |= (scanner->instruction->traits & TRAIT_HPGL_2) != 0;
    if (scanner->instruction->form == FORM_POINTS) {
        scanner->instruction->run(call);
    } else if (scanner->instruction->form == FORM_LABEL && state->workspace != NULL) {
        state->workspace->label.count = 0;
    }
}

static void scan_between(struct hpgl_scanner *scanner, char byte)
{
    if (capital_of(byte) != 0) {
        *scanner = (struct hpgl_scanner){.mode = HPGL_IN_NAME, .name = {capital_of(byte)}};
    } else if (byte == HPGL_ESCAPE) {
        scanner->mode = HPGL_AFTER_ESCAPE;
    } else if (byte == '@') {
        *scanner = (struct hpgl_scanner){.mode = HPGL_IN_JOB_LINE};
    }
}

static void scan_parameters(struct hpgl_call *call, char byte)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    if (byte == ';' || byte == HPGL_ESCAPE || capital_of(byte) != 0) {
        end_instruction(call);
        scan_between(scanner, byte);
        return;
    }
    if (!is_one_of(byte, "0123456789.")) {
        end_number(call);
    }
    if (call->failed) {
        scanner->mode = HPGL_BETWEEN_INSTRUCTIONS;
    } else if (byte == '"' && (hpgl_is(call, "BP") || scanner->instruction->form == FORM_COMMENT)) {
        scanner->mode = HPGL_IN_QUOTES;
    } else if (is_one_of(byte, "0123456789.+-") &&
               scanner->number_length + 1 < HPGL_NUMBER_CAPACITY) {
        scanner->number[scanner->number_length++] = byte;
    }
}

static void scan_label(struct hpgl_call *call, char byte)
{
    const struct hpgl_state *state = call->state;
    /* A control character takes effect also where it ends the label. */
    if (byte != state->label_end || state->lettering.prints_end || (unsigned char)byte < ' ') {
        hpgl_add_to_label(call, byte);
    }
    if (byte == state->label_end) {
        end_instruction(call);
    }
}

static void scan_encoded(struct hpgl_call *call, char byte)
{
    if (byte == ';' || byte == HPGL_ESCAPE) {
        end_instruction(call);
        scan_between(&call->state->scanner, byte);
    } else {
        hpgl_decode(call, byte);
        call->state->scanner.mode = call->failed ? HPGL_SKIPPING : HPGL_IN_ENCODED;
    }
}

/* HP-GL/2's DT has a number after the character. */
static void scan_character(struct hpgl_call *call, char byte)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    scanner->parameters[scanner->count++] = byte;
    if (byte != ';' && !call->state->is_strict && hpgl_is(call, "DT")) {
        scanner->mode = HPGL_IN_PARAMETERS;
    } else {
        end_instruction(call);
    }
}

/* A comment belongs in quotes, but some programs just end it with a semicolon. */
static enum hpgl_scanner_mode mode_of_comment(char byte)
{
    return byte == '"'      ? HPGL_IN_QUOTES
           : byte == ';'    ? HPGL_BETWEEN_INSTRUCTIONS
           : is_space(byte) ? HPGL_BEFORE_COMMENT
                            : HPGL_SKIPPING;
}

static void scan(struct hpgl_call *call, char byte)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    switch (scanner->mode) {
    case HPGL_BETWEEN_INSTRUCTIONS:
        scan_between(scanner, byte);
        break;
    case HPGL_IN_NAME:
        if (byte != ' ') {
            start_instruction(call, capital_of(byte));
        }
        break;
    case HPGL_IN_PARAMETERS:
        scan_parameters(call, byte);
        break;
    case HPGL_IN_QUOTES:
        scanner->mode = byte == '"' ? HPGL_IN_PARAMETERS : HPGL_IN_QUOTES;
        break;
    case HPGL_IN_LABEL:
        scan_label(call, byte);
        break;
    case HPGL_IN_ENCODED:
        scan_encoded(call, byte);
        break;
    case HPGL_BEFORE_CHARACTER:
        scan_character(call, byte);
        break;
    case HPGL_BEFORE_COMMENT:
        scanner->mode = mode_of_comment(byte);
        break;
    case HPGL_SKIPPING:
        scanner->mode = byte == ';' ? HPGL_BETWEEN_INSTRUCTIONS : HPGL_SKIPPING;
        break;
    default:
        if (!hpgl_scan_wrapper(call, byte)) {
            scan_between(scanner, byte);
        }
        break;
    }
}

bool hpgl_interpret(struct hpgl_state *state, char byte, struct hpgl_sink sink)
{
    struct hpgl_call call = {.state = state, .sink = sink};
    if (state->workspace != NULL) {
        state->workspace->bytes_read++;
    }
    scan(&call, byte);
    return !call.stopped;
}

bool hpgl_finish(struct hpgl_state *state, struct hpgl_sink sink)
{
    struct hpgl_call call = {.state = state, .sink = sink};
    const enum hpgl_scanner_mode mode = state->scanner.mode;
    if (mode == HPGL_IN_LABEL) {
        hpgl_report(&call, HPGL_MISREAD, "has no end, so the rest of the file is its text");
    } else if (mode == HPGL_IN_QUOTES) {
        hpgl_report(&call, HPGL_OMITTED,
                    "has no closing quote, so the rest of the file is left out");
    } else if (mode == HPGL_IN_PRINTER_DATA) {
        hpgl_emit(&call, (struct hpgl_effect){.kind = HPGL_OMITTED,
                                              .instruction = "PCL",
                                              .message = "data takes up the rest of the file"});
    }
    scan(&call, (char)(mode == HPGL_IN_LABEL ? state->label_end : ';'));
    if (state->is_in_polygon) {
        hpgl_emit(
            &call,
            (struct hpgl_effect){
                .kind = HPGL_OMITTED,
                .instruction = "PM",
                .message = "begins a polygon that is never ended, so its lines are left out"});
    }
    return !call.stopped;
}
