#include "input/job/tools.h"

#include <stdio.h>
#include <strings.h>

#include "base/number.h"
#include "input/job/carve_keys.h"
#include "input/job/cut_keys.h"

enum {
    MOST_TOOLS = 1000,
    MOST_TOOL_SOURCES = 16
};

/* The value stays in the tree until a cut takes it, but a wrong one is refused at once. */
static bool check_as_in_cut(const struct key *key, const struct tree_node *node, void *field,
                            struct diagnostics *diagnostics)
{
    (void)field;
    struct key in_cut =
        *keys_find(cut_keys, strcmp(key->name, "diameter") == 0 ? "tool" : key->name);
    in_cut.name = key->name;
    return key_read(&in_cut, node, &(struct cut_settings){0}, diagnostics);
}

const struct key tool_keys[] = {
    {"diameter", check_as_in_cut, .required = true},
    {"number", read_count, offsetof(struct tool, number), .range = BETWEEN(1, 9999)},
    {"tip", .read = check_as_in_cut},
    {"angle", .read = check_as_in_cut},
    {"feed", .read = check_as_in_cut},
    {"plunge", .read = check_as_in_cut},
    {"spindle", .read = check_as_in_cut},
    {"step_down", .read = check_as_in_cut},
    {"stepover", .read = check_as_in_cut},
    {"peck", .read = check_as_in_cut},
    {"ramp_angle", .read = check_as_in_cut},
    {0},
};

struct file_fields {
    uint32_t version;
    const struct tree_node *definitions;
    const struct tree_node *tools;
};

const struct key tools_file_keys[] = {
    {"version", read_count, offsetof(struct file_fields, version),
     .range = {0, TOOLS_FILE_VERSION, true}},
    {"definitions", read_later, .offset = offsetof(struct file_fields, definitions)},
    {"tools", read_later, offsetof(struct file_fields, tools), .required = true},
    {0},
};

static bool read_tool_map(struct tools *tools, const struct tree_node *map,
                          struct diagnostics *diagnostics)
{
    if (map->kind != TREE_MAP) {
        return FAIL_MISMATCH("tools", map, "names, each with the keys of a tool", diagnostics);
    }
    if (tools->list.count + map->count > MOST_TOOLS) {
        return FAIL_AT(diagnostics, map->place, "the job is over the limit of %d tools",
                       MOST_TOOLS);
    }
    for (size_t index = 0; index < map->count; index++) {
        const struct tree_node *name = tree_key(map, index);
        struct tool tool = {.name = name->text, .keys = tree_value(map, index)};
        if (tool.name[0] == '\0' || strlen(tool.name) >= TOOL_LABEL_CAPACITY) {
            return FAIL_AT(diagnostics, name->place, "a tool's name needs 1 to %d bytes",
                           TOOL_LABEL_CAPACITY - 1);
        }
        if (!keys_read(tool_keys, tool.name, tool.keys, &tool, diagnostics) ||
            !(ARRAY_PUSH(&tools->list, tool) || FAIL_MEMORY(diagnostics))) {
            return false;
        }
    }
    return true;
}

static bool read_file(struct tools *tools, const struct tree_node *name,
                      struct diagnostics *diagnostics)
{
    if (strcmp(name->text, "-") == 0) {
        return FAIL_AT(diagnostics, name->place, "\"tools\" cannot come from standard input");
    }
    if (!ARRAY_PUSH(&tools->files, (struct tools_file){0})) {
        return FAIL_MEMORY(diagnostics);
    }
    struct tools_file *file = &ARRAY_LAST(&tools->files);
    file->path = path_beside(name->place.file, name->text);
    struct source source = {0};
    struct file_fields fields = {0};
    const struct tree_node *root = &file->tree.root;
    const bool is_read =
        (file->path != NULL || FAIL_MEMORY(diagnostics)) &&
        path_check_regular(file->path, NULL, diagnostics) &&
        source_read(&source, file->path, diagnostics) &&
        tree_read(&source, &file->tree, diagnostics) &&
        version_check(root, TOOLS_FILE_VERSION, diagnostics) &&
        keys_read(tools_file_keys, "a file of tools", root, &fields, diagnostics) &&
        read_tool_map(tools, fields.tools, diagnostics);
    diagnostics_locate(diagnostics, name->place);
    source_free(&source);
    return is_read;
}

