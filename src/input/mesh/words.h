/* The words and numbers of mesh files that are text. */
#ifndef INPUT_MESH_WORDS_H
#define INPUT_MESH_WORDS_H

#include "base/source.h"
#include "geom/vector.h"

/* Beyond this, products of coordinates lose their meaning. */
#define LARGEST_MESH_COORDINATE 1e12

struct words {
    const struct source *source;
    const char *next;
    struct diagnostics *diagnostics;
};

/* Passes spaces, and line ends that follow a backslash. Returns whether the line has more. */
bool words_continue(struct words *words);

/* Goes to the first word of the next line that has one. False at the end. */
bool words_next_line(struct words *words);

/* Passes the next word if it is this one, in either case. */
bool words_take(struct words *words, const char *word);

bool words_read_vertex(struct words *words, struct vector *vertex);

struct place words_place(const struct words *words);

#endif
