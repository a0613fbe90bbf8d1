#include "input/text/paragraph.h"

#include <fribidi.h>
#include <hb.h>

enum {
    /* Pairing brackets can take time by the square of this. */
    LONGEST_MIXED_LINE = 10000,
    FIRST_MARK = 0x300,
    FIRST_RIGHT_TO_LEFT = 0x590
};

void paragraph_clear(struct paragraph *paragraph)
{
    paragraph->characters.count = paragraph->styles.count = paragraph->items.count = 0;
}

void paragraph_free(struct paragraph *paragraph)
{
    ARRAY_FREE(&paragraph->characters);
    ARRAY_FREE(&paragraph->styles);
    ARRAY_FREE(&paragraph->items);
}

bool paragraph_add(struct paragraph *paragraph, char32_t character, uint32_t style)
{
    return ARRAY_PUSH(&paragraph->characters, character) && ARRAY_PUSH(&paragraph->styles, style);
}

static bool is_neutral(uint32_t script)
{
    return script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED ||
           script == HB_SCRIPT_UNKNOWN;
}

bool script_is_simple(uint32_t script)
{
    return is_neutral(script) || script == HB_SCRIPT_LATIN || script == HB_SCRIPT_GREEK ||
           script == HB_SCRIPT_CYRILLIC || script == HB_SCRIPT_ARMENIAN ||
           script == HB_SCRIPT_GEORGIAN || script == HB_SCRIPT_HAN ||
           script == HB_SCRIPT_HIRAGANA || script == HB_SCRIPT_KATAKANA;
}

bool script_is_joined(uint32_t script)
{
    return script == HB_SCRIPT_ARABIC || script == HB_SCRIPT_SYRIAC || script == HB_SCRIPT_NKO ||
           script == HB_SCRIPT_MANDAIC || script == HB_SCRIPT_MONGOLIAN ||
           script == HB_SCRIPT_PHAGS_PA;
}

bool character_is_mark(char32_t character)
{
    if (character < FIRST_MARK) {
        return false;
    }
    const hb_unicode_general_category_t category =
        hb_unicode_general_category(hb_unicode_funcs_get_default(), character);
    return category == HB_UNICODE_GENERAL_CATEGORY_NON_SPACING_MARK ||
           category == HB_UNICODE_GENERAL_CATEGORY_SPACING_MARK ||
           category == HB_UNICODE_GENERAL_CATEGORY_ENCLOSING_MARK;
}

static bool is_of_category(char32_t character, hb_unicode_general_category_t category)
{
    return hb_unicode_general_category(hb_unicode_funcs_get_default(), character) == category;
}

char32_t character_capital(char32_t character)
{
    static const struct {
        char32_t first;
        char32_t last;
        char32_t distance; /* back to the capital */
    } ranges[] = {{'a', 'z', 32},   {U'à', U'þ', 32}, {U'ā', U'į', 1},  {U'ĳ', U'ķ', 1},
                  {U'ĺ', U'ň', 1},  {U'ŋ', U'ž', 1},  {U'ς', U'ς', 31}, {U'α', U'ϋ', 32},
                  {U'а', U'я', 32}, {U'ѐ', U'џ', 80}};
    if (!is_of_category(character, HB_UNICODE_GENERAL_CATEGORY_LOWERCASE_LETTER)) {
        return character;
    }
    for (size_t index = 0; index < COUNT_OF(ranges); index++) {
        if (character >= ranges[index].first && character <= ranges[index].last) {
            return character - ranges[index].distance;
        }
    }
    return 0;
}

char32_t character_mirrored(char32_t character)
{
    return hb_unicode_mirroring(hb_unicode_funcs_get_default(), character);
}

static bool has_right_to_left(const struct paragraph *paragraph)
{
    for (size_t index = 0; index < paragraph->characters.count; index++) {
        const char32_t character = paragraph->characters.items[index];
        if (character >= FIRST_RIGHT_TO_LEFT &&
            (fribidi_get_bidi_type(character) & (FRIBIDI_MASK_RTL | FRIBIDI_MASK_ARABIC)) != 0) {
            return true;
        }
    }
    return false;
}

