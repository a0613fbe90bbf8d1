/* Lays out text. A chunk is the letters from one absolute position to the next, which are anchored
 * together. A run is the letters of a chunk that are set in one go, and so are kerned. */
#include <string.h>

#include "input/svg/baseline.h"
#include "input/text/text.h"

#define LINE_HEIGHT_EM 1.25

enum {
    RUN_CAPACITY = 1024
};

struct run {
    const struct span *span;
    size_t first_stroke;
    size_t end_stroke;
    struct point at;
    double angle_degrees;
    struct text_metrics metrics;
};

struct typesetter {
    struct reader *reader;
    uint32_t element;
    struct letters letters;
    struct point pen;
    double line_start;

    /* The current chunk. */
    ARRAY(struct run) runs;
    struct paths strokes;
    struct baseline baseline;
};

static const struct span *span_of(const struct typesetter *setter, size_t letter)
{
    return &setter->letters.spans.items[setter->letters.items[letter].span];
}

static double number_or(const struct letter *letter, enum letter_number kind, double otherwise)
{
    return isnan(letter->numbers[kind]) ? otherwise : letter->numbers[kind];
}

static bool starts_chunk(const struct typesetter *setter, size_t index)
{
    const struct letter *letter = &setter->letters.items[index];
    const uint32_t text_path = span_of(setter, index)->text_path;
    return letter[-1].bytes[0] == '\n' || text_path != span_of(setter, index - 1)->text_path ||
           (text_path == NO_ELEMENT &&
            (!isnan(letter->numbers[LETTER_X]) || !isnan(letter->numbers[LETTER_Y])));
}

static bool starts_run(const struct typesetter *setter, size_t index)
{
    const struct letter *letter = &setter->letters.items[index];
    const struct span *span = span_of(setter, index);
    return starts_chunk(setter, index) || letter->span != letter[-1].span ||
           letter->bytes[0] == '\n' || span->text_path != NO_ELEMENT ||
           (letter[-1].bytes[0] == ' ' && span->scope.style.word_spacing != 0) ||
           number_or(letter, LETTER_DX, 0) != 0 || number_or(letter, LETTER_DY, 0) != 0 ||
           number_or(letter, LETTER_ROTATE, 0) != 0 || number_or(letter - 1, LETTER_ROTATE, 0) != 0;
}

static void note_font_warning(const char *message, void *user)
{
    const struct typesetter *setter = user;
    const char *text = strchr(message, ' ');
    notes_add(&setter->reader->notes, "text differs from what its editor shows",
              element_at(setter->reader, setter->element)->offset, "%s",
              text != NULL ? text + 1 : message);
}

static bool draw_run(struct typesetter *setter, const char *string, struct run *run)
{
    struct reader *reader = setter->reader;
    const struct style *style = &run->span->scope.style;
    const struct text_request request = {.string = string,
                                         .font = letters_font(reader, run->span),
                                         .font_source = FONT_INSTALLED,
                                         .bold = style->is_bold,
                                         .italic = style->is_italic,
                                         .size = style->font_size,
                                         .measure = SIZE_OF_EM,
                                         .letter_spacing = style->letter_spacing};
    struct diagnostics heard = {.on_warning = note_font_warning, .user = setter};
    const size_t before = setter->strokes.nodes.count;
    if (style->font_size > 0 &&
        !text_draw(reader->fonts, &request, &setter->strokes, &run->metrics, &heard)) {
        return FAIL_AT(reader->diagnostics, reader_place(reader, run->span->element), "%s",
                       heard.message);
    }
    return reader_spend(reader, setter->element, WORK_OF_LETTER,
                        setter->strokes.nodes.count - before);
}

/* Sets the run that starts at letter *next, and moves that past it. */
static bool add_run(struct typesetter *setter, size_t *next)
{
    const struct letter *first = &setter->letters.items[*next];
    struct run run = {.span = span_of(setter, *next),
                      .first_stroke = setter->strokes.strokes.count,
                      .angle_degrees = number_or(first, LETTER_ROTATE, 0)};
    const struct style *style = &run.span->scope.style;
    char string[RUN_CAPACITY];
    size_t length = 0;
    do {
        const char *bytes = setter->letters.items[(*next)++].bytes;
        memcpy(string + length, bytes, sizeof first->bytes);
        length += strlen(bytes);
    } while (*next < setter->letters.count && !starts_run(setter, *next) &&
             length + sizeof first->bytes <= sizeof string);
    if (!draw_run(setter, string, &run)) {
        return false;
    }
    setter->pen.x += number_or(first, LETTER_DX, 0);
    setter->pen.y += number_or(first, LETTER_DY, 0);
    run.at = (struct point){setter->pen.x, setter->pen.y + style->baseline_drop * style->font_size -
                                               style->baseline_rise};
    run.end_stroke = setter->strokes.strokes.count;
    setter->pen.x += run.metrics.width + style->letter_spacing +
                     (string[length - 1] == ' ' ? style->word_spacing : 0);
    return ARRAY_PUSH(&setter->runs, run) || FAIL_MEMORY(setter->reader->diagnostics);
}

