#include "input/svg/chunk.h"

#include <stdio.h>
#include <string.h>

/* What browsers use for a font that has no small capitals. */
#define SMALL_CAPITAL_SIZE 0.7

enum {
    LIGHTEST_BOLD_WEIGHT = 600,
    POP_EMBEDDING = 0x202C,
    POP_ISOLATE = 0x2069,
};

struct shaper {
    struct reader *reader;
    const struct letters *letters;
    struct chunk *chunk;
    struct diagnostics heard; /* from the fonts */
    uint32_t element;
    bool has_ligatures;
};

static const struct span *span_at(const struct shaper *shaper, uint32_t index)
{
    return &shaper->letters->spans.items[index];
}

static void note_font_warning(const char *message, void *user)
{
    const struct shaper *shaper = user;
    const char *text = strchr(message, ' ');
    notes_add(&shaper->reader->notes, "text differs from what its editor shows",
              element_at(shaper->reader, shaper->element)->offset, "%s",
              text != NULL ? text + 1 : message);
}

static bool pass_on_failure(const struct shaper *shaper)
{
    return FAIL_AT(shaper->reader->diagnostics, reader_place(shaper->reader, shaper->element), "%s",
                   shaper->heard.message);
}

static struct text_request request_for(const struct face *face)
{
    const struct style *style = &face->span->scope.style;
    const bool is_usual = style->font_weight == NORMAL_WEIGHT || style->font_weight == BOLD_WEIGHT;
    return (struct text_request){
        .font = face->font[0] != '\0' ? face->font : NULL,
        .font_source = FONT_INSTALLED,
        .bold = style->font_weight >= LIGHTEST_BOLD_WEIGHT,
        .italic = style->is_italic,
        .weight = is_usual ? 0 : style->font_weight,
        .stretch = style->font_stretch == NORMAL_STRETCH ? 0 : style->font_stretch,
        .has_ligatures = style->letter_spacing == 0,
        .is_unkerned = style->is_unkerned,
        .has_small_capitals = style->has_small_capitals,
        .language = face->span->language[0] != '\0' ? face->span->language : NULL,
        .size = style->font_size * (face->is_reduced ? SMALL_CAPITAL_SIZE : 1),
        .measure = SIZE_OF_EM};
}

static bool open_face(struct shaper *shaper, const char *font, struct face *face)
{
    (void)snprintf(face->font, sizeof face->font, "%s", font != NULL ? font : "");
    const struct text_request request = request_for(face);
    shaper->reader->work_left -= WORK_OF_LETTER;
    return typeface_find(shaper->reader->fonts, &request, &face->typeface, &shaper->heard) ||
           pass_on_failure(shaper);
}

/* The first installed family of a span. *others is the rest of its list. */
static bool open_first_face(struct shaper *shaper, const struct span *span, struct face *face,
                            const char **others)
{
    const char *families = span->scope.style.font_family;
    *others = families != NULL ? families : "";
    const char *font = letters_next_font(shaper->reader, others);
    if (font == NULL && families != NULL) {
        reader_note_value(shaper->reader, span->element,
                          "a single-stroke font stands in for fonts that are not installed",
                          SVG_FONT_FAMILY, families);
    }
    *face = (struct face){.span = span};
    return open_face(shaper, font, face);
}

/* Changes to the first of the other families that has a character, if the face lacks it. */
static bool fall_back(struct shaper *shaper, const char *others, char32_t character,
                      struct face *face)
{
    if (character < 0xA1 || strchr(others, ',') == NULL || !face->typeface.font->is_outline ||
        font_has(face->typeface.font, character)) {
        return true;
    }
    struct face other = *face;
    for (const char *font = NULL; (font = letters_next_font(shaper->reader, &others)) != NULL;) {
        if (!open_face(shaper, font, &other)) {
            return false;
        }
        if (font_has(other.typeface.font, character)) {
            *face = other;
            break;
        }
    }
    return true;
}

static bool are_alike(const struct face *first, const struct face *second)
{
    const struct style *one = &first->span->scope.style;
    const struct style *other = &second->span->scope.style;
    return first->typeface.font == second->typeface.font &&
           first->is_reduced == second->is_reduced && one->font_size == other->font_size &&
           one->is_unkerned == other->is_unkerned &&
           one->has_small_capitals == other->has_small_capitals &&
           (one->letter_spacing == 0) == (other->letter_spacing == 0) &&
           strcmp(first->span->language, second->span->language) == 0;
}

static bool add_character(struct shaper *shaper, char32_t character, size_t letter,
                          const struct face *face)
{
    struct chunk *chunk = shaper->chunk;
    const bool is_new = chunk->faces.count == 0 || !are_alike(&ARRAY_LAST(&chunk->faces), face);
    return ((!is_new || ARRAY_PUSH(&chunk->faces, *face)) && ARRAY_PUSH(&chunk->sources, letter) &&
            paragraph_add(&chunk->paragraph, character, (uint32_t)chunk->faces.count - 1)) ||
           FAIL_MEMORY(shaper->reader->diagnostics);
}

/* The control character that does in plain text what a span's `unicode-bidi` does. */
static char32_t opening_control(const struct span *span)
{
    static const char32_t controls[][2] = {[EMBEDDING_PLAIN] = {0x202A, 0x202B},
                                           [EMBEDDING_ISOLATED] = {0x2066, 0x2067},
                                           [EMBEDDING_FORCED] = {0x202D, 0x202E},
                                           [EMBEDDING_BY_CONTENT] = {0x2068, 0x2068}};
    return controls[span->scope.own.embedding][span->scope.style.is_right_to_left];
}

