#include "input/svg/values.h"

#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/units.h"
#include "input/svg/scan.h"

static const char *scan_unit(const char *text, const struct length_basis *basis, double *size,
                             enum length_kind *kind)
{
    const struct point viewport = point_scale(basis->viewport, 0.01);
    const double mm = basis->inch / MM_PER_INCH;
    const struct {
        const char *name;
        double size;
        enum length_kind kind;
    } units[] = {
        {"px", 1, LENGTH_PIXELS},
        {"mm", mm, LENGTH_PHYSICAL},
        {"cm", 10 * mm, LENGTH_PHYSICAL},
        {"q", mm / 4, LENGTH_PHYSICAL},
        {"in", basis->inch, LENGTH_PHYSICAL},
        {"pt", basis->inch / 72, LENGTH_PHYSICAL},
        {"pc", basis->inch / 6, LENGTH_PHYSICAL},
        {"em", basis->em, LENGTH_PIXELS},
        {"ex", basis->em / 2, LENGTH_PIXELS},
        {"ch", basis->em / 2, LENGTH_PIXELS},
        {"rem", basis->root_em, LENGTH_PIXELS},
        {"%", basis->whole / 100, LENGTH_RELATIVE},
        {"vw", viewport.x, LENGTH_RELATIVE},
        {"vh", viewport.y, LENGTH_RELATIVE},
        {"vmin", lesser(viewport.x, viewport.y), LENGTH_RELATIVE},
        {"vmax", greater(viewport.x, viewport.y), LENGTH_RELATIVE},
    };
    for (size_t index = 0; index < COUNT_OF(units); index++) {
        const char *rest = skip_word(text, units[index].name);
        if (rest != NULL) {
            *size = units[index].size;
            *kind = units[index].kind;
            return rest;
        }
    }
    return NULL;
}

const char *scan_length(const char *text, const struct length_basis *basis, double *length,
                        enum length_kind *kind)
{
    double number = 0;
    double size = 1;
    enum length_kind found = LENGTH_PIXELS;
    text = number_parse(skip_space(text), &number);
    if (text != NULL && (is_letter(*skip_space(text)) || *text == '%')) {
        const char *rest = scan_unit(skip_space(text), basis, &size, &found);
        text = rest != NULL && !is_letter(*rest) ? rest : text;
    }
    if (text == NULL || is_letter(*text) || !isfinite(number * size)) {
        return NULL;
    }
    *length = number * size;
    if (kind != NULL) {
        *kind = found;
    }
    return text;
}

bool length_parse(const char *text, const struct length_basis *basis, double *length)
{
    double value = 0;
    text = scan_length(text, basis, &value, NULL);
    if (text == NULL || *skip_space(text) != '\0') {
        return false;
    }
    *length = value;
    return true;
}

enum operation {
    MATRIX,
    TRANSLATE,
    SCALE,
    ROTATE,
    SKEW,
};

enum axes {
    BOTH_AXES,
    X_ONLY,
    Y_ONLY,
};

struct transform_function {
    const char *name;
    const char *arguments; /* each a number, an angle, or a length along x or y */
    const char *counts;    /* how many of them may be given */
    enum operation operation;
    enum axes axes;
};

/* A name comes before any that it starts with. */
static const struct transform_function transform_functions[] = {
    {"matrix", "nnnnnn", "6", MATRIX, BOTH_AXES},
    {"translatex", "x", "1", TRANSLATE, X_ONLY},
    {"translatey", "y", "1", TRANSLATE, Y_ONLY},
    {"translate", "xy", "12", TRANSLATE, BOTH_AXES},
    {"scalex", "n", "1", SCALE, X_ONLY},
    {"scaley", "n", "1", SCALE, Y_ONLY},
    {"scale", "nn", "12", SCALE, BOTH_AXES},
    {"rotate", "axy", "13", ROTATE, BOTH_AXES},
    {"skewx", "a", "1", SKEW, X_ONLY},
    {"skewy", "a", "1", SKEW, Y_ONLY},
    {"skew", "aa", "12", SKEW, BOTH_AXES},
};

static struct transform make_transform(const struct transform_function *function,
                                       const double *values, int count)
{
    const double neutral = function->operation == SCALE ? 1 : 0;
    struct point pair = {values[0], count > 1 ? values[1] : neutral * values[0]};
    if (function->axes != BOTH_AXES) {
        pair = function->axes == X_ONLY ? (struct point){values[0], neutral}
                                        : (struct point){neutral, values[0]};
    }
    switch (function->operation) {
    case TRANSLATE:
        return transform_translation(pair);
    case SCALE:
        return transform_scaling(pair.x, pair.y);
    case SKEW:
        return (struct transform){{1, tan(radians(pair.y))}, {tan(radians(pair.x)), 1}, {0, 0}};
    case ROTATE: {
        const struct point center = {values[1], values[2]};
        struct transform rotation = transform_rotation(values[0]);
        rotation.origin = point_subtract(center, transform_vector(&rotation, center));
        return rotation;
    }
    default:
        return (struct transform){
            {values[0], values[1]}, {values[2], values[3]}, {values[4], values[5]}};
    }
}

