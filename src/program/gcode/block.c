#include "program/gcode/block.h"

#include <string.h>

#include "base/ascii.h"
#include "base/number.h"

/* No machine has a use for more, and the squares of such numbers stay finite. */
#define LARGEST_VALUE 1e9
#define HIGHEST_CODE 10000
/* How far a code, in tenths, may be from a whole number. */
#define CODE_EPSILON 0.01

struct reader {
    const struct gcode_dialect *dialect;
    struct block *block;
    struct gcode_outcome *outcome;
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

/* G-code has no exponents: in X1E3, E3 is a word. Returns NULL if there is no digit. */
static const char *read_number(const char *text, int digits_read, double *value)
{
    char kept[LONGEST_LINE + 1];
    size_t length = 0;
    int digits = 0;
    bool has_point = false;
    if (*text == '-' || *text == '+') {
        kept[length++] = *text++;
    }
    for (; is_digit(*text) || (*text == '.' && !has_point); text++) {
        has_point |= *text == '.';
        digits += *text != '.';
        const bool is_lost = *text != '.' && digits_read > 0 && digits > digits_read;
        kept[length++] = (char)(is_lost ? '0' : *text);
    }
    if (digits == 0) {
        return NULL;
    }
    kept[kept[length - 1] == '.' ? length - 1 : length] = '\0';
    return number_parse(kept, value) != NULL ? text : NULL;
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
    if (range->not_modelled == NULL || range->group != GROUP_OTHER) {
        block->codes[range->group] = number;
    }
    return true;
}

static bool set_value(struct reader *reader, char letter, double value)
{
    if (fabs(value) > LARGEST_VALUE) {
        return REJECT(reader->outcome, GCODE_ERROR_TOO_LARGE, "the value of %c is too large",
                      letter);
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

static bool read_words(struct reader *reader, const char *text)
{
    while (*text != '\0') {
        const char letter = *text;
        double value = 0;
        if (!is_capital(letter)) {
            return REJECT(reader->outcome, GCODE_ERROR_NO_LETTER,
                          "\"%c\" stands where a letter should", printable(letter));
        }
        if (letter == 'N' && text != reader->line && reader->dialect->is_fussy) {
            return REJECT(reader->outcome, GCODE_ERROR_BAD_LINE_NUMBER, "N must start its line");
        }
        text = read_number(text + 1, reader->dialect->digits_read, &value);
        if (text == NULL) {
            return REJECT(reader->outcome, GCODE_ERROR_BAD_NUMBER, "%c has no number", letter);
        }
        if (!add_word(reader, letter, value)) {
            return false;
        }
    }
    return true;
}

static bool reject_length(struct reader *reader)
{
    return REJECT(reader->outcome, GCODE_ERROR_LINE_TOO_LONG,
                  "the line is longer than the %zu characters that %s takes",
                  reader->dialect->longest_line, reader->dialect->name);
}

/* Keeps the line in capitals, without blanks and comments. */
static bool strip_words(struct reader *reader, const char *text, size_t length)
{
    const struct gcode_dialect *dialect = reader->dialect;
    char comment = '\0';
    size_t kept = 0;
    if (dialect->counts_comments && length > dialect->longest_line) {
        return reject_length(reader);
    }
    for (size_t index = 0; index < length; index++) {
        const char character = text[index];
        const unsigned char byte = (unsigned char)character;
        if (dialect->has_real_time_bytes &&
            (byte >= 0x80 || byte == '!' || byte == '~' || byte == '?' || byte == 0x18)) {
            outcome_remark(reader->outcome, GCODE_MISREAD,
                           "GRBL may take !, ~, ? and non-ASCII text for real-time commands, "
                           "even in a comment");
        } else if (comment == '(' && character == '(' && dialect->checks_comments) {
            return REJECT(reader->outcome, GCODE_ERROR_NO_LETTER, "comments cannot be nested");
        } else if (comment != '\0') {
            comment = (char)(comment == '(' && character == ')' ? '\0' : comment);
        } else if (character == '(' || character == ';') {
            comment = character;
        } else if (byte > ' ' && character != '/') {
            if (kept == dialect->longest_line) {
                return reject_length(reader);
            }
            reader->line[kept++] = to_upper(character);
        }
    }
    reader->line[kept] = '\0';
    return comment != '(' || !dialect->checks_comments ||
           REJECT(reader->outcome, GCODE_ERROR_NO_LETTER, "the comment is not closed");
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

static bool read_word_line(struct reader *reader, const char *text, size_t length)
{
    const struct gcode_dialect *dialect = reader->dialect;
    const char *line = reader->line;
    if (!strip_words(reader, text, length)) {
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
    if (dialect->has_expressions && strpbrk(line, "#[O@^") != NULL) {
        outcome_remark(reader->outcome, GCODE_NOT_MODELLED,
                       "parameters, expressions, O words and polar words are not modelled, and "
                       "their lines are skipped");
        return true;
    }
    return read_words(reader, line);
}

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

static bool read_parameters(struct reader *reader, const char *text)
{
    for (text = skip_blanks(text); *text != '\0'; text = skip_blanks(text)) {
        const char letter = *text++;
        double value = 0;
        if (!is_capital(letter)) {
            outcome_remark(reader->outcome, GCODE_MISREAD,
                           "Marlin reads neither small letters nor comments in parentheses");
            continue;
        }
        if (letter == 'G' || letter == 'M') {
            outcome_remark(reader->outcome, GCODE_MISREAD,
                           "Marlin runs only the first command of a line");
        }
        const char *end = read_number(skip_blanks(text), 0, &value);
        if (end == NULL) {
            reader->block->named |= WORD(letter);
        } else if (set_value(reader, letter, value)) {
            text = end;
        } else {
            return false;
        }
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
    const char *rest = read_number(skip_blanks(command + 1), 0, &number);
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

bool block_read(const struct gcode_dialect *dialect, const char *text, size_t length,
                struct block *block, struct gcode_outcome *outcome)
{
    struct reader reader = {.dialect = dialect, .block = block, .outcome = outcome};
    *block = (struct block){0};
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        block->codes[group] = NO_CODE;
    }
    return dialect->syntax == SYNTAX_COMMAND ? read_command_line(&reader, text, length)
                                             : read_word_line(&reader, text, length);
}
