#include "program/gcode/block.h"

#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/text.h"
#include "program/gcode/expression.h"
#include "program/gcode/spelling.h"

/* No machine has a use for more, and the squares of such numbers stay finite. */
#define LARGEST_VALUE 1e9
#define HIGHEST_CODE 10000
/* How far a code, in tenths, may be from a whole number. */
#define CODE_EPSILON 0.01
#define NO_EXPRESSIONS "%s has no parameters, expressions, O words or polar words"

enum {
    SHOW_TEXT = 1170,
    SEND_TEXT = 1180
};

struct reader {
    const struct gcode_dialect *dialect;
    struct block *block;
    struct gcode_outcome *outcome;
    struct evaluation values;
    char line[LONGEST_LINE + 1]; /* what the controller keeps of the text */
};

static bool is_capital(char character)
{
    return character >= 'A' && character <= 'Z';
}

static char printable(char character)
{
    return (char)(character >= ' ' && character <= '~' ? character : '?');
}

static bool reject_code(struct reader *reader, char letter, double value)
{
    char text[NUMBER_CAPACITY];
    number_format(text, value, 3);
    const bool has_whole_part =
        value >= 0 && value < HIGHEST_CODE &&
        dialect_find_code(reader->dialect, letter, 10 * (int)value) != NULL &&
        dialect_find_code(NULL, letter, (int)lround(10 * value)) == NULL;
    if (has_whole_part && reader->dialect->syntax == SYNTAX_WORDS) {
        return REJECT(reader->outcome, GCODE_ERROR_NOT_INTEGER, "%c%s must be a whole number",
                      letter, text);
    }
    return REJECT(reader->outcome, GCODE_ERROR_UNSUPPORTED, "%s has no %c%s", reader->dialect->name,
                  letter, text);
}

static bool add_code(struct reader *reader, char letter, double value)
{
    struct block *block = reader->block;
    const double tenths = round(10 * value);
    if (value < 0 || value >= HIGHEST_CODE || fabs(10 * value - tenths) > CODE_EPSILON) {
        return reject_code(reader, letter, value);
    }
    const int number = (int)tenths;
    const struct code_range *range = dialect_find_code(reader->dialect, letter, number);
    if (range == NULL) {
        return reject_code(reader, letter, value);
    }
    const bool is_motion = range->group == GROUP_MOTION;
    const int motion = block->codes[GROUP_MOTION];
    if (is_motion && motion != NO_CODE && (motion == G80 || number == G80) &&
        reader->dialect->g80_gives_way) {
        block->codes[GROUP_MOTION] = motion == G80 ? number : motion;
        return true;
    }
    if (range->takes_axes && (block->axes_taken || (motion != NO_CODE && motion != G80))) {
        return REJECT(reader->outcome, GCODE_ERROR_AXIS_CLASH,
                      "two codes on the line both want its axis words");
    }
    if (block->codes[range->group] != NO_CODE && range->group != GROUP_OTHER) {
        return REJECT(reader->outcome, GCODE_ERROR_MODAL_CLASH,
                      "two codes on the line are of the same modal group");
    }
    block->axes_taken |= range->takes_axes && !is_motion;
    if (range->not_modelled != NULL) {
        outcome_remark_code(reader->outcome, range, number);
        block->used = UINT32_MAX;
    }
    if (letter == 'M' && number == M73 && reader->values.parameters != NULL &&
        parameters_call_depth(reader->values.parameters) > 0) {
        outcome_remark(reader->outcome, GCODE_OMITTED,
                       "M73 (restoring modes on return) is not modelled");
    }
    if (range->not_modelled == NULL || range->group != GROUP_OTHER) {
        block->codes[range->group] = number;
    }
    return true;
}

static bool check_size(struct reader *reader, char letter, double value)
{
    return fabs(value) <= LARGEST_VALUE ||
           REJECT(reader->outcome, GCODE_ERROR_TOO_LARGE, "the value of %c is too large", letter);
}

static bool set_value(struct reader *reader, char letter, double value)
{
    if (!check_size(reader, letter, value)) {
        return false;
    }
    reader->block->given |= WORD(letter);
    reader->block->values[letter - 'A'] = value;
    return true;
}

static bool add_word(struct reader *reader, char letter, double value)
{
    if (letter == 'G' || letter == 'M') {
        return add_code(reader, letter, value);
    }
    if (strchr(reader->dialect->letters, letter) == NULL) {
        return REJECT(reader->outcome, GCODE_ERROR_UNSUPPORTED, "%s has no %c word",
                      reader->dialect->name, letter);
    }
    if (block_has(reader->block, WORD(letter))) {
        return REJECT(reader->outcome, GCODE_ERROR_WORD_REPEATED, "%c is given twice", letter);
    }
    if (value < 0 && strchr("FNST", letter) != NULL) {
        return REJECT(reader->outcome, GCODE_ERROR_NEGATIVE, "%c must not be negative", letter);
    }
    return set_value(reader, letter, value);
}

