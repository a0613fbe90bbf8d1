/* Binary DXF: the same groups as in text, with each number in the width that its code demands. */
#ifndef INPUT_DXF_BINARY_H
#define INPUT_DXF_BINARY_H

#include "base/source.h"

bool dxf_is_binary(const struct source *source);

/* Replaces the bytes by the same file as text, still in its own encoding. */
bool dxf_binary_to_text(struct source *source, struct diagnostics *diagnostics);

#endif