/* By Unicode's bidirectional algorithm. NULL without memory. */
static FriBidiLevel *find_levels(struct paragraph *paragraph, enum text_direction direction)
{
    static const FriBidiParType bases[] = {[DIRECTION_OF_FIRST_LETTER] = FRIBIDI_PAR_ON,
                                           [DIRECTION_LEFT_TO_RIGHT] = FRIBIDI_PAR_LTR,
                                           [DIRECTION_RIGHT_TO_LEFT] = FRIBIDI_PAR_RTL};
    const size_t count = paragraph->characters.count;
    FriBidiCharType *types = calloc(count, sizeof *types);
    FriBidiBracketType *brackets = calloc(count, sizeof *brackets);
    FriBidiLevel *levels = calloc(count, sizeof *levels);
    FriBidiParType base = bases[direction];
    bool is_found = types != NULL && brackets != NULL && levels != NULL;
    if (is_found) {
        const FriBidiStrIndex length = (FriBidiStrIndex)count;
        fribidi_get_bidi_types(paragraph->characters.items, length, types);
        fribidi_get_bracket_types(paragraph->characters.items, length, types, brackets);
        is_found = fribidi_get_par_embedding_levels_ex(types, brackets, length, &base, levels) > 0;
    }
    free(types);
    free(brackets);
    if (!is_found) {
        free(levels);
        return NULL;
    }
    paragraph->is_right_to_left = base == FRIBIDI_PAR_RTL;
    return levels;
}

/* Spaces, digits and marks take the script of their neighbours. `levels` is NULL if all are 0. */
static bool cut_into_items(struct paragraph *paragraph, const FriBidiLevel *levels)
{
    hb_unicode_funcs_t *unicode = hb_unicode_funcs_get_default();
    struct text_item *item = NULL;
    for (size_t index = 0; index < paragraph->characters.count; index++) {
        const char32_t character = paragraph->characters.items[index];
        const struct text_item own = {index, index + 1, paragraph->styles.items[index],
                                      hb_unicode_script(unicode, character),
                                      levels != NULL ? levels[index] : 0};
        paragraph->is_simple &= script_is_simple(own.script) && !character_is_mark(character);
        paragraph->has_greek |= own.script == HB_SCRIPT_GREEK;
        paragraph->has_cyrillic |= own.script == HB_SCRIPT_CYRILLIC;
        if (item != NULL && item->style == own.style && item->level == own.level &&
            (item->script == own.script || is_neutral(item->script) || is_neutral(own.script))) {
            item->end = own.end;
            item->script = is_neutral(own.script) ? item->script : own.script;
        } else if (ARRAY_PUSH(&paragraph->items, own)) {
            item = &ARRAY_LAST(&paragraph->items);
        } else {
            return false;
        }
    }
    return true;
}

static void reverse_items(struct text_item *items, size_t first, size_t end)
{
    for (; first + 1 < end; first++, end--) {
        const struct text_item kept = items[first];
        items[first] = items[end - 1];
        items[end - 1] = kept;
    }
}

/* From the deepest level down to 1, each stretch that is at least so deep is turned round. */
static void order_items(struct text_item *items, size_t count)
{
    int deepest = 0;
    for (size_t index = 0; index < count; index++) {
        deepest = items[index].level > deepest ? items[index].level : deepest;
    }
    for (int level = deepest; level > 0; level--) {
        size_t first = 0;
        for (size_t index = 0; index <= count; index++) {
            if (index == count || items[index].level < level) {
                reverse_items(items, first, index);
                first = index + 1;
            }
        }
    }
}

bool paragraph_arrange(struct paragraph *paragraph, enum text_direction direction,
                       struct diagnostics *diagnostics)
{
    paragraph->is_right_to_left = direction == DIRECTION_RIGHT_TO_LEFT;
    paragraph->is_simple = !paragraph->is_right_to_left && !has_right_to_left(paragraph);
    paragraph->has_greek = paragraph->has_cyrillic = false;
    FriBidiLevel *levels = NULL;
    if (!paragraph->is_simple && paragraph->characters.count > 0) {
        if (paragraph->characters.count > LONGEST_MIXED_LINE) {
            return FAIL(diagnostics,
                        "a line with right-to-left text is over the limit of %d characters",
                        LONGEST_MIXED_LINE);
        }
        levels = find_levels(paragraph, direction);
        if (levels == NULL) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    const bool is_cut = cut_into_items(paragraph, levels);
    free(levels);
    order_items(paragraph->items.items, paragraph->items.count);
    return is_cut || FAIL_MEMORY(diagnostics);
}
