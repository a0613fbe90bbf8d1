/* A picture file as a drawing. */
#ifndef INPUT_PICTURE_PICTURE_FILE_H
#define INPUT_PICTURE_PICTURE_FILE_H

#include "input/import.h"
#include "model/picture.h"

/* A drawing_reader. The drawing has one picture, with its lower left corner at the origin. */
bool picture_read(struct source *source, const struct import_options *options,
                  struct drawing *drawing, struct diagnostics *diagnostics);

/* The size on paper that `dpi` gives, or if that is 0 the file, or else a guess, which is noted in
 * the picture. */
struct point picture_settle_size(struct picture *picture, double dpi);

#endif
