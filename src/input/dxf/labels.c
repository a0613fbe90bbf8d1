/* TEXT, MTEXT and the attributes of blocks. Text is set with capitals 1 high, and then mapped. */
#include "input/dxf/entities.h"

#include <stdio.h>
#include <string.h>

#include "input/dxf/markup.h"
#include "input/text/text.h"

enum {
    CODE_FONT_FILE = 3,
    CODE_STYLE = 7,
    CODE_WIDTH_FACTOR = 41,
    CODE_COLUMN_WIDTH = 41,
    CODE_LINE_SPACING = 44,
    CODE_SLANT = 51,
    CODE_MIRRORING = 71,
    CODE_ATTACHMENT = 71,
    CODE_HORIZONTAL = 72,
    CODE_VERTICAL = 73,
    CODE_ATTRIBUTE_VERTICAL = 74,
    CODE_FONT_FAMILY = 1000,
    MIRRORED_IN_X = 2,
    MIRRORED_IN_Y = 4,
    ATTRIBUTE_INVISIBLE = 1,
    ATTRIBUTE_CONSTANT = 2,
    FAMILY_CAPACITY = 80,
};

enum horizontal {
    HORIZONTAL_LEFT,
    HORIZONTAL_CENTER,
    HORIZONTAL_RIGHT,
    HORIZONTAL_ALIGNED, /* scaled to reach from one point to the other */
    HORIZONTAL_MIDDLE,  /* centred both ways */
    HORIZONTAL_FIT,     /* stretched to reach from one point to the other */
};

/* In heights of a capital. */
#define DESCENT (1.0 / 3)
#define MTEXT_LINE_PITCH (5.0 / 3)
/* Our font is seldom the file's, and a line that fitted there should not break here. */
#define WRAP_ALLOWANCE 1.1

#define DEFAULT_TEXT_HEIGHT 2.5
#define STEEPEST_SLANT_DEGREES 85

struct label {
    struct entity *entity;
    const struct record *style; /* or NULL */
    char family[FAMILY_CAPACITY];
    struct text_request request;
    struct text_metrics metrics;
};

/* The stroke fonts of CAD programs (SHX, LFF) get the default stroke font without a word. */
static void choose_font(struct label *label)
{
    const char *file = record_text(label->style, CODE_FONT_FILE, "");
    const char *family = record_text(label->style, CODE_FONT_FAMILY, NULL);
    if (family == NULL && !path_has_extension(file, ".ttf") && !path_has_extension(file, ".otf")) {
        return;
    }
    (void)snprintf(label->family, sizeof label->family, "%.*s",
                   family != NULL ? FAMILY_CAPACITY - 1 : (int)strcspn(file, "."),
                   family != NULL ? family : file);
    if (font_is_installed(*label->entity->fonts, label->family)) {
        label->request.font = label->family;
    } else {
        remarks_add(label->entity->remarks, label->entity->record,
                    "the font \"%s\" is not installed, so a single-stroke font is used",
                    label->family);
    }
}

