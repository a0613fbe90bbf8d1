/* The readers of single values that keys.h declares. */
#include "input/yaml/keys.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/text.h"

static bool check_range(const struct key *key, const struct tree_node *node, double value,
                        struct diagnostics *diagnostics)
{
    static const char *const units[] = {
        [QUANTITY_PLAIN] = "",         [QUANTITY_LENGTH] = " mm",
        [QUANTITY_SPEED] = " mm/s",    [QUANTITY_ACCELERATION] = " mm/s2",
        [QUANTITY_JERK] = " mm/s3",    [QUANTITY_DURATION] = " s",
        [QUANTITY_ANGLE] = " degrees", [QUANTITY_FACTOR] = "",
    };
    struct range range = key->range;
    if (range.least == range.most) {
        range = (struct range){-LARGEST_NUMBER, LARGEST_NUMBER, false};
    }
    const bool is_high = value > range.most;
    if (!is_high && (range.excludes_least ? value > range.least : value >= range.least)) {
        return true;
    }
    const char *lower_bound = range.excludes_least ? "above" : "at least";
    char limit[NUMBER_CAPACITY];
    number_format(limit, is_high ? range.most : range.least, 6);
    return FAIL_AT(diagnostics, node->place, "\"%s\" must be %s %s%s, not %.60s", key->name,
                   is_high ? "at most" : lower_bound, limit, units[key->quantity], node->text);
}

bool read_number(const struct key *key, const struct tree_node *node, void *field,
                 struct diagnostics *diagnostics)
{
    double *value = field;
    if (node->kind != TREE_TEXT) {
        return FAIL_MISMATCH(key->name, node, "a number", diagnostics);
    }
    if (!quantity_parse(node->text, key->quantity, value, diagnostics)) {
        diagnostics_locate(diagnostics, node->place);
        return false;
    }
    return check_range(key, node, *value, diagnostics);
}

bool read_unit(const struct key *key, const struct tree_node *node, void *field,
               struct diagnostics *diagnostics)
{
    return node->kind == TREE_TEXT
               ? length_unit_parse(node->text, field, diagnostics)
               : FAIL_MISMATCH(key->name, node, "a unit such as mm or in", diagnostics);
}

bool read_count(const struct key *key, const struct tree_node *node, void *field,
                struct diagnostics *diagnostics)
{
    double value = 0;
    if (!read_number(key, node, &value, diagnostics)) {
        return false;
    }
    if (value < 0 || value != floor(value)) {
        return FAIL_MISMATCH(key->name, node, "a whole number", diagnostics);
    }
    *(uint32_t *)field = (uint32_t)value;
    return true;
}

bool flag_parse(const struct tree_node *node, bool *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t index = 0; index < COUNT_OF(words); index++) {
        if (strcasecmp(node->text, words[index]) == 0) {
            *value = index % 2 == 1;
            return true;
        }
    }
    return false;
}

bool read_flag(const struct key *key, const struct tree_node *node, void *field,
               struct diagnostics *diagnostics)
{
    return flag_parse(node, field) || FAIL_MISMATCH(key->name, node, "true or false", diagnostics);
}

bool read_choice(const struct key *key, const struct tree_node *node, void *field,
                 struct diagnostics *diagnostics)
{
    struct suggestion suggestion = {.typed = node->text};
    for (unsigned index = 0; key->choices[index] != NULL; index++) {
        if (strcasecmp(node->text, key->choices[index]) == 0) {
            memcpy(field, &index, sizeof index);
            return true;
        }
        suggestion_offer(&suggestion, key->choices[index]);
    }
    char wanted[CHOICE_LIST_CAPACITY];
    (void)text_list_choices(wanted, key->choices);
    if (suggestion.best == NULL) {
        return FAIL_MISMATCH(key->name, node, wanted, diagnostics);
    }
    return FAIL_AT(diagnostics, node->place, "\"%s\" needs %s, not \"%.60s\"%s", key->name, wanted,
                   node->text, suggestion_text(&suggestion));
}

bool read_text(const struct key *key, const struct tree_node *node, void *field,
               struct diagnostics *diagnostics)
{
    *(const char **)field = node->text;
    /* After a font or a machine, "#old" is a comment. Only free text can run on. */
    if (node->may_be_cut && (strcmp(key->name, "string") == 0 || strcmp(key->name, "name") == 0)) {
        warn_at(diagnostics, node->place,
                "\"%s\" ends at the #, which starts a comment; put the text in quotes", key->name);
    }
    if (node->has_curly_quotes) {
        warn_at(diagnostics, node->place,
                "the curly quotes are taken as part of \"%s\"; YAML needs straight ones",
                key->name);
    }
    return node->kind == TREE_TEXT || FAIL_MISMATCH(key->name, node, "text", diagnostics);
}

bool read_string(const struct key *key, const struct tree_node *node, void *field,
                 struct diagnostics *diagnostics)
{
    const char *text = NULL;
    if (!read_text(key, node, &text, diagnostics)) {
        return false;
    }
    char **string = field;
    free(*string);
    *string = strdup(text);
    return *string != NULL || FAIL_MEMORY(diagnostics);
}

