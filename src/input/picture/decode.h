/* Picture files to pixels. */
#ifndef INPUT_PICTURE_DECODE_H
#define INPUT_PICTURE_DECODE_H

#include "base/source.h"
#include "model/pixels.h"

enum {
    PICTURE_PIXEL_LIMIT = 250000000, /* the largest photographs of phones have 200 million */
    PICTURE_SIDE_LIMIT = 65500,
};

/* Whether the first bytes are those of a picture, also of a kind that is refused. */
bool picture_has_signature(const struct source *source);

/* Goes by the contents, not by the name. What is transparent is white. Returns pixels to release,
 * or NULL with an error that has no place. */
struct pixels *picture_decode(const struct source *source, struct diagnostics *diagnostics);

#endif
