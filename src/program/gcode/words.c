#include "program/gcode/words.h"

#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "motion/axes.h"
#include "program/gcode/spelling.h"

size_t gcode_strip(const char *text, size_t length, char stripped[GCODE_LINE_CAPACITY])
{
    size_t count = 0;
    size_t kept = 0; /* up to the last byte that is not a blank */
    const bool nests = spelling_comments_nest(text, length);
    for (size_t index = 0; index < length; index++) {
        /* Dropping the @ of a polar word would join its number to the one before. */
        const bool is_polar =
            text[index] == '@' && index + 1 < length && is_one_of(text[index + 1], "0123456789.-");
        const char byte = (char)(text[index] == '\t' ? ' ' : is_polar ? '^' : text[index]);
        if (byte == '(') {
            index = spelling_comment_end(text, length, index, nests);
        } else if (byte == ';' || byte == '*') {
            break;
        } else if (byte >= ' ' && byte < '~' && byte != '!' && byte != '?' && byte != '@' &&
                   (byte != ' ' || (count > 0 && count == kept))) {
            if (count < GCODE_LINE_CAPACITY) {
                stripped[count] = byte;
            }
            count++;
            kept = byte != ' ' ? count : kept;
        }
    }
    stripped[kept < GCODE_LINE_CAPACITY ? kept : GCODE_LINE_CAPACITY - 1] = '\0';
    return kept;
}

const char *gcode_find_word(const char *line, char letter, double least, double most)
{
    for (const char *word = strchr(line, letter); word != NULL; word = strchr(word + 1, letter)) {
        char digits[NUMBER_CAPACITY] = "";
        const char *start = word + 1 + strspn(word + 1, " ");
        const size_t length = strspn(start, "+-.0123456789");
        double value = 0;
        /* Without the rest of the line, an E word cannot pass for an exponent. */
        memcpy(digits, start, length < sizeof digits ? length : sizeof digits - 1);
        if (number_parse(digits, &value) != NULL && value >= least && value <= most) {
            return word;
        }
    }
    return NULL;
}

bool gcode_has_word(const char *line, char letter, double value)
{
    return gcode_find_word(line, letter, value, value) != NULL;
}

unsigned gcode_named_axes(const char *line)
{
    return (strchr(line, 'X') != NULL ? AXES_X : 0U) | (strchr(line, 'Y') != NULL ? AXES_Y : 0U) |
           (strchr(line, 'Z') != NULL ? AXES_Z : 0U);
}

bool gcode_leads_elsewhere(const char *line, const struct gcode_outcome *outcome)
{
    return outcome->error != GCODE_OK || gcode_find_word(line, 'G', 28, 38.9) != NULL ||
           gcode_has_word(line, 'G', 53);
}
