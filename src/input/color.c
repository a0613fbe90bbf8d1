#include "input/color.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "input/svg/scan.h"

struct named_color {
    const char *name;
    uint32_t color;
};

/* In alphabetical order. */
static const struct named_color named_colors[] = {{"aliceblue", 0xF0F8FF},
                                                  {"antiquewhite", 0xFAEBD7},
                                                  {"aqua", 0x00FFFF},
                                                  {"aquamarine", 0x7FFFD4},
                                                  {"azure", 0xF0FFFF},
                                                  {"beige", 0xF5F5DC},
                                                  {"bisque", 0xFFE4C4},
                                                  {"black", 0x000000},
                                                  {"blanchedalmond", 0xFFEBCD},
                                                  {"blue", 0x0000FF},
                                                  {"blueviolet", 0x8A2BE2},
                                                  {"brown", 0xA52A2A},
                                                  {"burlywood", 0xDEB887},
                                                  {"cadetblue", 0x5F9EA0},
                                                  {"chartreuse", 0x7FFF00},
                                                  {"chocolate", 0xD2691E},
                                                  {"coral", 0xFF7F50},
                                                  {"cornflowerblue", 0x6495ED},
                                                  {"cornsilk", 0xFFF8DC},
                                                  {"crimson", 0xDC143C},
                                                  {"cyan", 0x00FFFF},
                                                  {"darkblue", 0x00008B},
                                                  {"darkcyan", 0x008B8B},
                                                  {"darkgoldenrod", 0xB8860B},
                                                  {"darkgray", 0xA9A9A9},
                                                  {"darkgreen", 0x006400},
                                                  {"darkgrey", 0xA9A9A9},
                                                  {"darkkhaki", 0xBDB76B},
                                                  {"darkmagenta", 0x8B008B},
                                                  {"darkolivegreen", 0x556B2F},
                                                  {"darkorange", 0xFF8C00},
                                                  {"darkorchid", 0x9932CC},
                                                  {"darkred", 0x8B0000},
                                                  {"darksalmon", 0xE9967A},
                                                  {"darkseagreen", 0x8FBC8F},
                                                  {"darkslateblue", 0x483D8B},
                                                  {"darkslategray", 0x2F4F4F},
                                                  {"darkslategrey", 0x2F4F4F},
                                                  {"darkturquoise", 0x00CED1},
                                                  {"darkviolet", 0x9400D3},
                                                  {"deeppink", 0xFF1493},
                                                  {"deepskyblue", 0x00BFFF},
                                                  {"dimgray", 0x696969},
                                                  {"dimgrey", 0x696969},
                                                  {"dodgerblue", 0x1E90FF},
                                                  {"firebrick", 0xB22222},
                                                  {"floralwhite", 0xFFFAF0},
                                                  {"forestgreen", 0x228B22},
                                                  {"fuchsia", 0xFF00FF},
                                                  {"gainsboro", 0xDCDCDC},
                                                  {"ghostwhite", 0xF8F8FF},
                                                  {"gold", 0xFFD700},
                                                  {"goldenrod", 0xDAA520},
                                                  {"gray", 0x808080},
                                                  {"green", 0x008000},
                                                  {"greenyellow", 0xADFF2F},
                                                  {"grey", 0x808080},
                                                  {"honeydew", 0xF0FFF0},
                                                  {"hotpink", 0xFF69B4},
                                                  {"indianred", 0xCD5C5C},
                                                  {"indigo", 0x4B0082},
                                                  {"ivory", 0xFFFFF0},
                                                  {"khaki", 0xF0E68C},
                                                  {"lavender", 0xE6E6FA},
                                                  {"lavenderblush", 0xFFF0F5},
                                                  {"lawngreen", 0x7CFC00},
                                                  {"lemonchiffon", 0xFFFACD},
                                                  {"lightblue", 0xADD8E6},
                                                  {"lightcoral", 0xF08080},
                                                  {"lightcyan", 0xE0FFFF},
                                                  {"lightgoldenrodyellow", 0xFAFAD2},
                                                  {"lightgray", 0xD3D3D3},
                                                  {"lightgreen", 0x90EE90},
                                                  {"lightgrey", 0xD3D3D3},
                                                  {"lightpink", 0xFFB6C1},
                                                  {"lightsalmon", 0xFFA07A},
                                                  {"lightseagreen", 0x20B2AA},
                                                  {"lightskyblue", 0x87CEFA},
                                                  {"lightslategray", 0x778899},
                                                  {"lightslategrey", 0x778899},
                                                  {"lightsteelblue", 0xB0C4DE},
                                                  {"lightyellow", 0xFFFFE0},
                                                  {"lime", 0x00FF00},
                                                  {"limegreen", 0x32CD32},
                                                  {"linen", 0xFAF0E6},
                                                  {"magenta", 0xFF00FF},
                                                  {"maroon", 0x800000},
                                                  {"mediumaquamarine", 0x66CDAA},
                                                  {"mediumblue", 0x0000CD},
                                                  {"mediumorchid", 0xBA55D3},
                                                  {"mediumpurple", 0x9370DB},
                                                  {"mediumseagreen", 0x3CB371},
                                                  {"mediumslateblue", 0x7B68EE},
                                                  {"mediumspringgreen", 0x00FA9A},
                                                  {"mediumturquoise", 0x48D1CC},
                                                  {"mediumvioletred", 0xC71585},
                                                  {"midnightblue", 0x191970},
                                                  {"mintcream", 0xF5FFFA},
                                                  {"mistyrose", 0xFFE4E1},
                                                  {"moccasin", 0xFFE4B5},
                                                  {"navajowhite", 0xFFDEAD},
                                                  {"navy", 0x000080},
                                                  {"oldlace", 0xFDF5E6},
                                                  {"olive", 0x808000},
                                                  {"olivedrab", 0x6B8E23},
                                                  {"orange", 0xFFA500},
                                                  {"orangered", 0xFF4500},
                                                  {"orchid", 0xDA70D6},
                                                  {"palegoldenrod", 0xEEE8AA},
                                                  {"palegreen", 0x98FB98},
                                                  {"paleturquoise", 0xAFEEEE},
                                                  {"palevioletred", 0xDB7093},
                                                  {"papayawhip", 0xFFEFD5},
                                                  {"peachpuff", 0xFFDAB9},
                                                  {"peru", 0xCD853F},
                                                  {"pink", 0xFFC0CB},
                                                  {"plum", 0xDDA0DD},
                                                  {"powderblue", 0xB0E0E6},
                                                  {"purple", 0x800080},
                                                  {"rebeccapurple", 0x663399},
                                                  {"red", 0xFF0000},
                                                  {"rosybrown", 0xBC8F8F},
                                                  {"royalblue", 0x4169E1},
                                                  {"saddlebrown", 0x8B4513},
                                                  {"salmon", 0xFA8072},
                                                  {"sandybrown", 0xF4A460},
                                                  {"seagreen", 0x2E8B57},
                                                  {"seashell", 0xFFF5EE},
                                                  {"sienna", 0xA0522D},
                                                  {"silver", 0xC0C0C0},
                                                  {"skyblue", 0x87CEEB},
                                                  {"slateblue", 0x6A5ACD},
                                                  {"slategray", 0x708090},
                                                  {"slategrey", 0x708090},
                                                  {"snow", 0xFFFAFA},
                                                  {"springgreen", 0x00FF7F},
                                                  {"steelblue", 0x4682B4},
                                                  {"tan", 0xD2B48C},
                                                  {"teal", 0x008080},
                                                  {"thistle", 0xD8BFD8},
                                                  {"tomato", 0xFF6347},
                                                  {"turquoise", 0x40E0D0},
                                                  {"violet", 0xEE82EE},
                                                  {"wheat", 0xF5DEB3},
                                                  {"white", 0xFFFFFF},
                                                  {"whitesmoke", 0xF5F5F5},
                                                  {"yellow", 0xFFFF00},
                                                  {"yellowgreen", 0x9ACD32}};