/* YAML reads [1,5, 2,5] as four numbers. A comma without a space is taken for a decimal one where
 * the list is otherwise of the wrong length, or where other commas have their space and no run such
 * as 0,0,0 shows that the writer just groups numbers. */
static bool check_commas(const struct tree_node *list, bool has_wrong_length,
                         struct diagnostics *diagnostics)
{
    const struct tree_node *suspect = NULL;
    bool has_run = false;
    for (size_t index = 1; list->kind == TREE_LIST && index < list->count; index++) {
        const struct tree_node *item = &list->items[index];
        has_run = has_run || (item->may_be_decimals && item[-1].may_be_decimals);
        if (suspect == NULL && item->may_be_decimals) {
            suspect = item;
        }
    }
    bool has_spaced_comma = false;
    for (size_t index = 1; suspect != NULL && index < list->count; index++) {
        const struct tree_node *item = &list->items[index];
        has_spaced_comma = has_spaced_comma ||
                           item->place.column > item[-1].place.column + strlen(item[-1].text) + 1;
    }
    if (suspect == NULL || !(has_wrong_length || (has_spaced_comma && !has_run))) {
        return true;
    }
    return FAIL_AT(diagnostics, suspect[-1].place,
                   "\"%.20s,%.20s\" looks like a decimal comma; write a point instead, or put a "
                   "space after each comma between numbers",
                   suspect[-1].text, suspect->text);
}

static bool read_fixed_list(const struct key *key, const struct tree_node *node, const char *wanted,
                            double *values, size_t count, struct diagnostics *diagnostics)
{
    const bool fits = node->kind == TREE_LIST && node->count == count;
    if (!check_commas(node, node->count > count, diagnostics)) {
        return false;
    }
    if (!fits) {
        return FAIL_MISMATCH(key->name, node, wanted, diagnostics);
    }
    for (size_t index = 0; index < count; index++) {
        if (!read_number(key, &node->items[index], &values[index], diagnostics)) {
            return false;
        }
    }
    return true;
}

bool read_point(const struct key *key, const struct tree_node *node, void *field,
                struct diagnostics *diagnostics)
{
    double values[2];
    if (!read_fixed_list(key, node, "two numbers, as in [10, 20]", values, 2, diagnostics)) {
        return false;
    }
    *(struct point *)field = (struct point){values[0], values[1]};
    return true;
}

bool read_pair(const struct key *key, const struct tree_node *node, void *field,
               struct diagnostics *diagnostics)
{
    struct point *pair = field;
    if (node->kind == TREE_LIST) {
        return read_point(key, node, pair, diagnostics);
    }
    if (!read_number(key, node, &pair->x, diagnostics)) {
        return false;
    }
    pair->y = pair->x;
    return true;
}

bool read_box(const struct key *key, const struct tree_node *node, void *field,
              struct diagnostics *diagnostics)
{
    struct point corners[2];
    if (node->kind == TREE_LIST && node->count == 2 && node->items[0].kind == TREE_LIST) {
        if (!read_point(key, &node->items[0], &corners[0], diagnostics) ||
            !read_point(key, &node->items[1], &corners[1], diagnostics)) {
            return false;
        }
    } else {
        double values[4];
        if (!read_fixed_list(key, node, "two corners, as in [[0, 0], [40, 30]]", values, 4,
                             diagnostics)) {
            return false;
        }
        corners[0] = (struct point){values[0], values[1]};
        corners[1] = (struct point){values[2], values[3]};
    }
    *(struct box *)field = box_include(box_include(BOX_EMPTY, corners[0]), corners[1]);
    return true;
}

bool read_numbers(const struct key *key, const struct tree_node *node, void *field,
                  struct diagnostics *diagnostics)
{
    struct numbers *numbers = field;
    if (node->kind != TREE_LIST || node->count == 0) {
        return FAIL_MISMATCH(key->name, node, "a list of numbers", diagnostics);
    }
    if (!ARRAY_RESERVE(numbers, node->count)) {
        return FAIL_MEMORY(diagnostics);
    }
    numbers->count = node->count;
    return read_fixed_list(key, node, "", numbers->items, node->count, diagnostics);
}

bool read_points(const struct key *key, const struct tree_node *node, void *field,
                 struct diagnostics *diagnostics)
{
    struct points *points = field;
    if (node->kind != TREE_LIST || node->count == 0 || node->items[0].kind != TREE_LIST) {
        return FAIL_AT(diagnostics, node->place,
                       "\"%s\" needs a list of points, as in [[0, 0], [10, 20]]", key->name);
    }
    if (!ARRAY_RESERVE(points, node->count)) {
        return FAIL_MEMORY(diagnostics);
    }
    for (points->count = 0; points->count < node->count; points->count++) {
        if (!read_point(key, &node->items[points->count], &points->items[points->count],
                        diagnostics)) {
            return false;
        }
    }
    return true;
}