bool tools_read(struct tools *tools, const struct tree_node *node, struct diagnostics *diagnostics)
{
    if (node == NULL) {
        return true;
    }
    const bool is_list = node->kind == TREE_LIST;
    if (is_list && node->count > MOST_TOOL_SOURCES) {
        return FAIL_AT(diagnostics, node->place,
                       "\"tools\" is over the limit of %d files and lists", MOST_TOOL_SOURCES);
    }
    for (size_t index = 0; index < (is_list ? node->count : 1); index++) {
        const struct tree_node *item = is_list ? &node->items[index] : node;
        if (!(item->kind == TREE_TEXT ? read_file : read_tool_map)(tools, item, diagnostics)) {
            return false;
        }
    }
    return true;
}

void tools_free(struct tools *tools)
{
    for (size_t index = 0; index < tools->files.count; index++) {
        tree_free(&tools->files.items[index].tree);
        free(tools->files.items[index].path);
    }
    ARRAY_FREE(&tools->files);
    ARRAY_FREE(&tools->list);
}

/* Leaves *tool NULL if the value is no name, but should be a diameter. */
static bool find_tool(const struct tools *tools, const struct tree_node *name,
                      const struct tool **tool, struct diagnostics *diagnostics)
{
    if (name == NULL || name->kind != TREE_TEXT) {
        return true;
    }
    struct suggestion suggestion = {.typed = name->text};
    for (size_t index = tools->list.count; index-- > 0;) {
        if (strcasecmp(tools->list.items[index].name, name->text) == 0) {
            *tool = &tools->list.items[index];
            return true;
        }
    }
    if (number_parse(name->text, &(double){0}) != NULL) {
        return true;
    }
    for (size_t index = 0; index < tools->list.count; index++) {
        suggestion_offer(&suggestion, tools->list.items[index].name);
    }
    return FAIL_AT(diagnostics, name->place,
                   "\"tool\" needs a diameter or a name from \"tools\", which has no \"%.60s\"%s",
                   name->text, suggestion_text(&suggestion));
}

/* A map that is being put together. */
struct pairs {
    ARRAY(struct tree_node) nodes;
    struct tree_node map;
    bool failed;
};

static void pairs_add(struct pairs *pairs, const struct tree_node *key,
                      const struct tree_node *value)
{
    pairs->failed =
        pairs->failed || !ARRAY_PUSH(&pairs->nodes, *key) || !ARRAY_PUSH(&pairs->nodes, *value);
    pairs->map.items = pairs->nodes.items;
    pairs->map.count = (uint32_t)(pairs->nodes.count / 2);
}

/* Anything but a map has no pairs to copy. */
static void pairs_copy(struct pairs *pairs, const struct tree_node *map)
{
    pairs->map = (struct tree_node){.place = map->place, .text = "", .kind = TREE_MAP};
    for (size_t index = 0; map->kind == TREE_MAP && index < map->count; index++) {
        pairs_add(pairs, tree_key(map, index), tree_value(map, index));
    }
}

static void pairs_set(struct pairs *pairs, const char *name, const struct tree_node *value)
{
    for (size_t index = 0; index + 1 < pairs->nodes.count; index += 2) {
        if (strcasecmp(pairs->nodes.items[index].text, name) == 0) {
            pairs->nodes.items[index + 1] = *value;
            return;
        }
    }
    pairs_add(pairs, &(struct tree_node){.place = value->place, .text = name, .kind = TREE_TEXT},
              value);
}

/* The layer may say the same thing in other words, or have no use for it. */
static bool suits_cut(const struct tool *tool, const struct tree_node *layer, const char *name)
{
    const struct tree_node *cut = tree_find(layer, "cut");
    const struct tree_node *clearing = tree_find(cut, "clearing");
    if (keys_find(cut_keys, name) == NULL || !cut_takes_key(cut, name)) {
        return false;
    }
    if (strcasecmp(name, "step_down") == 0 && cut_takes_key(cut, "peck")) {
        return tree_find(cut, "peck") == NULL && tree_find(tool->keys, "peck") == NULL;
    }
    if (strcasecmp(name, "stepover") == 0 && clearing != NULL) {
        return strcasecmp(clearing->text, clearing_names[CLEARING_ADAPTIVE]) != 0;
    }
    return (strcasecmp(name, "peck") != 0 || tree_find(cut, "step_down") == NULL) &&
           (strcasecmp(name, "feed") != 0 || tree_find(layer, "speed") == NULL);
}

