#include "program/hpgl/encoded.h"

#include "program/hpgl/pen.h"

/* A number comes lowest digit first, in base 64 or 32. Its last digit is from a range of its own,
 * and its lowest bit is the sign. */
enum {
    FIRST_DIGIT = 63,
    FIRST_LAST_DIGIT_OF_64 = 191,
    FIRST_LAST_DIGIT_OF_32 = 95,
    MOST_VALUE_BITS = 60,
    MOST_FRACTION_BITS = 26,
};

static void take_number(struct hpgl_call *call, double number)
{
    struct hpgl_scanner *scanner = &call->state->scanner;
    struct hpgl_decoder *decoder = &scanner->decoder;
    if (decoder->awaited == ':') {
        hpgl_select_pen(call, number);
    } else if (decoder->awaited == '>') {
        decoder->fraction_bits =
            hpgl_require(call, fabs(number) <= MOST_FRACTION_BITS) ? (int)number : 0;
    } else {
        scanner->parameters[scanner->count++] = ldexp(number, -decoder->fraction_bits);
    }
    decoder->awaited = 0;
    if (scanner->count == 2) {
        hpgl_set_pen(call, !decoder->is_pen_up);
        hpgl_plot_point(call, hpgl_pair(call, 0), !decoder->is_absolute);
        decoder->is_pen_up = decoder->is_absolute = false;
        scanner->count = 0;
    }
}

static void take_digit(struct hpgl_call *call, int byte)
{
    struct hpgl_decoder *decoder = &call->state->scanner.decoder;
    const int first_last = decoder->is_seven_bit ? FIRST_LAST_DIGIT_OF_32 : FIRST_LAST_DIGIT_OF_64;
    const bool is_last = byte >= first_last;
    if (!hpgl_require(call, decoder->value_bits <= MOST_VALUE_BITS)) {
        return;
    }
    decoder->value += ldexp(byte - (is_last ? first_last : FIRST_DIGIT), decoder->value_bits);
    decoder->value_bits += decoder->is_seven_bit ? 5 : 6;
    if (is_last) {
        const double size = floor(decoder->value / 2);
        const double number = decoder->value > 2 * size ? -size : size;
        decoder->value = decoder->value_bits = 0;
        take_number(call, number);
    }
}

void hpgl_decode(struct hpgl_call *call, char byte)
{
    struct hpgl_decoder *decoder = &call->state->scanner.decoder;
    const char low = (char)(byte & 0x7F);
    if (low >= FIRST_DIGIT && low != 0x7F) {
        take_digit(call, decoder->is_seven_bit ? low : (unsigned char)byte);
    } else if (low == ':' || low == '>') {
        decoder->awaited = low;
    } else {
        decoder->is_pen_up |= low == '<';
        decoder->is_absolute |= low == '=';
        decoder->is_seven_bit |= low == '7';
    }
}

void hpgl_end_encoded(struct hpgl_call *call)
{
    const struct hpgl_scanner *scanner = &call->state->scanner;
    if (scanner->count > 0 || scanner->decoder.value_bits > 0 || scanner->decoder.awaited != 0) {
        hpgl_fail(call, HPGL_ERROR_PARAMETER_COUNT, "ends in the middle of a point");
    }
}
