#include "sim/preview/preview.h"

#include "base/source.h"

const struct preview_format *preview_format_for(const char *path)
{
    static const struct preview_format *const formats[] = {&svg_preview, &png_preview,
                                                           &html_preview};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        if (path_has_extension(path, formats[index]->extension)) {
            return formats[index];
        }
    }
    return NULL;
}
