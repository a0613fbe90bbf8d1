/* A photograph or a scan as a shape. */
#include "input/job/imported_files.h"
#include "input/picture/color_list.h"
#include "input/picture/picture_file.h"

#define DEFAULT_LOCAL_CONTRAST 2.5
#define LEAST_HEIGHT_RANGE 1e-9

struct picture_entry {
    const char *file;
    struct point at;
    struct point size_mm; /* 0 where it is not given */
    double dpi;
    struct picture picture;
};

static bool read_corners(const struct key *key, const struct tree_node *node, void *field,
                         struct diagnostics *diagnostics)
{
    struct point *corners = field;
    if (node->kind != TREE_LIST || node->count != PAGE_CORNERS) {
        return FAIL_MISMATCH(key->name, node, "four points", diagnostics);
    }
    for (size_t index = 0; index < PAGE_CORNERS; index++) {
        if (!read_point(key, &node->items[index], &corners[index], diagnostics)) {
            return false;
        }
    }
    for (size_t index = 0; index < PAGE_CORNERS; index++) {
        const struct point corner = corners[(index + 1) % PAGE_CORNERS];
        if (point_cross(point_subtract(corner, corners[index]),
                        point_subtract(corners[(index + 2) % PAGE_CORNERS], corner)) < 1) {
            return FAIL(diagnostics,
                        "\"corners\" must go clockwise round the page from its top left, in pixels "
                        "from the picture's top left");
        }
    }
    return true;
}

static bool read_local_contrast(const struct key *key, const struct tree_node *node, void *field,
                                struct diagnostics *diagnostics)
{
    bool is_wanted = false;
    if (!flag_parse(node, &is_wanted)) {
        return read_number(key, node, field, diagnostics);
    }
    *(double *)field = is_wanted ? DEFAULT_LOCAL_CONTRAST : 0;
    return true;
}

static bool read_heights(const struct key *key, const struct tree_node *node, void *field,
                         struct diagnostics *diagnostics)
{
    const struct point *heights = field;
    return read_point(key, node, field, diagnostics) &&
           (fabs(heights->x - heights->y) >= LEAST_HEIGHT_RANGE ||
            FAIL(diagnostics, "\"heights\" needs different numbers for black and for white"));
}

/* As for a layer's power, 20 and 20% are the same. */
static bool read_percent(const struct key *key, const struct tree_node *node, void *field,
                         struct diagnostics *diagnostics)
{
    const bool has_sign = strchr(node->text, '%') != NULL;
    const struct key number = {key->name, .quantity = QUANTITY_FACTOR,
                               .range = BETWEEN(0, has_sign ? 1 : 100)};
    if (!read_number(&number, node, field, diagnostics)) {
        return false;
    }
    *(double *)field *= has_sign ? 100 : 1;
    return true;
}

static bool read_colors(const struct key *key, const struct tree_node *node, void *field,
                        struct diagnostics *diagnostics)
{
    const bool is_list = node->kind == TREE_LIST && node->count > 0;
    for (size_t index = 0; index < (is_list ? node->count : 1); index++) {
        const struct tree_node *item = is_list ? &node->items[index] : node;
        const char *text = NULL;
        if (!read_text(key, item, &text, diagnostics) ||
            !color_list_add(text, field, diagnostics)) {
            diagnostics_locate(diagnostics, item->place);
            return false;
        }
    }
    return true;
}

#define ENTRY(member) offsetof(struct picture_entry, member)
#define CONTROL(member) ENTRY(picture.controls.member)
#define SETTING(member) ENTRY(picture.settings.member)
#define GIVEN(member) GIVEN_AT(struct picture_entry, picture.member)