static int compare_name(const void *name, const void *entry)
{
    return strcmp(name, ((const struct named_color *)entry)->name);
}

static const char *scan_name(const char *text, uint32_t *color, double *alpha)
{
    char name[COLOR_NAME_CAPACITY] = "";
    for (size_t length = 0; is_letter(*text) && length + 1 < sizeof name; text++) {
        name[length++] = to_lower(*text);
    }
    if (strcmp(name, "transparent") == 0) {
        *color = 0;
        *alpha = 0;
        return text;
    }
    const struct named_color *found =
        bsearch(name, named_colors, COUNT_OF(named_colors), sizeof named_colors[0], compare_name);
    if (found == NULL) {
        return NULL;
    }
    *color = found->color;
    return text;
}

static const char *scan_hexadecimal(const char *text, uint32_t *color, double *alpha)
{
    const size_t count = strspn(text, "0123456789abcdefABCDEF");
    if (count != 3 && count != 4 && count != 6 && count != 8) {
        return NULL;
    }
    uint32_t value = 0;
    for (size_t index = 0; index < count; index++) {
        const uint32_t digit = hexadecimal_value(text[index]);
        value = count < 6 ? value << 8 | digit * 0x11 : value << 4 | digit;
    }
    if (count % 4 == 0) {
        *alpha = (value & 0xFF) / 255.0;
        value >>= 8;
    }
    *color = value;
    return text + count;
}

