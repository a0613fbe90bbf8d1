#include "input/text/outline_font.h"

#include <errno.h>
#include <hb-ot.h>
#include <hb.h>
#include <string.h>
#include <unistd.h>

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H

struct outline_font {
    struct font font;
    FT_Library library;
    FT_Face face;
    hb_font_t *shaper;
    hb_buffer_t *buffer;
};

/* FreeType finds the implied points of TrueType outlines by halving integers, so the coordinates
 * are doubled first. */
enum {
    COORDINATE_SHIFT = 1
};

static struct point to_point(const FT_Vector *vector)
{
    return point_scale((struct point){(double)vector->x, (double)vector->y},
                       1.0 / (1 << COORDINATE_SHIFT));
}

struct contours {
    struct paths *paths;
    size_t first_stroke;
};

/* A contour of one point is an attachment point, and not a dot to draw. */
static void drop_lone_point(const struct contours *contours)
{
    struct paths *paths = contours->paths;
    if (paths->strokes.count > contours->first_stroke &&
        ARRAY_LAST(&paths->strokes).node_count == 1) {
        paths_truncate(paths, paths->strokes.count - 1);
    }
}

static int on_move(const FT_Vector *to, void *user)
{
    drop_lone_point(user);
    paths_move_to(((struct contours *)user)->paths, to_point(to));
    return 0;
}

static int on_line(const FT_Vector *to, void *user)
{
    paths_line_to(((struct contours *)user)->paths, to_point(to));
    return 0;
}

static int on_quadratic(const FT_Vector *control, const FT_Vector *to, void *user)
{
    paths_quadratic_to(((struct contours *)user)->paths, to_point(control), to_point(to));
    return 0;
}

static int on_cubic(const FT_Vector *first, const FT_Vector *second, const FT_Vector *to,
                    void *user)
{
    paths_cubic_to(((struct contours *)user)->paths, to_point(first), to_point(second),
                   to_point(to));
    return 0;
}

static bool draw_glyph(struct font *font, uint32_t glyph, struct paths *paths)
{
    static const FT_Outline_Funcs sinks = {on_move,  on_line,          on_quadratic,
                                           on_cubic, COORDINATE_SHIFT, 0};
    FT_Face face = ((struct outline_font *)font)->face;
    if (glyph == 0 || FT_Load_Glyph(face, glyph, FT_LOAD_NO_SCALE) != 0 ||
        face->glyph->format != FT_GLYPH_FORMAT_OUTLINE) {
        return false;
    }
    struct contours contours = {paths, paths->strokes.count};
    if (FT_Outline_Decompose(&face->glyph->outline, &sinks, &contours) != 0) {
        paths_truncate(paths, contours.first_stroke);
        return false;
    }
    drop_lone_point(&contours);
    return true;
}

static bool draw(struct font *font, char32_t character, struct paths *paths, double *advance)
{
    FT_Face face = ((struct outline_font *)font)->face;
    if (!draw_glyph(font, FT_Get_Char_Index(face, character), paths)) {
        return false;
    }
    *advance = (double)face->glyph->metrics.horiAdvance;
    return true;
}

static hb_feature_t feature(const char *tag, bool is_on)
{
    return (hb_feature_t){hb_tag_from_string(tag, -1), is_on, HB_FEATURE_GLOBAL_START,
                          HB_FEATURE_GLOBAL_END};
}

/* Leaves the glyphs in the font's buffer. The characters around the item decide how its ends join.
 */
