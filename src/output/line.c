#include "output/line.h"

#include <string.h>

#include "base/number.h"

void line_output_begin(struct line_output *output, const struct action *action,
                       struct diagnostics *diagnostics)
{
    output->action = action;
    output->move = NULL;
    output->diagnostics = diagnostics;
    output->failed = false;
    output->length = 0;
}

void line_add_bytes(struct line_output *output, const char *bytes, size_t length)
{
    if (length >= LINE_CAPACITY - output->length) {
        output->failed =
            !FAIL(output->diagnostics,
                  "a line of the machine's own code is over %d characters long", LINE_CAPACITY - 1);
        return;
    }
    memcpy(output->text + output->length, bytes, length);
    output->length += length;
}

void line_add(struct line_output *output, const char *text)
{
    line_add_bytes(output, text, strlen(text));
}

void line_add_number(struct line_output *output, const char *prefix, double value, int decimals)
{
    char number[NUMBER_CAPACITY];
    line_add(output, prefix);
    line_add_bytes(output, number, number_format(number, value, decimals));
}

void line_end(struct line_output *output)
{
    output->text[output->length] = '\0';
    const struct gcode_line line = {output->text, output->length, output->action, output->move};
    if (!output->failed && line.length > 0) {
        output->failed = !output->next.accept(&line, output->next.user, output->diagnostics);
    }
    output->length = 0;
}

void line_put(struct line_output *output, const char *text)
{
    line_add(output, text);
    line_end(output);
}
