#include "input/yaml/syntax.h"

#include <string.h>

#include "base/array.h"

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

/* Whether a tab or a no-break space is among the blanks and dashes that start the line. */
static const char *find_false_indentation(const struct source *source, struct place *place)
{
    const char *line = source->bytes;
    for (uint32_t number = 1; number < place->line && *line != '\0'; number++) {
        line += line_length_with_end(line);
    }
    const size_t indentation = strspn(line, " -");
    const char *culprit = NULL;
    if (line[indentation] == '\t') {
        culprit = "a tab";
    } else if (strncmp(line + indentation, "\xC2\xA0", 2) == 0) {
        culprit = "a no-break space";
    }
    if (culprit != NULL) {
        place->column = (uint32_t)indentation + 1;
    }
    return culprit;
}

static void record_problem(const yaml_parser_t *parser, const struct source *source,
                           struct diagnostics *diagnostics)
{
    struct place place = syntax_place(source, parser->problem_mark);
    const char *culprit = find_false_indentation(source, &place);
    if (culprit != NULL) {
        (void)FAIL_AT(diagnostics, place, "this line is indented with %s; YAML needs plain spaces",
                      culprit);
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
