#include "input/svg/letters.h"

#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "input/svg/scan.h"
#include "input/text/text.h"

#define UNSET ((double)NAN)

static bool ends_in_space(const struct letters *letters)
{
    return letters->count == 0 || ARRAY_LAST(letters).character == ' ' ||
           ARRAY_LAST(letters).character == '\n';
}

static bool add_characters(struct reader *reader, const char *text, uint32_t span,
                           struct letters *letters)
{
    const struct span *owner = &letters->spans.items[span];
    const struct style *style = &owner->scope.style;
    while (*text != '\0') {
        const bool is_blank = is_space(*text) && !(*text == '\n' && style->keeps_lines);
        struct letter letter = {utf8_next(&text), span, {UNSET, UNSET, UNSET, UNSET, UNSET}};
        if (is_blank) {
            letter.character = ' ';
            if (!style->keeps_spaces && ends_in_space(letters)) {
                reader->work_left--;
                continue;
            }
        }
        if (!reader_spend(reader, owner->element, WORK_OF_LETTER, 0) ||
            !(ARRAY_PUSH(letters, letter) || FAIL_MEMORY(reader->diagnostics))) {
            return false;
        }
    }
    return true;
}

static const char *scan_number(const char *text, enum letter_number kind,
                               const struct length_basis *basis, double *value)
{
    if (kind != LETTER_ROTATE) {
        return scan_length(text, basis, value, NULL);
    }
    text = number_parse(text, value);
    return text == NULL || is_letter(*text) || *text == '%' ? NULL : text;
}

/* Gives the letters from `first` on the span's lists of numbers, where no inner span has. */
static void apply_lists(struct reader *reader, const struct span *span, size_t first,
                        struct letters *letters)
{
    static const enum svg_attribute names[LETTER_NUMBERS] = {SVG_X, SVG_Y, SVG_DX, SVG_DY,
                                                             SVG_ROTATE};
    const bool is_path = element_at(reader, span->element)->tag == TAG_TEXT_PATH;
    for (enum letter_number kind = is_path ? LETTER_DX : 0; kind < LETTER_NUMBERS; kind++) {
        const char *list = attribute_of(reader, span->element, names[kind]);
        const struct length_basis basis = reader_basis(
            reader, &span->scope, kind == LETTER_Y || kind == LETTER_DY ? ALONG_Y : ALONG_X);
        const char *text = list == NULL ? NULL : skip_space(list);
        double value = UNSET;
        for (size_t index = first; text != NULL && index < letters->count; index++) {
            /* The last angle holds for the letters that remain. */
            if (*text == '\0' && kind != LETTER_ROTATE) {
                break;
            }
            if (*text != '\0' && (text = scan_number(text, kind, &basis, &value)) == NULL) {
                reader_note_value(reader, span->element, NOTE_BAD_VALUE, names[kind], list);
                break;
            }
            double *number = &letters->items[index].numbers[kind];
            *number = isnan(*number) ? value : *number;
            text = skip_separator(text);
            reader->work_left--;
        }
    }
}

static bool add_span(struct reader *reader, struct span span, struct letters *letters);

static bool add_child(struct reader *reader, uint32_t child, uint32_t parent,
                      struct letters *letters)
{
    const enum svg_tag tag = element_at(reader, child)->tag;
    struct span span = letters->spans.items[parent];
    if (tag == TAG_CHARACTERS) {
        return add_characters(reader, attribute_of(reader, child, SVG_CONTENT), parent, letters);
    }
    if (tag == TAG_TEXT_PATH && span.text_path != NO_ELEMENT) {
        reader_note(reader, child, "text on a path within text on a path is left out");
        return reader_spend(reader, child, WORK_OF_ELEMENT, 0);
    }
    if (tag != TAG_TSPAN && tag != TAG_A && tag != TAG_TEXT_PATH) {
        reader_note(reader, child, NOTE_UNKNOWN_ELEMENT);
        return reader_spend(reader, child, WORK_OF_ELEMENT, 0);
    }
    span.element = child;
    span.parent = parent;
    span.text_path = tag == TAG_TEXT_PATH ? child : span.text_path;
    if (!style_apply(reader, child, &span.scope) || !walk_open(reader, child, NO_ELEMENT)) {
        return false;
    }
    span.scope.style.is_hidden |= span.scope.own.is_transparent;
    const bool succeeded = span.scope.own.is_undisplayed || !walk_is_chosen(reader, child) ||
                           add_span(reader, span, letters);
    walk_close(reader, child, NO_ELEMENT);
    return succeeded;
}

