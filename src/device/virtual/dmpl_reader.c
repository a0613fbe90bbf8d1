#include "device/virtual/dmpl_reader.h"

#include <stdio.h>
#include <string.h>

static bool is_point(const char *text)
{
    const char *comma = strchr(text, ',');
    return comma != NULL && comma != text && comma[1] != '\0' && strchr(comma + 1, ',') == NULL &&
           text[strspn(text, "-0123456789,")] == '\0';
}

/* Without ECN the unit would be the panel's, which nobody knows. */
static void translate(struct dmpl_reader *reader, const char *word, char text[DMPL_TEXT_CAPACITY])
{
    const bool sets_pen = word[0] == 'U' || word[0] == 'D';
    const char *point = word + sets_pen;
    reader->is_down = sets_pen ? word[0] == 'D' : reader->is_down;
    reader->has_unit |= strcmp(word, "ECN") == 0;
    reader->is_selected = strcmp(word, "@") != 0;
    if (point[0] == '\0' || (is_point(point) && reader->has_unit)) {
        (void)snprintf(text, DMPL_TEXT_CAPACITY, "P%c%s;", reader->is_down ? 'D' : 'U', point);
    } else if (strcmp(word, "A") == 0 || strcmp(word, "R") == 0) {
        (void)snprintf(text, DMPL_TEXT_CAPACITY, "P%c;", word[0]);
    } else if (reader->is_selected && strcmp(word, "ECN") != 0 && strcmp(word, "L0") != 0) {
        (void)snprintf(text, DMPL_TEXT_CAPACITY, "ZZ;");
    }
}

void dmpl_read(struct dmpl_reader *reader, char byte, char text[DMPL_TEXT_CAPACITY])
{
    text[0] = '\0';
    if (byte == ':' && reader->length > 0 && reader->word[reader->length - 1] == ';') {
        reader->is_selected = true;
        reader->length = 0;
    } else if (byte > ' ' && reader->length + 1 < DMPL_WORD_CAPACITY) {
        reader->word[reader->length++] = byte;
    } else if (reader->length > 0) {
        reader->word[reader->length] = '\0';
        reader->length = 0;
        if (reader->is_selected) {
            translate(reader, reader->word, text);
        }
    }
}
