/* What the virtual cutter makes of any bytes is one whole instruction at a time, or none. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "device/virtual/dmpl_reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct dmpl_reader reader = {0};
    for (size_t index = 0; index < size; index++) {
        char text[DMPL_TEXT_CAPACITY];
        dmpl_read(&reader, (char)data[index], text);
        if (text[0] != '\0' && strcspn(text, ";") + 1 != strlen(text)) {
            abort();
        }
    }
    return 0;
}
