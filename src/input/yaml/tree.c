#include "input/yaml/tree.h"

#include <stdalign.h>
#include <string.h>
#include <strings.h>

#include "base/ascii.h"
#include "base/name_index.h"
#include "base/typing.h"
#include "input/encoding.h"
#include "input/yaml/syntax.h"

enum {
    BLOCK_BYTES = 1 << 16
};

#define MERGE_KEY "<<"

/* An alias shares its anchor's nodes, so only these figures show how large it makes the tree. */
struct measured_node {
    struct tree_node node;
    size_t size;
    size_t height;
};

struct open_collection {
    struct measured_node measured;
    size_t first_pending;
    const char *anchor;
};

struct builder {
    const struct source *source;
    struct diagnostics *diagnostics;
    struct tree *tree;
    char *spare; /* the unused part of the last block */
    size_t spare_bytes;
    ARRAY(struct tree_node) pending; /* the items of all open collections */
    struct open_collection open[TREE_DEPTH_LIMIT];
    size_t depth;
    ARRAY(struct measured_node) anchors;
    struct name_index anchor_names;
    size_t values;
    size_t aliased_values;
    size_t decimals_index; /* where in the text digits would follow an integer and a comma */
    struct syntax_cursor cursor;
};

static void *allocate(struct builder *builder, size_t bytes)
{
    const size_t alignment = alignof(struct tree_node);
    bytes = (bytes / alignment + 1) * alignment;
    if (bytes > builder->spare_bytes) {
        const size_t block_bytes = bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES;
        char *block = malloc(block_bytes);
        if (block == NULL || !ARRAY_PUSH(&builder->tree->blocks, block)) {
            free(block);
            (void)FAIL_MEMORY(builder->diagnostics);
            return NULL;
        }
        builder->spare = block;
        builder->spare_bytes = block_bytes;
    }
    builder->spare += bytes;
    builder->spare_bytes -= bytes;
    return builder->spare - bytes;
}

/* NULL stays NULL. */
static bool keep_text(struct builder *builder, const yaml_char_t *text, const char **kept)
{
    *kept = NULL;
    if (text == NULL) {
        return true;
    }
    const size_t size = strlen((const char *)text) + 1;
    char *copy = allocate(builder, size);
    if (copy != NULL) {
        *kept = memcpy(copy, text, size);
    }
    return copy != NULL;
}

static bool refuse_size(struct place place, struct diagnostics *diagnostics)
{
    return FAIL_AT(diagnostics, place,
                   "the file is over the limit of %d values; import large drawings as SVG",
                   TREE_VALUE_LIMIT);
}

static bool add_node(struct builder *builder, const struct measured_node *measured,
                     const char *anchor)
{
    struct diagnostics *diagnostics = builder->diagnostics;
    if (++builder->values > TREE_VALUE_LIMIT) {
        return refuse_size(measured->node.place, diagnostics);
    }
    if (anchor != NULL &&
        !(name_index_set(&builder->anchor_names, anchor, builder->anchors.count) &&
          ARRAY_PUSH(&builder->anchors, *measured))) {
        return FAIL_MEMORY(diagnostics);
    }
    if (builder->depth > 0) {
        struct measured_node *parent = &builder->open[builder->depth - 1].measured;
        parent->size += measured->size;
        parent->height = measured->height < parent->height ? parent->height : measured->height + 1;
        return ARRAY_PUSH(&builder->pending, measured->node) || FAIL_MEMORY(diagnostics);
    }
    if (builder->tree->root.kind == TREE_NOTHING) {
        builder->tree->root = measured->node;
        builder->tree->expanded_size = measured->size;
        return true;
    }
    return measured->node.kind == TREE_NOTHING ||
           FAIL_AT(diagnostics, measured->node.place,
                   "a second YAML document starts here; remove the \"---\" above it");
}

/* Standard tags, such as the !!python/tuple that PyYAML writes, change nothing here. Others ask
 * for something that would silently not happen. */
static bool check_tag(const struct builder *builder, const yaml_char_t *tag, struct place place)
{
    static const char standard[] = "tag:yaml.org,2002:";
    const char *name = (const char *)tag;
    return name == NULL || strcmp(name, "!") == 0 ||
           strncmp(name, standard, sizeof standard - 1) == 0 ||
           FAIL_AT(builder->diagnostics, place,
                   "the YAML tag \"%.60s\" has no meaning here; if it is text, put it in quotes",
                   name);
}

static bool is_integer(const char *text)
{
    text += *text == '-' || *text == '+';
    return *text != '\0' && text[strspn(text, "0123456789")] == '\0';
}

