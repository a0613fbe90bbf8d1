#include "program/hpgl/interpreter.h"

#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "program/hpgl/instructions.h"

#define ESCAPE '\033'

enum scanner_mode {
    BETWEEN_INSTRUCTIONS, /* also in the numbers of a faulty one */
    IN_NAME,
    IN_PARAMETERS,
    IN_LABEL,
    BEFORE_CHARACTER,
    SKIPPING, /* up to a semicolon */
    AFTER_ESCAPE,
    AFTER_ESCAPE_POINT,
    IN_DEVICE_CONTROL,
    IN_PRINTER_CONTROL,
};

struct hpgl_state hpgl_state_start(struct box limits, bool is_strict)
{
    return (struct hpgl_state){.is_strict = is_strict,
                               .limits = limits,
                               .is_initialized = true,
                               .scale_points = limits,
                               .label_end = HPGL_END_OF_TEXT};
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
        hpgl_plot_point(call);
        scanner->count = 0;
    }
}

static void end_instruction(struct hpgl_call *call)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    const struct hpgl_instruction *instruction = scanner->instruction;
    end_number(call);
    scanner->mode = BETWEEN_INSTRUCTIONS;
    if (instruction->form == FORM_POINTS) {
        if (scanner->count != 0) {
            hpgl_fail(call, HPGL_ERROR_PARAMETER_COUNT, "has an x without its y");
        }
    } else if (instruction->counts != 0 && (instruction->counts >> scanner->count & 1) == 0) {
        hpgl_fail(call, HPGL_ERROR_PARAMETER_COUNT, "has the wrong number of parameters");
    } else {
        instruction->run(call);
    }
}

static void start_instruction(struct hpgl_call *call, char second_letter)
{
    static const enum scanner_mode modes[] = {[FORM_NUMBERS] = IN_PARAMETERS,
                                              [FORM_POINTS] = IN_PARAMETERS,
                                              [FORM_LABEL] = IN_LABEL,
                                              [FORM_CHARACTER] = BEFORE_CHARACTER};
    struct hpgl_scanner *scanner = &call->state->scanner;
    scanner->name[1] = second_letter;
    scanner->instruction = second_letter != 0 ? hpgl_find_instruction(scanner->name) : NULL;
    if (scanner->instruction == NULL) {
        /* HP-GL/2's encoded polylines and comments are full of letters. */
        const bool has_text = strcmp(scanner->name, "PE") == 0 || strcmp(scanner->name, "CO") == 0;
        scanner->mode = has_text ? SKIPPING : BETWEEN_INSTRUCTIONS;
        hpgl_fail(call, HPGL_ERROR_UNKNOWN, "is not an instruction of HP-GL pen plotters");
        return;
    }
    scanner->mode = (int)modes[scanner->instruction->form];
    if (scanner->instruction->form == FORM_POINTS) {
        scanner->instruction->run(call);
    }
}

static void scan_between(struct hpgl_scanner *scanner, char byte)
{
    if (capital_of(byte) != 0) {
        *scanner = (struct hpgl_scanner){.mode = IN_NAME, .name = {capital_of(byte)}};
    } else if (byte == ESCAPE) {
        scanner->mode = AFTER_ESCAPE;
    }
}

static void scan_parameters(struct hpgl_call *call, char byte)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    if (byte == ';' || byte == ESCAPE || capital_of(byte) != 0) {
        end_instruction(call);
        scan_between(scanner, byte);
        return;
    }
    if (!is_one_of(byte, "0123456789.")) {
        end_number(call);
    }
    if (call->failed) {
        scanner->mode = BETWEEN_INSTRUCTIONS;
    } else if (is_one_of(byte, "0123456789.+-") &&
               scanner->number_length + 1 < HPGL_NUMBER_CAPACITY) {
        scanner->number[scanner->number_length++] = byte;
    }
}

/* HP-GL's own device controls, and the printer controls that HP-GL/2 files are wrapped in. */
static enum scanner_mode scan_control(enum scanner_mode mode, char byte)
{
    switch (mode) {
    case AFTER_ESCAPE:
        return byte == '.'                ? AFTER_ESCAPE_POINT
               : is_one_of(byte, "%&*()") ? IN_PRINTER_CONTROL
                                          : BETWEEN_INSTRUCTIONS;
    case AFTER_ESCAPE_POINT:
        return is_one_of(byte, "@HIMNPQST") ? IN_DEVICE_CONTROL : BETWEEN_INSTRUCTIONS;
    case IN_DEVICE_CONTROL:
        return is_one_of(byte, "0123456789; ") ? mode : BETWEEN_INSTRUCTIONS;
    default:
        return byte >= 'A' && byte <= 'Z' ? BETWEEN_INSTRUCTIONS : mode;
    }
}

bool hpgl_interpret(struct hpgl_state *state, char byte, struct hpgl_sink sink)
{
    struct hpgl_call call = {.state = state, .sink = sink};
    struct hpgl_scanner *scanner = &state->scanner;
    switch (scanner->mode) {
    case BETWEEN_INSTRUCTIONS:
        scan_between(scanner, byte);
        break;
    case IN_NAME:
        if (byte != ' ') {
            start_instruction(&call, capital_of(byte));
        }
        break;
    case IN_PARAMETERS:
        scan_parameters(&call, byte);
        break;
    case IN_LABEL:
        if (byte == state->label_end) {
            end_instruction(&call);
        }
        break;
    case BEFORE_CHARACTER:
        scanner->parameters[scanner->count++] = byte;
        end_instruction(&call);
        break;
    case SKIPPING:
        scanner->mode = byte == ';' ? BETWEEN_INSTRUCTIONS : SKIPPING;
        break;
    default:
        scanner->mode = (int)scan_control((enum scanner_mode)scanner->mode, byte);
        break;
    }
    return !call.stopped;
}

bool hpgl_finish(struct hpgl_state *state, struct hpgl_sink sink)
{
    return hpgl_interpret(state, (char)(state->scanner.mode == IN_LABEL ? state->label_end : ';'),
                          sink);
}
