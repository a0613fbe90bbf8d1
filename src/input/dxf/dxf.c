/* Walks a DXF's entities and blocks, and sorts what they draw into layers. */
#include "input/dxf/dxf.h"

#include <string.h>
#include <strings.h>

#include "base/units.h"
#include "input/color.h"
#include "input/dxf/blocks.h"
#include "input/dxf/clips.h"
#include "input/dxf/depth.h"
#include "input/dxf/line_types.h"
#include "input/dxf/markup.h"
#include "input/text/text.h"

enum {
    COLOR_BY_BLOCK = 0,
    COLOR_BY_LAYER = 256,

    LAYER_LIMIT = 10000,
    /* To the limit on expansion: two million marks, and half a second each for clips and patterns.
     */
    VALUES_PER_MARK = 25,
    WORK_PER_VALUE = 3,
};

/* Far beyond any survey map, in mm. */
#define LARGEST_COORDINATE_MM 1e15

static const struct entity_type {
    const char *name;
    entity_drawer *draw; /* NULL for a record that is read with another, or never shows */
    bool has_line_type;
} entity_types[] = {
    {"LINE", dxf_draw_line, true},
    {"VERTEX", NULL, false},
    {"LWPOLYLINE", dxf_draw_light_polyline, true},
    {"ARC", dxf_draw_arc, true},
    {"CIRCLE", dxf_draw_circle, true},
    {"SPLINE", dxf_draw_spline, true},
    {"POLYLINE", dxf_draw_polyline, true},
    {"SEQEND", NULL, false},
    {"ELLIPSE", dxf_draw_ellipse, true},
    {"POINT", dxf_draw_point, false},
    {"TEXT", dxf_draw_text, false},
    {"MTEXT", dxf_draw_mtext, false},
    {"ATTRIB", dxf_draw_attribute, false},
    {"ATTDEF", dxf_draw_attribute_definition, false},
    {"HATCH", dxf_draw_hatch, false},
    {"SOLID", dxf_draw_solid, false},
    {"TRACE", dxf_draw_solid, false},
    {"3DFACE", dxf_draw_face, false},
    {"VIEWPORT", NULL, false},
};

struct walker {
    const struct dxf_document *document;
    const struct import_options *options;
    struct drawing *drawing;
    struct diagnostics *diagnostics;
    struct name_index layer_numbers; /* by the DXF's name of the layer, or that of the colour */
    struct font_cache *fonts;
    double unit_mm;
    struct paths scratch;
    struct paths marks;
    struct pattern_budget budget;
    int64_t clip_work_left;
    struct depth_watch depth;
    struct remarks remarks;
};

/* How an entity looks, which the entities of a block can inherit. */
struct look {
    struct dxf_layer layer;
    uint32_t color;
    const char *line_type;
};

struct surroundings {
    struct view view;
    const struct look *insert;     /* NULL outside blocks */
    const struct block_clip *clip; /* or NULL */
};

static struct look find_look(const struct walker *walker, const struct record *record,
                             const struct look *insert)
{
    const char *layer_name = record_text(record, CODE_LAYER, "0");
    struct look look = {.layer = insert != NULL && strcmp(layer_name, "0") == 0
                                     ? insert->layer
                                     : dxf_document_layer(walker->document, layer_name),
                        .line_type = record_text(record, CODE_LINE_TYPE, "ByLayer")};
    const bool is_by_block = record_integer(record, CODE_COLOR, COLOR_BY_LAYER) == COLOR_BY_BLOCK;
    const uint32_t block_color = insert != NULL ? insert->color : 0;
    look.color = record_color(record, is_by_block ? block_color : look.layer.color);
    if (strcasecmp(look.line_type, "ByLayer") == 0) {
        look.line_type = look.layer.line_type;
    } else if (insert != NULL && strcasecmp(look.line_type, "ByBlock") == 0) {
        look.line_type = insert->line_type;
    }
    return look;
}

