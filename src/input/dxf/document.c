#include "input/dxf/document.h"

#include <strings.h>

enum {
    CODE_DASH_COUNT = 73,
    CODE_IS_PLOTTED = 290,
    LAYER_FROZEN = 1,
    BLOCK_EXTERNAL = 4,
    WHITE = 0xFFFFFF,
};

/* The AutoCAD colour index. From 10 to 249 it is 24 hues, each in five shades, full and pale. */
static uint32_t indexed_color(int32_t index)
{
    static const uint32_t named[] = {0,        0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF,
                                     0x0000FF, 0xFF00FF, WHITE,    0x808080, 0xC0C0C0};
    static const uint32_t greys[] = {0x333333, 0x5B5B5B, 0x848484, 0xADADAD, 0xD6D6D6, WHITE};
    static const int32_t shades[] = {255, 204, 153, 127, 76};
    if (index < 10) {
        return named[index];
    }
    if (index >= 250) {
        return greys[index - 250];
    }
    const int32_t most = shades[index % 10 / 2];
    const int32_t least = index % 2 == 1 ? most / 2 : 0;
    uint32_t color = 0;
    for (int32_t primary_hue = 0; primary_hue < 24; primary_hue += 8) {
        const int32_t hues_away = abs((index / 10 - 1 - primary_hue + 36) % 24 - 12);
        const int32_t quarters = (int32_t)clamp(8 - hues_away, 0, 4);
        color = color << 8 | (uint32_t)(least + (most - least) * quarters / 4);
    }
    return color;
}

uint32_t record_color(const struct record *record, uint32_t inherited)
{
    const int32_t index = abs(record_integer(record, CODE_COLOR, 0));
    const int32_t true_color = record_integer(record, CODE_TRUE_COLOR, INT32_MIN + 1);
    uint32_t color = inherited;
    if (true_color != INT32_MIN + 1) {
        color = (uint32_t)true_color & WHITE;
    } else if (index >= 1 && index <= 255) {
        color = indexed_color(index);
    }
    /* White on a CAD program's dark screen is black on paper. */
    return color == WHITE ? 0 : color;
}

static bool add_layer(struct dxf_document *document, const struct record *record)
{
    struct dxf_layer layer = {
        .name = record_text(record, CODE_NAME, "0"),
        .line_type = record_text(record, CODE_LINE_TYPE, ""),
        .color = record_color(record, 0),
        .is_frozen = (record_integer(record, CODE_FLAGS, 0) & LAYER_FROZEN) != 0,
    };
    if (layer.is_frozen) {
        layer.hidden_as = "frozen";
    } else if (record_integer(record, CODE_COLOR, 0) < 0) {
        layer.hidden_as = "off";
    } else if (record_integer(record, CODE_IS_PLOTTED, 1) == 0 ||
               strcasecmp(layer.name, "Defpoints") == 0) {
        layer.hidden_as = "not for plotting";
    }
    return name_index_set(&document->layer_names, layer.name, document->layers.count) &&
           ARRAY_PUSH(&document->layers, layer);
}

static bool read_tables(struct dxf_document *document, struct entity_list section)
{
    bool has_memory = true;
    for (size_t index = 0; has_memory && index < section.count; index++) {
        const struct record *record = &section.items[index];
        const char *name = record_text(record, CODE_NAME, "");
        const size_t number = (size_t)(record - document->records.items);
        if (record_is(record, "LAYER")) {
            has_memory = add_layer(document, record);
        } else if (record_is(record, "STYLE")) {
            has_memory = name_index_set(&document->style_names, name, number);
        } else if (record_is(record, "LTYPE") && record_integer(record, CODE_DASH_COUNT, 0) > 1) {
            has_memory = name_index_set(&document->line_type_names, name, number);
        }
    }
    return has_memory;
}

static bool read_blocks(struct dxf_document *document, struct entity_list section)
{
    for (size_t index = 0; index < section.count; index++) {
        const struct record *record = &section.items[index];
        if (!record_is(record, "BLOCK")) {
            continue;
        }
        struct dxf_block block = {
            .base = record_vector(record, CODE_POINT),
            .is_external = (record_integer(record, CODE_FLAGS, 0) & BLOCK_EXTERNAL) != 0,
            .entities = {record + 1, 0},
        };
        while (index + 1 < section.count && !record_is(&section.items[index + 1], "ENDBLK") &&
               !record_is(&section.items[index + 1], "BLOCK")) {
            block.entities.count++;
            index++;
        }
        if (!name_index_set(&document->block_names, record_text(record, CODE_NAME, ""),
                            document->blocks.count) ||
            !ARRAY_PUSH(&document->blocks, block)) {
            return false;
        }
    }
    return true;
}

