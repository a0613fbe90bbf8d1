#include "input/svg/stylesheet.h"

#include <string.h>

#include "input/svg/budget.h"
#include "input/svg/declarations.h"
#include "input/svg/scan.h"

enum {
    DEEPEST_MEDIA_RULE = 8
};

struct sheet_reader {
    struct stylesheet *sheet;
    const struct svg_document *document;
    struct notes *notes;
    size_t offset; /* of the <style> element in the file */
};

/* Ends the text at `end`, and returns what follows. */
static char *cut_at(char *end)
{
    const bool is_last = *end == '\0';
    *end = '\0';
    return is_last ? end : end + 1;
}

static bool read_rule(struct sheet_reader *reader, char *selectors, char *body)
{
    struct stylesheet *sheet = reader->sheet;
    struct declarations declarations;
    css_read_declarations(body, &reader->document->names, &declarations);
    struct css_rule rule = {.first_value = (uint32_t)sheet->values.count};
    if (!ARRAY_RESERVE(&sheet->values, sheet->values.count + SVG_PROPERTY_COUNT)) {
        return false;
    }
    rule.value_count =
        (uint32_t)declarations_list(&declarations, reader->document->text.items, ORIGIN_RULE,
                                    sheet->values.items + sheet->values.count);
    sheet->values.count += rule.value_count;
    while (rule.value_count > 0 && *selectors != '\0') {
        char *selector = selectors;
        selectors = cut_at(css_find(selector, ","));
        if (!selector_parse(selector, &reader->document->names, &sheet->tests, &rule.selector)) {
            notes_add(reader->notes, "CSS rules that are not supported are left out",
                      reader->offset, "\"%s\"", skip_space(selector));
        } else if (!ARRAY_PUSH(&sheet->rules, rule)) {
            return false;
        }
    }
    return !sheet->tests.failed;
}

/* An editor shows what is meant for the screen. */
static bool is_for_screen(const char *prelude)
{
    const char *media = skip_word(prelude, "@media");
    return is_keyword(media, "all") || is_keyword(media, "screen");
}

static bool read_rules(struct sheet_reader *reader, char *text, int depth)
{
    while (*(text += strspn(text, " \t\r\n")) != '\0') {
        if (skip_word(text, "<!--") != NULL || skip_word(text, "-->") != NULL) {
            text += *text == '<' ? 4 : 3;
            continue;
        }
        char *prelude = text;
        char *end = css_find(text, *text == '@' ? "{;" : "{");
        const bool has_body = *end == '{';
        char *body = cut_at(end);
        text = has_body ? cut_at(css_find(body, "}")) : body;
        bool succeeded = true;
        if (has_body && *prelude != '@') {
            succeeded = read_rule(reader, prelude, body);
        } else if (has_body && is_for_screen(prelude) && depth < DEEPEST_MEDIA_RULE) {
            succeeded = read_rules(reader, body, depth + 1);
        } else if (skip_word(prelude, "@import") != NULL) {
            notes_add(reader->notes, NOTE_OTHER_FILE, reader->offset, "%s", prelude);
        } else if (!skip_word(prelude, "@font-face") && !skip_word(prelude, "@charset") &&
                   !skip_word(prelude, "@namespace")) {
            notes_add(reader->notes, "CSS rules that are not supported are left out",
                      reader->offset, "\"%s\"", prelude);
        }
        if (!succeeded) {
            return false;
        }
    }
    return true;
}

static int compare_keys(const struct selector_test *first, const struct selector_test *second)
{
    if (first->kind != second->kind) {
        return first->kind < second->kind ? -1 : 1;
    }
    if (first->length != second->length) {
        return first->length < second->length ? -1 : 1;
    }
    return memcmp(first->text, second->text, first->length);
}

static int compare_rules(const void *first, const void *second)
{
    return compare_keys(&((const struct css_rule *)first)->selector.key,
                        &((const struct css_rule *)second)->selector.key);
}