static bool paint_run(struct typesetter *setter, const struct run *run, double shift)
{
    struct reader *reader = setter->reader;
    struct scope scope = run->span->scope;
    struct transform placement =
        transform_then(transform_scaling(1, -1), transform_rotation(run->angle_degrees));
    placement.origin = (struct point){run->at.x + shift, run->at.y};
    if (run->span->text_path != NO_ELEMENT) {
        struct transform frame;
        const double half_width = run->metrics.width / 2;
        if (!baseline_frame(&setter->baseline, placement.origin.x + half_width, &frame)) {
            reader_note(reader, run->span->text_path,
                        "letters that do not fit on their path are left out");
            return true;
        }
        placement.origin.x = -half_width;
        placement = transform_then(placement, frame);
    }
    if (scope.style.is_hidden && scope.purpose != FOR_MEASURING) {
        reader->hidden_count++;
        return true;
    }
    paths_truncate(&reader->outline, 0);
    for (size_t index = run->first_stroke; index < run->end_stroke; index++) {
        paths_add_path(&reader->outline, paths_get(&setter->strokes, index), false);
    }
    paths_transform(&reader->outline, 0, &placement);
    scope.style.fill_rule = scope.style.clip_rule = FILL_NONZERO;
    return paint_outline(reader, run->span->element, &scope,
                         run->metrics.is_outline ? OUTLINE_OF_AREA : OUTLINE_OF_STROKE_FONT);
}

static bool draw_chunk(struct typesetter *setter, size_t *next)
{
    const struct letter *first = &setter->letters.items[*next];
    const struct span *span = span_of(setter, *next);
    if (*next > 0 && first[-1].bytes[0] == '\n') {
        setter->pen = (struct point){setter->line_start,
                                     setter->pen.y + LINE_HEIGHT_EM * span->scope.style.font_size};
    }
    if (span->text_path == NO_ELEMENT) {
        setter->pen.x = number_or(first, LETTER_X, setter->pen.x);
        setter->pen.y = number_or(first, LETTER_Y, setter->pen.y);
    } else if (baseline_read(setter->reader, span, &setter->baseline)) {
        setter->pen = (struct point){setter->baseline.start_offset, 0};
    } else {
        return false;
    }
    const double start = setter->pen.x;
    setter->line_start = *next == 0 ? start : setter->line_start;
    setter->runs.count = 0;
    paths_truncate(&setter->strokes, 0);
    do {
        if (!add_run(setter, next)) {
            return false;
        }
    } while (*next < setter->letters.count && !starts_chunk(setter, *next));
    const double shift = -span->scope.style.anchor * (setter->pen.x - start);
    for (size_t index = 0; index < setter->runs.count; index++) {
        if (!paint_run(setter, &setter->runs.items[index], shift)) {
            return false;
        }
    }
    setter->pen.x += shift;
    if (span->text_path != NO_ELEMENT && setter->baseline.count > 0) {
        setter->pen = ARRAY_LAST(&setter->baseline).at;
    }
    return true;
}

bool text_element_draw(struct reader *reader, uint32_t element, const struct scope *scope)
{
    if (reader->fonts == NULL && (reader->fonts = font_cache_create()) == NULL) {
        return FAIL_MEMORY(reader->diagnostics);
    }
    struct typesetter setter = {.reader = reader, .element = element};
    bool succeeded = letters_read(reader, element, scope, &setter.letters);
    for (size_t next = 0; succeeded && next < setter.letters.count;) {
        succeeded = draw_chunk(&setter, &next);
    }
    letters_free(&setter.letters);
    ARRAY_FREE(&setter.runs);
    ARRAY_FREE(&setter.baseline);
    paths_free(&setter.strokes);
    return succeeded;
}
