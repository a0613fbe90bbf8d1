/* Looking for words in a line of G-code that has no comments and is in capitals. */
#ifndef PROGRAM_GCODE_WORDS_H
#define PROGRAM_GCODE_WORDS_H

#include <string.h>

#include "base/number.h"

/* The first word with this letter and a value from `least` to `most`, or NULL. */
static inline const char *gcode_find_word(const char *line, char letter, double least, double most)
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

#endif
