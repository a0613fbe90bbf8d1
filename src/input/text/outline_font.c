#include "input/text/outline_font.h"

#include <errno.h>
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
    hb_buffer_t *pair;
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

static bool draw(struct font *font, char32_t character, struct paths *paths, double *advance)
{
    static const FT_Outline_Funcs sinks = {on_move,  on_line,          on_quadratic,
                                           on_cubic, COORDINATE_SHIFT, 0};
    FT_Face face = ((struct outline_font *)font)->face;
    const FT_UInt glyph = FT_Get_Char_Index(face, character);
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
    *advance = (double)face->glyph->metrics.horiAdvance;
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
    static const hb_feature_t no_ligatures[] = {
        {HB_TAG('l', 'i', 'g', 'a'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END},
        {HB_TAG('c', 'l', 'i', 'g'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END},
        {HB_TAG('c', 'a', 'l', 't'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END},
    };
    const struct outline_font *outline = (struct outline_font *)font;
    if (hb_face_get_glyph_count(hb_font_get_face(outline->shaper)) == 0) {
        return kerning_by_table(outline->face, left, right);
    }
    const hb_codepoint_t characters[] = {left, right};
    hb_buffer_clear_contents(outline->pair);
    hb_buffer_add_codepoints(outline->pair, characters, 2, 0, 2);
    hb_buffer_set_direction(outline->pair, HB_DIRECTION_LTR);
    hb_buffer_set_language(outline->pair, hb_language_from_string("en", -1)); /* not the locale's */
    hb_buffer_guess_segment_properties(outline->pair);
    hb_shape(outline->shaper, outline->pair, no_ligatures, COUNT_OF(no_ligatures));
    unsigned count = 0;
    const hb_glyph_info_t *glyphs = hb_buffer_get_glyph_infos(outline->pair, &count);
    const hb_glyph_position_t *places = hb_buffer_get_glyph_positions(outline->pair, &count);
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
    hb_buffer_destroy(outline->pair);
    free(outline);
}

static const struct font_kind outline_kind = {draw, kerning, free_font};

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
    font->pair = hb_buffer_create();
    hb_face_destroy(face);
    hb_blob_destroy(file);
    if (!hb_buffer_allocation_successful(font->pair)) {
        return FAIL_MEMORY(diagnostics);
    }
    return (FT_IS_SCALABLE(font->face) && font->face->units_per_EM > 0) ||
           FAIL(diagnostics, "%.500s holds bitmaps, and no outlines to draw", path);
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
    };
    const double top = font_ink(font, 'H').max.y;
    font->capital_height = top > 0 ? top : USUAL_CAPITAL_HEIGHT * font->em;
    return font;
}
