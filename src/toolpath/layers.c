#include "toolpath/layers.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"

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
        if (strcmp(known, name) == 0) {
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

static bool is_chosen(const struct layer *layer, const struct layer_choice *choice)
{
    for (size_t index = 0; index < choice->names.count; index++) {
        if (strcmp(layer->name, choice->names.items[index]) == 0) {
            return true;
        }
    }
    return choice->names.count == 0;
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
    struct layer *layers = drawing->layers.items;
    size_t kept = 0;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const bool is_wanted =
            layers[index].paths.strokes.count > 0 && is_chosen(&layers[index], choice);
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
