#include "base/suggest.h"

#include "base/ascii.h"
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_NAME = 48,
    SHORTEST_PREFIX = 3
};

static bool same_letter(char first, char second)
{
    return to_lower(first) == to_lower(second);
}

static uint8_t smaller(int first, int second)
{
    return (uint8_t)(first < second ? first : second);
}

/* Insertions, deletions, replacements and swaps of neighbours each cost one. */
static size_t edit_distance(const char *from, size_t from_length, const char *to, size_t to_length)
{
    uint8_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t row = 0; row <= from_length; row++) {
        for (size_t column = 0; column <= to_length; column++) {
            if (row == 0 || column == 0) {
                cost[row][column] = (uint8_t)(row + column);
                continue;
            }
            uint8_t best = smaller(cost[row - 1][column] + 1, cost[row][column - 1] + 1);
            best = smaller(best,
                           cost[row - 1][column - 1] + !same_letter(from[row - 1], to[column - 1]));
            if (row > 1 && column > 1 && same_letter(from[row - 1], to[column - 2]) &&
                same_letter(from[row - 2], to[column - 1])) {
                best = smaller(best, cost[row - 2][column - 2] + 1);
            }
            cost[row][column] = best;
        }
    }
    return cost[from_length][to_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    const size_t typed_length = strlen(suggestion->typed);
    const size_t name_length = strlen(name);
    if (typed_length > LONGEST_NAME || name_length > LONGEST_NAME) {
        return;
    }
    const size_t distance = edit_distance(suggestion->typed, typed_length, name, name_length);
    const size_t shorter = typed_length < name_length ? typed_length : name_length;
    const bool is_prefix =
        shorter >= SHORTEST_PREFIX && strncasecmp(suggestion->typed, name, shorter) == 0;
    const bool is_close = distance < shorter && distance <= (typed_length + name_length + 2) / 6;
    if ((is_close || is_prefix || distance == 0) &&
        (suggestion->best == NULL || distance < suggestion->best_distance)) {
        suggestion->best = name;
        suggestion->best_distance = distance;
    }
}

const char *suggestion_text(struct suggestion *suggestion)
{
    if (suggestion->best == NULL) {
        return "";
    }
    (void)snprintf(suggestion->text, sizeof suggestion->text, "; did you mean \"%s\"?",
                   suggestion->best);
    return suggestion->text;
}
