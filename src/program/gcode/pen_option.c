#include "program/gcode/pen_option.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"

static bool take(const char **text, const char *word)
{
    const bool is_there = strncmp(*text, word, strlen(word)) == 0;
    *text += is_there ? strlen(word) : 0;
    return is_there;
}

static bool take_number(const char **text, double *value)
{
    const char *end = number_parse(*text, value);
    *text = end != NULL ? end : *text;
    return end != NULL;
}

/* A word that says nothing about the pen, but comes along when a line is copied from the file. */
static void skip_word(const char **text, const char *letter)
{
    const char *rest = *text;
    double value = 0;
    if (take(&rest, letter) && take_number(&rest, &value)) {
        *text = rest;
    }
}

static bool take_comparison(const char **text, struct pen_rule *rule)
{
    rule->down_direction = take(text, "<") ? -1 : take(text, ">") ? 1 : 0;
    rule->is_strict = !take(text, "=") && rule->down_direction != 0;
    return take_number(text, &rule->threshold);
}

static bool take_code(const char **text, struct pen_rule *rule)
{
    double number = 0;
    if (!take_number(text, &number) || number <= 0) {
        return false;
    }
    skip_word(text, "P");
    const bool has_level = take(text, "S");
    number = number == 4 && has_level ? 3 : number;
    for (enum pen_signal signal = 0; signal < PEN_SIGNAL_COUNT; signal++) {
        const struct pen_code *code = pen_code_of(signal);
        *rule = (struct pen_rule){.signal = signal};
        if (number == code->on && has_level && code->has_level) {
            return take_comparison(text, rule);
        }
        if (number == code->on && !has_level && code->off != 0) {
            *rule = (struct pen_rule){.signal = signal, .down_direction = 1, .is_strict = true};
            return true;
        }
        if (number == code->off) {
            return !has_level || take_number(text, &number);
        }
    }
    return false;
}

static bool take_rule(const char **text, struct pen_rule *rule)
{
    const char *start = *text;
    skip_word(text, "G");
    if (take(text, "FEED") || (**text == '\0' && strcmp(start + strspn(start, "G0"), "1") == 0)) {
        *rule = (struct pen_rule){.signal = PEN_BY_FEED, .only_feeds = true};
        return true;
    }
    if (strcmp(*text, "Z+") == 0 || strcmp(*text, "Z-") == 0) {
        *rule = (struct pen_rule){.signal = PEN_BY_RISE, .threshold = (*text)[1] == '+'};
        *text += 2;
        return true;
    }
    if (take(text, "Z")) {
        *rule = (struct pen_rule){.signal = PEN_BY_HEIGHT};
        const bool is_read = take_comparison(text, rule);
        rule->threshold *= take(text, "IN") ? 25.4 : 1;
        (void)take(text, "MM");
        skip_word(text, "F");
        return is_read;
    }
    if (take(text, "S")) {
        *rule = (struct pen_rule){.signal = PEN_BY_SPINDLE};
        const bool is_read = take_comparison(text, rule);
        /* That is how one speaks of a laser. */
        rule->only_feeds = rule->threshold == 0 && rule->down_direction > 0;
        return is_read;
    }
    return take(text, "M") && take_code(text, rule);
}

bool pen_option_read(const char *text, struct pen_rule *rule, struct diagnostics *diagnostics)
{
    char bare[PEN_OPTION_CAPACITY] = "";
    size_t length = 0;
    for (; *text != '\0' && length + 1 < sizeof bare; text++) {
        if (strchr(" \t'\"", *text) == NULL) {
            bare[length++] = (char)toupper((unsigned char)*text);
        }
    }
    const char *rest = bare;
    const bool is_read = take_rule(&rest, rule);
    if (is_read && (take(&rest, ",FEED") || take(&rest, "+FEED") || take(&rest, "FEED"))) {
        rule->only_feeds = true;
    }
    if (is_read && *rest == '\0' && *text == '\0') {
        return true;
    }
    if (strcmp(bare, "Z") == 0 || strcmp(bare, "S") == 0) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "--pen-down %s needs a level, as in '%s', in quotes for the shell", bare,
                       bare[0] == 'Z' ? "z<=0" : "S>0");
    }
    return FAIL_AS(diagnostics, FAILURE_USAGE,
                   "--pen-down takes a height ('z<=0', 'z>2'), a command (M3, M5, M106, M8, "
                   "'M3 S30', 'M280 S<45', 'M300 S30'), a laser's power ('S>0'), or feed for all "
                   "but G0");
}

bool pen_option_check(const char *text, struct diagnostics *diagnostics)
{
    struct pen_rule rule;
    return text == NULL || pen_option_read(text, &rule, diagnostics);
}

void pen_option_write(const struct pen_rule *rule, char text[PEN_OPTION_CAPACITY])
{
    if (rule->signal >= PEN_BY_RISE) {
        const char *rise = rule->threshold > 0 ? "Z+" : "Z-";
        (void)snprintf(text, PEN_OPTION_CAPACITY, "%s",
                       rule->signal == PEN_BY_RISE ? rise : "feed");
        return;
    }
    const struct pen_code *code = pen_code_of(rule->signal);
    const char *limit = rule->only_feeds ? ",feed" : "";
    if (code->off != 0 && (!code->has_level || rule->threshold == 0)) {
        (void)snprintf(text, PEN_OPTION_CAPACITY, "M%d%s",
                       pen_rule_is_down(rule, 0) ? code->off : code->on, limit);
        return;
    }
    const char *side = rule->down_direction > 0 ? ">" : rule->down_direction < 0 ? "<" : "";
    (void)snprintf(text, PEN_OPTION_CAPACITY, "'%s%s%s%g%s'", code->name, side,
                   rule->is_strict ? "" : "=", rule->threshold + 0.0, limit);
}
