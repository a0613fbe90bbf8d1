/* SVGZ, which is SVG packed by gzip. */
#ifndef INPUT_SVG_COMPRESSED_H
#define INPUT_SVG_COMPRESSED_H

#include "base/source.h"

bool svg_is_compressed(const struct source *source);

/* Puts what a compressed source holds in the place of its bytes. */
bool svg_unpack(struct source *source, struct diagnostics *diagnostics);

#endif
