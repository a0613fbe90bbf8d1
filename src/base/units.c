#include "base/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/ascii.h"
#include "base/typing.h"

enum {
    SHORTEST_WORD = 4
};

struct unit {
    const char *name;
    double size;
};

/* A word of four letters or more also has a plural. */
static const struct unit length_units[] = {
    {"mm", 1},
    {"cm", 10},
    {"m", 1000},
    {"um", 0.001},
    {"in", MM_PER_INCH},
    {"inch", MM_PER_INCH},
    {"ft", 12 * MM_PER_INCH},
    {"pt", MM_PER_INCH / 72},
    {"px", MM_PER_INCH / 96},
    {"inches", MM_PER_INCH},
    {"in.", MM_PER_INCH},
    {"\"", MM_PER_INCH},
    {"''", MM_PER_INCH},
    {"\xE2\x80\xB3", MM_PER_INCH}, /* the double prime */
    {"\xE2\x80\x9D", MM_PER_INCH}, /* what a word processor makes of the inch mark */
    {"thou", MM_PER_INCH / 1000},
    {"foot", 12 * MM_PER_INCH},
    {"feet", 12 * MM_PER_INCH},
    {"\xC2\xB5m", 0.001},
    {"\xCE\xBCm", 0.001},
    {"millimeter", 1},
    {"millimetre", 1},
    {"centimeter", 10},
    {"centimetre", 10},
    {"meter", 1000},
    {"metre", 1000},
    {NULL, 0},
};
static const struct unit duration_units[] = {
    {"ms", 0.001},  {"s", 1},    {"sec", 1},   {"second", 1},  {"min", 60}, {"mins", 60},
    {"minute", 60}, {"h", 3600}, {"hr", 3600}, {"hour", 3600}, {NULL, 0},
};
static const struct unit squared_duration_units[] = {
    {"s2", 1}, {"s^2", 1}, {"s\xC2\xB2", 1}, {"s/s", 1}, {"sec2", 1}, {"sec^2", 1}, {NULL, 0},
};
static const struct unit cubed_duration_units[] = {
    {"s3", 1}, {"s^3", 1}, {"s\xC2\xB3", 1}, {"s/s/s", 1}, {"sec3", 1}, {"sec^3", 1}, {NULL, 0},
};
static const struct unit angle_units[] = {
    {"deg", 1}, {"degree", 1}, {"\xC2\xB0", 1}, {"rad", 180 / M_PI}, {"turn", 360}, {NULL, 0},
};
/* Speeds that are written without a slash. */
static const char *const abbreviations[][2] = {
    {"ipm", "in/min"}, {"ips", "in/s"}, {"mmpm", "mm/min"}};
static const struct unit factor_units[] = {{"%", 0.01}, {NULL, 0}};
static const struct unit no_units[] = {{NULL, 0}};

struct quantity_kind {
    const char *description;
    const struct unit *units;
    const struct unit *per_units; /* what follows the slash, or NULL */
    const char *unit_hint;
};

static const struct quantity_kind kinds[] = {
    [QUANTITY_PLAIN] = {"a number", no_units, NULL, "write it without a unit"},
    [QUANTITY_LENGTH] = {"a length", length_units, NULL, "use mm, cm, m, um, in, ft, pt or px"},
    [QUANTITY_SPEED] = {"a speed", length_units, duration_units,
                        "use a unit like mm/s, mm/min or in/min"},
    [QUANTITY_ACCELERATION] = {"an acceleration", length_units, squared_duration_units,
                               "use a unit like mm/s2 or in/s2"},
    [QUANTITY_JERK] = {"a jerk", length_units, cubed_duration_units,
                       "use a unit like mm/s3 or m/s3"},
    [QUANTITY_DURATION] = {"a time", duration_units, NULL, "use ms, s, min or h"},
    [QUANTITY_ANGLE] = {"an angle", angle_units, NULL, "use deg, rad or turn"},
    [QUANTITY_FACTOR] = {"a factor", factor_units, NULL, "write it as in 0.5 or 50%"},
};