/* The pairs are those of the cut of `layer`, or without one, those of a V-carving's floor. */
static void merge_tool(const struct tool *tool, const struct tree_node *layer, struct pairs *pairs)
{
    pairs_set(pairs, "tool", tree_find(tool->keys, "diameter"));
    for (size_t index = 0; index < tool->keys->count; index++) {
        const struct tree_node *key = tree_key(tool->keys, index);
        if (tree_find(&pairs->map, key->text) == NULL &&
            (layer != NULL ? suits_cut(tool, layer, key->text)
                           : keys_find(floor_keys, key->text) != NULL)) {
            pairs_add(pairs, key, tree_value(tool->keys, index));
        }
    }
}

/* Either is NULL unless it is named. */
struct layer_tools {
    const struct tool *main;
    const struct tool *floor;
};

static bool find_layer_tools(const struct tools *tools, const struct tree_node *cut,
                             struct layer_tools *found, struct diagnostics *diagnostics)
{
    const struct tree_node *floor = cut_takes_key(cut, "floor") ? tree_find(cut, "floor") : NULL;
    floor = floor != NULL && floor->kind == TREE_MAP ? tree_find(floor, "tool") : floor;
    if (!find_tool(tools, cut_takes_key(cut, "tool") ? tree_find(cut, "tool") : NULL, &found->main,
                   diagnostics) ||
        !find_tool(tools, floor, &found->floor, diagnostics)) {
        return false;
    }
    if (floor == NULL || found->floor == NULL) {
        return true;
    }
    const struct tree_node *tip = tree_find(found->floor->keys, "tip");
    return ((tip == NULL || strcasecmp(tip->text, tip_names[TIP_FLAT]) == 0) &&
            tree_find(found->floor->keys, "angle") == NULL) ||
           FAIL_AT(diagnostics, floor->place, "a floor needs a flat cutter, which \"%s\" is not",
                   found->floor->name);
}

static bool take_identities(struct layer_tools named, const struct tree_node *layer,
                            struct layer_settings *settings, struct diagnostics *diagnostics)
{
    struct cut_settings *cut = &settings->cut;
    if (named.floor != NULL) {
        cut->floor.tool_number = named.floor->number;
        (void)snprintf(cut->floor.tool_label, TOOL_LABEL_CAPACITY, "%s", named.floor->name);
    }
    const struct tool *tool = named.main;
    const struct tree_node *pen = tree_find(layer, "pen");
    if (tool == NULL) {
        return true;
    }
    if (tool->number > 0 && pen != NULL && settings->pen != tool->number) {
        return FAIL_AT(diagnostics, pen->place,
                       "the tool \"%s\" has the number %u, so leave \"pen\" out", tool->name,
                       tool->number);
    }
    settings->pen = tool->number > 0 ? tool->number : settings->pen;
    (void)snprintf(cut->tool_label, TOOL_LABEL_CAPACITY, "%s", tool->name);
    return true;
}

bool tools_read_layer(const struct tools *tools, const struct tree_node *layer,
                      struct layer_fields *fields, struct diagnostics *diagnostics)
{
    const struct tree_node *cut = tree_find(layer, "cut");
    struct layer_tools named = {0};
    if (!find_layer_tools(tools, cut, &named, diagnostics)) {
        return false;
    }
    if (named.main == NULL && named.floor == NULL) {
        return keys_read(layer_keys, "layer", layer, fields, diagnostics);
    }
    struct pairs full_floor = {0};
    struct pairs full_cut = {0};
    struct pairs full_layer = {0};
    pairs_copy(&full_cut, cut);
    if (named.main != NULL) {
        merge_tool(named.main, layer, &full_cut);
    }
    if (named.floor != NULL) {
        pairs_copy(&full_floor, tree_find(cut, "floor"));
        merge_tool(named.floor, NULL, &full_floor);
        pairs_set(&full_cut, "floor", &full_floor.map);
    }
    pairs_copy(&full_layer, layer);
    pairs_set(&full_layer, "cut", &full_cut.map);
    const bool is_read = (!(full_floor.failed || full_cut.failed || full_layer.failed) ||
                          FAIL_MEMORY(diagnostics)) &&
                         keys_read(layer_keys, "layer", &full_layer.map, fields, diagnostics) &&
                         take_identities(named, layer, &fields->settings, diagnostics);
    /* That pointed into the copy. */
    fields->shapes = tree_find(layer, "shapes");
    ARRAY_FREE(&full_floor.nodes);
    ARRAY_FREE(&full_cut.nodes);
    ARRAY_FREE(&full_layer.nodes);
    return is_read;
}
