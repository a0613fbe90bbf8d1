#include "support/dxf_sample.h"

#include "support/scratch.h"
#include "support/test.h"

const char *dxf_text(const char *words, const char *line_end)
{
    char text[16384];
    size_t length = 0;
    for (; *words != '\0'; words++) {
        assert_true(length + strlen(line_end) + 1 < sizeof text);
        if (*words != ' ') {
            text[length++] = (char)(*words == '~' ? ' ' : *words);
        } else if (words[1] != ' ') {
            length += (size_t)sprintf(text + length, "%s", line_end);
        }
    }
    return scratch_format("%.*s", (int)length, text);
}

const char *dxf_words(const char *sections, const char *entities)
{
    return scratch_format("%s" SECTION("ENTITIES", "%s") "0 EOF", sections, entities);
}