static bool add_scalar(struct builder *builder, const yaml_event_t *event, struct place place)
{
    const size_t length = event->data.scalar.length;
    struct measured_node scalar = {
        {.place = place, .kind = TREE_TEXT}, 1 + length / TREE_BYTES_PER_VALUE, 0};
    const char *anchor = NULL;
    if (!check_tag(builder, event->data.scalar.tag, place) ||
        !keep_text(builder, event->data.scalar.anchor, &anchor) ||
        !keep_text(builder, event->data.scalar.value, &scalar.node.text)) {
        return false;
    }
    const char *text = scalar.node.text;
    if (text == NULL || strlen(text) != length) {
        return FAIL_AT(builder->diagnostics, place, "text cannot hold a zero byte");
    }
    if (event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE) {
        if (length == 0 || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0) {
            scalar.node.kind = TREE_NOTHING;
        }
        scalar.node.may_be_decimals = event->start_mark.index == builder->decimals_index &&
                                      is_digit(text[0]) && builder->pending.count > 0 &&
                                      ARRAY_LAST(&builder->pending).place.line == place.line &&
                                      is_integer(ARRAY_LAST(&builder->pending).text);
        scalar.node.may_be_cut = syntax_comment_may_be_text(&builder->cursor, event->end_mark);
        scalar.node.has_curly_quotes = typing_starts_with_curly_quote(text);
        builder->decimals_index = event->end_mark.index + 1;
    }
    return add_node(builder, &scalar, anchor);
}

static bool check_depth(const struct builder *builder, size_t height, struct place place)
{
    return builder->depth + height <= TREE_DEPTH_LIMIT ||
           FAIL_AT(builder->diagnostics, place, "this is nested beyond the limit of %d levels",
                   TREE_DEPTH_LIMIT);
}

static bool add_alias(struct builder *builder, const char *name, struct place place)
{
    size_t index = 0;
    if (!name_index_find(&builder->anchor_names, name, &index) || index >= builder->anchors.count) {
        return FAIL_AT(builder->diagnostics, place,
                       "the alias *%.60s needs an anchor &%.60s that ends before it", name, name);
    }
    struct measured_node alias = builder->anchors.items[index];
    alias.node.may_be_decimals = false;
    builder->aliased_values += alias.size;
    if (builder->aliased_values > TREE_ALIAS_LIMIT) {
        return FAIL_AT(builder->diagnostics, place,
                       "aliases expand to more than the limit of %d values", TREE_ALIAS_LIMIT);
    }
    return check_depth(builder, alias.height, place) && add_node(builder, &alias, NULL);
}

static bool open_collection(struct builder *builder, struct tree_node node,
                            const yaml_char_t *anchor, const yaml_char_t *tag)
{
    if (!check_depth(builder, 1, node.place) || !check_tag(builder, tag, node.place)) {
        return false;
    }
    struct open_collection *collection = &builder->open[builder->depth++];
    *collection = (struct open_collection){{node, 1, 1}, builder->pending.count, NULL};
    return keep_text(builder, anchor, &collection->anchor);
}

/* Adds the pairs of a merged map whose keys are new to the end of the pending items. */
static bool merge_map(struct builder *builder, const struct tree_node *map, struct name_index *seen)
{
    if (map->kind != TREE_MAP) {
        return FAIL_AT(builder->diagnostics, map->place,
                       "\"" MERGE_KEY "\" can only merge keys and values, as in <<: *name");
    }
    for (size_t index = 0; index < map->count; index++) {
        const struct tree_node *key = tree_key(map, index);
        size_t ignored = 0;
        if (!name_index_find(seen, key->text, &ignored) &&
            !(name_index_set(seen, key->text, 0) && ARRAY_PUSH(&builder->pending, *key) &&
              ARRAY_PUSH(&builder->pending, *tree_value(map, index)))) {
            return FAIL_MEMORY(builder->diagnostics);
        }
    }
    return true;
}

static bool check_key(const struct builder *builder, const struct tree_node *key,
                      struct name_index *seen)
{
    struct diagnostics *diagnostics = builder->diagnostics;
    size_t line = 0;
    if (key->kind != TREE_TEXT) {
        return FAIL_AT(diagnostics, key->place, "expected the name of a key here");
    }
    if (key->may_be_decimals) {
        return FAIL_AT(diagnostics, key[-1].place,
                       "\"%.20s,%.20s\" has a decimal comma; write a point instead", key[-1].text,
                       key->text);
    }
    if (name_index_find(seen, key->text, &line)) {
        return FAIL_AT(diagnostics, key->place,
                       "duplicate key \"%.60s\"; it is already given on line %zu", key->text, line);
    }
    return name_index_set(seen, key->text, key->place.line) || FAIL_MEMORY(diagnostics);
}