static const struct key picture_keys[] = {
    {"file", read_text, ENTRY(file), .required = true},
    {"at", read_point, ENTRY(at), .quantity = QUANTITY_LENGTH},
    {"width", read_number, ENTRY(size_mm.x), QUANTITY_LENGTH, .range = POSITIVE},
    {"height", read_number, ENTRY(size_mm.y), QUANTITY_LENGTH, .range = POSITIVE},
    {"dpi", read_number, ENTRY(dpi), .range = BETWEEN(1, 100000)},
    {"style", read_choice, ENTRY(picture.style), .choices = picture_style_names},

    {"crop", read_box, CONTROL(crop), .given = GIVEN(controls.has_crop)},
    {"corners", read_corners, CONTROL(corners), .given = GIVEN(controls.has_corners)},
    {"white_point", read_number, CONTROL(white_point), QUANTITY_FACTOR, .range = BETWEEN(0.01, 1)},
    {"local_contrast", read_local_contrast, CONTROL(local_contrast), .range = BETWEEN(1, 20)},
    {"brightness", read_number, CONTROL(brightness), QUANTITY_FACTOR, .range = BETWEEN(-1, 1)},
    {"contrast", read_number, CONTROL(contrast), QUANTITY_FACTOR, .range = {0, 100, true}},
    {"gamma", read_number, CONTROL(gamma), .range = BETWEEN(0.1, 10)},
    {"invert", read_flag, .offset = CONTROL(invert)},

    {"threshold", read_number, SETTING(trace.threshold), QUANTITY_FACTOR, .range = {0, 1, true}},
    {"speck", read_number, SETTING(trace.speck_mm), QUANTITY_LENGTH, .range = NOT_NEGATIVE,
     .given = GIVEN(settings.trace.has_speck)},
    {"max_width", read_number, SETTING(trace.max_width_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"heights", read_heights, SETTING(trace.heights), .given = GIVEN(settings.trace.has_heights)},
    {"interval", read_number, SETTING(trace.interval), .range = POSITIVE},
    {"label_size", read_number, SETTING(trace.label_size_mm), QUANTITY_LENGTH,
     .range = BETWEEN(0, 1000), .given = GIVEN(settings.trace.has_label_size)},

    {"dither", read_flag, .offset = SETTING(scan.dithers)},
    {"min_power", read_percent, .offset = SETTING(scan.min_power_percent)},
    {"overscan", read_number, SETTING(scan.overscan_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 1000),
     .given = GIVEN(settings.scan.has_overscan)},

    {"seed", read_count, SETTING(seed), .range = NOT_NEGATIVE},
    {"spacing", read_number, SETTING(spacing_mm), QUANTITY_LENGTH, .range = BETWEEN(0.01, 1000)},
    {"angle", read_number, SETTING(angle_degrees), QUANTITY_ANGLE,
     .given = GIVEN(settings.has_angle)},
    {"levels", read_count, SETTING(levels), .range = BETWEEN(1, 256)},
    {"length", read_number, SETTING(length_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 10000)},
    {"edges", read_flag, .offset = SETTING(edges)},
    {"colors", read_colors, .offset = ENTRY(picture.colors)},
    {"time", read_number, ENTRY(picture.time_s), QUANTITY_DURATION, .range = POSITIVE},
    {0},
};

static void warn_of_unused(const struct shape_input *input, enum picture_style style,
                           struct diagnostics *diagnostics)
{
    enum {
        CONTOUR = 1 << STYLE_CONTOUR,
        CENTERLINE = 1 << STYLE_CENTERLINE,
        OUTLINE = 1 << STYLE_OUTLINE,
        SCAN = 1 << STYLE_UNSAID,
        TONES = CONTOUR - 1,
    };
    static const struct {
        const char *key;
        unsigned styles;
    } uses[] = {
        {"threshold", CENTERLINE | OUTLINE},
        {"speck", CENTERLINE | OUTLINE | CONTOUR},
        {"max_width", CENTERLINE},
        {"heights", CONTOUR},
        {"interval", CONTOUR},
        {"label_size", CONTOUR},
        {"dither", SCAN},
        {"min_power", SCAN},
        {"overscan", SCAN},
        {"seed", TONES},
        {"spacing", TONES | SCAN},
        {"angle", TONES | SCAN},
        {"levels", TONES | CONTOUR | SCAN},
    };
    for (size_t index = 0; index < COUNT_OF(uses); index++) {
        const struct tree_node *node = tree_find(input->value, uses[index].key);
        if (node != NULL && (uses[index].styles & 1U << style) == 0) {
            warn_at(diagnostics, node->place, "\"%s\" is ignored %s%s", uses[index].key,
                    style == STYLE_UNSAID ? "without a style" : "by the style ",
                    style == STYLE_UNSAID ? "" : picture_style_names[style]);
        }
    }
}

static bool check_inside(const struct shape_input *input, const struct picture *picture,
                         struct diagnostics *diagnostics)
{
    const struct picture_controls *controls = &picture->controls;
    const struct point size = picture_shown_size(&(struct picture){.pixels = picture->pixels});
    struct box used = controls->has_crop ? controls->crop : BOX_EMPTY;
    for (size_t index = 0; controls->has_corners && index < PAGE_CORNERS; index++) {
        used = box_include(used, controls->corners[index]);
    }
    const char *key = controls->has_crop ? "crop" : "corners";
    return box_is_empty(used) ||
           (box_contains((struct box){{0, 0}, size}, used) &&
            lesser(box_size(used).x, box_size(used).y) >= 1) ||
           FAIL_AT(diagnostics, shape_place_of(input, key),
                   "\"%s\" must enclose a part of the picture, which has %.0f x %.0f pixels", key,
                   size.x, size.y);
}

static struct point settle_size(struct picture_entry *entry, double dpi)
{
    const struct point own = picture_settle_size(&entry->picture, dpi != 0 ? dpi : entry->dpi);
    const struct point given = entry->size_mm;
    if (given.x == 0 && given.y == 0) {
        return own;
    }
    entry->picture.guessed_dpi = 0;
    return (struct point){given.x != 0 ? given.x : given.y * own.x / own.y,
                          given.y != 0 ? given.y : given.x * own.y / own.x};
}

static bool load_pixels(const struct shape_input *input, struct picture_entry *entry,
                        struct diagnostics *diagnostics)
{
    char *path = path_beside(input->value->place.file, entry->file);
    if (path == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    const struct imported_file *file = session_import(
        input->scope->session, path, &(struct import_options){.is_picture = true}, diagnostics);
    free(path);
    if (file == NULL) {
        return false;
    }
    entry->picture.pixels = file->drawing.pictures.items[0].pixels;
    return true;
}

static bool draw_picture(struct shape_input *input, struct diagnostics *diagnostics)
{
    const struct shape_scope *scope = input->scope;
    const struct import_options *overrides = &scope->session->overrides;
    struct picture_entry entry = {.picture = PICTURE_DEFAULTS};
    struct picture *picture = &entry.picture;
    if (!shape_read_keys_or_first(input, &entry, diagnostics) ||
        !shape_check_either(input, "crop", "corners", false, diagnostics) ||
        !shape_check_either(input, "width", "dpi", false, diagnostics) ||
        !shape_check_either(input, "height", "dpi", false, diagnostics) ||
        (overrides->style != NULL &&
         !picture_style_parse(overrides->style, &picture->style, diagnostics)) ||
        !load_pixels(input, &entry, diagnostics) || !check_inside(input, picture, diagnostics)) {
        return false;
    }
    warn_of_unused(input, picture->style, diagnostics);
    if (scope->session->import_depth == 0) {
        picture->line = input->value->place.line;
        picture->column = input->value->place.column;
    }
    const struct point size_mm = settle_size(&entry, overrides->dpi);
    const struct transform placement = {
        {size_mm.x, 0}, {0, scope->y_down ? -size_mm.y : size_mm.y}, entry.at};
    picture_add_frame(input->paths, &placement);
    input->has_no_inside = picture->style != STYLE_OUTLINE;
    return drawing_add_picture(scope->drawing, picture, &input->shape, diagnostics);
}

const struct shape_kind picture_shapes[] = {
    {"picture", picture_keys, .draw = draw_picture},
    {0},
};