static uint32_t outer_embedding(const struct shaper *shaper, uint32_t embedding)
{
    const uint32_t parent = span_at(shaper, embedding)->parent;
    return parent == NO_SPAN ? NO_SPAN : span_at(shaper, parent)->embedding;
}

/* Closes and opens embeddings on the way from one to another. A span comes after those around it.
 */
static bool change_embedding(struct shaper *shaper, uint32_t from, uint32_t to, size_t letter,
                             const struct face *face)
{
    if (from == to) {
        return true;
    }
    if (!reader_spend(shaper->reader, shaper->element, WORK_OF_LETTER, 0)) {
        return false;
    }
    if (to == NO_SPAN || (from != NO_SPAN && from > to)) {
        const bool is_isolate = opening_control(span_at(shaper, from)) > 0x202E;
        return add_character(shaper, is_isolate ? POP_ISOLATE : POP_EMBEDDING, letter, face) &&
               change_embedding(shaper, outer_embedding(shaper, from), to, letter, face);
    }
    return change_embedding(shaper, from, outer_embedding(shaper, to), letter, face) &&
           add_character(shaper, opening_control(span_at(shaper, to)), letter, face);
}

/* Capitals at a smaller size stand in where the font has no small ones. */
static bool reduce_to_small_capital(struct shaper *shaper, char32_t *character, struct face *face)
{
    if (!face->span->scope.style.has_small_capitals || face->typeface.font->has_small_capitals) {
        return true;
    }
    const char32_t capital = character_capital(*character);
    if (capital == 0) {
        reader_note_value(shaper->reader, face->span->element, NOTE_TEXT_EFFECT, SVG_FONT_VARIANT,
                          "small-caps");
    }
    if (capital == 0 || capital == *character) {
        return true;
    }
    *character = capital;
    face->is_reduced = true;
    const struct face whole = *face;
    return open_face(shaper, whole.font, face);
}

static bool is_moved(const struct letter *letter)
{
    return fabs(letter->numbers[LETTER_DX]) > 0 || fabs(letter->numbers[LETTER_DY]) > 0 ||
           fabs(letter->numbers[LETTER_ROTATE]) > 0;
}

static bool gather(struct shaper *shaper)
{
    struct face first_face = {0};
    struct face face = {0};
    const char *others = "";
    uint32_t embedding = NO_SPAN;
    for (size_t index = shaper->chunk->first; index < shaper->chunk->end; index++) {
        const struct letter *letter = &shaper->letters->items[index];
        const struct span *span = span_at(shaper, letter->span);
        char32_t character = letter->character;
        if (character == '\n') {
            continue;
        }
        /* A ligature would not move apart with its letters. */
        shaper->has_ligatures &= !is_moved(letter) && span->stretched == NO_SPAN;
        if (span != first_face.span && !open_first_face(shaper, span, &first_face, &others)) {
            return false;
        }
        if (face.span == NULL || !character_is_mark(character)) {
            face = first_face;
            if (!fall_back(shaper, others, character, &face) ||
                !reduce_to_small_capital(shaper, &character, &face)) {
                return false;
            }
        }
        if (!change_embedding(shaper, embedding, span->embedding, index, &face) ||
            !add_character(shaper, character, index, &face)) {
            return false;
        }
        embedding = span->embedding;
    }
    return true;
}

static enum text_direction direction_of(const struct span *text)
{
    if (text->scope.own.embedding == EMBEDDING_BY_CONTENT) {
        return DIRECTION_OF_FIRST_LETTER;
    }
    return text->scope.style.is_right_to_left ? DIRECTION_RIGHT_TO_LEFT : DIRECTION_LEFT_TO_RIGHT;
}

bool chunk_shape(struct reader *reader, const struct letters *letters, size_t first, size_t end,
                 struct chunk *chunk)
{
    struct shaper shaper = {reader, letters, chunk, .element = letters->spans.items[0].element,
                            .has_ligatures = true};
    shaper.heard = (struct diagnostics){.on_warning = note_font_warning, .user = &shaper};
    struct paragraph *paragraph = &chunk->paragraph;
    chunk->first = first;
    chunk->end = end;
    chunk->faces.count = chunk->sources.count = 0;
    paragraph_clear(paragraph);
    clusters_clear(&chunk->clusters);
    if (!gather(&shaper)) {
        return false;
    }
    if (!paragraph_arrange(paragraph, direction_of(span_at(&shaper, 0)), &shaper.heard)) {
        return pass_on_failure(&shaper);
    }
    for (size_t index = 0; index < paragraph->items.count; index++) {
        const struct text_item item = paragraph->items.items[index];
        struct text_request request = request_for(&chunk->faces.items[item.style]);
        const size_t before = chunk->clusters.strokes.nodes.count;
        request.has_ligatures &= shaper.has_ligatures;
        if (request.size > 0 && !clusters_shape(&chunk->clusters, reader->fonts, &request,
                                                paragraph, item, &shaper.heard)) {
            return pass_on_failure(&shaper);
        }
        if (!reader_spend(reader, shaper.element, WORK_OF_LETTER,
                          chunk->clusters.strokes.nodes.count - before)) {
            return false;
        }
    }
    return true;
}

struct origin chunk_origin(const struct chunk *chunk, size_t cluster)
{
    const size_t character = chunk->clusters.items[cluster].character;
    return (struct origin){chunk->sources.items[character],
                           &chunk->faces.items[chunk->paragraph.styles.items[character]]};
}

void chunk_free(struct chunk *chunk)
{
    clusters_free(&chunk->clusters);
    paragraph_free(&chunk->paragraph);
    ARRAY_FREE(&chunk->faces);
    ARRAY_FREE(&chunk->sources);
}
