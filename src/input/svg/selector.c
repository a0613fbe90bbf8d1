#include "input/svg/selector.h"

#include <string.h>

#include "input/svg/budget.h"
#include "input/svg/scan.h"

/* Fewer than 256 tests keep the three parts of the specificity apart. */
enum {
    MOST_TESTS = 64,
    WEIGHT_OF_TAG = 1,
    WEIGHT_OF_CLASS = 1 << 8,
    WEIGHT_OF_ID = 1 << 16,
    ATTRIBUTE_NAME_CAPACITY = 32
};

static bool is_name_byte(char byte)
{
    return is_letter(byte) || is_digit(byte) || byte == '-' || byte == '_' ||
           (unsigned char)byte >= 0x80;
}

/* Takes the backslashes out of a name such as "a\.b", in place. NULL if there is no name. */
static char *scan_identifier(char *text, struct selector_test *test)
{
    char *kept = text;
    test->text = text;
    while (is_name_byte(*text) || (text[0] == '\\' && text[1] != '\0' && !is_digit(text[1]))) {
        text += *text == '\\';
        *kept++ = *text++;
    }
    test->length = (size_t)(kept - test->text);
    return test->length > 0 ? text : NULL;
}

static bool test_has_text(const struct selector_test *test, const char *text, size_t length)
{
    return test->length == length && memcmp(test->text, text, length) == 0;
}

static char *scan_pseudo_class(char *text, struct selector_test *test)
{
    static const struct {
        const char *name;
        enum test_kind kind;
    } classes[] = {{"root", TEST_ROOT},
                   {"first-child", TEST_FIRST_CHILD},
                   {"last-child", TEST_LAST_CHILD},
                   {"hover", TEST_NEVER},
                   {"active", TEST_NEVER},
                   {"focus", TEST_NEVER},
                   {"visited", TEST_NEVER},
                   {"target", TEST_NEVER}};
    text = scan_identifier(text, test);
    for (size_t index = 0; text != NULL && index < COUNT_OF(classes); index++) {
        if (test_has_text(test, classes[index].name, strlen(classes[index].name))) {
            test->kind = classes[index].kind;
            return text;
        }
    }
    return NULL;
}

static char *past_space(char *text)
{
    return text + (skip_space(text) - text);
}

static char *scan_attribute_test(char *text, const struct svg_names *names,
                                 struct selector_test *test)
{
    char name[ATTRIBUTE_NAME_CAPACITY] = "";
    text = scan_identifier(past_space(text), test);
    if (text == NULL || test->length >= sizeof name) {
        return NULL;
    }
    memcpy(name, test->text, test->length);
    test->kind = TEST_ATTRIBUTE;
    test->attribute = svg_find_attribute(names, name);
    text = past_space(text);
    if (*text == '=' || (*text != '\0' && strchr("~^$*", *text) != NULL && text[1] == '=')) {
        test->comparison = *text;
        text = past_space(strchr(text, '=') + 1);
        char *closing = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
        if (closing != NULL) {
            test->text = text + 1;
            test->length = (size_t)(closing - test->text);
        }
        text = closing != NULL ? closing + 1 : scan_identifier(text, test);
    }
    if (text == NULL || test->attribute == SVG_UNKNOWN || test->attribute == SVG_STYLE) {
        return NULL;
    }
    text = past_space(text);
    return *text == ']' ? text + 1 : NULL;
}

static char *scan_test(char *text, const struct svg_names *names, struct selector_test *test)
{
    char *after_space = past_space(text);
    switch (*after_space) {
    case '>':
        test->kind = TEST_PARENT;
        return past_space(after_space + 1);
    case '+':
        test->kind = TEST_PREVIOUS_SIBLING;
        return past_space(after_space + 1);
    case '~':
        test->kind = TEST_EARLIER_SIBLING;
        return past_space(after_space + 1);
    default:
        break;
    }
    if (after_space != text) {
        test->kind = TEST_ANCESTOR;
        return after_space;
    }
    switch (*text) {
    case '*':
        return text + 1;
    case '.':
    case '#':
        test->kind = *text == '.' ? TEST_CLASS : TEST_ID;
        return scan_identifier(text + 1, test);
    case ':':
        return scan_pseudo_class(text + 1, test);
    case '[':
        return scan_attribute_test(text + 1, names, test);
    default:
        test->kind = TEST_TAG;
        return scan_identifier(text, test);
    }
}

static uint32_t specificity_of(enum test_kind kind)
{
    if (kind == TEST_ANY || kind >= TEST_ANCESTOR) {
        return 0;
    }
    if (kind == TEST_TAG) {
        return WEIGHT_OF_TAG;
    }
    return kind == TEST_ID ? WEIGHT_OF_ID : WEIGHT_OF_CLASS;
}

