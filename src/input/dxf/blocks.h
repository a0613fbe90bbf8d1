/* Entities that stand for a block: INSERT, and dimensions and tables, which CAD programs also
 * write out as blocks. */
#ifndef INPUT_DXF_BLOCKS_H
#define INPUT_DXF_BLOCKS_H

#include "input/dxf/document.h"

enum {
    DXF_NESTING_LIMIT = 64
};

bool record_refers_to_block(const struct record *record);

/* The copies in an INSERT's array, or 1. */
size_t reference_copy_count(const struct record *reference);

/* The view of the block's own space in one of those copies. */
struct view reference_view(const struct record *reference, const struct dxf_block *block,
                           size_t copy, const struct view *outer);

/* The view of an attribute in one of those copies. */
struct view attribute_view(const struct record *insert, size_t copy, const struct view *outer);

/* Works out what the drawing expands to without expanding it, and refuses a cycle or an excess.
 * Also refuses a value that should be a number and is not, in any entity that can be reached. */
bool blocks_check(const struct dxf_document *document, const char *file, size_t expansion_limit,
                  struct diagnostics *diagnostics);

#endif
