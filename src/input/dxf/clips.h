/* The boundaries that XCLIP gives to inserted blocks. */
#ifndef INPUT_DXF_CLIPS_H
#define INPUT_DXF_CLIPS_H

#include "input/dxf/document.h"
#include "input/dxf/remarks.h"
#include "model/drawing.h"

/* The boundary's record, or NULL if the INSERT is not clipped. */
const struct record *block_clip_find(const struct dxf_document *document,
                                     const struct record *insert, struct remarks *remarks);

struct block_clip {
    struct region *region; /* on the page */
    bool is_inverted;
    int64_t *work_left;
    const struct block_clip *outer; /* of the blocks around, or NULL */
};

/* Makes the region, given the view of the block. False without memory or when the work has run out.
 * Free the region either way. */
bool block_clip_place(struct block_clip *clip, const struct dxf_document *document,
                      const struct record *filter, const struct view *view);

/* Keeps what all the clips show. The strokes of a filled shape still bound what is left of it.
 * Without memory, or when the work runs out, the strokes fail. */
void block_clip_strokes(const struct block_clip *clip, const struct shape *shape,
                        struct paths *strokes);

#endif
