#include "input/job/equation_text.h"

#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/utf8.h"

enum {
    DEEPEST_NESTING = 64,
    HIGHEST_EXPONENT = 64, /* of a number */
};

struct parser {
    const char *text;
    const char *next;
    int depth;
    struct diagnostics *diagnostics;
    const struct polynomial *z; /* what z stands for, or NULL if it is no variable */
};

static bool parse_sum(struct parser *parser, struct polynomial *sum);
static bool parse_factor(struct parser *parser, struct polynomial *factor);

static bool refuse(const struct parser *parser, const char *at, const char *reason)
{
    if (*at == '\0') {
        return FAIL(parser->diagnostics, "at the end of the equation: %s", reason);
    }
    size_t character = 1;
    for (const char *byte = parser->text; byte < at; byte++) {
        character += !utf8_is_continuation(*byte);
    }
    return FAIL(parser->diagnostics, "at character %zu of the equation: %s", character, reason);
}

static char peek(struct parser *parser)
{
    parser->next += strspn(parser->next, " \t\r\n");
    return *parser->next;
}

static bool take(struct parser *parser, const char *token)
{
    if (peek(parser) != token[0] || strncmp(parser->next, token, strlen(token)) != 0) {
        return false;
    }
    parser->next += strlen(token);
    return true;
}

/* Equations pasted from a web page come with typeset signs. */
static bool take_minus(struct parser *parser)
{
    return take(parser, "-") || take(parser, "\u2212");
}

static bool take_times(struct parser *parser)
{
    return take(parser, "*") || take(parser, "\u00B7") || take(parser, "\u00D7");
}

/* 0 if there is none. */
static int take_superscript(struct parser *parser)
{
    static const char *const digits[] = {"\u00B9", "\u00B2", "\u00B3",
                                         "\u2074", "\u2075", "\u2076"};
    for (int digit = 1; digit <= POLYNOMIAL_HIGHEST_DEGREE; digit++) {
        if (take(parser, digits[digit - 1])) {
            return digit;
        }
    }
    return 0;
}

static struct polynomial constant(double value)
{
    return (struct polynomial){.terms = {{value}}};
}

static bool parse_bracketed(struct parser *parser, struct polynomial *inside)
{
    if (!take(parser, "(")) {
        return refuse(parser, parser->next, "expected \"(\"");
    }
    return parse_sum(parser, inside) &&
           (take(parser, ")") || refuse(parser, parser->next, "expected an operator or \")\""));
}

static bool parse_root(struct parser *parser, struct polynomial *root)
{
    const char *start = parser->next;
    if (!parse_bracketed(parser, root)) {
        return false;
    }
    if (root->degree > 0 || root->terms[0][0] < 0) {
        return refuse(parser, start, "sqrt needs a number that is not negative, without x or y");
    }
    *root = constant(sqrt(root->terms[0][0]));
    return true;
}

static bool parse_operand(struct parser *parser, struct polynomial *operand)
{
    const char first = peek(parser);
    *operand = constant(0);
    if (is_one_of(first, "xXyY")) {
        const bool is_x = is_one_of(first, "xX");
        operand->degree = 1;
        operand->terms[is_x][!is_x] = 1;
        parser->next++;
        return true;
    }
    if (parser->z != NULL && is_one_of(first, "zZ")) {
        *operand = *parser->z;
        parser->next++;
        return true;
    }
    if (is_one_of(first, "0123456789.")) {
        const char *start = parser->next;
        parser->next = number_parse(start, &operand->terms[0][0]);
        return parser->next != NULL || refuse(parser, start, "this is not a usable number");
    }
    if (take(parser, "pi")) {
        *operand = constant(M_PI);
        return true;
    }
    if (take(parser, "sqrt")) {
        return parse_root(parser, operand);
    }
    return first == '(' ? parse_bracketed(parser, operand)
                        : refuse(parser, parser->next,
                                 "expected a number, x, y or \"(\"; it must be a polynomial");
}

static bool multiply(const struct parser *parser, const char *at, struct polynomial *product,
                     const struct polynomial *factor)
{
    if (!polynomial_multiply(product, factor)) {
        return refuse(parser, at, "the degree rises above 6 here, the highest that can be drawn");
    }
    polynomial_trim(product);
    return true;
}

