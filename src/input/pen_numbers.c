#include "input/pen_numbers.h"

#include <string.h>

#include "base/ascii.h"
#include "model/layer_name.h"

/* The AxiDraw's software also reads a pen height, a speed and a delay: "1+H30+S50+D2000". */
static bool has_settings(const char *name)
{
    for (const char *plus = strchr(name, '+'); plus != NULL; plus = strchr(plus + 1, '+')) {
        if (plus[1] != '\0' && strchr("HhSsDd", plus[1]) != NULL && is_digit(plus[2])) {
            return true;
        }
    }
    return false;
}

void pens_from_names(struct drawing *drawing, struct place file, struct diagnostics *diagnostics)
{
    uint32_t highest = 0;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        struct layer *layer = &drawing->layers.items[index];
        layer->settings.pen = layer_name_number(layer->name);
        layer->settings.pauses = layer->name[strspn(layer->name, " ")] == '!';
        highest = layer->settings.pen > highest ? layer->settings.pen : highest;
        if (has_settings(layer->name)) {
            warn_at(diagnostics, file,
                    "the height, speed or delay in the layer name \"%.60s\" is ignored; --set can "
                    "give a layer its \"pen_down\" and \"speed\"",
                    layer->name);
        }
    }
    for (size_t index = 0; index < drawing->layers.count; index++) {
        struct layer *layer = &drawing->layers.items[index];
        if (layer->settings.pen == 0) {
            layer->settings.pen = ++highest;
            warn_at(diagnostics, file, "the layer \"%.60s\" names no pen, so it gets pen %u",
                    layer->name, (unsigned)highest);
        }
    }
}