static bool start_label(struct label *label, struct entity *entity, struct diagnostics *diagnostics)
{
    *label = (struct label){.entity = entity,
                            .request = {.font_source = FONT_INSTALLED,
                                        .size = 1,
                                        .place = remarks_place(entity->remarks, entity->record)}};
    if (*entity->fonts == NULL && (*entity->fonts = font_cache_create()) == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    size_t index = 0;
    if (name_index_find(&entity->document->style_names,
                        record_text(entity->record, CODE_STYLE, "Standard"), &index)) {
        label->style = &entity->document->records.items[index];
        choose_font(label);
    }
    return true;
}

static bool set_text(struct label *label, const char *text, struct diagnostics *diagnostics)
{
    label->request.string = text;
    const bool is_set = text_draw(*label->entity->fonts, &label->request, label->entity->paths,
                                  &label->metrics, diagnostics);
    label->entity->shape.is_filled = label->metrics.is_outline;
    return is_set;
}

static double positive_or(double value, double fallback)
{
    return value > 0 ? value : fallback;
}

static char *resolve(struct entity *entity, const char *text, enum markup markup, double *height)
{
    struct text_format format = {
        positive_or(record_number(entity->record, CODE_SIZE, 0), DEFAULT_TEXT_HEIGHT), false};
    char *plain = markup_resolve(text, markup, &format);
    if (format.is_simplified) {
        remarks_add(entity->remarks, entity->record,
                    "text is drawn in one size and style, without underlining");
    }
    *height = format.height;
    return plain;
}

static struct transform place_line(const struct record *record, double height, double width,
                                   int32_t vertical)
{
    static const double rise[] = {0, DESCENT, -0.5, -1}; /* baseline, bottom, middle, top */
    const int32_t horizontal = record_integer(record, CODE_HORIZONTAL, 0);
    const struct point start = vector_xy(record_vector(record, CODE_POINT));
    const struct point second = record_find(record, CODE_SECOND_POINT) != NULL
                                    ? vector_xy(record_vector(record, CODE_SECOND_POINT))
                                    : start;
    struct point scale = {height * positive_or(record_number(record, CODE_WIDTH_FACTOR, 1), 1),
                          height};
    struct transform frame = transform_rotation(record_number(record, CODE_ANGLE, 0));
    frame.origin = horizontal == HORIZONTAL_LEFT && vertical == 0 ? start : second;
    struct point shift = {0, vertical > 0 && vertical < 4 ? rise[vertical] : 0};
    if (horizontal == HORIZONTAL_CENTER || horizontal == HORIZONTAL_RIGHT) {
        shift.x = -width * horizontal / 2;
    } else if (horizontal == HORIZONTAL_MIDDLE) {
        shift = (struct point){-width / 2, -0.5};
    } else if ((horizontal == HORIZONTAL_ALIGNED || horizontal == HORIZONTAL_FIT) && width > 0 &&
               !point_equal(start, second)) {
        const double stretch = point_distance(start, second) / (width * scale.x);
        scale.x *= stretch;
        scale.y *= horizontal == HORIZONTAL_ALIGNED ? stretch : 1;
        const struct point along = point_normalize(point_subtract(second, start));
        frame = (struct transform){along, point_perpendicular(along), start};
    }
    const int32_t mirroring = record_integer(record, CODE_MIRRORING, 0);
    const double slant = tan(radians(clamp(remainder(record_number(record, CODE_SLANT, 0), 360),
                                           -STEEPEST_SLANT_DEGREES, STEEPEST_SLANT_DEGREES)));
    const struct transform shaping = {
        {scale.x, 0}, {slant * scale.y, scale.y}, {shift.x * scale.x, shift.y * scale.y}};
    const struct transform mirror = transform_scaling((mirroring & MIRRORED_IN_X) != 0 ? -1 : 1,
                                                      (mirroring & MIRRORED_IN_Y) != 0 ? -1 : 1);
    return transform_then(transform_then(shaping, mirror), frame);
}

static bool draw_line_of_text(struct entity *entity, int text_code, int vertical_code,
                              struct diagnostics *diagnostics)
{
    const struct record *record = entity->record;
    double height = 0;
    char *plain = resolve(entity, record_text(record, text_code, ""), MARKUP_OF_TEXT, &height);
    struct label label;
    const bool is_set = (plain != NULL || FAIL_MEMORY(diagnostics)) &&
                        start_label(&label, entity, diagnostics) &&
                        set_text(&label, plain, diagnostics);
    free(plain);
    if (is_set) {
        const struct transform placement = place_line(record, height, label.metrics.width,
                                                      record_integer(record, vertical_code, 0));
        paths_transform(entity->paths, 0, &placement);
        entity_leave_plane(entity, record_vector(record, CODE_POINT).z);
    }
    return is_set;
}

bool dxf_draw_text(struct entity *entity, struct diagnostics *diagnostics)
{
    return draw_line_of_text(entity, CODE_TEXT, CODE_VERTICAL, diagnostics);
}

bool dxf_draw_attribute(struct entity *entity, struct diagnostics *diagnostics)
{
    return (record_integer(entity->record, CODE_FLAGS, 0) & ATTRIBUTE_INVISIBLE) != 0 ||
           draw_line_of_text(entity, CODE_TEXT, CODE_ATTRIBUTE_VERTICAL, diagnostics);
}

/* In a block this is a blank that each INSERT fills in, unless it is constant. Elsewhere editors
 * show its name. */
bool dxf_draw_attribute_definition(struct entity *entity, struct diagnostics *diagnostics)
{
    if (!entity->is_in_block) {
        return draw_line_of_text(entity, CODE_NAME, CODE_ATTRIBUTE_VERTICAL, diagnostics);
    }
    return (record_integer(entity->record, CODE_FLAGS, 0) & ATTRIBUTE_CONSTANT) == 0 ||
           dxf_draw_attribute(entity, diagnostics);
}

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
    const char after = text[length];
    text[length] = '\0';
    const bool is_set = set_text(label, text, &quiet);
    text[length] = after;
    paths_truncate(label->entity->paths, 0);
    return is_set ? label->metrics.width : 0;
}

