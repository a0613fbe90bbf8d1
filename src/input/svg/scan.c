#include "input/svg/scan.h"

#include "base/array.h"
#include "base/number.h"

bool is_keyword(const char *text, const char *word)
{
    const char *rest = text == NULL ? NULL : skip_word(skip_space(text), word);
    return rest != NULL && *skip_space(rest) == '\0';
}

const char *scan_angle(const char *text, double *angle_degrees)
{
    static const struct {
        const char *name;
        double degrees;
    } units[] = {{"deg", 1}, {"grad", 0.9}, {"rad", 180 / M_PI}, {"turn", 360}};
    text = number_parse(text, angle_degrees);
    for (size_t index = 0; text != NULL && index < COUNT_OF(units); index++) {
        const char *rest = skip_word(text, units[index].name);
        if (rest != NULL) {
            *angle_degrees =
                fmod(*angle_degrees, 360 / units[index].degrees) * units[index].degrees;
            return rest;
        }
    }
    return text;
}

bool read_keyword(const char *text, const struct keyword *keywords, double *value)
{
    for (; keywords->name != NULL; keywords++) {
        if (is_keyword(text, keywords->name)) {
            *value = keywords->value;
            return true;
        }
    }
    return false;
}