static bool read_value(struct reader *reader, char letter, double *value)
{
    struct evaluation *values = &reader->values;
    const char *end = spelling_read_number(reader->dialect, values->rest, value);
    if (end != NULL) {
        values->rest = end;
        return true;
    }
    if (!expression_starts(values->rest)) {
        return REJECT(reader->outcome, GCODE_ERROR_BAD_NUMBER, "%c has no number", letter);
    }
    return reader->dialect->has_expressions ? expression_read_value(values, value)
                                            : REJECT(reader->outcome, GCODE_ERROR_BAD_NUMBER,
                                                     NO_EXPRESSIONS, reader->dialect->name);
}

static bool read_assignment(struct reader *reader)
{
    struct assignment assignment;
    if (!expression_read_parameter(&reader->values, &assignment.parameter)) {
        return false;
    }
    if (!expression_accept(&reader->values, "=")) {
        return REJECT(reader->outcome, GCODE_ERROR_VALUE_MISSING,
                      "a parameter that stands alone needs = and a value");
    }
    if (!expression_read_value(&reader->values, &assignment.value)) {
        return false;
    }
    reader->block->assignments[reader->block->assignment_count++] = assignment;
    return true;
}

static bool read_polar_word(struct reader *reader, char sign, bool *is_given, double *value)
{
    if (*is_given) {
        return REJECT(reader->outcome, GCODE_ERROR_WORD_REPEATED, "%c is given twice", sign);
    }
    *is_given = true;
    return read_value(reader, sign, value) && check_size(reader, sign, *value);
}

/* What starts with something other than a letter. */
static bool read_sign(struct reader *reader, char sign)
{
    struct gcode_polar *polar = &reader->block->polar;
    double spindle = 0;
    if (sign == EXPONENT || sign == EXPONENT_OR_WORD) {
        return spelling_reject_exponent(reader->dialect, (enum exponent)sign, reader->outcome);
    }
    if (!reader->dialect->has_expressions && is_one_of(sign, "#@^")) {
        return REJECT(reader->outcome, GCODE_ERROR_NO_LETTER, NO_EXPRESSIONS,
                      reader->dialect->name);
    }
    if (sign == '#') {
        return read_assignment(reader);
    }
    if (sign == '@' || sign == '^') {
        return sign == '@'
                   ? read_polar_word(reader, sign, &polar->has_radius, &polar->radius)
                   : read_polar_word(reader, sign, &polar->has_angle, &polar->angle_degrees);
    }
    if (sign == '$' && reader->dialect->has_expressions && reader->values.rest > reader->line + 1) {
        outcome_remark(reader->outcome, GCODE_NOT_MODELLED,
                       "the choice of a spindle is not modelled");
        return read_value(reader, sign, &spindle);
    }
    return REJECT(reader->outcome, GCODE_ERROR_NO_LETTER, "\"%c\" stands where a letter should",
                  printable(sign));
}

static bool read_word(struct reader *reader, char letter)
{
    const char *rest = reader->values.rest;
    double value = 0;
    if (letter == 'N' && rest != reader->line + 1 && reader->dialect->is_fussy) {
        return REJECT(reader->outcome, GCODE_ERROR_BAD_LINE_NUMBER, "N must start its line");
    }
    if (letter == 'O' && *rest == '<' && !reader->dialect->has_expressions) {
        return REJECT(reader->outcome, GCODE_ERROR_BAD_NUMBER, NO_EXPRESSIONS,
                      reader->dialect->name);
    }
    return read_value(reader, letter, &value) && add_word(reader, letter, value);
}

static bool read_words(struct reader *reader, const char *text)
{
    bool is_well = true;
    for (reader->values.rest = text; is_well && *reader->values.rest != '\0';) {
        const char first = *reader->values.rest++;
        is_well = is_capital(first) ? read_word(reader, first) : read_sign(reader, first);
    }
    return is_well;
}

static bool read_dollar_command(struct reader *reader)
{
    if (strncmp(reader->line, "$J=", 3) == 0) {
        reader->outcome->is_jog = true;
        return read_words(reader, reader->line + 3);
    }
    reader->block->is_homing = strcmp(reader->line, "$H") == 0;
    if (!reader->block->is_homing) {
        outcome_remark(reader->outcome, GCODE_NOT_MODELLED, "$ commands are not modelled");
    }
    return true;
}

/* Marlin's M0, M1, M117 and M118 are followed by free text. Returns the code, or NO_CODE. */
static int find_code_with_text(const char *line)
{
    const char *code = line + (line[0] == 'N' ? 1 + strspn(line + 1, "0123456789") : 0);
    if (text_starts_with(code, "M117") || text_starts_with(code, "M118")) {
        return code[3] == '7' ? SHOW_TEXT : SEND_TEXT;
    }
    const size_t digits = code[0] == 'M' ? strspn(code + 1, "0123456789") : 0;
    const char *text = code + 1 + digits;
    if (digits == 0 || strspn(code + 1, "0") + (text[-1] == '1') < digits || strchr(text, '[')) {
        return NO_CODE;
    }
    /* Words alternate with their numbers, whereas text has letters in a row. */
    while (*text != '\0' && *text != '#' && !(is_capital(text[0]) && is_capital(text[1]))) {
        text++;
    }
    return is_capital(*text) ? M0 : NO_CODE;
}

