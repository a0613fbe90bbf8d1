#include "input/svg/document.h"

#include <string.h>

#include "input/svg/scan.h"

enum {
    IDENTIFIER_CAPACITY = 1024
};

void document_free(struct svg_document *document)
{
    ARRAY_FREE(&document->elements);
    ARRAY_FREE(&document->values);
    ARRAY_FREE(&document->text);
    ARRAY_FREE(&document->identifiers);
    ARRAY_FREE(&document->pages);
}

const char *document_attribute(const struct svg_document *document, uint32_t element,
                               enum svg_attribute name)
{
    const struct svg_element *owner = &document->elements.items[element];
    for (uint32_t index = 0; index < owner->value_count; index++) {
        const struct svg_value *value = &document->values.items[owner->first_value + index];
        if (value->name == name && value->origin == ORIGIN_ATTRIBUTE) {
            return document->text.items + value->text;
        }
    }
    return NULL;
}

const char *document_link(const struct svg_document *document, uint32_t element)
{
    const char *link = document_attribute(document, element, SVG_HREF);
    return link != NULL ? link : document_attribute(document, element, SVG_XLINK_HREF);
}

static int compare_identifiers(const void *first_item, const void *second_item)
{
    const struct svg_identifier *first = first_item;
    const struct svg_identifier *second = second_item;
    const int order = strcmp(first->name, second->name);
    return order != 0 ? order
                      : (first->element > second->element) - (first->element < second->element);
}

bool document_index(struct svg_document *document)
{
    for (uint32_t element = 0; element < document->elements.count; element++) {
        const struct svg_identifier identifier = {document_attribute(document, element, SVG_ID),
                                                  element};
        if (identifier.name != NULL && !ARRAY_PUSH(&document->identifiers, identifier)) {
            return false;
        }
    }
    if (document->identifiers.count > 0) {
        qsort(document->identifiers.items, document->identifiers.count,
              sizeof document->identifiers.items[0], compare_identifiers);
    }
    return true;
}

static uint32_t find_identifier(const struct svg_document *document, const char *name)
{
    const struct svg_identifier *identifiers = document->identifiers.items;
    size_t low = 0;
    for (size_t high = document->identifiers.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(identifiers[middle].name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < document->identifiers.count && strcmp(identifiers[low].name, name) == 0
               ? identifiers[low].element
               : NO_ELEMENT;
}

uint32_t document_find(const struct svg_document *document, const char *reference)
{
    const char *in_brackets = skip_word(skip_space(reference), "url(");
    const char *text = skip_space(in_brackets != NULL ? in_brackets : reference);
    char closing = in_brackets != NULL ? ')' : '\0';
    if (in_brackets != NULL && (*text == '"' || *text == '\'')) {
        closing = *text++;
    }
    if (*text++ != '#') {
        return NO_ELEMENT;
    }
    char name[IDENTIFIER_CAPACITY];
    size_t length = 0;
    for (; *text != '\0' && *text != closing && length + 1 < sizeof name; text++) {
        name[length++] = *text;
    }
    while (length > 0 && is_space(name[length - 1])) {
        length--;
    }
    name[length] = '\0';
    const uint32_t element = find_identifier(document, name);
    if (element != NO_ELEMENT) {
        return element;
    }
    /* Being a URL, the reference may spell bytes as %20. */
    char *decoded = name;
    for (text = name; *text != '\0'; text++) {
        if (text[0] == '%' && is_hexadecimal(text[1]) && is_hexadecimal(text[2])) {
            *decoded++ = (char)(hexadecimal_value(text[1]) << 4 | hexadecimal_value(text[2]));
            text += 2;
        } else {
            *decoded++ = *text;
        }
    }
    *decoded = '\0';
    return find_identifier(document, name);
}
