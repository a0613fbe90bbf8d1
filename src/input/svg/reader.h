/* What the parts of the SVG reader share while they walk a document. A function that returns
 * false has recorded the error. */
#ifndef INPUT_SVG_READER_H
#define INPUT_SVG_READER_H

#include "input/import.h"
#include "input/svg/budget.h"
#include "input/svg/path_data.h"
#include "input/svg/style.h"
#include "input/svg/stylesheet.h"

#define NOTE_BAD_VALUE "values that cannot be read are ignored"
#define NOTE_BROKEN_LINK "references to nothing suitable in this file are ignored"
#define NOTE_CIRCLE "references that go round in a circle are ignored"
#define NOTE_UNKNOWN_ELEMENT "these elements cannot be drawn; convert them to paths first"
#define NOTE_TEXT_EFFECT "text is drawn without these effects"

enum {
    CLIP_CACHE_SIZE = 8,
    TINTED_BOXES = 64,
    FONT_CHOICES = 32,
    FONT_NAME_CAPACITY = 128
};

/* Elements are walked for four reasons. */
enum purpose {
    FOR_DRAWING,
    FOR_MEASURING, /* into scope.bounds */
    FOR_CLIPPING,  /* into scope.region */
    FOR_MASKING,   /* into scope.mask */
};

struct clip;
struct mask;
struct tile;

/* All that an element takes from those around it. */
struct scope {
    struct style style;
    struct own_style own;
    struct paint context_fill;
    struct paint context_stroke;
    struct transform transform; /* from user units to mm on the page, unless measuring */
    struct point viewport;      /* what percentages are of */
    struct clip *clip;          /* the innermost, or NULL */
    uint32_t layer;             /* the layer's element, or NO_ELEMENT */
    bool is_clone;
    enum purpose purpose;
    struct box *bounds; /* when drawing, NULL or the box of a text that a pattern is to fill */
    struct region *region;
    struct mask *mask;
    struct tile *tile; /* takes what is drawn in the place of the layers, unless NULL */
};

/* Whether paints and opacity count. */
static inline bool scope_is_painted(const struct scope *scope)
{
    return scope->purpose == FOR_DRAWING || scope->purpose == FOR_MASKING;
}

struct cached_clip {
    uint32_t element;
    struct transform transform;
    struct point viewport;
    struct region *region; /* NULL while the entry is free */
};

struct layer_source {
    uint32_t key; /* the layer's element or colour */
    bool has_stroke_style;
};

struct font_choice {
    char name[FONT_NAME_CAPACITY];
    bool is_installed;
};

struct reader {
    const struct source *source;
    const struct import_options *options;
    struct drawing *drawing;
    struct diagnostics *diagnostics;
    struct svg_document document;
    struct stylesheet sheet;
    struct notes notes;
    double dpi;
    double root_font_size;
    double top_mm; /* of the root's viewport */

    int64_t work_left;
    int64_t points_left;
    uint32_t depth;
    uint32_t outermost_reference; /* the element being expanded, or NO_ELEMENT */

    ARRAY(struct layer_source) layers; /* in step with the drawing's */
    size_t last_layer;
    struct cached_clip clips[CLIP_CACHE_SIZE];
    struct box tinted_mm[TINTED_BOXES]; /* around all that white would show against */
    size_t tinted_count;
    struct font_cache *fonts; /* NULL until there is text */
    struct font_choice font_choices[FONT_CHOICES];
    size_t font_searches;
    ARRAY(uint32_t) images; /* the element of each of the drawing's pictures */
    size_t image_uses;

    /* Work space for one shape at a time. */
    struct paths outline;
    struct paths dashes;
    struct paths cuts[2];
    struct paths area;
    ARRAY(double) dash_lengths;

    /* Why nothing may have been drawn. */
    size_t hidden_count;
    size_t clipped_count;
    size_t unpainted_count;
    size_t picture_count;
    size_t white_count;
};

enum axis {
    ALONG_X,
    ALONG_Y,
    ALONG_DIAGONAL,
};

static inline struct svg_element *element_at(const struct reader *reader, uint32_t element)
{
    return &reader->document.elements.items[element];
}

static inline const char *attribute_of(const struct reader *reader, uint32_t element,
                                       enum svg_attribute name)
{
    return document_attribute(&reader->document, element, name);
}

/* reader.c */

struct place reader_place(const struct reader *reader, uint32_t element);

/* Adds a warning that names the element, or one of its values. */
void reader_note(struct reader *reader, uint32_t element, const char *message);
void reader_note_value(struct reader *reader, uint32_t element, const char *message,
                       enum svg_attribute name, const char *value);

/* Takes from the limits on work and points. False once either is passed. */
bool reader_spend(struct reader *reader, uint32_t element, size_t work, size_t points);

/* False if the paths have failed, or reach absurdly far. */
bool reader_check(struct reader *reader, uint32_t element, const struct paths *paths);

