/* Kinds of ASCII character. Unlike those of <ctype.h>, these take any char and know no locale. */
#ifndef BASE_ASCII_H
#define BASE_ASCII_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline bool is_space(char character)
{
    return character == ' ' || (character >= '\t' && character <= '\r');
}

static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline char to_lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline char to_upper(char character)
{
    return (char)(character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character);
}

static inline bool is_letter(char character)
{
    return to_lower(character) >= 'a' && to_lower(character) <= 'z';
}

static inline bool is_hexadecimal(char digit)
{
    return is_digit(digit) || (to_lower(digit) >= 'a' && to_lower(digit) <= 'f');
}

static inline uint32_t hexadecimal_value(char digit)
{
    return (uint32_t)(is_digit(digit) ? digit - '0' : to_lower(digit) - 'a' + 10);
}

static inline bool is_one_of(char character, const char *characters)
{
    return character != '\0' && strchr(characters, character) != NULL;
}

#endif
