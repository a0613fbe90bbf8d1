/* The HP-GL reader, strict and forgiving. */
#include "support/file_fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_plot_file(FILE_HPGL, data, size);
    return 0;
}
