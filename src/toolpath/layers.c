#include "toolpath/layers.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "model/layer_name.h"

enum {
    MOST_LAYERS_LISTED = 12,
    LIST_CAPACITY = 700
};

static bool check_layer_exists(const struct drawing *drawing, const char *name,
                               struct diagnostics *diagnostics)
{
    struct suggestion suggestion = {.typed = name};
    char list[LIST_CAPACITY] = "";
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const char *known = drawing->layers.items[index].name;
        if (layer_is_meant(drawing, &drawing->layers.items[index], name)) {
            return true;
        }
        suggestion_offer(&suggestion, known);
        const size_t used = strlen(list);
        if (index < MOST_LAYERS_LISTED) {
            (void)snprintf(list + used, sizeof list - used, "%s\"%.50s\"", index > 0 ? ", " : "",
                           known);
        }
    }
    return FAIL(diagnostics, "no layer is named \"%.60s\" (there are %s%s)%s", name, list,
                drawing->layers.count > MOST_LAYERS_LISTED ? " and more" : "",
                suggestion_text(&suggestion));
}

/* Every layer keeps its name meanwhile, since a number is only meant where no name matches. */
static void empty_unchosen(struct drawing *drawing, const struct layer_choice *choice)
{
    for (size_t index = 0; choice->names.count > 0 && index < drawing->layers.count; index++) {
        struct layer *layer = &drawing->layers.items[index];
        bool is_chosen = false;
        for (size_t name = 0; !is_chosen && name < choice->names.count; name++) {
            is_chosen = layer_is_meant(drawing, layer, choice->names.items[name]);
        }
        if (!is_chosen) {
            paths_free(&layer->paths);
        }
    }
}

static void append_strokes(struct paths *to, const struct paths *from)
{
    for (size_t index = 0; index < from->strokes.count; index++) {
        to->shape = from->strokes.items[index].shape;
        paths_add_path(to, paths_get(from, index), false);
    }
}

bool choose_layers(struct drawing *drawing, const struct layer_choice *choice,
                   struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < choice->names.count; index++) {
        if (!check_layer_exists(drawing, choice->names.items[index], diagnostics)) {
            return false;
        }
    }
    empty_unchosen(drawing, choice);
    struct layer *layers = drawing->layers.items;
    size_t kept = 0;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const bool is_wanted = layers[index].paths.strokes.count > 0;
        if (is_wanted && (kept == 0 || !choice->merge)) {
            layers[kept++] = layers[index];
            continue;
        }
        if (is_wanted) {
            append_strokes(&layers[0].paths, &layers[index].paths);
        }
        layer_free(&layers[index]);
    }
    drawing->layers.count = kept;
    return kept == 0 || paths_check(&layers[0].paths, diagnostics);
}
