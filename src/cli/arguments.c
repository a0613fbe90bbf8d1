#include "cli/arguments.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/source.h"
#include "base/suggest.h"
#include "base/text.h"
#include "cli/shared_options.h"

enum {
    OPTION_NAME_CAPACITY = 64
};

static const struct command_option no_options[] = {{NULL, 0, NULL, NULL}};
static const struct command_option help_options[] = {
    {"help", 'h', NULL, "show this help"},
    {NULL, 0, NULL, NULL},
};

struct option_lists command_option_lists(const struct command *command)
{
    return (struct option_lists){{
        command->options != NULL ? command->options : no_options,
        command->shared != SHARES_NOTHING ? machine_options : no_options,
        command->shared == SHARES_JOB ? job_options : no_options,
        help_options,
    }};
}

/* `spelling` is "--name" or "-n". */
static const struct command_option *find_option(const struct command *command, const char *spelling,
                                                struct diagnostics *diagnostics)
{
    const bool is_long = spelling[1] == '-';
    const struct option_lists options = command_option_lists(command);
    struct suggestion suggestion = {.typed = spelling + (is_long ? 2 : 1)};
    for (size_t list = 0; list < OPTION_LIST_COUNT; list++) {
        for (const struct command_option *option = options.lists[list]; option->name != NULL;
             option++) {
            if (is_long ? strcmp(spelling + 2, option->name) == 0
                        : spelling[1] == option->letter && spelling[2] == '\0') {
                return option;
            }
            suggestion_offer(&suggestion, option->name);
        }
    }
    if (suggestion.best != NULL) {
        (void)FAIL_AS(diagnostics, FAILURE_USAGE, "unknown option %s; did you mean --%s?", spelling,
                      suggestion.best);
    } else {
        (void)FAIL_AS(diagnostics, FAILURE_USAGE, "unknown option %s; see \"inkstep %s --help\"",
                      spelling, command->name);
    }
    return NULL;
}

/* A lone dash is standard input, and a negative number is no option either. */
static bool looks_like_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && strchr("0123456789.", word[1]) == NULL;
}

/* Reads the option at **words and its value, and leaves *words on the last word used. */
static bool parse_option(const struct command *command, char *const **words,
                         struct given_option *given, struct diagnostics *diagnostics)
{
    const char *word = **words;
    const size_t length = strcspn(word, "=");
    char spelling[OPTION_NAME_CAPACITY];
    (void)snprintf(spelling, sizeof spelling, "%.*s", (int)length, word);
    given->option = find_option(command, spelling, diagnostics);
    if (given->option == NULL) {
        return false;
    }
    const bool has_value = word[length] == '=';
    given->value = has_value ? word + length + 1 : "";
    if (given->option->value_name == NULL) {
        return !has_value || FAIL_AS(diagnostics, FAILURE_USAGE, "%s takes no value", spelling);
    }
    if (!has_value && (*words)[1] != NULL && strncmp((*words)[1], "--", 2) != 0) {
        given->value = *++*words;
    }
    return given->value[0] != '\0' || FAIL_AS(diagnostics, FAILURE_USAGE, "%s needs a value: %s %s",
                                              spelling, spelling, given->option->value_name);
}

static bool check_operand_count(const struct command *command, const struct arguments *arguments,
                                struct diagnostics *diagnostics)
{
    if (arguments->operands.count < command->least_operands) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "%s needs %s, as in: %s", command->name,
                       command->operands, command->example);
    }
    if (arguments->operands.count > command->most_operands) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "unexpected argument \"%s\"; see \"inkstep %s --help\"",
                       arguments->operands.items[command->most_operands], command->name);
    }
    return true;
}

