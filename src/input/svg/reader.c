#include "input/svg/reader.h"

#include <inttypes.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "input/svg/scan.h"

enum {
    LONGEST_EXCERPT = 40
};

struct place reader_place(const struct reader *reader, uint32_t element)
{
    return source_place(reader->source, element_at(reader, element)->offset);
}

void reader_note(struct reader *reader, uint32_t element, const char *message)
{
    const struct svg_element *subject = element_at(reader, element);
    const char *name = subject->tag == TAG_UNKNOWN ? attribute_of(reader, element, SVG_CONTENT)
                                                   : svg_tag_name(subject->tag);
    const char *id = attribute_of(reader, element, SVG_ID);
    reader->work_left -= WORK_OF_WARNING;
    if (id == NULL) {
        notes_add(&reader->notes, message, subject->offset, "<%.*s>",
                  utf8_excerpt_length(name, LONGEST_EXCERPT), name);
    } else {
        notes_add(&reader->notes, message, subject->offset, "<%.*s id=\"%.*s\">",
                  utf8_excerpt_length(name, LONGEST_EXCERPT), name,
                  utf8_excerpt_length(id, LONGEST_EXCERPT), id);
    }
}

void reader_note_value(struct reader *reader, uint32_t element, const char *message,
                       enum svg_attribute name, const char *value)
{
    const int length = utf8_excerpt_length(value, LONGEST_EXCERPT);
    reader->work_left -= WORK_OF_WARNING;
    notes_add(&reader->notes, message, element_at(reader, element)->offset, "%s=\"%.*s%s\"",
              svg_attribute_name(name), length, value, value[length] != '\0' ? "..." : "");
}

bool reader_spend(struct reader *reader, uint32_t element, size_t work, size_t points)
{
    reader->work_left -= (int64_t)(work + points * WORK_OF_POINT);
    reader->points_left -= (int64_t)points;
    if (reader->work_left >= 0 && reader->points_left >= 0) {
        return true;
    }
    const struct place place = reader_place(
        reader, reader->outermost_reference != NO_ELEMENT ? reader->outermost_reference : element);
    if (reader->points_left < 0) {
        return FAIL_AT(reader->diagnostics, place,
                       "clones, markers, dashes, clips or text expand the drawing past the limit "
                       "of %" PRIu64 " points for a file of this size",
                       SVG_BASE_POINTS + (uint64_t)reader->source->length * SVG_POINTS_PER_BYTE);
    }
    return FAIL_AT(reader->diagnostics, place,
                   "clones, markers, dashes, clips, text or CSS rules expand the work past the "
                   "limit for a file of this size");
}

bool reader_check(struct reader *reader, uint32_t element, const struct paths *paths)
{
    if (!paths_check(paths, reader->diagnostics)) {
        return false;
    }
    for (size_t index = 0; index < paths->nodes.count; index++) {
        const struct node *node = &paths->nodes.items[index];
        if (!(fabs(node->at.x) + fabs(node->at.y) + node->weight <= SVG_LARGEST_COORDINATE)) {
            return FAIL_AT(reader->diagnostics, reader_place(reader, element),
                           "this shape has coordinates over the limit of 10^12");
        }
    }
    return true;
}

struct length_basis reader_basis(const struct reader *reader, const struct scope *scope,
                                 enum axis axis)
{
    struct length_basis basis = {reader->dpi, scope->style.font_size, scope->viewport.x,
                                 scope->viewport, reader->root_font_size};
    if (axis != ALONG_X) {
        basis.whole = axis == ALONG_Y ? scope->viewport.y : point_length(scope->viewport) / M_SQRT2;
    }
    return basis;
}

static enum axis axis_of(enum svg_attribute name)
{
    switch (name) {
    case SVG_Y:
    case SVG_Y1:
    case SVG_Y2:
    case SVG_CY:
    case SVG_RY:
    case SVG_HEIGHT:
    case SVG_MARKER_HEIGHT:
    case SVG_REF_Y:
        return ALONG_Y;
    case SVG_R:
        return ALONG_DIAGONAL;
    default:
        return ALONG_X;
    }
}

double reader_length(struct reader *reader, uint32_t element, const struct scope *scope,
                     enum svg_attribute name, double fallback)
{
    const char *text = attribute_of(reader, element, name);
    if (text == NULL) {
        return fallback;
    }
    double length = 0;
    const char *unit = number_parse(text, &length);
    if (unit != NULL && *unit == '\0') {
        return length;
    }
    const struct length_basis basis = reader_basis(reader, scope, axis_of(name));
    length = fallback;
    if (!length_parse(text, &basis, &length) && !is_keyword(text, "auto") &&
        !is_keyword(text, "")) {
        reader_note_value(reader, element, NOTE_BAD_VALUE, name, text);
    }
    return length;
}

struct point reader_point(struct reader *reader, uint32_t element, const struct scope *scope,
                          enum svg_attribute x_name, enum svg_attribute y_name)
{
    const double x = reader_length(reader, element, scope, x_name, 0);
    return (struct point){x, reader_length(reader, element, scope, y_name, 0)};
}

double reader_fraction(struct reader *reader, uint32_t element, const struct scope *scope,
                       enum svg_attribute name, double fallback)
{
    struct scope unit = *scope;
    unit.viewport = (struct point){1, 1};
    return reader_length(reader, element, &unit, name, fallback);
}

bool reader_view_box(struct reader *reader, uint32_t element, struct box *view_box)
{
    const char *text = attribute_of(reader, element, SVG_VIEW_BOX);
    if (text == NULL) {
        return false;
    }
    if (view_box_parse(text, view_box) && box_size(*view_box).x > 0 && box_size(*view_box).y > 0) {
        return true;
    }
    reader_note_value(reader, element, NOTE_BAD_VALUE, SVG_VIEW_BOX, text);
    return false;
}

uint32_t reader_follow(struct reader *reader, uint32_t element, enum svg_attribute name,
                       const char *reference, enum svg_tag tag)
{
    const uint32_t target = document_find(&reader->document, reference);
    const char *problem = NULL;
    reader->work_left -= (int64_t)(WORK_OF_ELEMENT + strlen(reference));
    if (target == NO_ELEMENT) {
        const char *fragment = strchr(reference, '#');
        const bool is_local = fragment != NULL
                                  ? strcspn(reference, "./:") > (size_t)(fragment - reference)
                                  : name != SVG_HREF;
        problem = is_local ? NOTE_BROKEN_LINK : NOTE_OTHER_FILE;
    } else if (tag != TAG_UNKNOWN && element_at(reader, target)->tag != tag) {
        problem = NOTE_BROKEN_LINK;
    } else if (element_at(reader, target)->is_open) {
        problem = NOTE_CIRCLE;
    }
    if (problem == NULL) {
        return target;
    }
    reader_note_value(reader, element, problem, name, reference);
    return NO_ELEMENT;
}
