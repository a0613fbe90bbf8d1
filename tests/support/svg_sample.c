#include "support/svg_sample.h"

#include "input/svg/svg.h"
#include "support/scratch.h"
#include "support/test.h"

const char *svg_page(const char *body)
{
    return scratch_format(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' "
        "width='100mm' height='100mm' viewBox='0 0 100 100' fill='none' stroke='black' "
        "stroke-width='.3'>\n%s</svg>",
        body);
}

void svg_sample_read_bytes(struct svg_sample *sample, const void *bytes, size_t length,
                           struct import_options options)
{
    struct diagnostics *diagnostics = listen_with(&sample->heard);
    struct source source;
    drawing_free(&sample->drawing);
    assert_true(source_copy(&source, "t.svg", bytes, length, diagnostics));
    sample->succeeded = svg_read(&source, &options, &sample->drawing, diagnostics);
    source_free(&source);
}

void svg_sample_read(struct svg_sample *sample, const char *text, struct import_options options)
{
    svg_sample_read_bytes(sample, text, strlen(text), options);
}

double svg_ink_length(const struct drawing *drawing)
{
    double length = 0;
    for (size_t layer = 0; layer < drawing->layers.count; layer++) {
        const struct paths *paths = &drawing->layers.items[layer].paths;
        for (size_t index = 0; index < paths->strokes.count; index++) {
            if (!drawing->shapes.items[paths->strokes.items[index].shape].is_area_only) {
                length += path_length(paths_get(paths, index));
            }
        }
    }
    return length;
}