struct length_basis reader_basis(const struct reader *reader, const struct scope *scope,
                                 enum axis axis);

/* An attribute in user units; `fallback` if it is missing, "auto" or bad. */
double reader_length(struct reader *reader, uint32_t element, const struct scope *scope,
                     enum svg_attribute name, double fallback);
struct point reader_point(struct reader *reader, uint32_t element, const struct scope *scope,
                          enum svg_attribute x_name, enum svg_attribute y_name);

/* The same where 1, like 100%, is the whole of a bounding box. */
double reader_fraction(struct reader *reader, uint32_t element, const struct scope *scope,
                       enum svg_attribute name, double fallback);

/* Whether the element has a viewBox that can be read. */
bool reader_view_box(struct reader *reader, uint32_t element, struct box *view_box);

/* The element that the value `reference` names. If it is missing, does not have `tag` (TAG_UNKNOWN
 * allows any) or is being drawn already, this warns and returns NO_ELEMENT. */
uint32_t reader_follow(struct reader *reader, uint32_t element, enum svg_attribute name,
                       const char *reference, enum svg_tag tag);

/* style.c */

/* What `rem` stands for. */
double style_root_font_size(struct reader *reader);

/* Turns a copy of the parent's scope into the element's, as far as style goes. */
bool style_apply(struct reader *reader, uint32_t element, struct scope *scope);

/* The same for an element that inherits from where it is written, not from where it is used. */
bool style_apply_in_place(struct reader *reader, uint32_t element, struct scope *scope);

/* A colour, a pattern or none. */
struct paint style_fill(const struct scope *scope);
struct paint style_stroke(const struct scope *scope);

/* text_style.c */

/* False if the value is bad. Properties that are not of text are passed over. */
bool text_style_read(enum svg_attribute name, const char *text, struct length_basis basis,
                     struct scope *scope);

/* walk.c */

bool walk_element(struct reader *reader, uint32_t element, const struct scope *parent);
bool walk_children(struct reader *reader, uint32_t element, const struct scope *scope);

/* Bracket the drawing of `element`'s content, which counts towards the limit on nesting. `user`
 * is the element that refers to it, or NO_ELEMENT. Close it only if opening succeeded. */
bool walk_open(struct reader *reader, uint32_t element, uint32_t user);
void walk_close(struct reader *reader, uint32_t element, uint32_t user);

/* Whether the element's language and extension tests pass. */
bool walk_is_chosen(const struct reader *reader, uint32_t element);

/* Puts the element's `transform` before the scope's. */
bool walk_transform(struct reader *reader, uint32_t element, struct scope *scope);

/* The box of the element's geometry in its own user units. */
bool walk_measure(struct reader *reader, uint32_t element, const struct scope *scope,
                  struct box *bounds);

/* shapes.c, markers.c and typesetting.c */

bool shape_is_one(enum svg_tag tag);

/* Sets reader->outline, in user units. `vertices` may be NULL. */
void shape_trace(struct reader *reader, uint32_t element, const struct scope *scope,
                 struct path_vertices *vertices);

bool shape_draw(struct reader *reader, uint32_t element, const struct scope *scope);
bool markers_draw(struct reader *reader, uint32_t element, const struct scope *scope,
                  const struct path_vertices *vertices);
bool text_element_draw(struct reader *reader, uint32_t element, const struct scope *scope);

/* paint.c */

enum outline_kind {
    OUTLINE_OF_AREA,
    OUTLINE_OF_LINE,        /* has no inside, whatever its fill */
    OUTLINE_OF_STROKE_FONT, /* the same, but a fill alone shows it */
};

/* Serves the scope's purpose with reader->outline, which is in user units and is used up. */
bool paint_outline(struct reader *reader, uint32_t element, const struct scope *scope,
                   enum outline_kind kind);

/* paper.c */

bool paper_is_white(uint32_t color);

/* Whether an outline in mm is a rectangle that covers the page and lies under all else. */
bool paper_is_background(const struct reader *reader, uint32_t element,
                         const struct paths *outline);

/* Records that the paper is no longer white in an outline, or within `reach_mm` of it. */
void paper_tint(struct reader *reader, const struct paths *outline, double reach_mm);

/* Whether an outline is certain to lie on nothing but white. */
bool paper_is_bare(const struct reader *reader, const struct paths *outline);

/* layers.c */

/* Makes a group the scope's layer, if it is one. False if it is a layer that is never plotted. */
bool layers_enter(struct reader *reader, uint32_t element, struct scope *scope);

struct ink {
    uint32_t color;
    double width_mm; /* 0 for the edge of a fill */
};

/* The layer for what is drawn in this scope, which is added if it is new. NULL on failure. */
struct layer *layers_choose(struct reader *reader, uint32_t element, const struct scope *scope,
                            struct ink ink);

/* Gives a pen to each layer that does not name one. */
void layers_assign_pens(struct reader *reader);

#endif
