/* TEXT and the attributes of blocks. */
#include "input/dxf/labels.h"

enum {
    CODE_SLANT = 51,
    CODE_MIRRORING = 71,
    CODE_HORIZONTAL = 72,
    CODE_VERTICAL = 73,
    CODE_ATTRIBUTE_VERTICAL = 74,
    MIRRORED_IN_X = 2,
    MIRRORED_IN_Y = 4,
    ATTRIBUTE_INVISIBLE = 1,
    ATTRIBUTE_CONSTANT = 2,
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

#define STEEPEST_SLANT_DEGREES 85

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
    struct text_format format = {0};
    char *plain =
        label_resolve(entity, record_text(record, text_code, ""), MARKUP_OF_TEXT, &format);
    struct label label;
    const bool is_set = (plain != NULL || FAIL_MEMORY(diagnostics)) &&
                        label_start(&label, entity, diagnostics) &&
                        label_set(&label, plain, diagnostics);
    free(plain);
    if (is_set) {
        const struct transform placement = place_line(record, format.height, label.metrics.width,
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

/* An attribute of several lines holds an MTEXT. */
static bool draw_embedded_text(struct entity *entity, struct diagnostics *diagnostics)
{
    const struct record *host = entity->record;
    struct group *groups = calloc(host->count, sizeof *groups);
    if (groups == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    struct record text = {groups, 1};
    groups[0] = host->groups[0];
    for (size_t index = 1; index < host->count; index++) {
        if (host->groups[index].code >= CODE_EMBEDDED) {
            groups[text.count] = host->groups[index];
            groups[text.count++].code -= CODE_EMBEDDED;
        }
    }
    entity->record = &text;
    const bool is_drawn = dxf_draw_mtext(entity, diagnostics);
    entity->record = host;
    free(groups);
    return is_drawn;
}

bool dxf_draw_attribute(struct entity *entity, struct diagnostics *diagnostics)
{
    if ((record_integer(entity->record, CODE_FLAGS, 0) & ATTRIBUTE_INVISIBLE) != 0) {
        return true;
    }
    return record_text(entity->record, CODE_EMBEDDED + CODE_TEXT, NULL) != NULL
               ? draw_embedded_text(entity, diagnostics)
               : draw_line_of_text(entity, CODE_TEXT, CODE_ATTRIBUTE_VERTICAL, diagnostics);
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
