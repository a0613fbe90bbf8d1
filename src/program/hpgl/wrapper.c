#include "program/hpgl/wrapper.h"

#include "base/ascii.h"

#define JOB_PREFIX "PJL"
#define MOST_VALUE 100000000U

static enum hpgl_scanner_mode resting_mode(const struct hpgl_state *state)
{
    return state->document.is_pcl_text ? HPGL_IN_PRINTER_TEXT : HPGL_BETWEEN_INSTRUCTIONS;
}

/* A pen plotter is not sent the wrapper, so there too it would be lost. */
static void leave_out(struct hpgl_call *call, const char *message)
{
    if (call->state->is_strict) {
        call->state->error = HPGL_ERROR_UNKNOWN;
    }
    hpgl_emit(call, (struct hpgl_effect){.kind = call->state->is_strict ? HPGL_ERROR : HPGL_OMITTED,
                                         .instruction = "PCL",
                                         .message = message});
}

static void end_page(struct hpgl_document *document)
{
    document->has_ended_page = document->has_ink;
}

static void switch_language(struct hpgl_state *state, char command)
{
    struct hpgl_document *document = &state->document;
    document->is_pcl_text = command == 'A';
    if (command == 'B') {
        document->is_hpgl_2 = !state->is_strict;
        document->is_in_pcl_page = !state->scanner.control.is_negative;
    } else if (command == 'X') {
        end_page(document);
    }
}

/* Returns whether as many bytes of data follow as its value says. */
static bool run_command(struct hpgl_call *call, char command)
{
    const struct hpgl_printer_control *control = &call->state->scanner.control;
    const char name[] = {control->family, control->group, command, '\0'};
    const bool is_raster = strcmp(name, "*bW") == 0 || strcmp(name, "*bV") == 0;
    const bool is_text = strcmp(name, "&pX") == 0;
    if (control->family == '%') {
        switch_language(call->state, command);
    } else if (is_raster && control->value > 0) {
        leave_out(call, "raster data is left out");
    } else if (is_text) {
        leave_out(call, "text is left out");
    } else if (strcmp(name, "*cP") == 0) {
        leave_out(call, "rectangles are left out");
    } else if ((strcmp(name, "*cK") == 0 || strcmp(name, "*cL") == 0) && control->value > 0) {
        hpgl_emit(call,
                  (struct hpgl_effect){
                      .kind = HPGL_MISREAD,
                      .instruction = "PCL",
                      .message = "may scale the plot to a frame, but it is drawn at its own size"});
    }
    return (command == 'W' || is_raster || is_text) && control->value > 0;
}

static enum hpgl_scanner_mode end_command(struct hpgl_state *state)
{
    struct hpgl_printer_control *control = &state->scanner.control;
    control->value = 0;
    control->is_negative = control->is_fraction = false;
    return control->continues ? HPGL_IN_PRINTER_CONTROL : resting_mode(state);
}

/* After its family and group come commands, each a value and a letter. A capital is the last. */
static enum hpgl_scanner_mode scan_printer_control(struct hpgl_call *call, char byte)
{
    struct hpgl_printer_control *control = &call->state->scanner.control;
    if (control->group == 0) {
        control->group = (char)(byte >= 'a' && byte <= 'z' ? byte : ' ');
        if (control->group == byte) {
            return HPGL_IN_PRINTER_CONTROL;
        }
    }
    if (is_letter(byte) || byte == '@') {
        control->continues = byte >= 'a';
        return run_command(call, to_upper(byte)) ? HPGL_IN_PRINTER_DATA : end_command(call->state);
    }
    control->is_negative |= byte == '-';
    control->is_fraction |= byte == '.';
    if (is_digit(byte) && !control->is_fraction && control->value < MOST_VALUE) {
        control->value = 10 * control->value + (uint32_t)(byte - '0');
    }
    return HPGL_IN_PRINTER_CONTROL;
}

static enum hpgl_scanner_mode scan_after_escape(struct hpgl_state *state, char byte)
{
    state->scanner.control = (struct hpgl_printer_control){.family = byte};
    if (byte == 'E') {
        state->document.is_pcl_text = false;
        end_page(&state->document);
    }
    return byte == '.'                ? HPGL_AFTER_ESCAPE_POINT
           : is_one_of(byte, "%&*()") ? HPGL_IN_PRINTER_CONTROL
                                      : resting_mode(state);
}

static enum hpgl_scanner_mode scan_text(struct hpgl_call *call, char byte)
{
    if (byte == '\f') {
        end_page(&call->state->document);
    } else if ((unsigned char)byte > ' ' && byte != ';') {
        leave_out(call, "text is left out");
    }
    return byte == HPGL_ESCAPE ? HPGL_AFTER_ESCAPE : HPGL_IN_PRINTER_TEXT;
}

/* It has begun with an @, which alone means nothing. */
static bool scan_job_line(struct hpgl_call *call, char byte)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    const uint32_t matched = scanner->control.value;
    if (matched == strlen(JOB_PREFIX) ? byte != '\n' && byte != '\r' && byte != HPGL_ESCAPE
                                      : byte == JOB_PREFIX[matched]) {
        scanner->control.value += matched < strlen(JOB_PREFIX);
        return true;
    }
    if (matched > 0 && matched < strlen(JOB_PREFIX)) {
        memcpy(scanner->name, "@P", sizeof "@P");
        hpgl_fail(call, HPGL_ERROR_UNKNOWN, "is neither HP-GL nor PJL");
    }
    scanner->mode = HPGL_BETWEEN_INSTRUCTIONS;
    return false;
}

bool hpgl_scan_wrapper(struct hpgl_call *call, char byte)
{
    struct hpgl_state *state = call->state;
    struct hpgl_scanner *scanner = &state->scanner;
    switch (scanner->mode) {
    case HPGL_AFTER_ESCAPE:
        scanner->mode = scan_after_escape(state, byte);
        break;
    case HPGL_AFTER_ESCAPE_POINT:
        scanner->mode = is_one_of(byte, "@HIMNPQST") ? HPGL_IN_DEVICE_CONTROL : resting_mode(state);
        break;
    case HPGL_IN_DEVICE_CONTROL:
        scanner->mode = is_one_of(byte, "0123456789; ") ? scanner->mode : resting_mode(state);
        break;
    case HPGL_IN_PRINTER_CONTROL:
        scanner->mode = scan_printer_control(call, byte);
        break;
    case HPGL_IN_PRINTER_DATA:
        scanner->mode = --scanner->control.value > 0 ? scanner->mode : end_command(state);
        break;
    case HPGL_IN_PRINTER_TEXT:
        scanner->mode = scan_text(call, byte);
        break;
    default:
        return scan_job_line(call, byte);
    }
    return true;
}
