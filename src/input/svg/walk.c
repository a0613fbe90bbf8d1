#include <string.h>

#include "input/svg/image.h"
#include "input/svg/mask.h"
#include "input/svg/scan.h"

/* The <use> that an element is drawn for, whose size a <symbol> or <svg> takes. */
struct instance {
    uint32_t use;
    const struct scope *scope;
};

static bool visit(struct reader *reader, uint32_t element, const struct scope *parent,
                  const struct instance *instance);

bool walk_open(struct reader *reader, uint32_t element, uint32_t user)
{
    if (reader->depth == SVG_DEEPEST_NESTING) {
        return FAIL_AT(reader->diagnostics, reader_place(reader, element),
                       "references are nested past the limit of %d levels", SVG_DEEPEST_NESTING);
    }
    reader->depth++;
    element_at(reader, element)->is_open = true;
    if (reader->outermost_reference == NO_ELEMENT) {
        reader->outermost_reference = user;
    }
    return true;
}

void walk_close(struct reader *reader, uint32_t element, uint32_t user)
{
    reader->depth--;
    element_at(reader, element)->is_open = false;
    if (reader->outermost_reference == user) {
        reader->outermost_reference = NO_ELEMENT;
    }
}

/* The language is always English, so that a file plots the same for everyone. */
bool walk_is_chosen(const struct reader *reader, uint32_t element)
{
    if (attribute_of(reader, element, SVG_REQUIRED_EXTENSIONS) != NULL) {
        return false;
    }
    const char *languages = attribute_of(reader, element, SVG_SYSTEM_LANGUAGE);
    while (languages != NULL) {
        const char *rest = skip_word(skip_separator(languages), "en");
        if (rest != NULL && !is_letter(*rest)) {
            return true;
        }
        if (*languages == '\0' || (languages = strchr(languages + 1, ',')) == NULL) {
            return false;
        }
    }
    return true;
}

bool walk_children(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const uint32_t end = element_at(reader, element)->end;
    for (uint32_t child = element + 1; child < end; child = element_at(reader, child)->end) {
        if (!visit(reader, child, scope, NULL)) {
            return false;
        }
    }
    return true;
}

static bool is_drawn_in_place(enum svg_tag tag)
{
    switch (tag) {
    case TAG_CHARACTERS:
    case TAG_CLIP_PATH:
    case TAG_DEFS:
    case TAG_LINEAR_GRADIENT:
    case TAG_MARKER:
    case TAG_MASK:
    case TAG_PATTERN:
    case TAG_RADIAL_GRADIENT:
    case TAG_STOP:
    case TAG_STYLE:
    case TAG_SYMBOL:
        return false;
    default:
        return true;
    }
}

static bool draw_switch(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const uint32_t end = element_at(reader, element)->end;
    for (uint32_t child = element + 1; child < end; child = element_at(reader, child)->end) {
        const enum svg_tag tag = element_at(reader, child)->tag;
        reader->work_left -= WORK_OF_PROPERTY + element_at(reader, child)->text_size;
        if (is_drawn_in_place(tag) && tag != TAG_FOREIGN_OBJECT && walk_is_chosen(reader, child)) {
            return visit(reader, child, scope, NULL);
        }
    }
    if (end > element + 1) {
        reader_note(reader, element, "none of the choices can be drawn in");
    }
    return true;
}

static bool draw_use(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const char *link = document_link(&reader->document, element);
    const uint32_t target =
        reader_follow(reader, element, SVG_HREF, link != NULL ? link : "#", TAG_UNKNOWN);
    if (target == NO_ELEMENT) {
        return true;
    }
    struct scope inner = *scope;
    inner.is_clone = true;
    inner.context_fill = style_fill(scope);
    inner.context_stroke = style_stroke(scope);
    return visit(reader, target, &inner, &(struct instance){element, scope});
}

static bool draw_viewport(struct reader *reader, uint32_t element, const struct scope *scope,
                          const struct instance *instance)
{
    struct point size = {reader_length(reader, element, scope, SVG_WIDTH, scope->viewport.x), 0};
    size.y = reader_length(reader, element, scope, SVG_HEIGHT, scope->viewport.y);
    if (instance != NULL) {
        size.x = reader_length(reader, instance->use, instance->scope, SVG_WIDTH, size.x);
        size.y = reader_length(reader, instance->use, instance->scope, SVG_HEIGHT, size.y);
    }
    if (!(size.x > 0 && size.y > 0)) {
        reader->hidden_count++;
        return true;
    }
    const struct point corner = reader_point(reader, element, scope, SVG_X, SVG_Y);
    const struct box viewport = {corner, point_add(corner, size)};
    struct box view_box;
    if (!reader_view_box(reader, element, &view_box)) {
        view_box = (struct box){{0, 0}, size};
    }
    struct scope inner = *scope;
    struct clip clip = {0};
    clip_start_viewport(&inner, viewport, &clip);
    const char *aspect = attribute_of(reader, element, SVG_PRESERVE_ASPECT_RATIO);
    inner.transform =
        transform_then(view_box_transform(view_box, aspect, viewport), inner.transform);
    inner.viewport = box_size(view_box);
    const bool succeeded = walk_children(reader, element, &inner);
    clip_end(reader, &clip);
    return succeeded;
}

static void note_undrawable(struct reader *reader, uint32_t element, const struct scope *scope)
{
    if (scope->purpose == FOR_MEASURING || scope->style.is_hidden) {
        return;
    }
    if (element_at(reader, element)->tag == TAG_IMAGE) {
        reader->picture_count++;
        reader_note(reader, element,
                    scope->purpose == FOR_DRAWING ? "pictures are only drawn with a --style"
                                                  : "pictures cannot clip or mask");
    } else {
        reader_note(reader, element, NOTE_UNKNOWN_ELEMENT);
    }
}

