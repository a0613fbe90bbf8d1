/* The picture decoders and links, and the styles that trace what they give. */
#include <stdlib.h>

#include "input/picture/decode.h"
#include "input/picture/link.h"
#include "picture/darkness.h"
#include "picture/trace/trace.h"

enum {
    MOST_PIXELS_TRACED = 4096
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void trace(struct pixels *pixels, size_t choice)
{
    struct picture picture = PICTURE_DEFAULTS;
    struct field darkness;
    struct paths paths = {0};
    picture.pixels = pixels;
    picture.controls.local_contrast = choice % 3 == 0 ? 3 : 0;
    if (!picture_darkness(&picture, CHANNEL_GREY, (struct point){20, 10}, 0, &darkness) ||
        !(choice % 2 == 0 ? centerline_style : outline_style)(
            &(struct style_input){.darkness = &darkness, .pen_mm = 0.3}, &paths,
            &(struct diagnostics){0})) {
        abort();
    }
    for (size_t index = 0; index < paths.nodes.count; index++) {
        const struct point at = paths.nodes.items[index].at;
        if (!box_contains((struct box){{0, 0}, darkness.size_mm}, (struct box){at, at})) {
            abort();
        }
    }
    paths_free(&paths);
    field_free(&darkness);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    if (!source_copy(&source, "fuzz.png", data, size, &diagnostics)) {
        return 0;
    }
    struct pixels *pixels = strncmp(source.bytes, "data:", 5) == 0
                                ? picture_follow_link(source.bytes, source.name, &diagnostics)
                                : picture_decode(&source, &diagnostics);
    if ((pixels != NULL) != (diagnostics.failure == FAILURE_NONE)) {
        abort();
    }
    if (pixels != NULL && (size_t)pixels->width * pixels->height <= MOST_PIXELS_TRACED) {
        trace(pixels, size);
    }
    pixels_release(pixels);
    source_free(&source);
    return 0;
}
