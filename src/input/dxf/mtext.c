/* MTEXT: paragraphs are broken into lines, the lines flow through columns, and the whole is hung
 * from its point of attachment. Lengths are in heights of a capital until then. */
#include <string.h>

#include "input/dxf/columns.h"
#include "input/dxf/labels.h"

enum {
    CODE_BOX_WIDTH = 41,
    CODE_LINE_SPACING = 44,
    CODE_ATTACHMENT = 71,
};

#define LINE_PITCH (5.0 / 3)
/* Our font is seldom the file's, and a line that fitted there should not break here. Only
 * columns are kept from running into each other. */
#define WRAP_ALLOWANCE 1.1
#define HEIGHT_SLACK 1e-6

struct layout {
    struct label label;
    struct point unit;  /* the size of 1 in the drawing */
    int32_t attachment; /* 0 to 8, from top left to bottom right */
    double line_pitch;
    bool wraps;
    double width; /* of a column */
    struct columns columns;

    /* Where the next line goes. */
    size_t column;
    size_t row;
    size_t most_rows;
};

/* Returns a string to free, or NULL without memory. */
static char *join_chunks(const struct record *record)
{
    ARRAY(char) joined = {0};
    for (size_t index = 1; index <= record->count; index++) {
        const bool is_last = index == record->count;
        if (!is_last && record->groups[index].code != CODE_MORE_TEXT) {
            continue;
        }
        const char *chunk =
            is_last ? record_text(record, CODE_TEXT, "") : record->groups[index].text;
        const size_t length = strlen(chunk);
        if (!ARRAY_RESERVE(&joined, joined.count + length + 1)) {
            ARRAY_FREE(&joined);
            return NULL;
        }
        memcpy(joined.items + joined.count, chunk, length + 1);
        joined.count += length;
    }
    return joined.items;
}

/* Warnings about missing letters are left to the real drawing. */
static double measure(struct label *label, char *text, size_t length)
{
    struct diagnostics quiet = {0};
    const size_t stroke_count = label->entity->paths->strokes.count;
    const char after = text[length];
    text[length] = '\0';
    const bool is_set = label_set(label, text, &quiet);
    text[length] = after;
    paths_truncate(label->entity->paths, stroke_count);
    return is_set ? label->metrics.width : 0;
}

/* The length of what fits on one line. A word is measured with the space before it. */
static size_t fit_line(struct layout *layout, char *text, double room)
{
    if (!layout->wraps) {
        return strcspn(text, "\n");
    }
    const double most = layout->columns.width > 0 ? room : WRAP_ALLOWANCE * room;
    double used = 0;
    char *word = text;
    while (*word != '\0' && *word != '\n') {
        const size_t length = 1 + strcspn(word + 1, " \n");
        const double width = measure(&layout->label, word, length);
        if (*word == ' ' && length > 1 && used > 0 && used + width > most) {
            break;
        }
        used += width;
        word += length;
    }
    return (size_t)(word - text);
}

static double widest_line(struct layout *layout, char *text)
{
    double widest = 0;
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        widest = greater(widest, measure(&layout->label, text, length));
        text += length + (text[length] == '\n');
    }
    return widest;
}

/* The last column takes all that is left. */
static void make_room(struct layout *layout, bool breaks_column)
{
    const double bottom = 1 + (double)layout->row * layout->line_pitch;
    const double height = columns_height(&layout->columns, layout->column) / layout->unit.y;
    const bool is_full = layout->row > 0 && height > 0 && bottom > height + HEIGHT_SLACK;
    if ((breaks_column || is_full) && (double)layout->column + 1 < layout->columns.count) {
        layout->column++;
        layout->row = 0;
    }
}

static enum text_align alignment_of(const struct layout *layout, const struct paragraph *paragraph)
{
    const struct entity *entity = layout->label.entity;
    switch (paragraph->alignment) {
    case 'j':
    case 'd':
        remarks_add(entity->remarks, entity->record, "justified text is aligned on the left only");
        return ALIGN_LEFT;
    case 'l':
        return ALIGN_LEFT;
    case 'c':
        return ALIGN_CENTER;
    case 'r':
        return ALIGN_RIGHT;
    default:
        return (enum text_align)(layout->attachment % 3);
    }
}

