/* XML namespaces. Expat's own handling refuses a prefix that is used but not declared, which
 * scripts that write SVG often do. Here the usual prefixes need no declaration. */
#ifndef INPUT_SVG_NAMESPACES_H
#define INPUT_SVG_NAMESPACES_H

#include <stdbool.h>
#include <stddef.h>

#include "input/svg/budget.h"
#include "input/svg/names.h"

enum vocabulary {
    VOCABULARY_OTHER,
    VOCABULARY_SVG,
    VOCABULARY_XLINK,
    VOCABULARY_INKSCAPE,
    VOCABULARY_XML,
};

struct namespace_binding {
    uint64_t prefix; /* its checksum */
    uint32_t depth;
    enum vocabulary vocabulary;
};

/* All zero is empty. */
struct namespaces {
    struct namespace_binding bindings[SVG_MOST_NAMESPACES];
    size_t count;
};

/* Takes up the xmlns among an element's names and values. False past the limit. */
bool namespaces_enter(struct namespaces *namespaces, const char **attributes, uint32_t depth);
void namespaces_leave(struct namespaces *namespaces, uint32_t depth);

/* An element's name without its prefix, or NULL if it is not SVG. */
const char *namespaces_svg_name(const struct namespaces *namespaces, const char *name);

/* Whether an element is one of Inkscape's pages. */
bool namespaces_is_page(const struct namespaces *namespaces, const char *name);

enum svg_attribute namespaces_attribute(const struct namespaces *namespaces,
                                        const struct svg_names *names, const char *name);

#endif
