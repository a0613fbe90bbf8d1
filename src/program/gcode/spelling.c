#include "program/gcode/spelling.h"

#include "base/ascii.h"
#include "base/number.h"
#include "program/gcode/outcome.h"

enum {
    SOFT_RESET = 0x18
};

bool spelling_comments_nest(const char *text, size_t length)
{
    size_t depth = 0;
    for (size_t index = 0; index < length && (depth > 0 || text[index] != ';'); index++) {
        depth += text[index] == '(';
        depth -= text[index] == ')' && depth > 0;
    }
    return depth == 0;
}

size_t spelling_comment_end(const char *text, size_t length, size_t start, bool nests)
{
    size_t depth = 1;
    for (size_t index = start + 1; index < length; index++) {
        depth += nests && text[index] == '(';
        if (text[index] == ')' && --depth == 0) {
            return index;
        }
    }
    return length;
}

enum exponent spelling_exponent_at(const char *text, size_t length, size_t index)
{
    if (index == 0 || index + 1 >= length || to_upper(text[index]) != 'E' ||
        !(is_digit(text[index - 1]) || text[index - 1] == '.')) {
        return NO_EXPONENT;
    }
    const bool is_signed = is_one_of(text[index + 1], "+-");
    const size_t first_digit = index + 1 + is_signed;
    size_t end = first_digit;
    while (end < length && is_digit(text[end])) {
        end++;
    }
    size_t letter = index - 1;
    while (letter > 0 && is_one_of(text[letter], "0123456789.+- \t")) {
        letter--;
    }
    if (end == first_digit || (end < length && text[end] == '.') ||
        is_one_of(to_upper(text[letter]), "GMNOT")) {
        return NO_EXPONENT;
    }
    /* Where the other words stand apart, or in capitals, an E word would too. */
    const bool is_apart = letter == 0 || is_space(text[letter - 1]);
    if ((text[index] == 'e' && to_upper(text[letter]) == text[letter]) || (is_apart && is_signed)) {
        return EXPONENT;
    }
    return is_signed ? EXPONENT_OR_WORD : NO_EXPONENT;
}

bool spelling_reject_exponent(const struct gcode_dialect *dialect, enum exponent exponent,
                              struct gcode_outcome *outcome)
{
    const bool has_word = dialect->letters == NULL || strchr(dialect->letters, 'E') != NULL;
    const enum gcode_error error = has_word ? GCODE_ERROR_UNUSED_WORD : GCODE_ERROR_UNSUPPORTED;
    if (exponent == EXPONENT_OR_WORD && !dialect->checks_words) {
        return REJECT(outcome, error,
                      "an E joined to a number may be an exponent or a word: write the number "
                      "out, or put a blank before the E");
    }
    return REJECT(outcome, error, "a number has an exponent, which %s takes for an E word",
                  dialect->name);
}

const char *spelling_read_number(const struct gcode_dialect *dialect, const char *text,
                                 double *value)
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
        const bool is_lost =
            *text != '.' && dialect->digits_read > 0 && digits > dialect->digits_read;
        kept[length++] = (char)(is_lost ? '0' : *text);
    }
    if (digits == 0) {
        return NULL;
    }
    length -= kept[length - 1] == '.';
    if (*text == EXPONENT && dialect->is_lenient) {
        const size_t exponent_length = 2 + strspn(text + 2, "0123456789");
        memcpy(kept + length, text, exponent_length);
        length += exponent_length;
        text += exponent_length;
    }
    kept[length] = '\0';
    return number_parse(kept, value) != NULL ? text : NULL;
}

static bool reject_length(const struct gcode_dialect *dialect, struct gcode_outcome *outcome)
{
    return REJECT(outcome, GCODE_ERROR_LINE_TOO_LONG,
                  "the line is longer than the %zu characters that %s takes", dialect->longest_line,
                  dialect->name);
}

static bool is_real_time_byte(char character)
{
    const unsigned char byte = (unsigned char)character;
    return byte >= 0x80 || byte == '!' || byte == '~' || byte == '?' || byte == SOFT_RESET;
}

static void note_real_time_bytes(const char *text, size_t length, struct gcode_outcome *outcome)
{
    for (size_t index = 0; index < length; index++) {
        if (is_real_time_byte(text[index])) {
            outcome_remark(outcome, GCODE_MISREAD,
                           "GRBL may take !, ~, ? and non-ASCII text for real-time commands, "
                           "even in a comment");
        }
    }
}

static bool check_comment(const char *text, size_t length, size_t start, size_t end,
                          struct gcode_outcome *outcome)
{
    if (memchr(text + start + 1, '(', end - start - 1) != NULL) {
        return REJECT(outcome, GCODE_ERROR_NO_LETTER, "comments cannot be nested");
    }
    return end < length || REJECT(outcome, GCODE_ERROR_NO_LETTER, "the comment is not closed");
}

bool spelling_keep(const struct gcode_dialect *dialect, const char *text, size_t length,
                   char line[LONGEST_LINE + 1], struct gcode_outcome *outcome)
{
    const bool nests = dialect->is_lenient && spelling_comments_nest(text, length);
    size_t kept = 0;
    int brackets = 0;
    bool is_in_name = false;
    if (dialect->counts_comments && length > dialect->longest_line) {
        return reject_length(dialect, outcome);
    }
    if (dialect->has_real_time_bytes) {
        note_real_time_bytes(text, length, outcome);
    }
    for (size_t index = 0; index < length && text[index] != ';'; index++) {
        const char character = text[index];
        /* A slash marks a line that a switch can skip, unless it divides. */
        const bool is_slash_dropped = character == '/' && brackets <= 0;
        if (character == '(') {
            const size_t end = spelling_comment_end(text, length, index, nests);
            if (dialect->checks_comments && !check_comment(text, length, index, end, outcome)) {
                return false;
            }
            index = end;
        } else if ((unsigned char)character > ' ' && !is_slash_dropped &&
                   !(dialect->has_real_time_bytes && is_real_time_byte(character))) {
            if (kept == dialect->longest_line) {
                return reject_length(dialect, outcome);
            }
            const enum exponent exponent =
                is_in_name ? NO_EXPONENT : spelling_exponent_at(text, length, index);
            line[kept++] = (char)(exponent != NO_EXPONENT ? (char)exponent : to_upper(character));
            brackets += (character == '[') - (character == ']');
            is_in_name = character == '<' || (is_in_name && character != '>');
        }
    }
    line[kept] = '\0';
    return true;
}
