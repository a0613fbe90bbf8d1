#include "program/gcode/o_word.h"

#include "base/ascii.h"
#include "base/number.h"
#include "program/gcode/spelling.h"

static const char *const names[O_NO_KEYWORD] = {
    [O_SUB] = "SUB",
    [O_ENDSUB] = "ENDSUB",
    [O_CALL] = "CALL",
    [O_RETURN] = "RETURN",
    [O_IF] = "IF",
    [O_ELSEIF] = "ELSEIF",
    [O_ELSE] = "ELSE",
    [O_ENDIF] = "ENDIF",
    [O_WHILE] = "WHILE",
    [O_ENDWHILE] = "ENDWHILE",
    [O_DO] = "DO",
    [O_BREAK] = "BREAK",
    [O_REPEAT] = "REPEAT",
    [O_ENDREPEAT] = "ENDREPEAT",
    [O_CONTINUE] = "CONTINUE",
};

const char *o_word_name(enum keyword keyword)
{
    return names[keyword];
}

bool o_word_starts(const char *text, size_t length)
{
    size_t index = 0;
    while (index < length && is_one_of(text[index], " \t/Nn0123456789.")) {
        index++;
    }
    return index < length && to_upper(text[index]) == 'O';
}

static bool read_label(struct o_word *word)
{
    char digits[NUMBER_CAPACITY];
    double number = 0;
    if (*word->values.rest == '<') {
        return expression_read_name(&word->values, &word->label);
    }
    if (!expression_read_value(&word->values, &number)) {
        return false;
    }
    word->label = parameter_name(digits, number_format(digits, number, 0));
    return true;
}

bool o_word_read(struct o_word *word, const char *text, size_t length)
{
    struct evaluation *values = &word->values;
    if (!spelling_keep(values->state->dialect, text, length, word->line, values->outcome)) {
        return false;
    }
    values->rest = word->line + strcspn(word->line, "O");
    if (!expression_accept(values, "O") || !read_label(word)) {
        return false;
    }
    word->keyword = O_SUB;
    while (word->keyword < O_NO_KEYWORD && !expression_accept(values, names[word->keyword])) {
        word->keyword++;
    }
    return true;
}
