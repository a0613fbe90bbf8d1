/* What all kinds of text in a DXF share. Text is set with capitals 1 high, and then mapped. */
#ifndef INPUT_DXF_LABELS_H
#define INPUT_DXF_LABELS_H

#include "input/dxf/entities.h"
#include "input/dxf/markup.h"
#include "input/text/text.h"

enum {
    CODE_WIDTH_FACTOR = 41, /* of a TEXT or a style */
    FAMILY_CAPACITY = 80,
};

struct label {
    struct entity *entity;
    const struct record *style; /* or NULL */
    char family[FAMILY_CAPACITY];
    struct text_request request;
    struct text_metrics metrics;
};

static inline double positive_or(double value, double fallback)
{
    return value > 0 ? value : fallback;
}

/* Chooses the font. The label must not move afterwards. */
bool label_start(struct label *label, struct entity *entity, struct diagnostics *diagnostics);

/* Adds the text to the entity's strokes, and sets the metrics. */
bool label_set(struct label *label, const char *text, struct diagnostics *diagnostics);

/* As markup_resolve, from the entity's own height, and with a remark on what is dropped. */
char *label_resolve(struct entity *entity, const char *text, enum markup markup,
                    struct text_format *format);

#endif