static bool read_word_line(struct reader *reader, const char *text, size_t length)
{
    const struct gcode_dialect *dialect = reader->dialect;
    const char *line = reader->line;
    if (!spelling_keep(dialect, text, length, reader->line, reader->outcome)) {
        return false;
    }
    reader->outcome->is_blank = line[0] == '\0';
    if (line[0] == '%' && dialect->has_percent_lines) {
        reader->outcome->is_percent = true;
        return true;
    }
    if (line[0] == '$' && dialect->has_dollar_commands) {
        return read_dollar_command(reader);
    }
    const int code = dialect->is_lenient ? find_code_with_text(line) : NO_CODE;
    return code != NO_CODE ? add_code(reader, 'M', code / 10.0) : read_words(reader, line);
}

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

static bool read_parameters(struct reader *reader, const char *text)
{
    const size_t length = strlen(reader->line);
    bool is_in_parentheses = false;
    for (text = skip_blanks(text); *text != '\0'; text = skip_blanks(text)) {
        const char letter = *text++;
        double value = 0;
        if (is_one_of(letter, "#[@^") && !is_in_parentheses) {
            return REJECT(reader->outcome, GCODE_ERROR_UNSUPPORTED, NO_EXPRESSIONS,
                          reader->dialect->name);
        }
        is_in_parentheses = letter == '(' || (is_in_parentheses && letter != ')');
        if (!is_capital(letter)) {
            outcome_remark(reader->outcome, GCODE_MISREAD,
                           "Marlin reads neither small letters nor comments in parentheses");
            continue;
        }
        if (letter == 'G' || letter == 'M') {
            outcome_remark(reader->outcome, GCODE_MISREAD,
                           "Marlin runs only the first command of a line");
        }
        const char *end = spelling_read_number(reader->dialect, skip_blanks(text), &value);
        if (end == NULL) {
            reader->block->named |= WORD(letter);
            continue;
        }
        const enum exponent exponent =
            spelling_exponent_at(reader->line, length, (size_t)(end - reader->line));
        if (exponent != NO_EXPONENT) {
            return spelling_reject_exponent(reader->dialect, exponent, reader->outcome);
        }
        if (!set_value(reader, letter, value)) {
            return false;
        }
        text = end;
    }
    return true;
}

static bool read_command_line(struct reader *reader, const char *text, size_t length)
{
    const char *comment = memchr(text, ';', length);
    size_t kept = comment != NULL ? (size_t)(comment - text) : length;
    while (kept > 0 && (text[kept - 1] == ' ' || text[kept - 1] == '\t')) {
        kept--;
    }
    if (kept > reader->dialect->longest_line) {
        kept = reader->dialect->longest_line;
        outcome_remark(reader->outcome, GCODE_MISREAD, "Marlin cuts the line after %zu characters",
                       kept);
    }
    memcpy(reader->line, text, kept);
    reader->line[kept] = '\0';
    reader->line[strcspn(reader->line, "*")] = '\0';

    const char *command = skip_blanks(reader->line);
    if (*command == 'N') {
        command = skip_blanks(command + 1 + strspn(command + 1, "-0123456789"));
    }
    if (*command == '\0') {
        reader->outcome->is_blank = true;
        return true;
    }
    double number = 0;
    const char *rest = spelling_read_number(reader->dialect, skip_blanks(command + 1), &number);
    if (is_one_of(*command, "#Oo")) {
        return REJECT(reader->outcome, GCODE_ERROR_UNSUPPORTED, NO_EXPRESSIONS,
                      reader->dialect->name);
    }
    if (rest == NULL || strchr("GMT", *command) == NULL) {
        return REJECT(reader->outcome, GCODE_ERROR_UNSUPPORTED,
                      "Marlin needs a G, M or T command, in capitals, at the start of each line");
    }
    if (!(*command == 'T' ? set_value(reader, 'T', number) : add_code(reader, *command, number))) {
        return false;
    }
    /* Messages and prompts are followed by free text. */
    return reader->block->used != 0 || reader->block->codes[GROUP_STOP] != NO_CODE ||
           read_parameters(reader, rest);
}

bool block_read(const struct gcode_state *state, const struct parameters *parameters,
                const char *text, size_t length, struct block *block, struct gcode_outcome *outcome)
{
    const struct gcode_dialect *dialect = state->dialect;
    struct reader reader = {.dialect = dialect,
                            .block = block,
                            .outcome = outcome,
                            .values = {NULL, state, parameters, outcome}};
    memset(block, 0, offsetof(struct block, assignments));
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        block->codes[group] = NO_CODE;
    }
    return dialect->syntax == SYNTAX_COMMAND ? read_command_line(&reader, text, length)
                                             : read_word_line(&reader, text, length);
}
