/* The SVG and Hershey font readers, and the letters composed from what they read. */
#include "input/text/compose.h"
#include "input/text/hershey.h"
#include "input/text/svg_font.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void draw_sample(struct font *font)
{
    static const char32_t sample[] = U" !AHVaij~üíßœøłąďệ¿©½…字";
    struct paths paths = {0};
    for (size_t index = 0; sample[index] != 0; index++) {
        double advance = 0;
        (void)compose_character(font, sample[index], &paths, &advance);
        if (font->kind->kerning != NULL) {
            (void)font->kind->kerning(font, sample[index], sample[index + 1]);
        }
    }
    paths_free(&paths);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int is_svg = 0; is_svg < 2; is_svg++) {
        struct diagnostics diagnostics = {0};
        struct source source;
        if (!source_copy(&source, "font", data, size, &diagnostics)) {
            return 0;
        }
        struct font *font = (is_svg ? svg_font_read : hershey_read)(&source, &diagnostics);
        source_free(&source);
        if ((font == NULL) != (diagnostics.failure != FAILURE_NONE)) {
            abort();
        }
        if (font != NULL) {
            draw_sample(font);
            font->kind->free(font);
        }
    }
    return 0;
}