static const char *scan_arguments(const char *text, const struct transform_function *function,
                                  struct length_basis basis, struct transform *transform)
{
    double values[6] = {0};
    int count = 0;
    text = skip_word(skip_space(text), "(");
    while (text != NULL && *(text = skip_separator(text)) != ')') {
        const char kind = function->arguments[count];
        if (kind == '\0') {
            return NULL;
        }
        basis.whole = kind == 'x' ? basis.viewport.x : basis.viewport.y;
        double *value = &values[count++];
        if (kind == 'n') {
            text = number_parse(text, value);
        } else {
            text = kind == 'a' ? scan_angle(text, value) : scan_length(text, &basis, value, NULL);
        }
    }
    if (text == NULL || strchr(function->counts, '0' + count) == NULL) {
        return NULL;
    }
    *transform = transform_then(make_transform(function, values, count), *transform);
    return text + 1;
}

bool transform_parse(const char *text, const struct length_basis *basis,
                     struct transform *transform)
{
    struct transform result = TRANSFORM_IDENTITY;
    for (text = is_keyword(text, "none") ? "" : skip_space(text); *text != '\0';) {
        const char *rest = NULL;
        size_t index = 0;
        while (rest == NULL && index < COUNT_OF(transform_functions)) {
            rest = skip_word(text, transform_functions[index++].name);
        }
        if (rest != NULL) {
            rest = scan_arguments(rest, &transform_functions[index - 1], *basis, &result);
        }
        if (rest == NULL) {
            return false;
        }
        text = skip_separator(rest);
    }
    *transform = result;
    return true;
}

bool view_box_parse(const char *text, struct box *box)
{
    double values[4];
    for (size_t index = 0; index < COUNT_OF(values) && text != NULL; index++) {
        text = number_parse(skip_separator(text), &values[index]);
    }
    if (text == NULL || *skip_space(text) != '\0' || values[2] < 0 || values[3] < 0) {
        return false;
    }
    *box = (struct box){{values[0], values[1]}, {values[0] + values[2], values[1] + values[3]}};
    return true;
}

bool origin_parse(const char *text, struct length_basis basis, struct box box, struct point *origin)
{
    static const struct {
        const char *name;
        double fraction;
        int axis; /* -1 for either */
    } words[] = {
        {"left", 0, 0}, {"right", 1, 0}, {"top", 0, 1}, {"bottom", 1, 1}, {"center", 0.5, -1}};
    const double sizes[2] = {box_size(box).x, box_size(box).y};
    double offsets[2] = {sizes[0] / 2, sizes[1] / 2};
    for (int position = 0; position < 2 && *(text = skip_space(text)) != '\0'; position++) {
        basis.whole = sizes[position];
        const char *rest = scan_length(text, &basis, &offsets[position], NULL);
        for (size_t index = 0; index < COUNT_OF(words) && rest == NULL; index++) {
            rest = skip_word(text, words[index].name);
            if (rest != NULL && words[index].axis >= 0) {
                offsets[words[index].axis] = words[index].fraction * sizes[words[index].axis];
            }
        }
        if (rest == NULL) {
            return false;
        }
        text = rest;
    }
    *origin = point_add(box.min, (struct point){offsets[0], offsets[1]});
    return true;
}

static double alignment(const char *aspect, const char *at_start, const char *at_end)
{
    if (strstr(aspect, at_start) != NULL) {
        return 0;
    }
    return strstr(aspect, at_end) != NULL ? 1 : 0.5;
}

struct transform view_box_transform(struct box view_box, const char *aspect, struct box viewport)
{
    aspect = aspect == NULL ? "" : aspect;
    const struct point from = box_size(view_box);
    const struct point to = box_size(viewport);
    struct point scale = {to.x / from.x, to.y / from.y};
    if (strstr(aspect, "none") == NULL) {
        scale.x = scale.y =
            strstr(aspect, "slice") != NULL ? greater(scale.x, scale.y) : lesser(scale.x, scale.y);
    }
    const struct point slack = {(to.x - from.x * scale.x) * alignment(aspect, "xMin", "xMax"),
                                (to.y - from.y * scale.y) * alignment(aspect, "YMin", "YMax")};
    struct transform transform = transform_scaling(scale.x, scale.y);
    transform.origin =
        point_subtract(point_add(viewport.min, slack), transform_vector(&transform, view_box.min));
    return transform;
}

struct transform unit_box_transform(struct box box)
{
    return (struct transform){{box_size(box).x, 0}, {0, box_size(box).y}, box.min};
}

double font_size_keyword(const char *text)
{
    static const struct {
        const char *name;
        double size;
    } sizes[] = {{"xx-small", 9}, {"x-small", 10}, {"small", 13},   {"medium", DEFAULT_FONT_SIZE},
                 {"large", 18},   {"x-large", 24}, {"xx-large", 32}};
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        if (is_keyword(text, sizes[index].name)) {
            return sizes[index].size;
        }
    }
    return 0;
}
