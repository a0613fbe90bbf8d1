/* CSS selectors: type, class, id, attributes, :root, :first-child, :last-child, and the four
 * combinators. */
#ifndef INPUT_SVG_SELECTOR_H
#define INPUT_SVG_SELECTOR_H

#include "input/svg/document.h"

/* The first four can be keys, and narrow the search more the later they come. */
enum test_kind {
    TEST_ANY,
    TEST_TAG,
    TEST_CLASS,
    TEST_ID,
    TEST_ATTRIBUTE,
    TEST_ROOT,
    TEST_FIRST_CHILD,
    TEST_LAST_CHILD,
    TEST_NEVER, /* a state such as :hover, which paper does not have */
    TEST_ANCESTOR,
    TEST_PARENT,
    TEST_EARLIER_SIBLING,
    TEST_PREVIOUS_SIBLING,
};

struct selector_test {
    enum test_kind kind;
    const char *text; /* not terminated */
    size_t length;
    enum svg_attribute attribute;
    char comparison; /* what comes before "=", "=" itself, or 0 if only presence counts */
};

struct selector_tests {
    ARRAY_OF(struct selector_test);
    bool failed; /* for lack of memory */
};

struct selector {
    uint32_t first_test;
    uint32_t test_count;
    uint32_t specificity;     /* below 2^24 */
    struct selector_test key; /* passed by every element that matches */
};

/* Reads a whole selector, which keeps pointers into `text`. False if it is not supported. */
bool selector_parse(char *text, const struct svg_names *names, struct selector_tests *tests,
                    struct selector *selector);

/* Takes its cost from *work_left, and gives up if that falls below zero. */
bool selector_matches(const struct selector *selector, const struct selector_tests *tests,
                      const struct svg_document *document, uint32_t element, int64_t *work_left);

/* Finds the next word of a list such as a class attribute. NULL at its end. */
const char *next_word(const char *text, size_t *length);

#endif
