/* DXF files, as text or binary, R12 to current. */
#ifndef INPUT_DXF_DXF_H
#define INPUT_DXF_DXF_H

#include "input/import.h"

enum {
    /* What blocks and text may expand to, in values of the file: about two million lines. */
    DXF_EXPANSION_LIMIT = 50000000
};

/* A drawing_reader. It gives model space as seen from above, in the file's own coordinates and
 * without a page. */
bool dxf_read(struct source *source, const struct import_options *options, struct drawing *drawing,
              struct diagnostics *diagnostics);

/* The same with another limit on expansion, which keeps a fuzzer's runs short. */
bool dxf_read_within(struct source *source, const struct import_options *options,
                     size_t expansion_limit, struct drawing *drawing,
                     struct diagnostics *diagnostics);

#endif
