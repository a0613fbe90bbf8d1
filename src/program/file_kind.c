#include "program/file_kind.h"

#include <string.h>

#include "base/array.h"
#include "input/encoding.h"
#include "input/import.h"
#include "input/mesh/mesh_file.h"
#include "program/hpgl/instructions.h"
#include "program/steps/reader.h"

#define OPENING_CAPACITY 8
#define BLANKS " \t\r\n"

static const struct {
    const char *extension;
    enum file_kind kind;
} extensions[] = {
    {".yaml", FILE_JOB},  {".yml", FILE_JOB},   {".json", FILE_JOB},    {".gcode", FILE_GCODE},
    {".gco", FILE_GCODE}, {".gc", FILE_GCODE},  {".g", FILE_GCODE},     {".nc", FILE_GCODE},
    {".ngc", FILE_GCODE}, {".tap", FILE_GCODE}, {".cnc", FILE_GCODE},   {".hpgl", FILE_HPGL},
    {".hpg", FILE_HPGL},  {".hgl", FILE_HPGL},  {".plt", FILE_HPGL},    {".hp", FILE_HPGL},
    {".hp2", FILE_HPGL},  {".gl2", FILE_HPGL},  {".steps", FILE_STEPS},
};

static bool starts_with_one_of(const char *text, const char *set)
{
    return *text != '\0' && strchr(set, *text) != NULL;
}

static bool looks_like_gcode(const char *text)
{
    return (starts_with_one_of(text, "(;$%") && strncmp(text, "%YAML", 5) != 0 &&
            strncmp(text, "%TAG", 4) != 0 && strncmp(text, "%PDF", 4) != 0 &&
            strncmp(text, "%!", 2) != 0) ||
           (starts_with_one_of(text, "FGMNOSTfgmnost") &&
            starts_with_one_of(text + 1, "0123456789"));
}

static bool looks_like_hpgl(const char *text)
{
    if (text[0] == '\0' || text[1] == '\0') {
        return false;
    }
    const char name[] = {(char)(text[0] & ~0x20), (char)(text[1] & ~0x20), '\0'};
    const bool is_known = name[0] >= 'A' && name[1] >= 'A' && hpgl_find_instruction(name) != NULL;
    return text[0] == '\033' ||
           (is_known && starts_with_one_of(text + 2, "0123456789;,+-\"ABCDILNPSVW" BLANKS));
}

/* In PCL, PJL or a plotter's device controls. */
static bool is_wrapped(const char *text)
{
    return (text[0] == '\033' && starts_with_one_of(text + 1, "%&E.")) ||
           strncmp(text, "@PJL", 4) == 0;
}

/* From the first that is not blank, whatever the encoding. Drivers begin HP-GL with control
 * characters, to end a label that an earlier plot has left open. */
static void read_first_letters(const struct source *source, char text[OPENING_CAPACITY])
{
    size_t count = 0;
    for (size_t index = 0; index < source->length && count + 1 < OPENING_CAPACITY; index++) {
        const unsigned char byte = (unsigned char)source->bytes[index];
        if (byte != 0 && byte < 0x80 && (count > 0 || byte > ' ' || byte == '\033')) {
            text[count++] = (char)byte;
        }
    }
    text[count] = '\0';
}

enum file_kind file_kind_of(const struct source *source)
{
    if (mesh_file_is_named(source->name)) {
        return FILE_JOB;
    }
    if (steps_file_is_recognized(source)) {
        return FILE_STEPS;
    }
    char text[OPENING_CAPACITY];
    read_first_letters(source, text);
    if (is_wrapped(text)) {
        return FILE_HPGL;
    }
    for (size_t index = 0; index < COUNT_OF(extensions); index++) {
        if (path_has_extension(source->name, extensions[index].extension)) {
            return extensions[index].kind;
        }
    }
    if (import_recognizes(source)) {
        return FILE_JOB;
    }
    /* A semicolon starts a G-code comment, which could start with any two letters. */
    const bool is_hpgl = text[0] == ';' ? strncmp(text, ";IN;", 4) == 0 : looks_like_hpgl(text);
    return is_hpgl ? FILE_HPGL : looks_like_gcode(text) ? FILE_GCODE : FILE_JOB;
}

bool file_decode_program(struct source *source, struct diagnostics *diagnostics)
{
    const char *bytes = source->bytes;
    if (strncmp(bytes, "\xEF\xBB\xBF", 3) == 0) {
        source->length -= 3;
        memmove(source->bytes, bytes + 3, source->length + 1);
        return true;
    }
    const bool is_wide = source->length >= 4 && memchr(bytes, 0, 4) != NULL;
    return !is_wide || source_decode(source, NULL, diagnostics);
}
