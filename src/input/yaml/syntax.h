/* libyaml's view of a file, and its errors in words that name the cause. */
#ifndef INPUT_YAML_SYNTAX_H
#define INPUT_YAML_SYNTAX_H

#include <yaml.h>

#include "base/source.h"

struct place syntax_place(const struct source *source, yaml_mark_t mark);

/* Turns tabs into spaces on lines that are blank or only a comment. YAML allows them there, but
 * libyaml does not. */
void syntax_forgive_tabs(struct source *source);

/* Refuses a flood of %TAG lines, each of which libyaml compares with all before it. */
bool syntax_check_directives(const struct source *source, struct diagnostics *diagnostics);

/* Finds libyaml's marks in the text, which must come in order. */
struct syntax_cursor {
    const char *at;
    size_t line;
    size_t column;
};

/* Whether a comment follows the mark that reads like more of the text: "#5", "# 5" or "#tag". */
bool syntax_comment_may_be_text(struct syntax_cursor *cursor, yaml_mark_t mark);

/* Records why the parser has stopped. */
void syntax_record_error(const yaml_parser_t *parser, const struct source *source,
                         struct diagnostics *diagnostics);

/* Counts values by their punctuation, many times faster than they are parsed. It may miss some, and
 * takes only a dash, colon or bracket in unquoted text for a value that is none. */
bool syntax_has_more_values(const struct source *source, size_t limit);

#endif