static struct layer *find_layer(struct walker *walker, const struct look *look)
{
    struct drawing *drawing = walker->drawing;
    const bool is_by_color = walker->options->pens == PENS_BY_COLOR;
    char color_text[COLOR_NAME_CAPACITY];
    const char *key = is_by_color ? color_name(color_text, look->color) : look->layer.name;
    size_t index = 0;
    if (name_index_find(&walker->layer_numbers, key, &index) ||
        (walker->options->pens == PENS_SINGLE && drawing->layers.count > 0)) {
        return &drawing->layers.items[index];
    }
    if (drawing->layers.count == LAYER_LIMIT) {
        (void)FAIL(walker->diagnostics, "the drawing is over the limit of %d layers", LAYER_LIMIT);
        return NULL;
    }
    struct layer_settings settings = LAYER_DEFAULTS;
    settings.pen = (uint32_t)drawing->layers.count + 1;
    settings.color = is_by_color ? look->color : look->layer.color;
    char *name = markup_resolve(key, MARKUP_OF_NAMES, &(struct text_format){0});
    struct layer *layer =
        name != NULL ? drawing_add_layer(drawing, name, &settings, walker->diagnostics) : NULL;
    free(name);
    if (layer == NULL ||
        !name_index_set(&walker->layer_numbers, is_by_color ? layer->name : look->layer.name,
                        drawing->layers.count - 1)) {
        (void)FAIL_MEMORY(walker->diagnostics);
        return NULL;
    }
    return layer;
}

static bool check_reach(struct walker *walker, const struct record *record,
                        const struct paths *strokes)
{
    for (size_t index = 0; index < strokes->nodes.count; index++) {
        const struct node *node = &strokes->nodes.items[index];
        if (!(fabs(node->at.x) + fabs(node->at.y) <= LARGEST_COORDINATE_MM) ||
            !isfinite(node->weight)) {
            return FAIL(walker->diagnostics, "this %.40s reaches beyond %g mm", record_type(record),
                        LARGEST_COORDINATE_MM);
        }
    }
    return paths_check(strokes, walker->diagnostics);
}

static bool keep_strokes(struct walker *walker, const struct paths *strokes, struct shape shape,
                         const struct look *look)
{
    struct layer *layer = find_layer(walker, look);
    if (layer == NULL || !drawing_start_shape(walker->drawing, layer, shape, walker->diagnostics)) {
        return false;
    }
    for (size_t index = 0; index < strokes->strokes.count; index++) {
        paths_add_path(&layer->paths, paths_get(strokes, index), false);
    }
    return paths_check(&layer->paths, walker->diagnostics);
}

static bool check_clip_work(const struct walker *walker)
{
    return walker->clip_work_left >= 0 ||
           FAIL(walker->diagnostics,
                "clipping the blocks is over the limit of work; simplify their "
                "boundaries, or remove them");
}

/* A line that is dashed is always followed by the shape of its dashes. */
static bool keep_entity(struct walker *walker, const struct entity *entity, const struct look *look,
                        const struct block_clip *clip)
{
    const bool is_dashed = entity->shape.role == ROLE_UNDASHED;
    const struct shape marks = {.role = is_dashed ? ROLE_DASHES : ROLE_PATTERN};
    block_clip_strokes(clip, &entity->shape, entity->paths);
    block_clip_strokes(clip, &marks, entity->marks);
    const bool has_strokes = entity->paths->strokes.count > 0;
    const bool has_marks = is_dashed ? has_strokes : entity->marks->strokes.count > 0;
    return check_clip_work(walker) && paths_check(entity->paths, walker->diagnostics) &&
           paths_check(entity->marks, walker->diagnostics) &&
           (!has_strokes || keep_strokes(walker, entity->paths, entity->shape, look)) &&
           (!has_marks || keep_strokes(walker, entity->marks, marks, look));
}

static bool draw_entity(struct walker *walker, const struct entity_type *type,
                        const struct record *record, const struct look *look,
                        const struct surroundings *surroundings)
{
    struct entity entity = {.record = record,
                            .view = &surroundings->view,
                            .is_in_block = surroundings->insert != NULL,
                            .document = walker->document,
                            .options = walker->options,
                            .fonts = &walker->fonts,
                            .remarks = &walker->remarks,
                            .paths = &walker->scratch,
                            .marks = &walker->marks,
                            .budget = &walker->budget};
    paths_truncate(entity.paths, 0);
    paths_truncate(entity.marks, 0);
    bool is_done =
        type->draw(&entity, walker->diagnostics) && check_reach(walker, record, entity.paths);
    if (is_done && type->has_line_type) {
        dxf_add_dashes(&entity, look->line_type, walker->unit_mm);
    }
    is_done = is_done && check_reach(walker, record, entity.marks) &&
              keep_entity(walker, &entity, look, surroundings->clip);
    if (!is_done) {
        diagnostics_locate(walker->diagnostics, remarks_place(&walker->remarks, record));
    } else if (entity.paths->strokes.count + entity.marks->strokes.count > 0) {
        depth_watch_entity(&walker->depth, &entity);
    }
    return is_done;
}

