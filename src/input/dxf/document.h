/* What the sections of a DXF define: units, layers, text styles, blocks and the drawing itself. */
#ifndef INPUT_DXF_DOCUMENT_H
#define INPUT_DXF_DOCUMENT_H

#include "base/name_index.h"
#include "input/dxf/records.h"

struct entity_list {
    const struct record *items;
    size_t count;
};

struct dxf_layer {
    const char *name; /* as in the file */
    const char *line_type;
    uint32_t color;
    const char *hidden_as; /* "off", "frozen" or "not for plotting"; NULL if it is shown */
    bool is_frozen;
};

struct dxf_block {
    struct vector base;
    bool is_external;
    struct entity_list entities;
    /* Once measured. */
    double expansion;
    size_t height;
    bool is_being_measured;
};

struct dxf_document {
    struct records records;
    int32_t units; /* $INSUNITS, or 0 */
    double line_type_scale;
    bool plots_clip_frames;
    ARRAY(struct dxf_layer) layers;
    ARRAY(struct dxf_block) blocks;
    ARRAY(struct entity_list) sections; /* of entities; merged files have several */
    struct name_index layer_names;
    struct name_index block_names;
    struct name_index style_names;     /* to records */
    struct name_index line_type_names; /* to records */
    struct name_index object_handles;  /* to records, of the types that clip a block */
};

/* The document refers to the source's bytes. Free it also on failure. */
bool dxf_document_read(struct source *source, struct dxf_document *document,
                       struct diagnostics *diagnostics);
void dxf_document_free(struct dxf_document *document);

/* A layer that no table defines is shown, in black. */
struct dxf_layer dxf_document_layer(const struct dxf_document *document, const char *name);

/* NULL if there is none. */
struct dxf_block *dxf_document_block(const struct dxf_document *document, const char *name);

/* The record that one of the document's indexes gives for a name, or NULL. */
const struct record *dxf_document_record(const struct dxf_document *document,
                                         const struct name_index *index, const char *name);

/* The colour that a layer or an entity states for itself, as 0xRRGGBB, or `inherited`. */
uint32_t record_color(const struct record *record, uint32_t inherited);

#endif