bool stylesheet_read(struct stylesheet *sheet, struct svg_document *document, struct notes *notes)
{
    const struct svg_element *elements = document->elements.items;
    for (uint32_t index = 0; index < document->elements.count; index++) {
        const struct svg_element *element = &elements[index];
        if (element->tag != TAG_CHARACTERS || elements[element->parent].tag != TAG_STYLE) {
            continue;
        }
        const char *type = document_attribute(document, element->parent, SVG_TYPE);
        if (type != NULL && *type != '\0' && !is_keyword(type, "text/css")) {
            continue;
        }
        struct sheet_reader reader = {sheet, document, notes, elements[element->parent].offset};
        char *text = document->text.items + document->values.items[element->first_value].text;
        css_remove_comments(text);
        if (!read_rules(&reader, text, 0)) {
            return false;
        }
    }
    if (sheet->rules.count > 0) {
        qsort(sheet->rules.items, sheet->rules.count, sizeof sheet->rules.items[0], compare_rules);
    }
    return true;
}

void stylesheet_free(struct stylesheet *sheet)
{
    ARRAY_FREE(&sheet->tests);
    ARRAY_FREE(&sheet->rules);
    ARRAY_FREE(&sheet->values);
}

struct cascade {
    const struct stylesheet *sheet;
    const struct svg_document *document;
    uint32_t element;
    struct winners *winners;
    int64_t work_left;
};

/* From the top, a rank holds the origin, the specificity and the order of writing. */
static void offer(struct cascade *cascade, const struct svg_value *value, uint64_t rank)
{
    struct winners *winners = cascade->winners;
    rank |= (uint64_t)value->origin << 56;
    if (value->name < SVG_PROPERTY_COUNT &&
        (winning_value(winners, value->name) == NULL || rank >= winners->ranks[value->name])) {
        winners->given |= UINT64_C(1) << value->name;
        winners->values[value->name] = cascade->document->text.items + value->text;
        winners->ranks[value->name] = rank;
    }
}

static void apply_rules(struct cascade *cascade, enum test_kind kind, const char *text,
                        size_t length)
{
    const struct selector_test key = {.kind = kind, .text = text, .length = length};
    const struct stylesheet *sheet = cascade->sheet;
    size_t next = 0;
    for (size_t high = sheet->rules.count; next < high;) {
        const size_t middle = next + (high - next) / 2;
        if (compare_keys(&sheet->rules.items[middle].selector.key, &key) < 0) {
            next = middle + 1;
        } else {
            high = middle;
        }
    }
    cascade->work_left -= WORK_OF_SELECTOR;
    for (; next < sheet->rules.count && cascade->work_left >= 0; next++) {
        const struct css_rule *rule = &sheet->rules.items[next];
        if (compare_keys(&rule->selector.key, &key) != 0) {
            return;
        }
        if (!selector_matches(&rule->selector, &sheet->tests, cascade->document, cascade->element,
                              &cascade->work_left)) {
            continue;
        }
        for (uint32_t index = 0; index < rule->value_count; index++) {
            const struct svg_value *value = &sheet->values.items[rule->first_value + index];
            offer(cascade, value, (uint64_t)rule->selector.specificity << 32 | rule->first_value);
            cascade->work_left -= (int64_t)strlen(cascade->document->text.items + value->text);
        }
    }
}

void stylesheet_cascade(const struct stylesheet *sheet, const struct svg_document *document,
                        uint32_t element, struct winners *winners, int64_t *work_left)
{
    struct cascade cascade = {sheet, document, element, winners, *work_left};
    winners->given = 0;
    const struct svg_element *owner = &document->elements.items[element];
    for (uint32_t index = 0; index < owner->value_count; index++) {
        offer(&cascade, &document->values.items[owner->first_value + index], 0);
    }
    if (sheet->rules.count == 0) {
        return;
    }
    const char *tag = svg_tag_name(owner->tag);
    const char *id = document_attribute(document, element, SVG_ID);
    const char *word = document_attribute(document, element, SVG_CLASS);
    apply_rules(&cascade, TEST_ANY, "", 0);
    if (tag != NULL) {
        apply_rules(&cascade, TEST_TAG, tag, strlen(tag));
    }
    if (id != NULL) {
        apply_rules(&cascade, TEST_ID, id, strlen(id));
    }
    for (size_t length = 0; word != NULL && (word = next_word(word, &length)) != NULL;
         word += length) {
        apply_rules(&cascade, TEST_CLASS, word, length);
    }
    *work_left = cascade.work_left;
}