/* Once for each copy in the array of its INSERT, which may be NULL. */
static bool draw_attribute(struct walker *walker, const struct entity_type *type,
                           const struct record *record, const struct record *insert,
                           const struct look *look, const struct surroundings *outer)
{
    const size_t copies = insert != NULL ? reference_copy_count(insert) : 1;
    for (size_t copy = 0; copy < copies; copy++) {
        struct surroundings shifted = *outer;
        shifted.view = attribute_view(insert, copy, &outer->view);
        if (!draw_entity(walker, type, record, look, &shifted)) {
            return false;
        }
    }
    return true;
}

static bool walk_list(struct walker *walker, struct entity_list list,
                      const struct surroundings *surroundings);

static bool walk_clipped(struct walker *walker, const struct record *filter,
                         struct entity_list list, struct surroundings inner)
{
    struct block_clip clip = {.work_left = &walker->clip_work_left, .outer = inner.clip};
    inner.clip = &clip;
    const bool is_placed = block_clip_place(&clip, walker->document, filter, &inner.view) ||
                           (check_clip_work(walker) && FAIL_MEMORY(walker->diagnostics));
    if (!is_placed) {
        diagnostics_locate(walker->diagnostics, remarks_place(&walker->remarks, filter));
    }
    const bool is_done = is_placed && walk_list(walker, list, &inner);
    region_free(clip.region);
    return is_done;
}

static bool walk_reference(struct walker *walker, const struct record *reference,
                           const struct look *look, const struct surroundings *outer)
{
    const char *name = record_text(reference, CODE_NAME, "");
    const struct dxf_block *block = dxf_document_block(walker->document, name);
    if (block == NULL || block->is_external) {
        remarks_add(&walker->remarks, reference, "%.40s is left out: its block \"%.60s\" %s",
                    record_type(reference), name,
                    block == NULL ? "is not defined" : "is in another file, which is never read");
        return true;
    }
    const struct record *filter = block_clip_find(walker->document, reference, &walker->remarks);
    const size_t copies = reference_copy_count(reference);
    for (size_t copy = 0; copy < copies; copy++) {
        const struct surroundings inner = {reference_view(reference, block, copy, &outer->view),
                                           look, outer->clip};
        if (!(filter != NULL ? walk_clipped(walker, filter, block->entities, inner)
                             : walk_list(walker, block->entities, &inner))) {
            return false;
        }
    }
    return true;
}

static const struct entity_type *find_type(const struct record *record)
{
    for (size_t index = 0; index < COUNT_OF(entity_types); index++) {
        if (record_is(record, entity_types[index].name)) {
            return &entity_types[index];
        }
    }
    return NULL;
}

/* Freezing a layer hides a whole block on it. Turning it off hides only what the block has on
 * layer 0. */
static bool is_shown(struct walker *walker, const struct record *record, const struct look *look,
                     bool is_reference, bool is_in_block)
{
    if (record_integer(record, CODE_INVISIBLE, 0) == 1) {
        return false;
    }
    if (!is_in_block && record_integer(record, CODE_PAPER_SPACE, 0) == 1) {
        remarks_add(&walker->remarks, record, "paper space is left out; only model space is drawn");
        return false;
    }
    if (look->layer.hidden_as == NULL || (is_reference && !look->layer.is_frozen)) {
        return true;
    }
    /* Every dimension has such points, and no one expects them on paper. */
    if (!record_is(record, "POINT") || strcasecmp(look->layer.name, "Defpoints") != 0) {
        remarks_add(&walker->remarks, record, "the layer \"%.60s\" is %s, so it is left out",
                    look->layer.name, look->layer.hidden_as);
    }
    return false;
}

static bool walk_record(struct walker *walker, const struct entity_type *type,
                        const struct record *record, const struct look *look,
                        const struct surroundings *surroundings)
{
    if (type != NULL) {
        return draw_entity(walker, type, record, look, surroundings);
    }
    if (record_refers_to_block(record)) {
        return walk_reference(walker, record, look, surroundings);
    }
    remarks_add(&walker->remarks, record,
                "%.40s cannot be drawn and is left out; explode it in your CAD program",
                record_type(record));
    return true;
}

