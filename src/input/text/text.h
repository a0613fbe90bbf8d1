/* Text as strokes. */
#ifndef INPUT_TEXT_TEXT_H
#define INPUT_TEXT_TEXT_H

#include "base/diagnostics.h"
#include "geom/paths.h"

enum text_align {
    ALIGN_LEFT,
    ALIGN_CENTER,
    ALIGN_RIGHT,
};

/* Fonts that have been loaded, so that each is read once. */
struct font_cache;

/* NULL without memory. */
struct font_cache *font_cache_create(void);
void font_cache_free(struct font_cache *cache);

enum font_source {
    FONT_ANY,       /* a Hershey name, an installed family, or the path of a font file */
    FONT_INSTALLED, /* never a path: for names that come from an SVG or a DXF */
};

enum text_measure {
    SIZE_OF_CAPITALS,
    SIZE_OF_EM, /* as CSS's font-size */
};

struct text_request {
    const char *string; /* UTF-8; LF starts a new line */
    const char *font;   /* NULL for the Hershey font futural */
    enum font_source font_source;
    bool bold;
    bool italic;
    int weight;         /* as in CSS, from 1 to 1000; 0 to go by `bold` alone */
    int stretch;        /* the width of the family's member in percent; 0 for the normal one */
    bool has_ligatures; /* those that a script can do without, such as fi */
    bool is_unkerned;
    bool has_small_capitals; /* if the font has them */
    const char *language;    /* for letters whose form depends on it, or NULL */
    double size;
    enum text_measure measure;
    enum text_align align;
    double line_spacing; /* baseline to baseline, in units of `size`; 0 for the font's own */
    double letter_spacing;
    struct place place; /* for errors, and warnings about missing glyphs */
};

struct text_metrics {
    double width;    /* the advance of the longest line */
    bool is_outline; /* the strokes bound the letters, by the nonzero rule */
};

/* Whether FONT_ANY takes this name as the path of a file. */
bool font_is_path(const char *name);

/* Whether a Hershey font or an installed family has this name. */
bool font_is_installed(struct font_cache *cache, const char *name);

/* Each line runs in the direction of its first letter.
 * Adds the strokes, with y up and the first baseline's point of alignment at the origin. */
bool text_draw(struct font_cache *cache, const struct text_request *request, struct paths *paths,
               struct text_metrics *metrics, struct diagnostics *diagnostics);

#endif