static bool draw_content(struct reader *reader, uint32_t element, const struct scope *scope,
                         const struct instance *instance)
{
    const enum svg_tag tag = element_at(reader, element)->tag;
    if (scope->purpose == FOR_CLIPPING &&
        (tag == TAG_G || tag == TAG_SWITCH || tag == TAG_SYMBOL || tag == TAG_SVG)) {
        reader_note(reader, element, "groups count in clip paths, though browsers leave them out");
    }
    switch (tag) {
    case TAG_A:
    case TAG_G:
    case TAG_CLIP_PATH:
        return walk_children(reader, element, scope);
    case TAG_SVG:
    case TAG_SYMBOL:
        return element == 0 ? walk_children(reader, element, scope)
                            : draw_viewport(reader, element, scope, instance);
    case TAG_SWITCH:
        return draw_switch(reader, element, scope);
    case TAG_USE:
        return draw_use(reader, element, scope);
    case TAG_TEXT:
        return text_element_draw(reader, element, scope);
    default:
        if (shape_is_one(tag)) {
            return shape_draw(reader, element, scope);
        }
        if (element_at(reader, element)->tag == TAG_IMAGE && reader->options->style != NULL &&
            (scope->purpose == FOR_DRAWING || scope->purpose == FOR_MEASURING)) {
            return image_draw(reader, element, scope);
        }
        note_undrawable(reader, element, scope);
        return true;
    }
}

bool walk_measure(struct reader *reader, uint32_t element, const struct scope *scope,
                  struct box *bounds)
{
    struct scope measuring = *scope;
    measuring.transform = TRANSFORM_IDENTITY;
    measuring.clip = NULL;
    measuring.purpose = FOR_MEASURING;
    measuring.bounds = bounds;
    *bounds = BOX_EMPTY;
    return draw_content(reader, element, &measuring, NULL);
}

bool walk_transform(struct reader *reader, uint32_t element, struct scope *scope)
{
    const struct own_style *own = &scope->own;
    if (own->transform == NULL) {
        return true;
    }
    struct box box = {{0, 0}, scope->viewport};
    if (own->turns_in_own_box && !walk_measure(reader, element, scope, &box)) {
        return false;
    }
    if (box_is_empty(box)) {
        box = (struct box){{0, 0}, {0, 0}};
    }
    struct length_basis basis = reader_basis(reader, scope, ALONG_X);
    struct transform transform = TRANSFORM_IDENTITY;
    struct point origin = box.min;
    basis.viewport = box_size(box);
    if (!transform_parse(own->transform, &basis, &transform)) {
        reader_note_value(reader, element, NOTE_BAD_VALUE, SVG_TRANSFORM, own->transform);
    }
    if (own->transform_origin != NULL &&
        !origin_parse(own->transform_origin, basis, box, &origin)) {
        reader_note_value(reader, element, NOTE_BAD_VALUE, SVG_TRANSFORM_ORIGIN,
                          own->transform_origin);
    }
    transform.origin =
        point_add(transform.origin, point_subtract(origin, transform_vector(&transform, origin)));
    scope->transform = transform_then(transform, scope->transform);
    return true;
}

static bool draw_element(struct reader *reader, uint32_t element, struct scope *scope,
                         const struct instance *instance)
{
    if (!walk_transform(reader, element, scope)) {
        return false;
    }
    if (transform_determinant(&scope->transform) == 0) {
        reader->hidden_count++;
        return true;
    }
    if (element_at(reader, element)->tag == TAG_USE) {
        const struct point shift = reader_point(reader, element, scope, SVG_X, SVG_Y);
        scope->transform.origin = transform_point(&scope->transform, shift);
    }
    struct clip clip = {0};
    struct clip mask = {0};
    const bool succeeded = clip_start_path(reader, element, scope, &clip) &&
                           mask_start(reader, element, scope, &mask) &&
                           draw_content(reader, element, scope, instance);
    clip_end(reader, &mask);
    clip_end(reader, &clip);
    return succeeded;
}

static bool visit(struct reader *reader, uint32_t element, const struct scope *parent,
                  const struct instance *instance)
{
    const enum svg_tag tag = element_at(reader, element)->tag;
    if (element_at(reader, element)->is_open ||
        !(is_drawn_in_place(tag) || (tag == TAG_SYMBOL && instance != NULL))) {
        return reader_spend(reader, element, WORK_OF_PROPERTY, 0);
    }
    struct scope scope = *parent;
    if (!style_apply(reader, element, &scope)) {
        return false;
    }
    if ((scope.own.is_undisplayed && tag != TAG_SYMBOL) || !walk_is_chosen(reader, element) ||
        (scope.own.is_transparent && scope_is_painted(&scope)) ||
        (tag == TAG_G && !layers_enter(reader, element, &scope))) {
        reader->hidden_count++;
        return true;
    }
    /* A chain of clones is blamed on the one that started it. */
    const uint32_t user = instance != NULL ? instance->use : NO_ELEMENT;
    if (!walk_open(reader, element, user)) {
        return false;
    }
    const bool succeeded = draw_element(reader, element, &scope, instance);
    walk_close(reader, element, user);
    return succeeded;
}

bool walk_element(struct reader *reader, uint32_t element, const struct scope *parent)
{
    return visit(reader, element, parent, NULL);
}
