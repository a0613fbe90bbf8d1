/* Finds fonts by name, and keeps them. */
#ifndef INPUT_TEXT_FONT_CACHE_H
#define INPUT_TEXT_FONT_CACHE_H

#include "input/text/font.h"
#include "input/text/text.h"

#define DEFAULT_FONT "futural"

enum {
    /* For all text that is set with one cache. An outline letter can have hundreds of points. */
    TEXT_POINT_LIMIT = 10000000
};

struct cached_font {
    char *name;
    enum font_source source;
    struct font_style style;
    struct font *font;
    ARRAY(char32_t) reported; /* the missing characters that the user has been told of */
    bool is_known_not_to_join;
};

/* The font that a request asks for, valid until the next call. NULL on failure. */
struct cached_font *font_cache_get(struct font_cache *cache, const struct text_request *request,
                                   struct diagnostics *diagnostics);

/* False once more than TEXT_POINT_LIMIT have been counted. */
bool font_cache_count_points(struct font_cache *cache, size_t points);

#endif