/* Sets the paragraph at *text, and leaves *text at its end. */
static bool set_paragraph(struct layout *layout, const struct paragraph *paragraph, char **text,
                          struct diagnostics *diagnostics)
{
    struct label *label = &layout->label;
    const double column_pitch = layout->width + layout->columns.gutter / layout->unit.x;
    const double total_width = layout->width + (layout->columns.count - 1) * column_pitch;
    const double stretch = layout->unit.y / layout->unit.x;
    label->request.align = alignment_of(layout, paragraph);
    for (bool is_first = true; is_first || **text == ' '; is_first = false) {
        char *line = *text + !is_first;
        const double left =
            stretch * (paragraph->left_indent + (is_first ? paragraph->first_indent : 0));
        const double room = layout->width - left - stretch * paragraph->right_indent;
        *text = line + fit_line(layout, line, room);
        make_room(layout, is_first && paragraph->starts_column);
        const size_t first_stroke = label->entity->paths->strokes.count;
        const char after = **text;
        **text = '\0';
        if (!label_set(label, line, diagnostics)) {
            return false;
        }
        **text = after;
        const double column = layout->columns.flows_left
                                  ? layout->columns.count - 1 - (double)layout->column
                                  : (double)layout->column;
        const struct transform shift = transform_translation(
            (struct point){column * column_pitch + left + room * (double)label->request.align / 2 -
                               total_width * (layout->attachment % 3) / 2,
                           -(double)layout->row++ * layout->line_pitch});
        paths_transform(label->entity->paths, first_stroke, &shift);
        layout->most_rows = layout->row > layout->most_rows ? layout->row : layout->most_rows;
    }
    return true;
}

/* The insertion point and direction are in world coordinates, unlike those of a TEXT. */
static struct transform place_box(const struct entity *entity, struct point scale)
{
    const struct record *record = entity->record;
    const struct vector normal = record_normal(record);
    struct transform frame =
        transform_then(transform_rotation(record_number(record, CODE_ANGLE, 0)),
                       view_of_object(entity->view, normal).plane);
    if (record_find(record, CODE_SECOND_POINT) != NULL) {
        const struct vector along =
            vector_unit(record_vector(record, CODE_SECOND_POINT), (struct vector){1, 0, 0});
        frame.x_axis = view_vector(entity->view, along);
        frame.y_axis = view_vector(entity->view, vector_cross(normal, along));
    }
    frame.origin = view_point(entity->view, record_vector(record, CODE_POINT));
    return transform_then(transform_scaling(scale.x, scale.y), frame);
}

static void start_layout(struct layout *layout, char *text, const struct text_format *format)
{
    const struct record *record = layout->label.entity->record;
    const struct record *style = layout->label.style;
    const double width_factor =
        style != NULL ? positive_or(record_number(style, CODE_WIDTH_FACTOR, 1), 1) : 1;
    layout->unit = (struct point){format->height * width_factor, format->height};
    layout->attachment = (int32_t)clamp(record_integer(record, CODE_ATTACHMENT, 1), 1, 9) - 1;
    layout->line_pitch = LINE_PITCH * positive_or(record_number(record, CODE_LINE_SPACING, 1), 1);
    layout->columns = columns_read(record);
    layout->width = positive_or(layout->columns.width,
                                positive_or(record_number(record, CODE_BOX_WIDTH, 0), 0)) /
                    layout->unit.x;
    layout->wraps = layout->width > 0;
    for (size_t index = 0; index < format->paragraphs->count && !layout->wraps; index++) {
        if (format->paragraphs->items[index].alignment != '\0') {
            layout->width = widest_line(layout, text);
            break;
        }
    }
}

static bool set_box(struct layout *layout, char *text, const struct text_format *format,
                    struct diagnostics *diagnostics)
{
    start_layout(layout, text, format);
    for (size_t index = 0; index < format->paragraphs->count; index++) {
        if (!set_paragraph(layout, &format->paragraphs->items[index], &text, diagnostics)) {
            return false;
        }
        text += *text == '\n';
    }
    const double height = 1 + ((double)layout->most_rows - 1) * layout->line_pitch;
    const int32_t row = layout->attachment / 3;
    const struct transform placement =
        transform_then(transform_translation((struct point){0, height * row / 2 - 1}),
                       place_box(layout->label.entity, layout->unit));
    paths_transform(layout->label.entity->paths, 0, &placement);
    return true;
}

bool dxf_draw_mtext(struct entity *entity, struct diagnostics *diagnostics)
{
    char *marked = join_chunks(entity->record);
    struct paragraphs paragraphs = {0};
    struct text_format format = {.paragraphs = &paragraphs};
    char *plain = marked != NULL ? label_resolve(entity, marked, MARKUP_OF_MTEXT, &format) : NULL;
    struct layout layout = {0};
    const bool is_set = (plain != NULL || FAIL_MEMORY(diagnostics)) &&
                        label_start(&layout.label, entity, diagnostics) &&
                        set_box(&layout, plain, &format, diagnostics);
    ARRAY_FREE(&paragraphs);
    free(marked);
    free(plain);
    return is_set;
}
