/* Operations on the areas of a drawing, in the order in which a job needs them. They work in page
 * coordinates, with y up. After a failure the drawing is only fit to be freed. */
#ifndef TOOLPATH_AREA_AREA_H
#define TOOLPATH_AREA_AREA_H

#include "model/plan.h"

/* Settles, by each layer's tool and fill, whether dashes and hatch patterns are drawn. */
void choose_forms(struct drawing *drawing, const struct machine *machine,
                  struct diagnostics *diagnostics);

/* Adds the copies, each painted after the one before. Call it before fitting to the page. Rows
 * follow the job's y axis, so with `y_down` they go down. */
bool repeat_drawing(struct drawing *drawing, const struct repeat_settings *repeat, bool y_down,
                    struct diagnostics *diagnostics);

/* At final size: chains the loose pieces that bound an area, across gaps of up to `join_mm`. */
bool gather_outlines(struct drawing *drawing, double join_mm, struct diagnostics *diagnostics);

/* At final size: fills shapes, hides what later shapes cover, and removes the strokes that only
 * bound an area. Layers may end up empty. Fills stay within `tolerance_mm` of their true place. */
bool paint_drawing(struct drawing *drawing, double tolerance_mm, struct diagnostics *diagnostics);

/* Keeps what is in the box or on its edge. Layers may end up empty. */
bool clip_drawing(struct drawing *drawing, struct box box, struct diagnostics *diagnostics);

#endif
