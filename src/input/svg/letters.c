#include "input/svg/letters.h"

#include <string.h>

#include "base/utf8.h"
#include "input/svg/scan.h"
#include "input/text/text.h"

#define UNSET ((double)NAN)

static bool ends_in_space(const struct letters *letters)
{
    return letters->count == 0 || is_space(ARRAY_LAST(letters).bytes[0]);
}

static bool add_characters(struct reader *reader, const char *text, uint32_t span,
                           struct letters *letters)
{
    const struct span *owner = &letters->spans.items[span];
    const struct style *style = &owner->scope.style;
    while (*text != '\0') {
        struct letter letter = {{*text++}, span, {UNSET, UNSET, UNSET, UNSET, UNSET}};
        for (size_t index = 1; index < 4 && utf8_is_continuation(*text); index++) {
            letter.bytes[index] = *text++;
        }
        if (is_space(letter.bytes[0]) && !(letter.bytes[0] == '\n' && style->keeps_lines)) {
            letter.bytes[0] = ' ';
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

/* Gives the letters from `first` on the span's lists of numbers, where no inner span has. */
static void apply_lists(struct reader *reader, const struct span *span, size_t first,
                        struct letters *letters)
{
    static const enum svg_attribute names[LETTER_NUMBERS] = {SVG_X, SVG_Y, SVG_DX, SVG_DY,
                                                             SVG_ROTATE};
    for (enum letter_number kind = 0; kind < LETTER_NUMBERS; kind++) {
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
            if (*text != '\0' && (text = scan_length(text, &basis, &value, NULL)) == NULL) {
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
    if (tag != TAG_TSPAN && tag != TAG_A && tag != TAG_TEXT_PATH) {
        reader_note(reader, child, NOTE_UNKNOWN_ELEMENT);
        return reader_spend(reader, child, WORK_OF_ELEMENT, 0);
    }
    span.element = child;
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

static bool add_span(struct reader *reader, struct span span, struct letters *letters)
{
    const uint32_t index = (uint32_t)letters->spans.count;
    const size_t first = letters->count;
    if (!reader_spend(reader, span.element, WORK_OF_LETTER, 0) ||
        !(ARRAY_PUSH(&letters->spans, span) || FAIL_MEMORY(reader->diagnostics))) {
        return false;
    }
    const char *stretch = attribute_of(reader, span.element, SVG_TEXT_LENGTH);
    if (stretch != NULL) {
        reader_note_value(reader, span.element, NOTE_TEXT_EFFECT, SVG_TEXT_LENGTH, stretch);
    }
    const uint32_t end = element_at(reader, span.element)->end;
    for (uint32_t child = span.element + 1; child < end; child = element_at(reader, child)->end) {
        if (!add_child(reader, child, index, letters)) {
            return false;
        }
    }
    apply_lists(reader, &span, first, letters);
    return true;
}

bool letters_read(struct reader *reader, uint32_t element, const struct scope *scope,
                  struct letters *letters)
{
    if (!add_span(reader, (struct span){element, NO_ELEMENT, *scope}, letters)) {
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

const char *letters_font(struct reader *reader, const struct span *span)
{
    const char *families = span->scope.style.font_family;
    if (families == NULL) {
        return NULL;
    }
    reader->work_left -= (int64_t)strlen(families);
    for (const char *list = families; *list != '\0' && reader->work_left >= 0;) {
        char name[FONT_NAME_CAPACITY];
        list = next_family(list, name);
        const struct font_choice *choice = look_up(reader, name);
        reader->work_left -= WORK_OF_ELEMENT;
        if (choice->is_installed) {
            return choice->name;
        }
    }
    reader_note_value(reader, span->element,
                      "a single-stroke font stands in for fonts that are not installed",
                      SVG_FONT_FAMILY, families);
    return NULL;
}
