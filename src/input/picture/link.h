/* The picture that a link in a drawing stands for. */
#ifndef INPUT_PICTURE_LINK_H
#define INPUT_PICTURE_LINK_H

#include "base/source.h"
#include "model/pixels.h"

/* The link holds the picture as base 64, or names a file in the folder of `drawing_path` or below
 * it. Of a path that leads anywhere else, only the file's name is used, and no network is ever
 * read. Returns pixels to release, or NULL with an error that has no place. */
struct pixels *picture_follow_link(const char *link, const char *drawing_path,
                                   struct diagnostics *diagnostics);

#endif
