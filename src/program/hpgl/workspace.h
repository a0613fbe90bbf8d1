/* The memory that drawing HP-GL needs, and the limit on its work. */
#ifndef PROGRAM_HPGL_WORKSPACE_H
#define PROGRAM_HPGL_WORKSPACE_H

#include "geom/paths.h"

enum hpgl_edge {
    HPGL_EDGE_NONE, /* the vertex starts a ring */
    HPGL_EDGE_DRAWN,
    HPGL_EDGE_HIDDEN, /* it bounds a fill, but EP leaves it out */
};

struct hpgl_vertex {
    struct point at;
    enum hpgl_edge edge; /* that leads to it */
};

struct hpgl_text {
    ARRAY_OF(char);
};

struct font;

/* All zero is empty. */
struct hpgl_workspace {
    ARRAY(struct hpgl_vertex) polygon;
    size_t ring_start; /* in `polygon`; its count when no ring is open */
    struct hpgl_text label;
    struct hpgl_text buffered_label;
    struct font *font;
    bool lacks_font;
    struct paths glyph;
    double bytes_read;
    double lines_made;
    const char *failure; /* why the reading has ended, in words that follow the instruction */
    char failed_instruction[3];
};

/* Leaves it empty. */
void hpgl_workspace_free(struct hpgl_workspace *workspace);

#endif