static bool walk_list(struct walker *walker, struct entity_list list,
                      const struct surroundings *surroundings)
{
    /* Attributes follow their INSERT, and share its fate. */
    struct look last_insert;
    const struct record *insert = NULL;
    const struct look *owner = surroundings->insert;
    bool is_owner_shown = true;
    for (const struct record *record = list.items; record < list.items + list.count; record++) {
        const struct entity_type *type = find_type(record);
        const bool is_attribute = type != NULL && type->draw == dxf_draw_attribute;
        if ((type != NULL && type->draw == NULL) || (is_attribute && !is_owner_shown)) {
            continue;
        }
        const struct look look =
            find_look(walker, record, is_attribute ? owner : surroundings->insert);
        const bool is_reference = type == NULL && record_refers_to_block(record);
        const bool shows =
            is_shown(walker, record, &look, is_reference, surroundings->insert != NULL);
        if (is_reference) {
            insert = record;
            last_insert = look;
            owner = &last_insert;
            is_owner_shown = shows;
        }
        if (shows &&
            !(is_attribute ? draw_attribute(walker, type, record, insert, &look, surroundings)
                           : walk_record(walker, type, record, &look, surroundings))) {
            return false;
        }
    }
    return true;
}

static double find_unit_mm(const struct walker *walker)
{
    /* By $INSUNITS; the last four are the US survey foot, inch, yard and mile. */
    static const double sizes_mm[] = {0,
                                      MM_PER_INCH,
                                      304.8,
                                      1609344,
                                      1,
                                      10,
                                      1e3,
                                      1e6,
                                      25.4e-6,
                                      25.4e-3,
                                      914.4,
                                      1e-7,
                                      1e-6,
                                      1e-3,
                                      100,
                                      1e4,
                                      1e5,
                                      1e12,
                                      1.495978707e14,
                                      9.4607304725808e18,
                                      3.0856775814914e19,
                                      1200e3 / 3937,
                                      100e3 / 3937,
                                      3600e3 / 3937,
                                      6336e6 / 3937};
    const int32_t units = walker->document->units;
    if (walker->options->unit_mm != 0) {
        return walker->options->unit_mm;
    }
    if (units > 0 && (size_t)units < COUNT_OF(sizes_mm)) {
        return sizes_mm[units];
    }
    warn_at(walker->diagnostics, (struct place){walker->remarks.file, 0, 0},
            "the file does not state its unit ($INSUNITS), so mm is assumed; set another with "
            "--units, or \"units\" in an import");
    return 1;
}

static bool walk_document(struct walker *walker)
{
    const double unit_mm = find_unit_mm(walker);
    walker->unit_mm = unit_mm;
    const struct surroundings world = {.view = {.plane = transform_scaling(unit_mm, unit_mm)}};
    for (size_t index = 0; index < walker->document->sections.count; index++) {
        if (!walk_list(walker, walker->document->sections.items[index], &world)) {
            return false;
        }
    }
    depth_watch_drawing(&walker->depth, walker->drawing, &walker->remarks);
    remarks_report(&walker->remarks, walker->diagnostics);
    return walker->drawing->layers.count > 0 ||
           FAIL_AT(walker->diagnostics, ((struct place){walker->remarks.file, 0, 0}),
                   "there is nothing to draw: %s",
                   walker->remarks.count > 0 ? walker->remarks.items[0].text
                                             : "model space has no visible entities");
}

bool dxf_read_within(struct source *source, const struct import_options *options,
                     size_t expansion_limit, struct drawing *drawing,
                     struct diagnostics *diagnostics)
{
    struct dxf_document document;
    struct walker walker = {.document = &document,
                            .options = options,
                            .drawing = drawing,
                            .diagnostics = diagnostics,
                            .layer_numbers = {.ignores_case = true},
                            .budget = {(double)expansion_limit / VALUES_PER_MARK,
                                       WORK_PER_VALUE * (int64_t)expansion_limit},
                            .clip_work_left = WORK_PER_VALUE * (int64_t)expansion_limit,
                            .remarks = {.file = source->name}};
    const bool is_read = dxf_document_read(source, &document, diagnostics) &&
                         blocks_check(&document, source->name, expansion_limit, diagnostics) &&
                         walk_document(&walker);
    if (walker.fonts != NULL) {
        font_cache_free(walker.fonts);
    }
    paths_free(&walker.scratch);
    paths_free(&walker.marks);
    name_index_free(&walker.layer_numbers);
    dxf_document_free(&document);
    return is_read;
}

bool dxf_read(struct source *source, const struct import_options *options, struct drawing *drawing,
              struct diagnostics *diagnostics)
{
    return dxf_read_within(source, options, DXF_EXPANSION_LIMIT, drawing, diagnostics);
}
