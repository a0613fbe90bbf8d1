#include "input/text/text.h"

#include "base/utf8.h"
#include "input/text/shaping.h"
#include "model/drawing.h"

struct line {
    struct paragraph paragraph;
    struct clusters clusters;
};

/* Moves `text` past the line's end. */
static bool read_line(const char **text, struct paragraph *paragraph,
                      struct diagnostics *diagnostics)
{
    paragraph_clear(paragraph);
    while (**text != '\0' && **text != '\n' && **text != '\r') {
        if (!paragraph_add(paragraph, utf8_next(text), 0)) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    *text += **text == '\r';
    *text += **text == '\n';
    return paragraph_arrange(paragraph, DIRECTION_OF_FIRST_LETTER, diagnostics);
}

static bool shape_line(struct font_cache *cache, const struct text_request *request,
                       struct line *line, struct diagnostics *diagnostics)
{
    const struct paragraph *paragraph = &line->paragraph;
    clusters_clear(&line->clusters);
    if (paragraph->is_simple && paragraph->items.count > 0) {
        /* As one item, so that pairs are kerned also where the script changes. */
        const struct text_item whole = {.end = paragraph->characters.count};
        return clusters_shape(&line->clusters, cache, request, paragraph, whole, diagnostics);
    }
    for (size_t index = 0; index < paragraph->items.count; index++) {
        if (!clusters_shape(&line->clusters, cache, request, paragraph,
                            paragraph->items.items[index], diagnostics)) {
            return false;
        }
    }
    return true;
}

bool text_draw(struct font_cache *cache, const struct text_request *request, struct paths *paths,
               struct text_metrics *metrics, struct diagnostics *diagnostics)
{
    if (!(request->size > 0) || !isfinite(request->size)) {
        return FAIL_AT(diagnostics, request->place, "the size of text must be above 0");
    }
    struct typeface typeface;
    if (!typeface_find(cache, request, &typeface, diagnostics)) {
        return false;
    }
    struct transform placement = typeface.to_size;
    const double scale = placement.x_axis.x;
    const double line_pitch = request->line_spacing != 0 ? request->line_spacing * request->size
                                                         : typeface.font->line_height * scale;
    const double share_before = request->align == ALIGN_LEFT    ? 0
                                : request->align == ALIGN_RIGHT ? 1
                                                                : 0.5;
    struct line line = {0};
    double longest = 0;
    bool is_drawn = true;
    size_t number = 0;
    for (const char *text = request->string; *text != '\0' && is_drawn; number++) {
        is_drawn = read_line(&text, &line.paragraph, diagnostics) &&
                   shape_line(cache, request, &line, diagnostics);
        const size_t first_stroke = paths->strokes.count;
        const double width =
            scale * clusters_draw_row(&line.clusters, 0, is_drawn ? line.clusters.count : 0,
                                      request->letter_spacing / scale, paths);
        placement.origin = (struct point){-share_before * width, -(double)number * line_pitch};
        paths_transform(paths, first_stroke, &placement);
        longest = greater(longest, width);
    }
    paragraph_free(&line.paragraph);
    clusters_free(&line.clusters);
    if (metrics != NULL) {
        *metrics = (struct text_metrics){longest, typeface.font->is_outline};
    }
    if (!is_drawn || !paths_check(paths, diagnostics)) {
        diagnostics_locate(diagnostics, request->place);
        return false;
    }
    return true;
}