/* Checks the pending pairs from `first` on, and replaces a merge key by what it adds. */
static bool settle_keys(struct builder *builder, size_t first, struct name_index *seen)
{
    struct tree_node merged = {.kind = TREE_LIST};
    size_t kept = first;
    for (size_t index = first; index < builder->pending.count; index += 2) {
        struct tree_node *items = builder->pending.items;
        if (!check_key(builder, &items[index], seen)) {
            return false;
        }
        if (strcmp(items[index].text, MERGE_KEY) == 0) {
            merged = items[index + 1];
        } else {
            items[kept++] = items[index];
            items[kept++] = items[index + 1];
        }
    }
    builder->pending.count = kept;
    if (merged.kind != TREE_LIST) {
        return merge_map(builder, &merged, seen);
    }
    for (size_t index = 0; index < merged.count; index++) {
        if (!merge_map(builder, &merged.items[index], seen)) {
            return false;
        }
    }
    return true;
}

static bool close_collection(struct builder *builder)
{
    struct open_collection collection = builder->open[--builder->depth];
    struct tree_node *node = &collection.measured.node;
    struct name_index seen = {.ignores_case = true};
    const bool is_sound =
        node->kind != TREE_MAP || settle_keys(builder, collection.first_pending, &seen);
    name_index_free(&seen);
    const size_t count = builder->pending.count - collection.first_pending;
    struct tree_node *items = is_sound ? allocate(builder, count * sizeof *items) : NULL;
    if (items == NULL) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        items[index] = builder->pending.items[collection.first_pending + index];
    }
    builder->pending.count = collection.first_pending;
    node->items = items;
    node->count = (uint32_t)(node->kind == TREE_MAP ? count / 2 : count);
    return add_node(builder, &collection.measured, collection.anchor);
}

static bool take_event(struct builder *builder, const yaml_event_t *event)
{
    struct tree_node node = {.place = syntax_place(builder->source, event->start_mark), .text = ""};
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(builder, event, node.place);
    case YAML_ALIAS_EVENT:
        return add_alias(builder, (const char *)event->data.alias.anchor, node.place);
    case YAML_SEQUENCE_START_EVENT:
        node.kind = TREE_LIST;
        return open_collection(builder, node, event->data.sequence_start.anchor,
                               event->data.sequence_start.tag);
    case YAML_MAPPING_START_EVENT:
        node.kind = TREE_MAP;
        return open_collection(builder, node, event->data.mapping_start.anchor,
                               event->data.mapping_start.tag);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return builder->depth == 0 || close_collection(builder);
    default:
        return true;
    }
}

static bool take_events(struct builder *builder, yaml_parser_t *parser)
{
    for (;;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event)) {
            syntax_record_error(parser, builder->source, builder->diagnostics);
            return false;
        }
        const bool is_last = event.type == YAML_STREAM_END_EVENT;
        const bool is_taken = take_event(builder, &event);
        yaml_event_delete(&event);
        if (is_last || !is_taken) {
            return is_taken;
        }
    }
}

bool tree_read(struct source *source, struct tree *tree, struct diagnostics *diagnostics)
{
    *tree = (struct tree){.root = {.place = {source->name, 1, 1}, .text = ""}};
    if (!source_decode(source, NULL, diagnostics) ||
        !syntax_check_directives(source, diagnostics)) {
        return false;
    }
    if (syntax_has_more_values(source, TREE_VALUE_LIMIT)) {
        return refuse_size((struct place){source->name, 0, 0}, diagnostics);
    }
    syntax_forgive_tabs(source);
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        return FAIL_MEMORY(diagnostics);
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)source->bytes, source->length);
    struct builder builder = {.source = source,
                              .diagnostics = diagnostics,
                              .tree = tree,
                              .cursor = {.at = source->bytes}};
    const bool is_read = take_events(&builder, &parser);
    ARRAY_FREE(&builder.pending);
    ARRAY_FREE(&builder.anchors);
    name_index_free(&builder.anchor_names);
    yaml_parser_delete(&parser);
    return is_read;
}

void tree_free(struct tree *tree)
{
    for (size_t index = 0; index < tree->blocks.count; index++) {
        free(tree->blocks.items[index]);
    }
    ARRAY_FREE(&tree->blocks);
}

const struct tree_node *tree_find(const struct tree_node *map, const char *name)
{
    for (size_t index = 0; map != NULL && map->kind == TREE_MAP && index < map->count; index++) {
        if (strcasecmp(tree_key(map, index)->text, name) == 0) {
            return tree_value(map, index);
        }
    }
    return NULL;
}
