/* Reading SVG text in tests. */
#ifndef SUPPORT_SVG_SAMPLE_H
#define SUPPORT_SVG_SAMPLE_H

#include "input/import.h"
#include "support/failure.h"

struct svg_sample {
    struct drawing drawing;
    struct heard heard;
    bool succeeded;
};

/* A document around `body`: a page of 100 x 100 mm in units of 1 mm, with thin black strokes and
 * no fill. It lives until the program ends. */
const char *svg_page(const char *body);

/* Reads a document named "t.svg", and frees what the sample held before. Start with all zero. */
void svg_sample_read(struct svg_sample *sample, const char *text, struct import_options options);
void svg_sample_read_bytes(struct svg_sample *sample, const void *bytes, size_t length,
                           struct import_options options);

/* Of all strokes that are drawn. */
double svg_ink_length(const struct drawing *drawing);

#endif
