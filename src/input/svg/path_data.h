/* The grammar of SVG's `d` attribute, which jobs and SVG fonts use too. */
#ifndef INPUT_SVG_PATH_DATA_H
#define INPUT_SVG_PATH_DATA_H

#include "geom/paths.h"

struct path_data_error {
    size_t offset;      /* of the first byte that could not be read */
    const char *reason; /* a constant string */
};

/* Adds one stroke per subpath, in the data's own coordinates. On bad data it returns false and
 * keeps what came before, as SVG viewers do. A subpath of no length is a dot, but a move alone is
 * nothing. The caller checks paths->failed. */
bool path_data_parse(const char *data, struct paths *paths, struct path_data_error *error);

/* The end of a command, where a marker may sit. A direction is zero where there is none. */
struct path_vertex {
    struct point at;
    struct point incoming;
    struct point outgoing;
};

struct path_vertices {
    ARRAY_OF(struct path_vertex);
};

enum path_syntax {
    PATH_COMMANDS,
    PATH_OPEN_POINTS, /* the `points` of a polyline */
    PATH_CLOSED_POINTS,
};

/* As path_data_parse. It also adds to `vertices`, unless that is NULL. */
bool path_data_trace(const char *data, enum path_syntax syntax, struct paths *paths,
                     struct path_vertices *vertices, struct path_data_error *error);

#endif
