#include "input/job/shapes.h"

#include <string.h>
#include <strings.h>

#include "input/job/settings.h"
#include "model/recent.h"

static bool draw_group(struct shape_input *input, struct diagnostics *diagnostics)
{
    input->scope->is_whole_job = false;
    return shapes_read(input->scope, "group", input->value, diagnostics);
}

static const struct shape_kind group_shapes[] = {
    {"group", NULL, draw_group, .is_container = true},
    {0},
};

const struct shape_kind *const shape_kind_tables[] = {basic_shapes, curve_shapes,  text_shapes,
                                                      group_shapes, import_shapes, picture_shapes,
                                                      solid_shapes, NULL};

/* Offers every other kind's name to `suggestion`, if that is not NULL. */
static const struct shape_kind *find_kind(const char *name, struct suggestion *suggestion)
{
    for (const struct shape_kind *const *table = shape_kind_tables; *table != NULL; table++) {
        for (const struct shape_kind *kind = *table; kind->name != NULL; kind++) {
            if (strcasecmp(kind->name, name) == 0) {
                return kind;
            }
            if (suggestion != NULL) {
                suggestion_offer(suggestion, kind->name);
            }
        }
    }
    return NULL;
}

static void record_unknown_key(const struct shape_entry *entry, const struct tree_node *name,
                               struct diagnostics *diagnostics)
{
    struct suggestion suggestion = {.typed = name->text};
    (void)find_kind(name->text, &suggestion);
    if (entry->kind != NULL && keys_find(entry->kind->keys, name->text) != NULL) {
        (void)FAIL_AT(diagnostics, name->place,
                      "unknown key \"%s\"; it belongs under \"%s\", so indent it further",
                      name->text, entry->kind->name);
    } else if (keys_find(layer_keys, name->text) != NULL) {
        (void)FAIL_AT(diagnostics, name->place,
                      "unknown key \"%s\"; it is set for a whole layer, under \"layers\"",
                      name->text);
    } else if (entry->kind == NULL && suggestion.best == NULL && name->text[0] != '\0' &&
               strchr(name->text, ':') == NULL) {
        (void)FAIL_AT(diagnostics, name->place,
                      "unknown key \"%.60s\"; expected a shape such as line, rect, circle, path, "
                      "text or import",
                      name->text);
    } else {
        keys_record_unknown(shape_keys, name, &suggestion, diagnostics);
    }
}

static bool read_entry(const struct tree_node *map, struct shape_entry *entry,
                       struct diagnostics *diagnostics)
{
    const struct tree_node *unknown = NULL;
    for (size_t index = 0; map->kind == TREE_MAP && index < map->count; index++) {
        const struct tree_node *name = tree_key(map, index);
        const struct shape_kind *kind = find_kind(name->text, NULL);
        const struct key *key = kind == NULL ? keys_find(shape_keys, name->text) : NULL;
        if (kind != NULL && entry->kind != NULL) {
            return FAIL_AT(diagnostics, name->place,
                           "this shape is already a \"%s\"; start \"%s\" with a dash of its own",
                           entry->kind->name, kind->name);
        }
        if (kind != NULL) {
            entry->kind = kind;
            entry->value = tree_value(map, index);
        } else if (key == NULL) {
            unknown = unknown == NULL ? name : unknown;
        } else if (!key_read(key, tree_value(map, index), entry, diagnostics)) {
            return false;
        }
    }
    if (unknown != NULL) {
        record_unknown_key(entry, unknown, diagnostics);
        return false;
    }
    if (entry->kind != NULL && entry->smoothing > 0 && !entry->kind->takes_smoothing) {
        return FAIL_AT(diagnostics, tree_find(map, "smooth")->place,
                       "\"smooth\" is for a list of points, such as a line or a polygon");
    }
    return entry->kind != NULL ||
           FAIL_AT(diagnostics, map->place,
                   "expected a shape here, as in \"- circle: {center: [50, 50], radius: 10}\"");
}

/* A shape's fill starts from that of its group, or else of its layer. */
static bool choose_fill(struct shape_scope *scope, const struct tree_node *node,
                        struct diagnostics *diagnostics)
{
    struct drawing *drawing = scope->drawing;
    struct fill_settings fill = scope->fill != 0 ? drawing->fills.items[scope->fill - 1]
                                                 : ARRAY_LAST(&drawing->layers).settings.fill;
    if (fill_is_refused(node)) {
        scope->fill_wish = FILL_REFUSED;
        return true;
    }
    if (!read_fill(keys_find(shape_keys, "fill"), node, &fill, diagnostics)) {
        return false;
    }
    scope->fill_wish = FILL_WANTED;
    scope->fill = (uint32_t)drawing->fills.count + 1;
    return ARRAY_PUSH(&drawing->fills, fill) || FAIL_MEMORY(diagnostics);
}

