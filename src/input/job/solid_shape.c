/* A solid as a shape: seen from somewhere for a pen, or from above for a relief. */
#include <strings.h>

#include "base/text.h"
#include "input/job/solid_parts.h"
#include "input/mesh/weld.h"
#include "model/picture.h"
#include "model/solid.h"

#define ENTRY(member) offsetof(struct solid_entry, member)
#define ANGLES(member) offsetof(struct bearing_angles, member)
#define VIEW(member) offsetof(struct view, member)
#define SHADING(member) offsetof(struct shading, member)

/* Along the diagonal of a cube. */
#define ISOMETRIC_DEGREES 35.264389682754654
#define DEFAULT_CREASE_DEGREES 30
#define DEFAULT_PERSPECTIVE_DEGREES 30
/* Of the longer side: a flat solid that is seen edge-on still needs a frame. */
#define THINNEST_FRAME 1e-6
/* A file in metres or inches that is read in mm comes out smaller than this. */
#define SUSPECT_SIZE_MM 8

enum {
    PART_LIMIT = 10000
};

struct solid_entry {
    struct point at;
    struct point size_mm; /* 0 where it is not given */
    double thickness_mm;
    struct view view;
    const struct tree_node *parts;
    struct solid solid;
};

static const char *const view_names[] = {"isometric", "front", "back",   "left",
                                         "right",     "top",   "bottom", NULL};
static const struct bearing_angles named_views[] = {
    {45, ISOMETRIC_DEGREES}, {0, 0}, {180, 0}, {-90, 0}, {90, 0}, {0, 90}, {0, -90}};

static bool read_named_view(const struct key *key, const struct tree_node *node, void *field,
                            struct diagnostics *diagnostics)
{
    unsigned choice = 0;
    const bool is_read = read_choice(key, node, &choice, diagnostics);
    *(struct bearing_angles *)field = named_views[choice];
    return is_read;
}

static bool read_perspective(const struct key *key, const struct tree_node *node, void *field,
                             struct diagnostics *diagnostics)
{
    bool is_wanted = false;
    const bool is_flag = flag_parse(node, &is_wanted);
    *(double *)field = is_wanted ? DEFAULT_PERSPECTIVE_DEGREES : 0;
    return is_flag || read_number(key, node, field, diagnostics);
}

static const struct key view_keys[] = {
    {"from", read_named_view, VIEW(eye), .choices = view_names},
    {"azimuth", read_number, VIEW(eye.azimuth_degrees), .quantity = QUANTITY_ANGLE},
    {"elevation", read_number, VIEW(eye.elevation_degrees), QUANTITY_ANGLE,
     .range = BETWEEN(-90, 90)},
    {"perspective", read_perspective, VIEW(perspective_degrees), QUANTITY_ANGLE,
     .range = BETWEEN(1, 120)},
    {0},
};

static bool read_view(const struct key *key, const struct tree_node *node, void *field,
                      struct diagnostics *diagnostics)
{
    return node->kind == TREE_TEXT
               ? key_read(view_keys, node, field, diagnostics)
               : read_map(key, node, field, diagnostics) &&
                     keys_check_not_both(node, "from", "azimuth", diagnostics) &&
                     keys_check_not_both(node, "from", "elevation", diagnostics);
}

static const struct key light_keys[] = {
    {"azimuth", read_number, ANGLES(azimuth_degrees), .quantity = QUANTITY_ANGLE},
    {"elevation", read_number, ANGLES(elevation_degrees), QUANTITY_ANGLE,
     .range = BETWEEN(-90, 90)},
    {0},
};

static const struct key shading_keys[] = {
    {"spacing", read_number, SHADING(spacing_mm), QUANTITY_LENGTH, .range = BETWEEN(0.05, 1000)},
    {"angle", read_number, SHADING(angle_degrees), .quantity = QUANTITY_ANGLE},
    {"light", read_map, SHADING(light), .keys = light_keys},
    {0},
};

static bool read_shading(const struct key *key, const struct tree_node *node, void *field,
                         struct diagnostics *diagnostics)
{
    struct shading *shading = field;
    shading->is_on = true;
    return flag_parse(node, &shading->is_on) || read_map(key, node, shading, diagnostics);
}

static const char *const hidden_names[] = {"none", "dashed", "solid", NULL};