/* Returns 0 for an unknown unit. */
static double unit_size(const struct unit *units, const char *name, size_t length)
{
    for (; units->name != NULL; units++) {
        const size_t known = strlen(units->name);
        const bool is_plural =
            known >= SHORTEST_WORD && length == known + 1 && strchr("sS", name[known]) != NULL;
        if ((known == length || is_plural) && strncasecmp(units->name, name, known) == 0) {
            return units->size;
        }
    }
    return 0;
}

static bool apply_unit(const struct quantity_kind *kind, const char *name, double *value)
{
    size_t length = typing_trimmed_length(name);
    if (length == 0) {
        return true;
    }
    for (size_t index = 0; index < COUNT_OF(abbreviations); index++) {
        const char *known = abbreviations[index][0];
        if (strlen(known) == length && strncasecmp(known, name, length) == 0) {
            name = abbreviations[index][1];
            length = strlen(name);
        }
    }
    double divisor = 1;
    if (kind->per_units != NULL) {
        const char *slash = strchr(name, '/');
        if (slash == NULL) {
            return false;
        }
        divisor = unit_size(kind->per_units, slash + 1, length - (size_t)(slash + 1 - name));
        length = (size_t)(slash - name);
    }
    const double size = unit_size(kind->units, name, length);
    if (size == 0 || divisor == 0) {
        return false;
    }
    *value = *value * size / divisor;
    return true;
}

bool quantity_parse(const char *text, enum quantity quantity, double *value,
                    struct diagnostics *diagnostics)
{
    const struct quantity_kind *kind = &kinds[quantity];
    double number = 0;
    bool is_fraction = false;
    const char *rest = typing_parse_number(typing_skip_spaces(text), &number, &is_fraction);
    if (rest == NULL || *rest == '.') {
        return FAIL(diagnostics, "expected %s, not \"%.60s\"", kind->description, text);
    }
    if (rest[0] == ',' && is_digit(rest[1])) {
        return FAIL(diagnostics, "\"%.60s\" has a decimal comma; write a point instead", text);
    }
    rest = typing_skip_spaces(rest);
    /* Whoever writes "tool: 1/8" means inches, and would get an eighth of a millimetre. */
    if (is_fraction && *rest == '\0' && kind->units == length_units) {
        return FAIL(diagnostics, "the fraction \"%.60s\" needs its unit, such as in or mm", text);
    }
    if (!apply_unit(kind, rest, &number)) {
        return FAIL(diagnostics, "\"%.20s\" is not a unit for %s; %s", rest, kind->description,
                    kind->unit_hint);
    }
    if (!isfinite(number)) {
        return FAIL(diagnostics, "\"%.60s\" is too large", text);
    }
    *value = number;
    return true;
}

bool length_unit_parse(const char *text, double *unit_mm, struct diagnostics *diagnostics)
{
    *unit_mm = unit_size(length_units, text, strlen(text));
    if (*unit_mm > 0) {
        return true;
    }
    if (is_letter(text[0])) {
        return FAIL(diagnostics, "\"%.20s\" is not a unit for a length; %s", text,
                    kinds[QUANTITY_LENGTH].unit_hint);
    }
    return quantity_parse(text, QUANTITY_LENGTH, unit_mm, diagnostics) &&
           (*unit_mm > 0 || FAIL(diagnostics, "a unit must be above 0, not %.60s", text));
}

const char *duration_format(char text[DURATION_CAPACITY], double duration_s)
{
    const double seconds = round(duration_s);
    const double minutes = round(duration_s / 60);
    if (duration_s < 59.95) {
        (void)snprintf(text, DURATION_CAPACITY, "%.1f s", duration_s);
    } else if (seconds < 3600) {
        (void)snprintf(text, DURATION_CAPACITY, "%.0f min %02.0f s", floor(seconds / 60),
                       fmod(seconds, 60));
    } else {
        (void)snprintf(text, DURATION_CAPACITY, "%.0f h %02.0f min", floor(minutes / 60),
                       fmod(minutes, 60));
    }
    return text;
}
