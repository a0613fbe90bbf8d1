#include "base/number.h"

#include "base/ascii.h"
#include <math.h>
#include <stdbool.h>

enum {
    LARGEST_EXACT_POWER = 22,
    EXPONENT_CEILING = 100000
};

static const double powers_of_ten[LARGEST_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* One more digit fits in a mantissa below this. */
static const uint64_t mantissa_room = UINT64_C(1000000000000000000);

static const char *add_exponent(const char *text, int64_t *exponent)
{
    if (*text != 'e' && *text != 'E') {
        return text;
    }
    const char *cursor = text + 1;
    const bool negative = *cursor == '-';
    cursor += *cursor == '-' || *cursor == '+';
    if (!is_digit(*cursor)) {
        return text;
    }
    int64_t written = 0;
    for (; is_digit(*cursor); cursor++) {
        written = written < EXPONENT_CEILING ? written * 10 + (*cursor - '0') : written;
    }
    *exponent += negative ? -written : written;
    return cursor;
}

static double scale_by_power_of_ten(double value, int64_t exponent)
{
    for (; exponent > LARGEST_EXACT_POWER && value != 0 && isfinite(value);
         exponent -= LARGEST_EXACT_POWER) {
        value *= powers_of_ten[LARGEST_EXACT_POWER];
    }
    for (; exponent < -LARGEST_EXACT_POWER && value != 0; exponent += LARGEST_EXACT_POWER) {
        value /= powers_of_ten[LARGEST_EXACT_POWER];
    }
    if (exponent > LARGEST_EXACT_POWER || exponent < -LARGEST_EXACT_POWER) {
        return value;
    }
    return exponent < 0 ? value / powers_of_ten[-exponent] : value * powers_of_ten[exponent];
}

const char *number_parse(const char *text, double *value)
{
    const bool negative = *text == '-';
    text += *text == '-' || *text == '+';
    if (!is_digit(*text) && !(*text == '.' && is_digit(text[1]))) {
        return NULL;
    }
    uint64_t mantissa = 0;
    int64_t exponent = 0;
    for (; is_digit(*text); text++) {
        if (mantissa < mantissa_room) {
            mantissa = mantissa * 10 + (uint64_t)(*text - '0');
        } else {
            exponent++;
        }
    }
    if (*text == '.') {
        for (text++; is_digit(*text); text++) {
            if (mantissa < mantissa_room) {
                mantissa = mantissa * 10 + (uint64_t)(*text - '0');
                exponent--;
            }
        }
    }
    text = add_exponent(text, &exponent);
    const double magnitude = scale_by_power_of_ten((double)mantissa, exponent);
    if (!isfinite(magnitude)) {
        return NULL;
    }
    *value = negative ? -magnitude : magnitude;
    return text;
}

static int64_t scale_to_integer(double value, int decimals)
{
    const double limit = 1e18;
    const double scaled = value * powers_of_ten[decimals];
    if (!(fabs(scaled) < limit)) {
        return isnan(scaled) ? 0 : (int64_t)copysign(limit, scaled);
    }
    return (int64_t)(scaled + copysign(0.5, scaled));
}

static size_t format_scaled(char text[NUMBER_CAPACITY], int64_t scaled, int decimals)
{
    uint64_t digits = scaled < 0 ? 0 - (uint64_t)scaled : (uint64_t)scaled;
    for (; decimals > 0 && digits % 10 == 0; decimals--) {
        digits /= 10;
    }
    char reversed[NUMBER_CAPACITY];
    size_t count = 0;
    for (int position = 0; digits != 0 || position <= decimals; position++) {
        if (position == decimals && decimals > 0) {
            reversed[count++] = '.';
        }
        reversed[count++] = (char)('0' + digits % 10);
        digits /= 10;
    }
    if (scaled < 0) {
        reversed[count++] = '-';
    }
    for (size_t index = 0; index < count; index++) {
        text[index] = reversed[count - 1 - index];
    }
    text[count] = '\0';
    return count;
}

size_t number_format(char text[NUMBER_CAPACITY], double value, int decimals)
{
    return format_scaled(text, scale_to_integer(value, decimals), decimals);
}

double number_round(double value, int decimals)
{
    return (double)scale_to_integer(value, decimals) / powers_of_ten[decimals];
}

size_t number_format_integer(char text[NUMBER_CAPACITY], int64_t value)
{
    return format_scaled(text, value, 0);
}
