/* Two estimates of how bright the bare paper would be at each place of a photographed page. */
#ifndef PICTURE_TRACE_LIGHTING_H
#define PICTURE_TRACE_LIGHTING_H

#include "picture/field.h"

/* Each turns a field of darkness into the share of the paper's light that is missing. They return
 * false without memory. */

/* Whatever is wider than a line is taken for shade, unless it is nearly black. */
bool lighting_remove_shadows(struct field *darkness);

/* Only light that changes slowly over the whole page is removed, and only if most of the picture is
 * paper, so that large grey areas stay. */
bool lighting_remove_falloff(struct field *darkness);

#endif
