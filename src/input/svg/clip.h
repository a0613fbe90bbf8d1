/* Clip paths and the edges of viewports. A clip lives on the stack of whoever starts it, and is in
 * force for the scope that it was started in and for copies of that scope. */
#ifndef INPUT_SVG_CLIP_H
#define INPUT_SVG_CLIP_H

#include "input/svg/reader.h"

/* All zero is a clip that was never started, and may be ended all the same. */
struct clip {
    struct clip *outer;
    struct region *region; /* in mm; for a viewport, NULL until something reaches out of it */
    struct transform transform;
    struct box box; /* a viewport, before the transform */
    bool is_viewport;
    bool is_reusable;
    uint32_t element;
    struct point viewport;
};

/* An empty region whose work is taken from the reader's, or NULL without memory. */
struct region *clip_create_region(struct reader *reader);

/* Gives a clip the region that was last made for its element, transform and viewport, if any. */
bool clip_take_from_cache(struct reader *reader, struct clip *clip);

/* Starts the element's `clip-path`, if it has one. */
bool clip_start_path(struct reader *reader, uint32_t element, struct scope *scope,
                     struct clip *clip);

/* Starts clipping to a box in the scope's user units, unless overflow is shown. */
void clip_start_viewport(struct scope *scope, struct box box, struct clip *clip);

void clip_end(struct reader *reader, struct clip *clip);

/* Gives the visible parts of strokes in mm: `strokes` itself if nothing is cut off, and otherwise
 * one of reader->cuts. NULL on failure. */
const struct paths *clip_strokes(struct reader *reader, uint32_t element, struct clip *clip,
                                 const struct paths *strokes);

/* Sets reader->area to the edge of the visible part of what is inside `outline`. */
bool clip_area(struct reader *reader, uint32_t element, struct clip *clip,
               const struct paths *outline, enum fill_rule rule);

/* Sets *has_holes to whether the clips take anything from the inside of an outline that they leave
 * uncut. This may change reader->area. */
bool clip_find_holes(struct reader *reader, uint32_t element, struct clip *clip,
                     const struct paths *outline, enum fill_rule rule, bool *has_holes);

#endif
