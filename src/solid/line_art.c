#include "solid/line_art.h"

#include "solid/lines.h"

/* Of the picture's size: lines that are closer than this are one. */
#define SAME_LINE_REACH 2e-6

static void look_at_all(struct scene *scene, struct seen_lines *lines, struct seen_lines *visible,
                        struct seen_lines *hidden)
{
    for (size_t index = 0; !scene->failed && index < lines->count; index++) {
        scene_look_at(scene, lines->items[index], visible, hidden);
    }
    lines->count = 0;
}

static void add_pieces(struct seen_lines *lines, struct paths *pieces)
{
    for (size_t index = 0; index < lines->count; index++) {
        paths_move_to(pieces, vector_xy(lines->items[index].from));
        paths_line_to(pieces, vector_xy(lines->items[index].to));
    }
    lines->count = 0;
}

/* The hidden lines follow the visible ones, and each line yields to those before it. */
static void add_once(struct scene *scene, struct seen_lines *lines, size_t visible_count,
                     struct line_art *art)
{
    struct box_tree tree = {0};
    struct seen_lines left = {0};
    for (size_t index = 0; index < lines->count; index++) {
        lines->items[index].from.z = lines->items[index].to.z = 0;
    }
    (void)scene_index_lines(scene, lines, &tree);
    for (size_t index = 0; !scene->failed && index < lines->count; index++) {
        const struct seen_line line = lines->items[index];
        struct box_search search = box_tree_search(&tree, seen_line_box(line));
        for (size_t other = 0; box_search_next(&search, &other) && scene_spend(scene, 1);) {
            if (other < index) {
                scene_cover(scene, seen_line_overlap(line, lines->items[other],
                                                     SAME_LINE_REACH * scene->size));
            }
        }
        scene_split(scene, line, &left, NULL);
        add_pieces(&left, index < visible_count ? &art->edges : &art->hidden);
    }
    ARRAY_FREE(&left);
    box_tree_free(&tree);
}

static void draw_edges(struct scene *scene, struct line_art *art)
{
    struct seen_lines whole = {0};
    struct seen_lines visible = {0};
    struct seen_lines hidden = {0};
    find_edges(scene, &whole);
    find_crossings(scene, &whole);
    look_at_all(scene, &whole, &visible, scene->solid->hidden != HIDDEN_OMITTED ? &hidden : NULL);
    if (scene->solid->slice_mm > 0) {
        find_slices(scene, &whole);
        look_at_all(scene, &whole, &visible, NULL);
    }
    const size_t visible_count = visible.count;
    for (size_t index = 0; index < hidden.count; index++) {
        scene_add_line(scene, &visible, hidden.items[index]);
    }
    add_once(scene, &visible, visible_count, art);
    ARRAY_FREE(&whole);
    ARRAY_FREE(&visible);
    ARRAY_FREE(&hidden);
}

static void draw_shading(struct scene *scene, double spacing, struct line_art *art)
{
    struct seen_lines whole = {0};
    struct seen_lines visible = {0};
    find_shading(scene, spacing, &whole);
    look_at_all(scene, &whole, &visible, NULL);
    add_pieces(&visible, &art->shading);
    ARRAY_FREE(&whole);
    ARRAY_FREE(&visible);
}

bool line_art_make(struct line_art *art, const struct solid *solid, double shading_spacing,
                   struct diagnostics *diagnostics)
{
    struct scene scene = {.solid = solid};
    if (scene_open(&scene)) {
        draw_edges(&scene, art);
    }
    if (!scene.failed && solid->shading.is_on) {
        draw_shading(&scene, shading_spacing, art);
    }
    scene_close(&scene);
    return scene_check(&scene, diagnostics) && paths_check(&art->edges, diagnostics) &&
           paths_check(&art->hidden, diagnostics) && paths_check(&art->shading, diagnostics);
}

void line_art_free(struct line_art *art)
{
    paths_free(&art->edges);
    paths_free(&art->hidden);
    paths_free(&art->shading);
}
