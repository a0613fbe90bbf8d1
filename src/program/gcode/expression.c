#include "program/gcode/expression.h"

#include "base/ascii.h"
#include "base/text.h"
#include "program/gcode/outcome.h"
#include "program/gcode/spelling.h"

/* Numbers this close are equal for EQ and NE, and a parameter's number may be this far off. */
#define EQUALITY_EPSILON 0.0001
#define LAST_PARAMETER 5601

enum operation {
    POWER,
    TIMES,
    DIVIDED,
    MODULO,
    PLUS,
    MINUS,
    EQUAL,
    UNEQUAL,
    GREATER,
    AT_LEAST,
    LESS,
    AT_MOST,
    BOTH,
    EITHER,
    ONLY_ONE,
    OPERATION_COUNT
};

/* A higher rank binds more tightly, and each groups from the left. */
static const struct {
    const char *name;
    int rank;
} operators[OPERATION_COUNT] = {
    [POWER] = {"**", 5},   [TIMES] = {"*", 4},     [DIVIDED] = {"/", 4},    [MODULO] = {"MOD", 4},
    [PLUS] = {"+", 3},     [MINUS] = {"-", 3},     [EQUAL] = {"EQ", 2},     [UNEQUAL] = {"NE", 2},
    [GREATER] = {"GT", 2}, [AT_LEAST] = {"GE", 2}, [LESS] = {"LT", 2},      [AT_MOST] = {"LE", 2},
    [BOTH] = {"AND", 1},   [EITHER] = {"OR", 1},   [ONLY_ONE] = {"XOR", 1},
};

static const struct function {
    const char *name;
    double (*apply)(double);
    bool takes_degrees;
    bool gives_degrees;
} functions[] = {
    {"ABS[", fabs, false, false},  {"ACOS[", acos, false, true},    {"ASIN[", asin, false, true},
    {"COS[", cos, true, false},    {"EXP[", exp, false, false},     {"FIX[", floor, false, false},
    {"FUP[", ceil, false, false},  {"LN[", log, false, false},      {"SIN[", sin, true, false},
    {"SQRT[", sqrt, false, false}, {"ROUND[", round, false, false}, {"TAN[", tan, true, false},
};

bool expression_accept(struct evaluation *evaluation, const char *word)
{
    const bool is_next = *evaluation->rest == *word && text_starts_with(evaluation->rest, word);
    evaluation->rest += is_next ? strlen(word) : 0;
    return is_next;
}

static bool reject_form(const struct evaluation *evaluation, const char *wanted)
{
    if (*evaluation->rest == EXPONENT || *evaluation->rest == EXPONENT_OR_WORD) {
        return spelling_reject_exponent(evaluation->state->dialect,
                                        (enum exponent) * evaluation->rest, evaluation->outcome);
    }
    return REJECT(evaluation->outcome, GCODE_ERROR_BAD_NUMBER, "an expression lacks %s", wanted);
}

static bool check_finite(const struct evaluation *evaluation, double value)
{
    return isfinite(value) ||
           REJECT(evaluation->outcome, GCODE_ERROR_BAD_NUMBER,
                  "an expression has no value: it divides by zero, overflows, or leaves the range "
                  "of a function");
}

static double combine(enum operation operation, double left, double right)
{
    switch (operation) {
    case POWER:
        return pow(left, right);
    case TIMES:
        return left * right;
    case DIVIDED:
        return left / right;
    case MODULO:
        return fmod(left, right) + (fmod(left, right) < 0 ? fabs(right) : 0);
    case PLUS:
        return left + right;
    case MINUS:
        return left - right;
    case EQUAL:
    case UNEQUAL:
        return (fabs(left - right) < EQUALITY_EPSILON) == (operation == EQUAL);
    case GREATER:
        return left > right;
    case AT_LEAST:
        return left >= right;
    case LESS:
        return left < right;
    case AT_MOST:
        return left <= right;
    case BOTH:
        return left != 0 && right != 0;
    case EITHER:
        return left != 0 || right != 0;
    default:
        return (left != 0) != (right != 0);
    }
}

/* Reads values for as long as the operators between them have at least this rank. */
static bool read_chain(struct evaluation *evaluation, int least_rank, double *value)
{
    if (!expression_read_value(evaluation, value)) {
        return false;
    }
    for (;;) {
        const char *before = evaluation->rest;
        enum operation operation = POWER;
        while (operation < OPERATION_COUNT &&
               !expression_accept(evaluation, operators[operation].name)) {
            operation++;
        }
        if (operation == OPERATION_COUNT || operators[operation].rank < least_rank) {
            evaluation->rest = before;
            return true;
        }
        double right = 0;
        if (!read_chain(evaluation, operators[operation].rank + 1, &right)) {
            return false;
        }
        *value = combine(operation, *value, right);
        if (!check_finite(evaluation, *value)) {
            return false;
        }
    }
}

