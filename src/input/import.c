#include "input/import.h"

#include <string.h>
#include <strings.h>

#include "input/dxf/dxf.h"
#include "input/pen_numbers.h"
#include "input/picture/decode.h"
#include "input/picture/picture_file.h"
#include "input/svg/compressed.h"
#include "input/svg/svg.h"

enum {
    OPENING_CAPACITY = 64,
    OPENING_SEARCH_BYTES = 4096
};

struct drawing_format {
    const char *extensions[4];
    const char *openings[4]; /* how such a file starts, without white space */
    drawing_reader read;
    unsigned scale_option;
};

static bool refuse_document(struct source *source, const struct import_options *options,
                            struct drawing *drawing, struct diagnostics *diagnostics)
{
    (void)options, (void)drawing;
    return FAIL_AT(diagnostics, ((struct place){source->name, 0, 0}),
                   "PDF and PostScript cannot be read; export the drawing as SVG, or convert it "
                   "with Inkscape");
}

static const struct drawing_format formats[] = {
    {{".svg", ".svgz"}, {"<?", "<!", "<svg"}, svg_read, SCALED_BY_DPI},
    {{".dxf", ".dwg"}, {"0SECTION", "999", "AutoCADBinaryDXF", "AC10"}, dxf_read, SCALED_BY_UNITS},
    {{".pdf", ".ai", ".eps", ".ps"}, {"%PDF", "%!PS"}, refuse_document, 0},
    {{".png", ".jpg", ".jpeg", ".bmp"}, {NULL}, picture_read, SCALED_BY_DPI},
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
            const char *known = format->extensions[index];
            if (known != NULL && path_has_extension(name, known)) {
                return format;
            }
        }
    }
    return NULL;
}

static const struct drawing_format *format_by_opening(const struct source *source)
{
    if (svg_is_compressed(source)) {
        return format_by_extension("drawing.svgz");
    }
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
    const struct drawing_format *format =
        format_by_extension(picture_has_signature(source) ? ".png" : source->name);
    return format != NULL ? format : format_by_opening(source);
}

bool import_recognizes(const struct source *source)
{
    return find_format(source) != NULL;
}

unsigned import_scale_option(const struct source *source)
{
    const struct drawing_format *format = find_format(source);
    return format != NULL ? format->scale_option : 0;
}

void import_warn_of_unused(const struct import_options *options, unsigned taken, struct place place,
                           struct diagnostics *diagnostics)
{
    if (options->dpi != 0 && (taken & SCALED_BY_DPI) == 0) {
        warn_at(diagnostics, place, "the dpi is ignored: it is only for SVG files and pictures");
    }
    if (options->sheet != 0 && (taken & SCALED_BY_DPI) == 0) {
        warn_at(diagnostics, place, "the sheet is ignored: it is only for SVG files");
    }
    if (options->unit_mm != 0 && (taken & SCALED_BY_UNITS) == 0) {
        warn_at(diagnostics, place, "the units are ignored: they are only for DXF files");
    }
}

bool import_read(struct source *source, const struct import_options *options,
                 struct drawing *drawing, struct diagnostics *diagnostics)
{
    const struct drawing_format *format = find_format(source);
    if (format == NULL) {
        return FAIL(diagnostics, "%.500s is neither SVG nor DXF", source->name);
    }
    const bool is_read = format->read(source, options, drawing, diagnostics);
    if (is_read && options->pens == PENS_BY_NUMBER) {
        pens_from_names(drawing, (struct place){source->name, 0, 0}, diagnostics);
    }
    return is_read;
}
