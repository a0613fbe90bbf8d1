/* Choosing and merging layers. */
#ifndef TOOLPATH_LAYERS_H
#define TOOLPATH_LAYERS_H

#include "model/drawing.h"

/* All zero keeps every layer as it is. */
struct layer_choice {
    ARRAY(const char *) names; /* the layers to keep */
    bool merge;                /* make them one, with the settings of the first */
};

/* Also drops layers without strokes. A name that no layer has is an error. */
bool choose_layers(struct drawing *drawing, const struct layer_choice *choice,
                   struct diagnostics *diagnostics);

#endif
