/* The grammar of SVG's `d` attribute, which jobs and SVG fonts use too. */
#ifndef INPUT_SVG_PATH_DATA_H
#define INPUT_SVG_PATH_DATA_H

#include "geom/paths.h"

struct path_data_error {
    size_t offset;      /* of the first byte that could not be read */
    const char *reason; /* a constant string */
};

/* Adds one stroke per subpath, in the data's own coordinates. On bad data it returns false and
 * keeps what came before, as SVG viewers do. The caller checks paths->failed. */
bool path_data_parse(const char *data, struct paths *paths, struct path_data_error *error);

#endif