static bool are_closed(const struct paths *paths, size_t first_stroke)
{
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        if (!path_is_closed(paths_get(paths, index))) {
            return false;
        }
    }
    return true;
}

/* A group's or layer's fill is for its closed shapes; a shape's own also closes an open one. */
static bool draw_single_shape(struct shape_input *input, const struct tree_node *own_fill,
                              struct diagnostics *diagnostics)
{
    const struct shape_scope *scope = input->scope;
    struct drawing *drawing = scope->drawing;
    struct layer *layer = &ARRAY_LAST(&drawing->layers);
    const size_t first_stroke = layer->paths.strokes.count;
    layer->paths.shape = (uint32_t)drawing->shapes.count;
    if (!input->kind->draw(input, diagnostics) || !paths_check(&layer->paths, diagnostics)) {
        return false;
    }
    const bool is_wanted =
        scope->fill_wish == FILL_WANTED ||
        (scope->fill_wish == FILL_UNSAID && layer->settings.fill.pattern != PATTERN_NONE);
    if (is_wanted && input->has_no_inside && own_fill != NULL) {
        warn_at(diagnostics, own_fill->place, "this %s has no inside to fill", input->kind->name);
    }
    if (is_wanted && !input->has_no_inside &&
        (own_fill != NULL || are_closed(&layer->paths, first_stroke))) {
        shape_fill_in(&input->shape, scope);
    }
    return drawing_start_shape(drawing, layer, input->shape, diagnostics);
}

static bool read_shape(struct shape_scope scope, const struct tree_node *map,
                       struct diagnostics *diagnostics)
{
    struct shape_entry entry = {.scale = {1, 1}};
    if (!read_entry(map, &entry, diagnostics) ||
        (entry.fill != NULL && !choose_fill(&scope, entry.fill, diagnostics))) {
        return false;
    }
    scope.magnification *= greater(fabs(entry.scale.x), fabs(entry.scale.y));
    scope.is_moved = scope.is_moved || entry.is_transformed || entry.repeat.columns > 0;
    const double own_copies = greater((double)entry.repeat.columns * entry.repeat.rows, 1);
    scope.copies = lesser(greater(scope.copies, 1) * own_copies, JOB_COPY_LIMIT + 2);
    const struct recent recent = recent_start(scope.drawing);
    struct shape_input input = {.kind = entry.kind,
                                .value = entry.value,
                                .smoothing = entry.smoothing,
                                .paths = &ARRAY_LAST(&scope.drawing->layers).paths,
                                .scope = &scope};
    if (!(entry.kind->is_container ? entry.kind->draw(&input, diagnostics)
                                   : draw_single_shape(&input, entry.fill, diagnostics))) {
        diagnostics_locate(diagnostics, entry.value->place);
        return false;
    }
    if (entry.is_transformed) {
        struct transform transform = transform_then(transform_scaling(entry.scale.x, entry.scale.y),
                                                    transform_rotation(entry.rotation_degrees));
        transform.origin = entry.translation_mm;
        recent_transform(&recent, &transform);
        if (!recent_is_in_range(&recent, LARGEST_NUMBER)) {
            return FAIL_AT(diagnostics, map->place, "this shape reaches beyond %g mm",
                           LARGEST_NUMBER);
        }
    }
    if (entry.repeat.columns > 0 &&
        !(session_has_room(scope.session, recent_size(&recent), scope.copies - 1, diagnostics) &&
          session_count_copies(scope.session, recent_size(&recent), own_copies - 1, diagnostics) &&
          recent_repeat(&recent, &entry.repeat, false, diagnostics))) {
        diagnostics_locate(diagnostics, tree_find(map, "repeat")->place);
        return false;
    }
    return true;
}

bool shapes_read(const struct shape_scope *scope, const char *name, const struct tree_node *list,
                 struct diagnostics *diagnostics)
{
    if (list->kind != TREE_LIST) {
        return FAIL_MISMATCH(name, list, "a list of shapes, each after a dash", diagnostics);
    }
    struct shape_scope inner = *scope;
    inner.is_whole_job = scope->is_whole_job && list->count == 1;
    for (size_t index = 0; index < list->count; index++) {
        if (!read_shape(inner, &list->items[index], diagnostics)) {
            diagnostics_locate(diagnostics, list->items[index].place);
            return false;
        }
    }
    return true;
}
