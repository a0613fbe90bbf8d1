/* From the bytes of an SVG file to its tree. No other file and no network is ever read. */
#ifndef INPUT_SVG_XML_H
#define INPUT_SVG_XML_H

#include "input/svg/document.h"

/* Decodes the source in place. The document starts empty, and the caller frees it also on
 * failure. */
bool document_read(struct source *source, struct svg_document *document, struct notes *notes,
                   struct diagnostics *diagnostics);

#endif