static bool parse_power(struct parser *parser, struct polynomial *power)
{
    if (!parse_operand(parser, power)) {
        return false;
    }
    const char *start = parser->next;
    struct polynomial exponent = constant(take_superscript(parser));
    if (exponent.terms[0][0] == 0) {
        if (!take(parser, "^") && !take(parser, "**")) {
            return true;
        }
        if (!parse_factor(parser, &exponent)) {
            return false;
        }
    }
    const double times = exponent.terms[0][0];
    if (exponent.degree > 0 || !(times >= 0 && times <= HIGHEST_EXPONENT) ||
        times != floor(times)) {
        return refuse(parser, start, "an exponent must be a whole number from 0 to 64");
    }
    const struct polynomial base = *power;
    *power = constant(1);
    for (int done = 0; done < (int)times; done++) {
        if (!multiply(parser, start, power, &base)) {
            return false;
        }
    }
    return true;
}

/* Every nesting passes through here. */
static bool parse_factor(struct parser *parser, struct polynomial *factor)
{
    if (parser->depth == DEEPEST_NESTING) {
        return refuse(parser, parser->next, "it is nested too deeply");
    }
    const bool is_negated = take_minus(parser);
    parser->depth++;
    const bool is_parsed = is_negated || take(parser, "+") ? parse_factor(parser, factor)
                                                           : parse_power(parser, factor);
    parser->depth--;
    const struct polynomial sign = constant(is_negated ? -1 : 1);
    return is_parsed && multiply(parser, parser->next, factor, &sign);
}

static bool divide(const struct parser *parser, const char *at, struct polynomial *quotient,
                   const struct polynomial *divisor)
{
    if (divisor->degree > 0) {
        return refuse(parser, at, "cannot divide by x or y; multiply both sides instead");
    }
    if (divisor->terms[0][0] == 0) {
        return refuse(parser, at, "cannot divide by zero");
    }
    for (int i = 0; i <= quotient->degree; i++) {
        for (int j = 0; j <= quotient->degree - i; j++) {
            quotient->terms[i][j] /= divisor->terms[0][0];
        }
    }
    return true;
}

/* A number needs its "*", so that "x2" is not silently taken for 2x when x^2 was meant. */
static bool parse_product(struct parser *parser, struct polynomial *product)
{
    if (!parse_factor(parser, product)) {
        return false;
    }
    for (;;) {
        const char *start = parser->next;
        const bool divides = take(parser, "/");
        if (!divides && !take_times(parser) &&
            !is_one_of(peek(parser), parser->z != NULL ? "(xXyYzZps" : "(xXyYps")) {
            return true;
        }
        struct polynomial factor;
        if (!parse_factor(parser, &factor) ||
            !(divides ? divide : multiply)(parser, start, product, &factor)) {
            return false;
        }
    }
}

static bool parse_sum(struct parser *parser, struct polynomial *sum)
{
    if (!parse_product(parser, sum)) {
        return false;
    }
    for (;;) {
        const bool subtracts = take_minus(parser);
        if (!subtracts && !take(parser, "+")) {
            polynomial_trim(sum);
            return true;
        }
        struct polynomial term;
        if (!parse_product(parser, &term)) {
            return false;
        }
        polynomial_add(sum, &term, subtracts ? -1 : 1);
    }
}

bool equation_text_parse_in_space(const char *text, const struct polynomial *z,
                                  struct polynomial *polynomial, struct diagnostics *diagnostics)
{
    struct parser parser = {text, text, 0, diagnostics, z};
    struct polynomial right = constant(0);
    if (!parse_sum(&parser, polynomial) || (take(&parser, "=") && !parse_sum(&parser, &right))) {
        return false;
    }
    if (peek(&parser) != '\0') {
        return refuse(&parser, parser.next,
                      *parser.next == '=' ? "there can be only one \"=\""
                      : z != NULL ? "expected one of + - * / ^; the variables are x, y and z"
                                  : "expected one of + - * / ^; the variables are x and y");
    }
    polynomial_add(polynomial, &right, -1);
    polynomial_trim(polynomial);
    return isfinite(polynomial->terms[0][0] +
                    polynomial_variation(polynomial, (struct point){1, 1})) ||
           FAIL(diagnostics, "the numbers in the equation are too large");
}

bool equation_text_parse(const char *text, struct polynomial *polynomial,
                         struct diagnostics *diagnostics)
{
    return equation_text_parse_in_space(text, NULL, polynomial, diagnostics);
}
