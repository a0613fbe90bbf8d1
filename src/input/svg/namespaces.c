#include "input/svg/namespaces.h"

#include <string.h>

#include "base/array.h"
#include "base/checksum.h"

static const struct {
    const char *usual_prefix;
    const char *address_part;
} vocabularies[] = {
    [VOCABULARY_SVG] = {"svg", "w3.org/2000/svg"},
    [VOCABULARY_XLINK] = {"xlink", "w3.org/1999/xlink"},
    [VOCABULARY_INKSCAPE] = {"inkscape", "/inkscape"},
    [VOCABULARY_XML] = {"xml", "w3.org/XML/1998/namespace"},
};

static enum vocabulary find_vocabulary(const struct namespaces *namespaces, const char *prefix,
                                       size_t length)
{
    const uint64_t checksum = checksum_add(CHECKSUM_START, prefix, length);
    for (size_t index = namespaces->count; index-- > 0;) {
        if (namespaces->bindings[index].prefix == checksum) {
            return namespaces->bindings[index].vocabulary;
        }
    }
    for (enum vocabulary known = VOCABULARY_SVG; known < COUNT_OF(vocabularies); known++) {
        const char *usual = vocabularies[known].usual_prefix;
        if (strlen(usual) == length && memcmp(usual, prefix, length) == 0) {
            return known;
        }
    }
    return length == 0 ? VOCABULARY_SVG : VOCABULARY_OTHER;
}

bool namespaces_enter(struct namespaces *namespaces, const char **attributes, uint32_t depth)
{
    for (; attributes[0] != NULL; attributes += 2) {
        const char *name = attributes[0];
        if (name[0] != 'x' || strncmp(name, "xmlns", 5) != 0 ||
            (name[5] != '\0' && name[5] != ':')) {
            continue;
        }
        const char *prefix = name + 5 + (name[5] == ':');
        enum vocabulary vocabulary = attributes[1][0] == '\0' ? VOCABULARY_SVG : VOCABULARY_OTHER;
        for (enum vocabulary known = VOCABULARY_SVG; known < COUNT_OF(vocabularies); known++) {
            if (strstr(attributes[1], vocabularies[known].address_part) != NULL) {
                vocabulary = known;
            }
        }
        if (vocabulary == find_vocabulary(namespaces, prefix, strlen(prefix))) {
            continue;
        }
        if (namespaces->count == SVG_MOST_NAMESPACES) {
            return false;
        }
        namespaces->bindings[namespaces->count++] = (struct namespace_binding){
            checksum_add(CHECKSUM_START, prefix, strlen(prefix)), depth, vocabulary};
    }
    return true;
}

void namespaces_leave(struct namespaces *namespaces, uint32_t depth)
{
    while (namespaces->count > 0 && namespaces->bindings[namespaces->count - 1].depth >= depth) {
        namespaces->count--;
    }
}

const char *namespaces_svg_name(const struct namespaces *namespaces, const char *name)
{
    const char *colon = strchr(name, ':');
    const size_t length = colon == NULL ? 0 : (size_t)(colon - name);
    if (find_vocabulary(namespaces, name, length) != VOCABULARY_SVG) {
        return NULL;
    }
    return colon == NULL ? name : colon + 1;
}

bool namespaces_is_page(const struct namespaces *namespaces, const char *name)
{
    const char *colon = strchr(name, ':');
    return colon != NULL && strcmp(colon + 1, "page") == 0 &&
           find_vocabulary(namespaces, name, (size_t)(colon - name)) == VOCABULARY_INKSCAPE;
}

enum svg_attribute namespaces_attribute(const struct namespaces *namespaces,
                                        const struct svg_names *names, const char *name)
{
    static const struct {
        const char *local_name;
        enum vocabulary vocabulary;
        enum svg_attribute attribute;
    } prefixed[] = {
        {"href", VOCABULARY_XLINK, SVG_XLINK_HREF},
        {"groupmode", VOCABULARY_INKSCAPE, SVG_INKSCAPE_GROUPMODE},
        {"label", VOCABULARY_INKSCAPE, SVG_INKSCAPE_LABEL},
        {"version", VOCABULARY_INKSCAPE, SVG_INKSCAPE_VERSION},
        {"lang", VOCABULARY_XML, SVG_LANG},
        {"space", VOCABULARY_XML, SVG_XML_SPACE},
    };
    const enum svg_attribute plain = svg_find_attribute(names, name);
    const char *colon = plain == SVG_UNKNOWN ? strchr(name, ':') : NULL;
    if (colon == NULL) {
        return plain;
    }
    for (size_t index = 0; index < COUNT_OF(prefixed); index++) {
        if (strcmp(colon + 1, prefixed[index].local_name) == 0 &&
            find_vocabulary(namespaces, name, (size_t)(colon - name)) ==
                prefixed[index].vocabulary) {
            return prefixed[index].attribute;
        }
    }
    return SVG_UNKNOWN;
}