static void read_header(struct dxf_document *document, const struct record *header)
{
    for (size_t index = 1; index + 1 < header->count; index++) {
        const struct group *group = &header->groups[index];
        if (group->code != CODE_VARIABLE || !group[1].is_number) {
            continue;
        }
        const double value = group[1].number;
        if (strcasecmp(group->text, "$INSUNITS") == 0) {
            document->units = record_integer(&(struct record){group, 2}, CODE_FLAGS, 0);
        } else if (strcasecmp(group->text, "$LTSCALE") == 0 && value > 0) {
            document->line_type_scale = value;
        } else if (strcasecmp(group->text, "$XCLIPFRAME") == 0) {
            document->plots_clip_frames = value == 1;
        }
    }
}

static bool read_objects(struct dxf_document *document, struct entity_list section)
{
    for (const struct record *record = section.items; record < section.items + section.count;
         record++) {
        if ((record_is(record, "DICTIONARY") || record_is(record, "SPATIAL_FILTER") ||
             record_is(record, "XRECORD")) &&
            record_find(record, CODE_HANDLE) != NULL &&
            !name_index_set(&document->object_handles, record_text(record, CODE_HANDLE, "0"),
                            (size_t)(record - document->records.items))) {
            return false;
        }
    }
    return true;
}

/* False without memory. */
static bool read_section(struct dxf_document *document, const struct record *start,
                         struct entity_list section)
{
    const char *name = record_text(start, CODE_NAME, "");
    if (strcasecmp(name, "HEADER") == 0) {
        read_header(document, start);
    } else if (strcasecmp(name, "TABLES") == 0) {
        return read_tables(document, section);
    } else if (strcasecmp(name, "BLOCKS") == 0) {
        return read_blocks(document, section);
    } else if (strcasecmp(name, "ENTITIES") == 0) {
        return ARRAY_PUSH(&document->sections, section);
    } else if (strcasecmp(name, "OBJECTS") == 0) {
        return read_objects(document, section);
    }
    return true;
}

bool dxf_document_read(struct source *source, struct dxf_document *document,
                       struct diagnostics *diagnostics)
{
    const struct name_index no_names = {.ignores_case = true};
    *document = (struct dxf_document){.layer_names = no_names,
                                      .block_names = no_names,
                                      .style_names = no_names,
                                      .line_type_names = no_names,
                                      .object_handles = no_names,
                                      .line_type_scale = 1};
    if (!records_read(source, &document->records, diagnostics)) {
        return false;
    }
    const struct record *start = NULL;
    for (size_t index = 0; index < document->records.count; index++) {
        const struct record *record = &document->records.items[index];
        const bool is_start = record_is(record, "SECTION");
        if (!is_start && !record_is(record, "ENDSEC")) {
            continue;
        }
        if (start != NULL &&
            !read_section(document, start,
                          (struct entity_list){start + 1, (size_t)(record - start) - 1})) {
            return FAIL_MEMORY(diagnostics);
        }
        start = is_start ? record : NULL;
    }
    if (start != NULL) {
        const struct place end = {source->name, ARRAY_LAST(&document->records).groups[0].line, 0};
        return FAIL_AT(diagnostics, end, "the file is cut short in its %.40s section",
                       record_text(start, CODE_NAME, "last"));
    }
    return document->sections.count > 0 ||
           FAIL_AT(diagnostics, ((struct place){source->name, 0, 0}),
                   "there is nothing to draw: the file has no ENTITIES section");
}

void dxf_document_free(struct dxf_document *document)
{
    records_free(&document->records);
    ARRAY_FREE(&document->layers);
    ARRAY_FREE(&document->blocks);
    ARRAY_FREE(&document->sections);
    name_index_free(&document->layer_names);
    name_index_free(&document->block_names);
    name_index_free(&document->style_names);
    name_index_free(&document->line_type_names);
    name_index_free(&document->object_handles);
}

struct dxf_layer dxf_document_layer(const struct dxf_document *document, const char *name)
{
    size_t index = 0;
    return name_index_find(&document->layer_names, name, &index)
               ? document->layers.items[index]
               : (struct dxf_layer){.name = name, .line_type = ""};
}

struct dxf_block *dxf_document_block(const struct dxf_document *document, const char *name)
{
    size_t index = 0;
    return name_index_find(&document->block_names, name, &index) ? &document->blocks.items[index]
                                                                 : NULL;
}

const struct record *dxf_document_record(const struct dxf_document *document,
                                         const struct name_index *index, const char *name)
{
    size_t number = 0;
    return name_index_find(index, name, &number) ? &document->records.items[number] : NULL;
}
