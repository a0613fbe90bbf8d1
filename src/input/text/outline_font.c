#include "input/text/outline_font.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H

struct outline_font {
    struct font font;
    FT_Library library;
    FT_Face face;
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

static double kerning(struct font *font, char32_t left, char32_t right)
{
    FT_Face face = ((struct outline_font *)font)->face;
    FT_Vector shift;
    if (FT_Get_Kerning(face, FT_Get_Char_Index(face, left), FT_Get_Char_Index(face, right),
                       FT_KERNING_UNSCALED, &shift) != 0) {
        return 0;
    }
    return (double)shift.x;
}

static void free_font(struct font *font)
{
    struct outline_font *outline = (struct outline_font *)font;
    if (outline->library != NULL) {
        (void)FT_Done_FreeType(outline->library); /* which closes the face too */
    }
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