bool selector_parse(char *text, const struct svg_names *names, struct selector_tests *tests,
                    struct selector *selector)
{
    const struct selector_test any = {.kind = TEST_ANY, .text = ""};
    *selector = (struct selector){.first_test = (uint32_t)tests->count, .key = any};
    bool needs_subject = true;
    for (text = past_space(text); *skip_space(text) != '\0';) {
        struct selector_test test = any;
        text = scan_test(text, names, &test);
        const bool is_combinator = test.kind >= TEST_ANCESTOR;
        if (text == NULL || (is_combinator && needs_subject) ||
            ++selector->test_count > MOST_TESTS) {
            return false;
        }
        if (!ARRAY_PUSH(tests, test)) {
            tests->failed = true;
            return false;
        }
        needs_subject = is_combinator;
        selector->specificity += specificity_of(test.kind);
        if (is_combinator) {
            selector->key = any;
        } else if (test.kind <= TEST_ID && test.kind > selector->key.kind) {
            selector->key = test;
        }
    }
    return !needs_subject;
}

const char *next_word(const char *text, size_t *length)
{
    text = skip_space(text);
    for (*length = 0; text[*length] != '\0' && !is_space(text[*length]);) {
        ++*length;
    }
    return *length > 0 ? text : NULL;
}

struct matcher {
    const struct svg_document *document;
    const struct selector_test *tests;
    int64_t work_left;
};

static bool compare_attribute(struct matcher *matcher, const struct selector_test *test,
                              const char *value, char comparison)
{
    if (value == NULL || comparison == '\0') {
        return value != NULL;
    }
    size_t length = strlen(value);
    matcher->work_left -= (int64_t)length;
    if (comparison == '=' || length < test->length) {
        return test_has_text(test, value, length);
    }
    if (comparison == '~') {
        while ((value = next_word(value, &length)) != NULL && !test_has_text(test, value, length)) {
            value += length;
        }
        return value != NULL;
    }
    const size_t last = comparison == '^' ? 0 : length - test->length;
    for (size_t start = comparison == '$' ? last : 0; start <= last && matcher->work_left >= 0;
         start++) {
        matcher->work_left -= (int64_t)test->length;
        if (test_has_text(test, value + start, test->length)) {
            return true;
        }
    }
    return false;
}

static uint32_t previous_sibling(struct matcher *matcher, uint32_t element)
{
    const struct svg_element *elements = matcher->document->elements.items;
    const uint32_t parent = elements[element].parent;
    if (parent == NO_ELEMENT) {
        return NO_ELEMENT;
    }
    uint32_t before = element - 1;
    while (before != parent &&
           (elements[before].parent != parent || elements[before].tag == TAG_CHARACTERS)) {
        before = elements[before].parent != parent ? elements[before].parent : before - 1;
        matcher->work_left--;
    }
    return before == parent ? NO_ELEMENT : before;
}

static bool is_last_child(const struct svg_element *elements, uint32_t element)
{
    const uint32_t parent = elements[element].parent;
    const uint32_t next = elements[element].end;
    return parent == NO_ELEMENT || next == elements[parent].end ||
           (elements[next].tag == TAG_CHARACTERS && next + 1 == elements[parent].end);
}

static bool passes(struct matcher *matcher, const struct selector_test *test, uint32_t element)
{
    const struct svg_document *document = matcher->document;
    switch (test->kind) {
    case TEST_TAG:
        return compare_attribute(matcher, test, svg_tag_name(document->elements.items[element].tag),
                                 '=');
    case TEST_CLASS:
        return compare_attribute(matcher, test, document_attribute(document, element, SVG_CLASS),
                                 '~');
    case TEST_ID:
        return compare_attribute(matcher, test, document_attribute(document, element, SVG_ID), '=');
    case TEST_ATTRIBUTE:
        return compare_attribute(matcher, test,
                                 document_attribute(document, element, test->attribute),
                                 test->comparison);
    case TEST_ROOT:
        return element == 0;
    case TEST_FIRST_CHILD:
        return previous_sibling(matcher, element) == NO_ELEMENT;
    case TEST_LAST_CHILD:
        return is_last_child(document->elements.items, element);
    default:
        return test->kind == TEST_ANY;
    }
}

/* Whether the first `count` tests, taken from right to left, match at the element. */
static bool matches_from(struct matcher *matcher, size_t count, uint32_t element)
{
    for (; count > 0 && matcher->tests[count - 1].kind < TEST_ANCESTOR; count--) {
        matcher->work_left -= WORK_OF_SELECTOR;
        if (!passes(matcher, &matcher->tests[count - 1], element)) {
            return false;
        }
    }
    if (count == 0) {
        return true;
    }
    const enum test_kind kind = matcher->tests[count - 1].kind;
    do {
        element = kind == TEST_ANCESTOR || kind == TEST_PARENT
                      ? matcher->document->elements.items[element].parent
                      : previous_sibling(matcher, element);
        if (element == NO_ELEMENT || matcher->work_left < 0) {
            return false;
        }
        if (matches_from(matcher, count - 1, element)) {
            return true;
        }
    } while (kind == TEST_ANCESTOR || kind == TEST_EARLIER_SIBLING);
    return false;
}

bool selector_matches(const struct selector *selector, const struct selector_tests *tests,
                      const struct svg_document *document, uint32_t element, int64_t *work_left)
{
    struct matcher matcher = {document, tests->items + selector->first_test, *work_left};
    const bool matches = matches_from(&matcher, selector->test_count, element);
    *work_left = matcher.work_left;
    return matches;
}
