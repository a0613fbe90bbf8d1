/* An SVG file as a compact tree: elements in document order, with only the attributes that the
 * reader knows. An element is named by its index, and the root is 0. */
#ifndef INPUT_SVG_DOCUMENT_H
#define INPUT_SVG_DOCUMENT_H

#include "base/array.h"
#include "geom/point.h"
#include "input/svg/names.h"
#include "input/svg/notes.h"

#define NO_ELEMENT UINT32_MAX

/* Where a value was written. Each takes the place of those before it. */
enum svg_origin {
    ORIGIN_ATTRIBUTE,
    ORIGIN_RULE,
    ORIGIN_INLINE,
    ORIGIN_IMPORTANT_RULE,
    ORIGIN_IMPORTANT_INLINE,
};

struct svg_value {
    uint32_t text;  /* where it starts in the document's text */
    uint8_t name;   /* an enum svg_attribute */
    uint8_t origin; /* an enum svg_origin */
};

/* Its first child follows it, and each child's next sibling is at that child's `end`. */
struct svg_element {
    uint32_t parent;
    uint32_t end;    /* the index after its last descendant */
    uint32_t offset; /* in the file */
    uint32_t first_value;
    uint32_t text_size; /* of its own values */
    uint16_t value_count;
    uint8_t tag;  /* an enum svg_tag */
    bool is_open; /* being drawn, so that a reference to it would go round in a circle */
};

struct svg_identifier {
    const char *name;
    uint32_t element;
};

/* One of Inkscape's pages, in the root's user units from the corner of its viewport. */
struct svg_page {
    struct point corner;
    struct point size;
    uint32_t offset; /* in the file */
};

struct svg_document {
    bool keeps_pictures; /* set before reading; otherwise their attributes are dropped */
    struct svg_names names;
    ARRAY(struct svg_element) elements;
    ARRAY(struct svg_value) values;
    ARRAY(char) text;
    ARRAY(struct svg_identifier) identifiers; /* sorted; empty unless something refers to one */
    ARRAY(struct svg_page) pages;
    bool is_from_illustrator;
};

void document_free(struct svg_document *document);

/* The attribute as written on the element, or NULL. */
const char *document_attribute(const struct svg_document *document, uint32_t element,
                               enum svg_attribute name);

/* The element's href or xlink:href, or NULL. */
const char *document_link(const struct svg_document *document, uint32_t element);

/* Lets document_find work. False without memory. */
bool document_index(struct svg_document *document);

/* The first element with the id in "#id" or "url(#id)", or NO_ELEMENT. */
uint32_t document_find(const struct svg_document *document, const char *reference);

#endif
