/* Characters in UTF-8 text. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    UTF8_CAPACITY = 5,
    UTF8_REPLACEMENT = 0xFFFD,
};

/* Whether the byte is the second or a later one of a character. */
static inline bool utf8_is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Reads one character and moves past it. A byte that starts no well-formed character is passed
 * alone, and gives UTF8_REPLACEMENT. */
uint32_t utf8_next(const char **text);

/* Writes one character, terminated, and returns its length. What Unicode does not allow becomes
 * UTF8_REPLACEMENT. */
size_t utf8_encode(char text[UTF8_CAPACITY], uint32_t character);

/* A precision for "%.*s" that keeps at most `most` bytes and splits no character. */
int utf8_excerpt_length(const char *text, int most);

/* Also those that break a line, or change the direction of the text around them. */
bool utf8_is_control(uint32_t character);

/* Puts a space in the place of each, so that text from a file cannot drive the terminal. */
void utf8_blank_controls(char *text);

#endif