static bool read_to_bracket(struct evaluation *evaluation, double *value)
{
    return read_chain(evaluation, 0, value) &&
           (expression_accept(evaluation, "]") || reject_form(evaluation, "an operator or a ]"));
}

bool expression_read_name(struct evaluation *evaluation, uint64_t *name)
{
    const char *start = evaluation->rest + 1;
    const char *end = strchr(start, '>');
    if (end == NULL) {
        return REJECT(evaluation->outcome, GCODE_ERROR_BAD_NUMBER, "a name lacks its >");
    }
    *name = parameter_name(start, (size_t)(end - start));
    evaluation->rest = end + 1;
    return true;
}

bool expression_read_parameter(struct evaluation *evaluation, struct parameter *parameter)
{
    double number = 0;
    *parameter = (struct parameter){0};
    if (evaluation->parameters == NULL) {
        return REJECT(evaluation->outcome, GCODE_ERROR_UNSUPPORTED,
                      "parameters are kept only within a file");
    }
    if (*evaluation->rest == '<') {
        parameter->is_global = evaluation->rest[1] == '_';
        return expression_read_name(evaluation, &parameter->name);
    }
    if (!expression_read_value(evaluation, &number)) {
        return false;
    }
    if (fabs(number - round(number)) > EQUALITY_EPSILON || round(number) < 1 ||
        round(number) > LAST_PARAMETER) {
        return REJECT(evaluation->outcome, GCODE_ERROR_NOT_INTEGER,
                      "a parameter's number must be whole, from 1 to %d", LAST_PARAMETER);
    }
    parameter->number = (int)lround(number);
    return true;
}

static bool read_exists(struct evaluation *evaluation, double *value)
{
    struct parameter parameter;
    if (!expression_accept(evaluation, "#")) {
        return reject_form(evaluation, "the parameter for EXISTS");
    }
    if (!expression_read_parameter(evaluation, &parameter)) {
        return false;
    }
    *value = parameter_exists(evaluation->parameters, evaluation->state, parameter);
    return expression_accept(evaluation, "]") || reject_form(evaluation, "a ]");
}

static bool read_arc_tangent(struct evaluation *evaluation, double *value)
{
    double across = 0;
    if (!read_to_bracket(evaluation, value)) {
        return false;
    }
    /* Outside brackets the slash has not been kept. */
    (void)expression_accept(evaluation, "/");
    if (!expression_accept(evaluation, "[")) {
        return reject_form(evaluation, "the second part of ATAN[y]/[x]");
    }
    if (!read_to_bracket(evaluation, &across)) {
        return false;
    }
    *value = atan2(*value, across) * 180 / M_PI;
    return true;
}

static bool read_function(struct evaluation *evaluation, double *value)
{
    if (expression_accept(evaluation, "EXISTS[")) {
        return read_exists(evaluation, value);
    }
    if (expression_accept(evaluation, "ATAN[")) {
        return read_arc_tangent(evaluation, value);
    }
    for (const struct function *function = functions; function < functions + COUNT_OF(functions);
         function++) {
        if (expression_accept(evaluation, function->name)) {
            if (!read_to_bracket(evaluation, value)) {
                return false;
            }
            *value = function->apply(function->takes_degrees ? *value * M_PI / 180 : *value);
            *value = function->gives_degrees ? *value * 180 / M_PI : *value;
            return check_finite(evaluation, *value);
        }
    }
    return reject_form(evaluation, "a number, a parameter or a known function");
}

bool expression_read_value(struct evaluation *evaluation, double *value)
{
    const char *end = spelling_read_number(evaluation->state->dialect, evaluation->rest, value);
    if (end != NULL) {
        evaluation->rest = end;
        return true;
    }
    if (expression_accept(evaluation, "[")) {
        return read_to_bracket(evaluation, value);
    }
    if (expression_accept(evaluation, "#")) {
        struct parameter parameter;
        return expression_read_parameter(evaluation, &parameter) &&
               parameter_get(evaluation->parameters, evaluation->state, parameter, value,
                             evaluation->outcome);
    }
    if (!is_one_of(*evaluation->rest, "+-")) {
        return read_function(evaluation, value);
    }
    const double sign = *evaluation->rest++ == '-' ? -1 : 1;
    const bool is_read = expression_read_value(evaluation, value);
    *value *= sign;
    return is_read;
}

bool expression_starts(const char *text)
{
    const size_t signs = strspn(text, "+-");
    const char *after = text + signs;
    while (is_letter(*after)) {
        after++;
    }
    return signs > 1 || text[signs] == '#' || *after == '[';
}
