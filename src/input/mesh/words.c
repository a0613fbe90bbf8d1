#include "input/mesh/words.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"

static bool ends_word(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n' || byte == '\0';
}

bool words_continue(struct words *words)
{
    for (;; words->next++) {
        const char *next = words->next;
        if (next[0] == '\\' && (next[1] == '\r' || next[1] == '\n')) {
            words->next += next[1] == '\r' && next[2] == '\n' ? 2 : 1;
        } else if (*next != ' ' && *next != '\t') {
            return !ends_word(*next) && *next != '#';
        }
    }
}

bool words_next_line(struct words *words)
{
    words->next += strcspn(words->next, "\r\n");
    words->next += strspn(words->next, " \t\r\n");
    return *words->next != '\0';
}

bool words_take(struct words *words, const char *word)
{
    const size_t length = strlen(word);
    const bool is_there = words_continue(words) && strncasecmp(words->next, word, length) == 0 &&
                          ends_word(words->next[length]);
    words->next += is_there ? length : 0;
    return is_there;
}

struct place words_place(const struct words *words)
{
    return source_place(words->source, (size_t)(words->next - words->source->bytes));
}

static bool read_coordinate(struct words *words, double *value)
{
    const char *end = words_continue(words) ? number_parse(words->next, value) : NULL;
    if (end == NULL || !(ends_word(*end) || *end == '#') ||
        fabs(*value) > LARGEST_MESH_COORDINATE) {
        return FAIL_AT(words->diagnostics, words_place(words), "%s",
                       end != NULL && *end == ','
                           ? "this number has a decimal comma; export the file with points"
                           : "a vertex needs three numbers, none beyond 1e12");
    }
    words->next = end;
    return true;
}

bool words_read_vertex(struct words *words, struct vector *vertex)
{
    return read_coordinate(words, &vertex->x) && read_coordinate(words, &vertex->y) &&
           read_coordinate(words, &vertex->z);
}
