#include "support/test.h"

void check_near(double actual, double expected, double tolerance, const char *expression,
                const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance)) {
        print_error("%s is %.12g, not within %g of %.12g\n", expression, actual, tolerance,
                    expected);
        _fail(file, line);
    }
}

void check_at_most(double actual, double limit, const char *expression, const char *file, int line)
{
    if (!(actual <= limit)) {
        print_error("%s is %.12g, over %.12g\n", expression, actual, limit);
        _fail(file, line);
    }
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (text == NULL || strstr(text, part) == NULL) {
        print_error("\"%s\" is not in:\n%.900s\n", part, text == NULL ? "(null)" : text);
        _fail(file, line);
    }
}