/* One slip of tab completion, as in "sim art.svg --preview art.svg", would destroy the drawing. */
static bool check_inputs_are_kept(const struct arguments *arguments,
                                  struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < arguments->options.count; index++) {
        const struct given_option *given = &arguments->options.items[index];
        const char *kind = given->option->value_name;
        if (kind == NULL || !text_starts_with(kind, "FILE")) {
            continue;
        }
        for (size_t operand = 0; operand < arguments->operands.count; operand++) {
            if (path_is_same_file(given->value, arguments->operands.items[operand])) {
                return FAIL_AS(diagnostics, FAILURE_USAGE, "--%s would replace the input %s",
                               given->option->name, given->value);
            }
        }
    }
    return true;
}

bool arguments_parse(const struct command *command, char *const *words, struct arguments *arguments,
                     struct diagnostics *diagnostics)
{
    bool options_ended = false;
    for (; *words != NULL; words++) {
        bool stored = true;
        if (!options_ended && strcmp(*words, "--") == 0) {
            options_ended = true;
        } else if (options_ended || !looks_like_option(*words)) {
            stored = ARRAY_PUSH(&arguments->operands, *words);
        } else {
            struct given_option given;
            if (!parse_option(command, &words, &given, diagnostics)) {
                return false;
            }
            stored = ARRAY_PUSH(&arguments->options, given);
        }
        if (!stored) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    return arguments_has(arguments, "help") ||
           (check_operand_count(command, arguments, diagnostics) &&
            check_inputs_are_kept(arguments, diagnostics));
}

void arguments_free(struct arguments *arguments)
{
    ARRAY_FREE(&arguments->operands);
    ARRAY_FREE(&arguments->options);
}

const char *arguments_value(const struct arguments *arguments, const char *name)
{
    for (size_t index = arguments->options.count; index > 0; index--) {
        const struct given_option *given = &arguments->options.items[index - 1];
        if (strcmp(given->option->name, name) == 0) {
            return given->value;
        }
    }
    return NULL;
}

bool arguments_has(const struct arguments *arguments, const char *name)
{
    return arguments_value(arguments, name) != NULL;
}

bool arguments_quantity(const struct arguments *arguments, const char *name, enum quantity quantity,
                        double *value, struct diagnostics *diagnostics)
{
    const char *text = arguments_value(arguments, name);
    struct diagnostics reason = {0};
    return text == NULL || quantity_parse(text, quantity, value, &reason) ||
           FAIL_AS(diagnostics, FAILURE_USAGE, "--%s: %s", name, reason.message);
}

bool arguments_lengths(const struct arguments *arguments, const char *name, const char *example,
                       double *lengths_mm, size_t count, struct diagnostics *diagnostics)
{
    const char *text = arguments_value(arguments, name);
    for (size_t index = 0; text != NULL && index < count; index++) {
        const size_t length = strcspn(text, ",");
        char value[64];
        struct diagnostics reason = {0};
        if ((text[length] == ',') != (index + 1 < count) || length >= sizeof value) {
            return FAIL_AS(diagnostics, FAILURE_USAGE, "--%s needs %zu lengths, as in %s", name,
                           count, example);
        }
        memcpy(value, text, length);
        value[length] = '\0';
        if (!quantity_parse(value, QUANTITY_LENGTH, &lengths_mm[index], &reason)) {
            return FAIL_AS(diagnostics, FAILURE_USAGE, "--%s: %s", name, reason.message);
        }
        text += length + 1;
    }
    return true;
}

bool arguments_choice(const struct arguments *arguments, const char *name, const char *const *words,
                      size_t *choice, struct diagnostics *diagnostics)
{
    const char *text = arguments_value(arguments, name);
    if (text == NULL) {
        return true;
    }

    for (size_t index = 0; words[index] != NULL; index++) {
        if (strcasecmp(text, words[index]) == 0) {
            *choice = index;
            return true;
        }
    }
    char list[CHOICE_LIST_CAPACITY];
    return FAIL_AS(diagnostics, FAILURE_USAGE, "--%s must be %s, not \"%.60s\"", name,
                   text_list_choices(list, words), text);
}
