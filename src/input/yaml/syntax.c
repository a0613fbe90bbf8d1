#include "input/yaml/syntax.h"

#include <string.h>

#include "base/array.h"
#include "base/ascii.h"
#include "base/utf8.h"

enum {
    TAG_DIRECTIVE_LIMIT = 64
};

static const struct {
    const char *problem; /* part of libyaml's message */
    const char *advice;
} advice_by_problem[] = {
    {"mapping values are not allowed",
     "check the indentation, and put text that holds \": \" in quotes"},
    {"did not find expected key", "check the indentation"},
    {"did not find expected '-'", "check the indentation"},
    {"could not find expected ':'", "a key needs a colon and a space after it"},
    {"unexpected ':'", "put a space after the colon"},
    {"escape character", "put text that holds a backslash in single quotes"},
    {"hexdecimal number", "put text that holds a backslash in single quotes"},
    {"cannot start any token", "put the text in quotes"},
};

struct place syntax_place(const struct source *source, yaml_mark_t mark)
{
    return (struct place){source->name, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
}

static size_t line_length_with_end(const char *line)
{
    const size_t length = strcspn(line, "\r\n");
    if (line[length] == '\0') {
        return length;
    }
    return length + (line[length] == '\r' && line[length + 1] == '\n' ? 2 : 1);
}

bool syntax_comment_may_be_text(struct syntax_cursor *cursor, yaml_mark_t mark)
{
    for (; cursor->line < mark.line && *cursor->at != '\0'; cursor->line++) {
        cursor->at += line_length_with_end(cursor->at);
        cursor->column = 0;
    }
    for (; cursor->column < mark.column && *cursor->at != '\0'; cursor->column++) {
        do {
            cursor->at++;
        } while (utf8_is_continuation(*cursor->at));
    }
    const char *hash = cursor->at + strspn(cursor->at, " ");
    return hash[0] == '#' &&
           (strchr(" \t\r\n", hash[1]) == NULL || (hash[1] == ' ' && is_digit(hash[2])));
}

void syntax_forgive_tabs(struct source *source)
{
    if (strchr(source->bytes, '\t') == NULL) {
        return;
    }
    for (char *line = source->bytes; *line != '\0'; line += line_length_with_end(line)) {
        const size_t blanks = strspn(line, " \t");
        if (strchr("#\r\n", line[blanks]) != NULL) {
            memset(line, ' ', blanks);
        }
    }
}

bool syntax_check_directives(const struct source *source, struct diagnostics *diagnostics)
{
    const char *directive = strstr(source->bytes, "%TAG");
    for (int count = 0; directive != NULL && count < TAG_DIRECTIVE_LIMIT; count++) {
        directive = strstr(directive + 1, "%TAG");
    }
    return directive == NULL ||
           FAIL_AT(diagnostics, source_place(source, (size_t)(directive - source->bytes)),
                   "the file is over the limit of %d %%TAG directives", TAG_DIRECTIVE_LIMIT);
}

/* Looks on the line of an error for what editors and web pages put there, often unseen. */
static const char *find_stray_character(const struct source *source, struct place *place)
{
    static const char *const strays[][2] = {
        {"\xC2\xA0", "this is a no-break space; YAML needs plain spaces"},
        {"\xEF\xBC\x9A", "this is a full-width colon; YAML needs a plain one"},
        {"\xE2\x80\x9C", "curly quotes count as text in YAML; type straight ones"},
        {"\xE2\x80\x98", "curly quotes count as text in YAML; type straight ones"},
        {"```", "this is a Markdown fence, copied with the YAML; remove the line"},
    };
    const char *line = source->bytes;
    for (uint32_t number = 1; number < place->line && *line != '\0'; number++) {
        line += line_length_with_end(line);
    }
    const char *found = line + strspn(line, " -");
    const char *cause =
        *found == '\t' ? "this line is indented with a tab; YAML needs plain spaces" : NULL;
    for (size_t index = 0; cause == NULL && index < COUNT_OF(strays); index++) {
        found = strstr(line, strays[index][0]);
        cause =
            found != NULL && found < line + line_length_with_end(line) ? strays[index][1] : NULL;
    }
    if (cause != NULL) {
        *place = source_place(source, (size_t)(found - source->bytes));
    }
    return cause;
}

static void record_problem(const yaml_parser_t *parser, const struct source *source,
                           struct diagnostics *diagnostics)
{
    struct place place = syntax_place(source, parser->problem_mark);
    const char *cause = find_stray_character(source, &place);
    if (cause != NULL) {
        (void)FAIL_AT(diagnostics, place, "%s", cause);
        return;
    }
    for (size_t index = 0; index < COUNT_OF(advice_by_problem); index++) {
        if (strstr(parser->problem, advice_by_problem[index].problem) != NULL) {
            (void)FAIL_AT(diagnostics, place, "bad YAML: %s; %s", parser->problem,
                          advice_by_problem[index].advice);
            return;
        }
    }
    if (parser->context == NULL) {
        (void)FAIL_AT(diagnostics, place, "bad YAML: %s", parser->problem);
        return;
    }
    const struct place start = syntax_place(source, parser->context_mark);
    (void)FAIL_AT(diagnostics, place, "bad YAML: %s, %s that starts at line %u, column %u",
                  parser->problem, parser->context, start.line, start.column);
}

void syntax_record_error(const yaml_parser_t *parser, const struct source *source,
                         struct diagnostics *diagnostics)
{
    if (parser->error == YAML_MEMORY_ERROR || parser->problem == NULL) {
        (void)FAIL_MEMORY(diagnostics);
    } else if (parser->error == YAML_READER_ERROR) {
        (void)FAIL_AT(diagnostics, source_place(source, parser->problem_offset), "bad YAML: %s",
                      parser->problem);
    } else {
        record_problem(parser, source, diagnostics);
    }
}

static bool ends_word(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n' || byte == '\0';
}

/* The last byte of the comment or quoted text that starts here, or else this one. */
static const char *skip_prose(const char *at, bool starts_word)
{
    if (*at == '#' && starts_word) {
        return at + strcspn(at, "\r\n") - 1;
    }
    const char *closing = (*at == '"' || *at == '\'') && starts_word ? strchr(at + 1, *at) : NULL;
    return closing != NULL ? closing : at;
}

bool syntax_has_more_values(const struct source *source, size_t limit)
{
    size_t count = 0;
    size_t depth = 0;
    bool awaits_item = false;
    char before = ' ';
    for (const char *at = source->bytes; source->length > limit && count <= limit && *at != '\0';
         before = *at++) {
        const bool closes = *at == ']' || *at == '}';
        const bool starts_word = ends_word(before) || awaits_item;
        if (!ends_word(*at) && *at != '#') {
            count += awaits_item && !closes;
            awaits_item = false;
        }
        if (*at == '[' || *at == '{' || (*at == ',' && depth > 0)) {
            depth += *at != ',';
            awaits_item = true;
        } else if (closes) {
            depth -= depth > 0;
        } else if ((*at == ':' || *at == '-') && ends_word(at[1])) {
            count += *at == ':' && depth == 0 ? 2 : 1;
        } else {
            at = skip_prose(at, starts_word);
        }
    }
    return count > limit;
}
