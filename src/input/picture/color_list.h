/* The pens for a picture, as a user names them. */
#ifndef INPUT_PICTURE_COLOR_LIST_H
#define INPUT_PICTURE_COLOR_LIST_H

#include "base/diagnostics.h"
#include "model/pen_colors.h"

/* Adds "cmyk", or CSS colours with commas between them. The error has no place. */
bool color_list_add(const char *text, struct pen_colors *colors, struct diagnostics *diagnostics);

#endif
