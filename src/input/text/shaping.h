/* From characters to glyphs. Lengths are in the font's units, with y up. */
#ifndef INPUT_TEXT_SHAPING_H
#define INPUT_TEXT_SHAPING_H

#include "input/text/font.h"
#include "input/text/paragraph.h"
#include "input/text/text.h"

/* Glyphs that are never parted: a letter with its accents, a ligature or a syllable. */
struct cluster {
    size_t character; /* the first that it stands for, in the paragraph */
    size_t first_stroke;
    size_t end_stroke;
    double advance; /* with the kerning towards the next */
    bool is_joined; /* to its neighbours, so that no letter spacing follows it */
    bool is_tab;    /* its advance is the pitch of the tab stops */
};

/* From left to right, each drawn from the origin. All zero is empty. */
struct clusters {
    ARRAY_OF(struct cluster);
    struct paths strokes;
};

void clusters_clear(struct clusters *clusters);
void clusters_free(struct clusters *clusters);

/* A font at the size and slant that a request asks for. It lives as long as the cache. */
struct typeface {
    struct font *font;
    struct transform to_size;
};

bool typeface_find(struct font_cache *cache, const struct text_request *request,
                   struct typeface *typeface, struct diagnostics *diagnostics);

/* Adds the clusters of one item. */
bool clusters_shape(struct clusters *clusters, struct font_cache *cache,
                    const struct text_request *request, const struct paragraph *paragraph,
                    struct text_item item, struct diagnostics *diagnostics);

/* Adds some clusters side by side to `paths`, with `spacing` between them. Returns their width. */
double clusters_draw_row(const struct clusters *clusters, size_t first, size_t end, double spacing,
                         struct paths *paths);

#endif
