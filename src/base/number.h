/* Decimal numbers in text, the same in every locale. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stddef.h>
#include <stdint.h>

enum {
    NUMBER_CAPACITY = 32,
    NUMBER_MOST_DECIMALS = 9
};

/* Reads [sign] digits [. digits] [e [sign] digits] from the start of a terminated string, and
 * returns the first byte after it. An "e" without digits is left alone, as in "2em". Returns
 * NULL if there is no number or it is too large for a double. The result is correctly rounded
 * for up to 15 digits and powers of ten up to 22, and within a few units in the last place
 * otherwise. */
const char *number_parse(const char *text, double *value);

/* Writes a value rounded to `decimals` places, without trailing zeros, an exponent or "-0", and
 * returns the length. Values beyond 18 digits are clamped, and NaN is written as 0. */
size_t number_format(char text[NUMBER_CAPACITY], double value, int decimals);

/* The value that number_format writes, for checks that must hold as printed. */
double number_round(double value, int decimals);

size_t number_format_integer(char text[NUMBER_CAPACITY], int64_t value);

#endif