/* Turns spaces into line ends. A word is measured with the space before it. */
static void wrap(struct label *label, char *text, double column_width)
{
    double used = 0;
    for (char *word = text; *word != '\0';) {
        if (*word == '\n') {
            used = 0;
            word++;
            continue;
        }
        const size_t length = 1 + strcspn(word + 1, " \n");
        const double width = measure(label, word, length);
        if (*word == ' ' && length > 1 && used > 0 && used + width > column_width) {
            *word = '\n';
        } else {
            used += width;
            word += length;
        }
    }
}

/* The insertion point and direction are in world coordinates, unlike those of a TEXT. */
static struct transform place_paragraph(const struct entity *entity, struct point scale)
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

static bool set_paragraph(struct label *label, char *plain, double height,
                          struct diagnostics *diagnostics)
{
    const struct record *record = label->entity->record;
    const double width_factor =
        label->style != NULL ? positive_or(record_number(label->style, CODE_WIDTH_FACTOR, 1), 1)
                             : 1;
    const double column_width = record_number(record, CODE_COLUMN_WIDTH, 0);
    if (column_width > 0) {
        wrap(label, plain, WRAP_ALLOWANCE * column_width / (height * width_factor));
    }
    /* 1 to 9, from top left to bottom right. */
    const int32_t attachment = (int32_t)clamp(record_integer(record, CODE_ATTACHMENT, 1), 1, 9) - 1;
    label->request.align = (enum text_align)(attachment % 3);
    label->request.line_spacing =
        MTEXT_LINE_PITCH * positive_or(record_number(record, CODE_LINE_SPACING, 1), 1);
    if (!set_text(label, plain, diagnostics)) {
        return false;
    }
    double block_height = 1;
    for (const char *end = strchr(plain, '\n'); end != NULL; end = strchr(end + 1, '\n')) {
        block_height += label->request.line_spacing;
    }
    const int32_t row = attachment / 3;
    const struct transform placement = transform_then(
        transform_translation((struct point){0, block_height * row / 2 - 1}),
        place_paragraph(label->entity, (struct point){height * width_factor, height}));
    paths_transform(label->entity->paths, 0, &placement);
    return true;
}

bool dxf_draw_mtext(struct entity *entity, struct diagnostics *diagnostics)
{
    char *marked = join_chunks(entity->record);
    double height = 0;
    char *plain = marked != NULL ? resolve(entity, marked, MARKUP_OF_MTEXT, &height) : NULL;
    struct label label;
    const bool is_set = (plain != NULL || FAIL_MEMORY(diagnostics)) &&
                        start_label(&label, entity, diagnostics) &&
                        set_paragraph(&label, plain, height, diagnostics);
    free(marked);
    free(plain);
    return is_set;
}
