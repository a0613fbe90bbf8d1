/* Patterns. One tile is drawn and kept. Each of its parts is then copied over the whole shape at
 * once, so that areas which meet at the edges of tiles become one. */
#ifndef INPUT_SVG_PATTERN_H
#define INPUT_SVG_PATTERN_H

#include "input/svg/reader.h"

struct tile_part {
    struct ink ink;
    uint32_t fill_color;
    struct shape shape;
    size_t first_stroke;
    size_t end_stroke;
    bool is_apart; /* an area whose copies never meet, so that each can be drawn alone */
    /* It runs unchanged from edge to edge, so that one long copy does for a row or a column. */
    bool spans_row;
    bool spans_column;
};

/* In mm, and cut off at its edges. */
struct tile {
    ARRAY_OF(struct tile_part);
    struct paths strokes;
};

bool tile_add(struct tile *tile, struct tile_part part, const struct paths *strokes,
              struct diagnostics *diagnostics);

/* Paints reader->outline, which holds copies of a part in mm. */
typedef bool (*part_painter)(struct reader *reader, uint32_t element, const struct scope *scope,
                             const struct tile_part *part);

/* Fills reader->outline, which is in user units and is kept, with the scope's pattern. *is_drawn is
 * false, after a warning, if that is not a pattern that a pen can draw. */
bool pattern_fill(struct reader *reader, uint32_t element, const struct scope *scope,
                  part_painter paint, bool *is_drawn);

#endif
