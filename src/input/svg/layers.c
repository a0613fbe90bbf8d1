#include <stdio.h>

#include "base/number.h"
#include "input/color.h"
#include "input/svg/reader.h"
#include "input/svg/scan.h"
#include "model/layer_name.h"

enum {
    HIGHEST_NAMED_PEN = 255
};

/* A stroke outside these widths is a hairline or a brush effect, and says nothing about the pen. */
#define THINNEST_PEN_MM 0.1
#define WIDEST_PEN_MM 2.0

#define UNNAMED "unnamed"

static const char *layer_name(const struct reader *reader, uint32_t layer)
{
    if (layer == NO_ELEMENT) {
        return "default";
    }
    const char *name = attribute_of(reader, layer, SVG_INKSCAPE_LABEL);
    if (name == NULL || *name == '\0') {
        name = attribute_of(reader, layer, SVG_ID);
    }
    return name != NULL ? name : UNNAMED;
}

/* The number that a name starts with, or 0. */
static uint32_t named_pen(const char *name)
{
    uint32_t pen = 0;
    for (name = skip_space(name); is_digit(*name) && pen <= HIGHEST_NAMED_PEN; name++) {
        pen = pen * 10 + (uint32_t)(*name - '0');
    }
    return pen <= HIGHEST_NAMED_PEN ? pen : 0;
}

bool layers_enter(struct reader *reader, uint32_t element, struct scope *scope)
{
    /* A clone of a layer belongs to the layer that the clone is in. */
    if (scope->purpose != FOR_DRAWING || scope->is_clone) {
        return true;
    }
    const bool is_by_group = reader->options->pens == PENS_BY_GROUP;
    if (is_by_group && element_at(reader, element)->parent == 0) {
        scope->layer = element;
    }
    if (!is_keyword(attribute_of(reader, element, SVG_INKSCAPE_GROUPMODE), "layer")) {
        return true;
    }
    const char *name = layer_name(reader, element);
    if (name[0] == '%') {
        reader_note_value(reader, element,
                          "layers whose names start with % hold notes, and are left out",
                          SVG_INKSCAPE_LABEL, name);
        return false;
    }
    const uint32_t pen =
        reader->options->pens == PENS_BY_NUMBER ? layer_name_number(name) : named_pen(name);
    if (!is_by_group && (scope->layer == NO_ELEMENT || pen != 0)) {
        scope->layer = element;
    }
    return true;
}

/* Among the top-level groups, from 1. */
static size_t group_number(struct reader *reader, uint32_t group)
{
    size_t number = 1;
    for (uint32_t child = 1; child < group; child = element_at(reader, child)->end) {
        number += element_at(reader, child)->tag == TAG_G;
        reader->work_left--;
    }
    return number;
}

static bool add_layer(struct reader *reader, uint32_t element, uint32_t key, uint32_t color)
{
    if (reader->layers.count == SVG_MOST_LAYERS) {
        return FAIL_AT(reader->diagnostics, reader_place(reader, element),
                       "the drawing is over the limit of %d %s; --single-layer draws it as one",
                       SVG_MOST_LAYERS,
                       reader->options->pens == PENS_BY_COLOR ? "colours" : "layers");
    }
    struct layer_settings settings = LAYER_DEFAULTS;
    char color_text[COLOR_NAME_CAPACITY];
    const char *name = NULL;
    settings.color = color;
    settings.pen = 0;
    if (reader->options->pens == PENS_BY_COLOR) {
        name = color_name(color_text, color);
    } else {
        name = layer_name(reader, key);
        settings.pen = named_pen(name);
    }
    char numbered[sizeof "group " + NUMBER_CAPACITY];
    if (reader->options->pens == PENS_BY_GROUP && strcmp(name, UNNAMED) == 0) {
        (void)snprintf(numbered, sizeof numbered, "group %zu", group_number(reader, key));
        name = numbered;
    }
    return (ARRAY_PUSH(&reader->layers, (struct layer_source){.key = key}) ||
            FAIL_MEMORY(reader->diagnostics)) &&
           drawing_add_layer(reader->drawing, name, &settings, reader->diagnostics) != NULL;
}

struct layer *layers_choose(struct reader *reader, uint32_t element, const struct scope *scope,
                            struct ink ink)
{
    uint32_t key = NO_ELEMENT;
    if (reader->options->pens != PENS_SINGLE) {
        key = reader->options->pens == PENS_BY_COLOR ? ink.color : scope->layer;
    }
    size_t index = reader->last_layer;
    if (index >= reader->layers.count || reader->layers.items[index].key != key) {
        for (index = 0; index < reader->layers.count && reader->layers.items[index].key != key;) {
            index++;
        }
        reader->work_left -= (int64_t)(index / WORK_OF_POINT);
    }
    if (index == reader->layers.count && !add_layer(reader, element, key, ink.color)) {
        return NULL;
    }
    reader->last_layer = index;
    struct layer *layer = &reader->drawing->layers.items[index];
    if (ink.width_mm > 0 && !reader->layers.items[index].has_stroke_style) {
        reader->layers.items[index].has_stroke_style = true;
        layer->settings.color = ink.color;
        const double width_mm = number_round(ink.width_mm, 3);
        if (width_mm >= THINNEST_PEN_MM && width_mm <= WIDEST_PEN_MM) {
            layer->settings.width_mm = width_mm;
        }
    }
    return layer;
}

void layers_assign_pens(struct reader *reader)
{
    struct drawing *drawing = reader->drawing;
    bool is_named[HIGHEST_NAMED_PEN + 1] = {false};
    for (size_t index = 0; index < drawing->layers.count; index++) {
        is_named[drawing->layers.items[index].settings.pen] = true;
    }
    uint32_t pen = 1;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        struct layer_settings *settings = &drawing->layers.items[index].settings;
        while (pen <= HIGHEST_NAMED_PEN && is_named[pen]) {
            pen++;
        }
        if (settings->pen == 0) {
            settings->pen = pen++;
        }
    }
}
