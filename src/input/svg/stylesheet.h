/* The rules of a document's <style> elements, and the cascade. */
#ifndef INPUT_SVG_STYLESHEET_H
#define INPUT_SVG_STYLESHEET_H

#include "input/svg/selector.h"

struct css_rule {
    struct selector selector;
    uint32_t first_value; /* grows in the order written */
    uint32_t value_count;
};

/* All zero is empty. */
struct stylesheet {
    struct selector_tests tests;
    ARRAY(struct css_rule) rules; /* sorted by their selectors' keys */
    ARRAY(struct svg_value) values;
};

/* Cuts up the text of the <style> elements in place. False without memory. */
bool stylesheet_read(struct stylesheet *sheet, struct svg_document *document, struct notes *notes);
void stylesheet_free(struct stylesheet *sheet);

/* The value that wins for each property of an element. */
struct winners {
    uint64_t given; /* a bit for each property; the arrays are set only for those */
    const char *values[SVG_PROPERTY_COUNT];
    uint64_t ranks[SVG_PROPERTY_COUNT];
};

_Static_assert(SVG_PROPERTY_COUNT <= 64, "each property needs a bit");

static inline const char *winning_value(const struct winners *winners, enum svg_attribute name)
{
    return (winners->given >> name & 1) != 0 ? winners->values[name] : NULL;
}

/* What this costs is taken from *work_left, and the result is incomplete if that falls below zero.
 */
void stylesheet_cascade(const struct stylesheet *sheet, const struct svg_document *document,
                        uint32_t element, struct winners *winners, int64_t *work_left);

#endif
