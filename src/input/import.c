#include "input/import.h"

#include <string.h>
#include <strings.h>

#include "input/dxf/dxf.h"
#include "input/svg/svg.h"

enum {
    OPENING_CAPACITY = 64,
    OPENING_SEARCH_BYTES = 4096
};

struct drawing_format {
    const char *extensions[2];
    const char *openings[4]; /* how such a file starts, without white space */
    drawing_reader read;
};

static const struct drawing_format formats[] = {
    {{".svg", ".svgz"}, {"<?", "<!", "<svg"}, svg_read},
    {{".dxf", ".dwg"}, {"0SECTION", "999", "AutoCADBinaryDXF", "AC10"}, dxf_read},
};

/* The first visible ASCII characters, which are the same in every encoding once byte-order marks
 * and zero bytes are left out. */
static void read_opening(const struct source *source, char opening[OPENING_CAPACITY])
{
    size_t count = 0;
    for (size_t index = 0;
         index < source->length && index < OPENING_SEARCH_BYTES && count + 1 < OPENING_CAPACITY;
         index++) {
        const char byte = source->bytes[index];
        if (byte > ' ' && byte <= '~') {
            opening[count++] = byte;
        }
    }
    opening[count] = '\0';
}

static const struct drawing_format *format_by_extension(const char *name)
{
    for (const struct drawing_format *format = formats; format < formats + COUNT_OF(formats);
         format++) {
        for (size_t index = 0; index < COUNT_OF(format->extensions); index++) {
            if (path_has_extension(name, format->extensions[index])) {
                return format;
            }
        }
    }
    return NULL;
}

static const struct drawing_format *format_by_opening(const struct source *source)
{
    char opening[OPENING_CAPACITY];
    read_opening(source, opening);
    for (const struct drawing_format *format = formats; format < formats + COUNT_OF(formats);
         format++) {
        for (size_t index = 0; index < COUNT_OF(format->openings); index++) {
            const char *known = format->openings[index];
            if (known != NULL && strncasecmp(opening, known, strlen(known)) == 0) {
                return format;
            }
        }
    }
    return NULL;
}

static const struct drawing_format *find_format(const struct source *source)
{
    const struct drawing_format *format = format_by_extension(source->name);
    return format != NULL ? format : format_by_opening(source);
}

bool import_recognizes(const struct source *source)
{
    return find_format(source) != NULL;
}

bool import_read(struct source *source, const struct import_options *options,
                 struct drawing *drawing, struct diagnostics *diagnostics)
{
    const struct drawing_format *format = find_format(source);
    if (format == NULL) {
        return FAIL(diagnostics, "%.500s is neither SVG nor DXF", source->name);
    }
    return format->read(source, options, drawing, diagnostics);
}