/* Only the first part of a tag such as sr-Cyrl counts. False if the element states none. */
static bool read_language(const struct reader *reader, uint32_t element, struct span *span)
{
    const char *tag = attribute_of(reader, element, SVG_LANG);
    if (tag == NULL) {
        return false;
    }
    memset(span->language, 0, sizeof span->language);
    for (size_t index = 0; index + 1 < sizeof span->language && is_letter(tag[index]); index++) {
        span->language[index] = to_lower(tag[index]);
    }
    return true;
}

static void read_span(struct reader *reader, uint32_t index, struct span *span)
{
    const struct own_style *own = &span->scope.own;
    (void)read_language(reader, span->element, span);
    span->embedding = own->embedding != EMBEDDING_NONE ? index : span->embedding;
    span->length = reader_length(reader, span->element, &span->scope, SVG_TEXT_LENGTH, -1);
    if (span->length >= 0) {
        span->stretched = index;
    }
    if (index > 0 && (own->clip_path != NULL || own->mask != NULL)) {
        reader_note(reader, span->element, "clips and masks are not applied to parts of a text");
    }
}

static bool add_span(struct reader *reader, struct span span, struct letters *letters)
{
    const uint32_t index = (uint32_t)letters->spans.count;
    const size_t first = letters->count;
    read_span(reader, index, &span);
    if (!reader_spend(reader, span.element, WORK_OF_LETTER, 0) ||
        !(ARRAY_PUSH(&letters->spans, span) || FAIL_MEMORY(reader->diagnostics))) {
        return false;
    }
    const uint32_t end = element_at(reader, span.element)->end;
    for (uint32_t child = span.element + 1; child < end; child = element_at(reader, child)->end) {
        if (!add_child(reader, child, index, letters)) {
            return false;
        }
    }
    letters->spans.items[index].first = first;
    letters->spans.items[index].end = letters->count;
    apply_lists(reader, &span, first, letters);
    return true;
}

bool letters_read(struct reader *reader, uint32_t element, const struct scope *scope,
                  struct letters *letters)
{
    struct span whole = {element, NO_ELEMENT, NO_SPAN, NO_SPAN, NO_SPAN, .scope = *scope};
    for (uint32_t outer = element; outer != NO_ELEMENT && !read_language(reader, outer, &whole);) {
        outer = element_at(reader, outer)->parent;
        reader->work_left -= WORK_OF_PROPERTY;
    }
    if (!add_span(reader, whole, letters)) {
        return false;
    }
    if (letters->count > 0 && ends_in_space(letters) &&
        !letters->spans.items[ARRAY_LAST(letters).span].scope.style.keeps_spaces) {
        letters->count--;
    }
    return true;
}

void letters_free(struct letters *letters)
{
    ARRAY_FREE(&letters->spans);
    ARRAY_FREE(letters);
}

/* Copies the first name of a list without its quotes, and returns the rest. */
static const char *next_family(const char *list, char name[FONT_NAME_CAPACITY])
{
    list += strspn(list, " \t\r\n\"',");
    const size_t written = strcspn(list, "\"',");
    size_t length = written < FONT_NAME_CAPACITY ? written : 0;
    while (length > 0 && is_space(list[length - 1])) {
        length--;
    }
    memcpy(name, list, length);
    name[length] = '\0';
    return list + written;
}

/* Searching the installed fonts takes far longer than drawing a word. */
static const struct font_choice *look_up(struct reader *reader, const char *name)
{
    for (size_t index = 0; index < FONT_CHOICES; index++) {
        if (strcmp(reader->font_choices[index].name, name) == 0) {
            return &reader->font_choices[index];
        }
    }
    struct font_choice *choice = &reader->font_choices[reader->font_searches++ % FONT_CHOICES];
    memcpy(choice->name, name, strlen(name) + 1);
    choice->is_installed = font_is_installed(reader->fonts, name);
    reader->work_left -= WORK_OF_FONT_SEARCH;
    return choice;
}

const char *letters_next_font(struct reader *reader, const char **families)
{
    while (**families != '\0' && reader->work_left >= 0) {
        char name[FONT_NAME_CAPACITY];
        const char *start = *families;
        *families = next_family(start, name);
        const struct font_choice *choice = look_up(reader, name);
        reader->work_left -= WORK_OF_ELEMENT + (*families - start);
        if (choice->is_installed) {
            return choice->name;
        }
    }
    return NULL;
}
