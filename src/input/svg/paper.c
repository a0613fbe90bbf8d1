/* What exports paint to stand for the paper, which a pen would turn into ink. */
#include "input/svg/reader.h"

/* The bits that white and its near neighbours have in common. */
#define NEARLY_WHITE 0xF0F0F0U

/* How far a background may fall short of the page's edges, as a part of the page's diagonal. */
#define BACKGROUND_SLACK 0.01

bool paper_is_white(uint32_t color)
{
    return (color & NEARLY_WHITE) == NEARLY_WHITE;
}

/* Whether the path goes through the four corners of its box, and nowhere else. */
static bool is_rectangle(struct path path, struct box box)
{
    unsigned corners = 0;
    for (size_t index = 0; index < path.count; index++) {
        const struct point at = path.nodes[index].at;
        const bool is_right = at.x > box_center(box).x;
        const bool is_top = at.y > box_center(box).y;
        const struct point corner = {is_right ? box.max.x : box.min.x,
                                     is_top ? box.max.y : box.min.y};
        if (!node_is_anchor(&path.nodes[index]) ||
            point_distance(at, corner) > BACKGROUND_SLACK * point_length(box_size(box))) {
            return false;
        }
        corners |= 1U << (2 * is_top + is_right);
    }
    return corners == 0xF;
}

bool paper_is_background(const struct reader *reader, uint32_t element, const struct paths *outline)
{
    const struct drawing *drawing = reader->drawing;
    if (drawing->shapes.count > 0 || !drawing->has_page || outline->strokes.count != 1) {
        return false;
    }
    const struct box box = paths_bounds(outline);
    const double slack_mm = BACKGROUND_SLACK * point_length(drawing->page_size_mm);
    return box_contains(box_widen(box, slack_mm), (struct box){{0, 0}, drawing->page_size_mm}) &&
           (element_at(reader, element)->tag == TAG_RECT ||
            is_rectangle(paths_get(outline, 0), box));
}

static struct box hull_of(const struct paths *outline)
{
    struct box hull = BOX_EMPTY;
    for (size_t index = 0; index < outline->nodes.count; index++) {
        hull = box_include(hull, outline->nodes.items[index].at);
    }
    return hull;
}

/* Once the boxes are used up the last one grows, which can only make more white count as seen. */
void paper_tint(struct reader *reader, const struct paths *outline, double reach_mm)
{
    if (reader->tinted_count < TINTED_BOXES) {
        reader->tinted_mm[reader->tinted_count++] = BOX_EMPTY;
    }
    struct box *last = &reader->tinted_mm[reader->tinted_count - 1];
    *last = box_union(*last, box_widen(hull_of(outline), reach_mm));
}

bool paper_is_bare(const struct reader *reader, const struct paths *outline)
{
    const struct box hull = hull_of(outline);
    for (size_t index = 0; index < reader->tinted_count; index++) {
        if (box_overlaps(reader->tinted_mm[index], hull)) {
            return false;
        }
    }
    return true;
}
