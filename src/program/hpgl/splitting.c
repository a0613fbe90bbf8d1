#include "program/hpgl/splitting.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/writer.h"

#define NUMBER_BYTES "+-.0123456789"

enum {
    ESCAPE = 0x1B
};

struct splitting {
    const struct hpgl_state *plotter;
    struct instruction_sink sink;
    struct diagnostics *diagnostics;
    struct writer *collected; /* the current instruction */
    uint32_t line;            /* on which it begins */
};

bool hpgl_takes_points(const char *text)
{
    return text[0] == 'P' && text[1] != '\0' && strchr("UDAR", text[1]) != NULL;
}

/* Returns what follows the next number. A sign also separates. */
static const char *take_number(const char *text, const char **number, int *length)
{
    *number = text + strcspn(text, NUMBER_BYTES);
    const size_t count = **number == '\0' ? 0 : 1 + strspn(*number + 1, ".0123456789");
    *length = (int)(count < HPGL_TEXT_CAPACITY / 3 ? count : HPGL_TEXT_CAPACITY / 3);
    return *number + count;
}

bool hpgl_read_numbers(const char *text, double *numbers, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        const char *number = NULL;
        int length = 0;
        text = take_number(text, &number, &length);
        if (number_parse(number, &numbers[index]) == NULL) {
            return false;
        }
    }
    return true;
}

static bool pass(const struct splitting *splitting, const char *text)
{
    return splitting->sink.accept(text, splitting->line, splitting->sink.user);
}

static bool pass_points(struct splitting *splitting, const char *text)
{
    bool is_well = true;
    const char *rest = text;
    do {
        const char *x = NULL;
        const char *y = NULL;
        int x_length = 0;
        int y_length = 0;
        char point[HPGL_TEXT_CAPACITY];
        rest = take_number(take_number(rest, &x, &x_length), &y, &y_length);
        (void)snprintf(point, sizeof point, "%.2s%.*s%s%.*s;", text, x_length, x,
                       y_length > 0 ? "," : "", y_length, y);
        is_well = pass(splitting, point);
    } while (is_well && strpbrk(rest, NUMBER_BYTES) != NULL);
    return is_well;
}

static bool flush(struct splitting *splitting)
{
    struct writer *collected = splitting->collected;
    size_t length = 0;
    const char *text = writer_contents(collected, &length);
    bool is_well = true;
    if (hpgl_takes_points(text)) {
        is_well = pass_points(splitting, text);
    } else if (length >= 2 && text[0] != 'O') {
        const bool is_label = strncmp(text, "LB", 2) == 0 || strncmp(text, "BL", 2) == 0;
        const char end[] = {(char)(is_label ? splitting->plotter->label_end : ';'), '\0'};
        writer_text(collected, text[length - 1] != end[0] ? end : "");
        is_well = pass(splitting, writer_contents(collected, NULL));
    }
    is_well = is_well && writer_check(collected, splitting->diagnostics);
    writer_rewind(collected);
    return is_well;
}

/* A second interpreter runs ahead, only to show where instructions begin and end. */
static bool split(struct splitting *splitting, const struct source *text)
{
    struct hpgl_state ahead = *splitting->plotter;
    ahead.workspace = NULL;
    size_t count = 0; /* of the bytes collected */
    uint32_t line = 1;
    bool is_well = true;
    for (size_t index = 0; is_well && index < text->length; index++) {
        const char byte = text->bytes[index];
        const char capital = (char)toupper((unsigned char)byte);
        const bool was_at_name = ahead.scanner.mode == HPGL_IN_NAME;
        (void)hpgl_interpret(&ahead, byte, HPGL_NO_SINK);
        const bool begins = !was_at_name && ahead.scanner.mode == HPGL_IN_NAME;
        if (begins || byte == ESCAPE) {
            is_well = flush(splitting);
            splitting->line = line;
            count = 0;
        }
        const bool is_label =
            strcmp(ahead.scanner.name, "LB") == 0 || strcmp(ahead.scanner.name, "DT") == 0;
        if (begins || (count > 0 && byte != '\0' && (count > 1 || byte != ' '))) {
            writer_bytes(splitting->collected,
                         count++ < 2               ? &capital
                         : is_label || byte >= ' ' ? &byte
                                                   : " ",
                         1);
        }
        if (ahead.scanner.mode == HPGL_BETWEEN_INSTRUCTIONS && count > 0) {
            is_well = is_well && flush(splitting);
            count = 0;
        }
        line += byte == '\n';
    }
    return is_well && flush(splitting);
}

bool hpgl_split(const struct source *text, const struct hpgl_state *plotter,
                struct instruction_sink sink, struct diagnostics *diagnostics)
{
    struct splitting splitting = {.plotter = plotter,
                                  .sink = sink,
                                  .diagnostics = diagnostics,
                                  .collected = writer_open_memory(diagnostics)};
    const bool is_done = splitting.collected != NULL && split(&splitting, text);
    writer_discard(splitting.collected);
    return is_done;
}