/* From FIRST_DRAWING_KEY on, they mean nothing to a cutter. */
static const struct key solid_keys[] = {
    {"at", read_point, ENTRY(at), .quantity = QUANTITY_LENGTH},
    {"width", read_number, ENTRY(size_mm.x), QUANTITY_LENGTH, .range = POSITIVE},
    {"height", read_number, ENTRY(size_mm.y), QUANTITY_LENGTH, .range = POSITIVE},
    {"thickness", read_number, ENTRY(thickness_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"parts", read_later, ENTRY(parts), .keys = part_keys},
    {"view", read_view, ENTRY(view), .keys = view_keys},
    {"crease", read_number, ENTRY(solid.crease_degrees), QUANTITY_ANGLE,
     .range = BETWEEN(0.1, 180)},
    {"hidden", read_choice, ENTRY(solid.hidden), .choices = hidden_names},
    {"hidden_pen", read_count, ENTRY(solid.hidden_pen), .range = BETWEEN(1, 9999)},
    {"shade", read_shading, ENTRY(solid.shading), .keys = shading_keys},
    {"slices", read_number, ENTRY(solid.slice_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {0},
};

enum {
    FIRST_DRAWING_KEY = 5
};

static bool read_entry(const struct tree_node *map, struct solid_entry *entry, struct part *part,
                       struct diagnostics *diagnostics)
{
    if (map->kind != TREE_MAP) {
        return FAIL_MISMATCH("solid", map, "keys and values, as in {file: part.stl}", diagnostics);
    }
    for (size_t index = 0; index < map->count; index++) {
        const struct tree_node *name = tree_key(map, index);
        const struct key *own = keys_find(solid_keys, name->text);
        const struct key *key = own != NULL ? own : keys_find(part_keys, name->text);
        if (key == NULL) {
            struct suggestion suggestion = {.typed = name->text};
            for (key = part_keys; key->name != NULL; key++) {
                suggestion_offer(&suggestion, key->name);
            }
            keys_record_unknown(solid_keys, name, &suggestion, diagnostics);
            return false;
        }
        if (own == NULL && !keys_check_not_both(map, "parts", key->name, diagnostics)) {
            return false;
        }
        if (own != NULL && own - solid_keys >= FIRST_DRAWING_KEY && entry->solid.is_for_milling) {
            return FAIL_AT(
                diagnostics, name->place,
                "\"%s\" is for drawing; a relief is seen from above, and \"turn\" brings "
                "another side up",
                key->name);
        }
        if (!key_read(key, tree_value(map, index), own != NULL ? (void *)entry : part,
                      diagnostics)) {
            return false;
        }
    }
    return true;
}

static bool apply_style(const char *style, struct solid *solid, struct diagnostics *diagnostics)
{
    static const char *const styles[] = {"edges", "shaded", "dashed", "slices", NULL};
    const struct mesh_extent extent = mesh_extent_of(&solid->mesh);
    const double slice_count = 40;
    size_t index = 0;
    while (styles[index] != NULL && strcasecmp(style, styles[index]) != 0) {
        index++;
    }
    solid->shading.is_on |= index == 1;
    solid->hidden = index == 2 ? HIDDEN_DASHED : solid->hidden;
    if (index == 3 && solid->slice_mm == 0) {
        solid->slice_mm = (extent.max.z - extent.min.z) / slice_count;
    }
    char list[CHOICE_LIST_CAPACITY];
    return styles[index] != NULL ||
           FAIL_AS(diagnostics, FAILURE_USAGE, "--style for a solid is %s, not \"%.60s\"",
                   text_list_choices(list, styles), style);
}

static bool add_parts(const struct tree_node *list, struct job_session *session, struct mesh *mesh,
                      struct diagnostics *diagnostics)
{
    if (list->kind != TREE_LIST || list->count == 0 || list->count > PART_LIMIT) {
        return FAIL_MISMATCH("parts", list, "a list of up to 10000 parts", diagnostics);
    }
    bool is_added = true;
    for (size_t index = 0; is_added && index < list->count; index++) {
        struct part part = PART_DEFAULTS;
        is_added = keys_read(part_keys, "part", &list->items[index], &part, diagnostics) &&
                   part_add(&part, &list->items[index], session, mesh, diagnostics);
    }
    return is_added;
}

static double scale_for(const struct solid_entry *entry, struct box picture)
{
    const struct point size = box_size(picture);
    const double scale = lesser(entry->size_mm.x > 0 ? entry->size_mm.x / size.x : HUGE_VAL,
                                entry->size_mm.y > 0 ? entry->size_mm.y / size.y : HUGE_VAL);
    return isfinite(scale) ? scale : 1;
}

/* So that it has that thickness once it has its width. */
static void flatten(struct solid *solid, const struct solid_entry *entry)
{
    const struct mesh_extent extent = mesh_extent_of(&solid->mesh);
    const double scale = scale_for(entry, solid->picture);
    const double factor = entry->thickness_mm / scale / (extent.max.z - extent.min.z);
    for (size_t index = 0; isfinite(factor) && index < solid->mesh.vertices.count; index++) {
        solid->mesh.vertices.items[index].z *= factor;
    }
    solid_set_view(solid, &entry->view);
}

static bool frame_solid(struct shape_input *input, const struct solid_entry *entry,
                        struct solid *solid, struct diagnostics *diagnostics)
{
    solid_set_view(solid, &entry->view);
    if (entry->thickness_mm > 0) {
        flatten(solid, entry);
    }
    const double scale = scale_for(entry, solid->picture);
    struct point size = box_size(solid->picture);
    const double longer = greater(size.x, size.y);
    size = (struct point){greater(size.x, THINNEST_FRAME * longer),
                          greater(size.y, THINNEST_FRAME * longer)};
    solid->picture.max = point_add(solid->picture.min, size);
    if (!(longer * scale <= LARGEST_NUMBER && longer > 0)) {
        return FAIL(diagnostics, "the solid is over %g mm across", LARGEST_NUMBER);
    }
    if (longer * scale < SUSPECT_SIZE_MM && scale == 1 && tree_find(input->value, "file") != NULL &&
        tree_find(input->value, "units") == NULL && input->scope->session->overrides.unit_mm == 0) {
        warn_at(diagnostics, input->value->place,
                "a mesh states no unit, and in mm this one is %.2g x %.2g; \"units\" or --units "
                "gives another",
                size.x, size.y);
    }
    const struct transform placement = {
        {scale * size.x, 0}, {0, scale * (input->scope->y_down ? -size.y : size.y)}, entry->at};
    picture_add_frame(input->paths, &placement);
    input->has_no_inside = true;
    return drawing_add_solid(input->scope->drawing, solid, &input->shape) ||
           FAIL_MEMORY(diagnostics);
}

static bool build_solid(struct shape_input *input, const struct solid_entry *entry,
                        const struct part *part, struct solid *solid,
                        struct diagnostics *diagnostics)
{
    struct job_session *session = input->scope->session;
    const char *style = solid->is_for_milling ? NULL : session->overrides.style;
    if (session->import_depth == 0) {
        solid->line = input->value->place.line;
        solid->column = input->value->place.column;
    }
    if (solid->hidden_pen != 0 && tree_find(input->value, "hidden") == NULL) {
        solid->hidden = HIDDEN_SOLID;
    }
    return (entry->parts != NULL
                ? add_parts(entry->parts, session, &solid->mesh, diagnostics)
                : part_add(part, input->value, session, &solid->mesh, diagnostics)) &&
           (mesh_weld(&solid->mesh) || FAIL_MEMORY(diagnostics)) &&
           (solid->mesh.triangles.count > 0 ||
            FAIL(diagnostics, "no face of the solid has any area")) &&
           (style == NULL || apply_style(style, solid, diagnostics)) &&
           frame_solid(input, entry, solid, diagnostics);
}

static bool draw_solid(struct shape_input *input, struct diagnostics *diagnostics)
{
    const bool is_milled =
        ARRAY_LAST(&input->scope->drawing->layers).settings.cut.operation == CUT_RELIEF;
    struct part part = PART_DEFAULTS;
    struct solid_entry entry = {
        .view = {is_milled ? (struct bearing_angles){0, 90} : named_views[0], 0},
        .solid = {.holder_count = 1,
                  .is_for_milling = is_milled,
                  .crease_degrees = DEFAULT_CREASE_DEGREES,
                  .shading = {.angle_degrees = 45, .light = {-35, 45}}}};
    if (!read_entry(input->value, &entry, &part, diagnostics)) {
        return false;
    }
    struct solid *solid = malloc(sizeof *solid);
    if (solid == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    *solid = entry.solid;
    const bool is_built = build_solid(input, &entry, &part, solid, diagnostics);
    solid_release(solid);
    return is_built;
}

const struct shape_kind solid_shapes[] = {
    {"solid", solid_keys, .draw = draw_solid, .more_keys = part_keys},
    {0},
};