static void apply_rules(const struct outline_font *outline, const struct shaping_order *order,
                        const char32_t *characters, size_t count)
{
    hb_feature_t features[5];
    unsigned feature_count = 0;
    if (!order->has_ligatures) {
        features[feature_count++] = feature("liga", false);
        features[feature_count++] = feature("clig", false);
        features[feature_count++] = feature("calt", false);
    }
    if (order->is_unkerned) {
        features[feature_count++] = feature("kern", false);
    }
    if (order->has_small_capitals) {
        features[feature_count++] = feature("smcp", true);
    }
    hb_buffer_t *buffer = outline->buffer;
    const struct text_item item = order->item;
    hb_buffer_clear_contents(buffer);
    hb_buffer_add_codepoints(buffer, characters, (int)count, (unsigned)item.first,
                             (int)(item.end - item.first));
    hb_buffer_set_direction(buffer, item.level % 2 != 0 ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(buffer, (hb_script_t)item.script);
    /* Never the locale's language, so that a file plots the same for everyone. */
    hb_buffer_set_language(
        buffer, hb_language_from_string(order->language != NULL ? order->language : "en", -1));
    hb_buffer_guess_segment_properties(buffer);
    hb_shape(outline->shaper, buffer, features, feature_count);
}

static bool shape(struct font *font, const struct shaping_order *order, struct glyphs *glyphs)
{
    const struct outline_font *outline = (struct outline_font *)font;
    apply_rules(outline, order, order->paragraph->characters.items,
                order->paragraph->characters.count);
    unsigned count = 0;
    const hb_glyph_info_t *chosen = hb_buffer_get_glyph_infos(outline->buffer, &count);
    const hb_glyph_position_t *places = hb_buffer_get_glyph_positions(outline->buffer, &count);
    if (!hb_buffer_allocation_successful(outline->buffer) ||
        !ARRAY_RESERVE(glyphs, glyphs->count + count + 1)) {
        return false;
    }
    for (unsigned index = 0; index < count; index++) {
        glyphs->items[glyphs->count++] =
            (struct placed_glyph){chosen[index].codepoint,
                                  chosen[index].cluster,
                                  {places[index].x_offset, places[index].y_offset},
                                  places[index].x_advance};
    }
    return true;
}

static double kerning_by_table(FT_Face face, char32_t left, char32_t right)
{
    FT_Vector shift;
    if (FT_Get_Kerning(face, FT_Get_Char_Index(face, left), FT_Get_Char_Index(face, right),
                       FT_KERNING_UNSCALED, &shift) != 0) {
        return 0;
    }
    return (double)shift.x;
}

/* Most fonts keep their kerning in OpenType's layout tables, which FreeType does not read.
 * HarfBuzz does, but it cannot open every kind of file. */
static double kerning(struct font *font, char32_t left, char32_t right)
{
    const struct outline_font *outline = (struct outline_font *)font;
    if (!font->has_rules) {
        return kerning_by_table(outline->face, left, right);
    }
    apply_rules(outline, &(struct shaping_order){.item = {.end = 2}},
                (const char32_t[]){left, right}, 2);
    unsigned count = 0;
    const hb_glyph_info_t *glyphs = hb_buffer_get_glyph_infos(outline->buffer, &count);
    const hb_glyph_position_t *places = hb_buffer_get_glyph_positions(outline->buffer, &count);
    if (count != 2) {
        return 0;
    }
    return (double)places[0].x_advance + places[1].x_offset -
           hb_font_get_glyph_h_advance(outline->shaper, glyphs[0].codepoint);
}

static void free_font(struct font *font)
{
    struct outline_font *outline = (struct outline_font *)font;
    if (outline->library != NULL) {
        (void)FT_Done_FreeType(outline->library); /* which closes the face too */
    }
    hb_font_destroy(outline->shaper);
    hb_buffer_destroy(outline->buffer);
    free(outline);
}

static const struct font_kind outline_kind = {draw, kerning, free_font, shape, draw_glyph};

static bool open_face(struct outline_font *font, const char *path, int face_index,
                      struct diagnostics *diagnostics)
{
    if (access(path, R_OK) != 0) {
        return FAIL(diagnostics, "cannot read %.500s: %s", path, strerror(errno));
    }
    if (FT_Init_FreeType(&font->library) != 0) {
        return FAIL_MEMORY(diagnostics);
    }
    if (FT_New_Face(font->library, path, face_index, &font->face) != 0) {
        return FAIL(diagnostics, "%.500s is damaged, or is not a font file", path);
    }
    hb_blob_t *file = hb_blob_create_from_file(path);
    hb_face_t *face = hb_face_create(file, (unsigned)face_index);
    font->shaper = hb_font_create(face);
    font->buffer = hb_buffer_create();
    hb_face_destroy(face);
    hb_blob_destroy(file);
    if (!hb_buffer_allocation_successful(font->buffer)) {
        return FAIL_MEMORY(diagnostics);
    }
    return (FT_IS_SCALABLE(font->face) && font->face->units_per_EM > 0) ||
           FAIL(diagnostics, "%.500s holds bitmaps, and no outlines to draw", path);
}

static bool has_small_capitals(hb_face_t *face)
{
    hb_tag_t tag = 0;
    for (unsigned index = 0, count = 1; count == 1; index++) {
        (void)hb_ot_layout_table_get_feature_tags(face, HB_OT_TAG_GSUB, index, &count, &tag);
        if (count == 1 && tag == HB_TAG('s', 'm', 'c', 'p')) {
            return true;
        }
    }
    return false;
}

static double stated_height(const struct outline_font *outline, hb_ot_metrics_tag_t tag,
                            double otherwise)
{
    hb_position_t height = 0;
    return hb_ot_metrics_get_position(outline->shaper, tag, &height) && height != 0
               ? height / outline->font.em
               : otherwise;
}

static struct font_heights read_heights(struct outline_font *outline)
{
    const struct font_heights typical = TYPICAL_HEIGHTS;
    const double top_of_x = font_ink(&outline->font, 'x').max.y / outline->font.em;
    const double thickness =
        stated_height(outline, HB_OT_METRICS_TAG_UNDERLINE_SIZE, typical.line_thickness);
    return (struct font_heights){
        .ascent = stated_height(outline, HB_OT_METRICS_TAG_HORIZONTAL_ASCENDER, typical.ascent),
        .descent = stated_height(outline, HB_OT_METRICS_TAG_HORIZONTAL_DESCENDER, typical.descent),
        .small_letters = stated_height(outline, HB_OT_METRICS_TAG_X_HEIGHT,
                                       top_of_x > 0 ? top_of_x : typical.small_letters),
        .line_through =
            stated_height(outline, HB_OT_METRICS_TAG_STRIKEOUT_OFFSET, typical.line_through) -
            thickness / 2,
        .line_thickness = thickness};
}

struct font *outline_font_open(const char *path, int face_index, struct diagnostics *diagnostics)
{
    struct outline_font *outline = calloc(1, sizeof *outline);
    if (outline == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    struct font *font = &outline->font;
    if (!open_face(outline, path, face_index, diagnostics)) {
        free_font(font);
        return NULL;
    }
    FT_Face face = outline->face;
    *font = (struct font){
        .kind = &outline_kind,
        .em = face->units_per_EM,
        .line_height = face->height > 0 ? face->height : face->units_per_EM,
        .slant = (face->style_flags & FT_STYLE_FLAG_ITALIC) != 0 ? ITALIC_SLANT : 0,
        .is_outline = true,
        .is_bold = (face->style_flags & FT_STYLE_FLAG_BOLD) != 0,
        .has_rules = hb_face_get_glyph_count(hb_font_get_face(outline->shaper)) > 0,
        .has_small_capitals = has_small_capitals(hb_font_get_face(outline->shaper)),
        .is_colored = FT_HAS_COLOR(face),
        .is_variable = FT_HAS_MULTIPLE_MASTERS(face),
    };
    font->heights = read_heights(outline);
    const double top = font_ink(font, 'H').max.y;
    font->capital_height = top > 0 ? top : USUAL_CAPITAL_HEIGHT * font->em;
    return font;
}