/* Reads a number that is either a percentage or a part of `whole`. */
static const char *scan_fraction(const char *text, double whole, double *fraction)
{
    double value = 0;
    text = text == NULL ? NULL : number_parse(skip_separator(text), &value);
    if (text == NULL) {
        return NULL;
    }
    *fraction = clamp(value / (*text == '%' ? 100 : whole), 0, 1);
    return text + (*text == '%');
}

static const char *scan_alpha_and_bracket(const char *text, double *alpha)
{
    if (text == NULL) {
        return NULL;
    }
    text = skip_space(text);
    if (*text == ',' || *text == '/') {
        text = scan_fraction(text + 1, 1, alpha);
    }
    return text == NULL ? NULL : skip_word(skip_space(text), ")");
}

static uint32_t add_channel(uint32_t color, double fraction)
{
    return color << 8 | (uint32_t)(fraction * 255 + 0.5);
}

static const char *scan_rgb(const char *text, uint32_t *color, double *alpha)
{
    *color = 0;
    for (int channel = 0; channel < 3; channel++) {
        double fraction = 0;
        text = scan_fraction(text, 255, &fraction);
        *color = add_channel(*color, fraction);
    }
    return scan_alpha_and_bracket(text, alpha);
}

static const char *scan_hsl(const char *text, uint32_t *color, double *alpha)
{
    double hue_degrees = 0;
    double saturation = 0;
    double lightness = 0;
    text = scan_angle(skip_space(text), &hue_degrees);
    text = scan_fraction(scan_fraction(text, 100, &saturation), 100, &lightness);
    /* A channel is strongest within 60 degrees of its own hue, and weakest beyond 120. */
    const double swing = saturation * lesser(lightness, 1 - lightness);
    *color = 0;
    for (int channel = 0; channel < 3; channel++) {
        const double away_degrees = fabs(remainder(hue_degrees - 120 * channel, 360));
        *color = add_channel(*color, lightness + swing * clamp((90 - away_degrees) / 30, -1, 1));
    }
    return scan_alpha_and_bracket(text, alpha);
}

const char *color_scan(const char *text, uint32_t *color, double *alpha)
{
    static const struct {
        const char *start;
        const char *(*scan)(const char *text, uint32_t *color, double *alpha);
    } forms[] = {{"#", scan_hexadecimal},
                 {"rgb(", scan_rgb},
                 {"rgba(", scan_rgb},
                 {"hsl(", scan_hsl},
                 {"hsla(", scan_hsl}};
    *alpha = 1;
    text = skip_space(text);
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        const char *rest = skip_word(text, forms[index].start);
        if (rest != NULL) {
            return forms[index].scan(rest, color, alpha);
        }
    }
    return scan_name(text, color, alpha);
}

bool color_parse(const char *text, uint32_t *color)
{
    uint32_t value = 0;
    double alpha = 1;
    const char *rest = color_scan(text, &value, &alpha);
    if (rest == NULL || *skip_space(rest) != '\0') {
        return false;
    }
    *color = value;
    return true;
}

const char *color_name(char name[COLOR_NAME_CAPACITY], uint32_t color)
{
    for (size_t index = 0; index < COUNT_OF(named_colors); index++) {
        if (named_colors[index].color == color) {
            (void)snprintf(name, COLOR_NAME_CAPACITY, "%s", named_colors[index].name);
            return name;
        }
    }
    (void)snprintf(name, COLOR_NAME_CAPACITY, "#%06x", (unsigned)color);
    return name;
}
