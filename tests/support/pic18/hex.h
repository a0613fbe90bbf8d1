/* Intel HEX files. */
#ifndef SUPPORT_PIC18_HEX_H
#define SUPPORT_PIC18_HEX_H

#include <stdint.h>

#include "base/source.h"

/* Fills `memory`, with 0xFF where the file has nothing. Bytes beyond it, such as a chip's
 * configuration words, are left out. A damaged or unfinished file is an error. */
bool hex_load(const struct source *file, uint8_t *memory, size_t size,
              struct diagnostics *diagnostics);

#endif
