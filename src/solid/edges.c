/* An edge is judged by the far corners of its two triangles, so it does not matter which way round
 * either of them goes. */
#include "solid/lines.h"

/* Of the solid's size: a border that runs this close along another is a seam, as where a face has
 * a corner in the middle of its neighbour's side. */
#define SEAM_REACH 2e-6

/* The side of a triangle, filed under its lower vertex. */
struct side {
    uint32_t higher;
    uint32_t far;
    bool is_smooth;
};

struct border {
    uint32_t lower;
    struct side side;
};

struct finder {
    struct scene *scene;
    double crease_cosine;
    size_t *starts; /* of each vertex's sides, and their end */
    struct side *sides;
    ARRAY(struct border) borders;
    struct seen_lines border_lines;
};

static bool file_sides(struct finder *finder)
{
    const struct mesh *mesh = finder->scene->mesh;
    finder->starts = calloc(mesh->vertices.count + 2, sizeof *finder->starts);
    finder->sides = calloc(3 * mesh->triangles.count, sizeof *finder->sides);
    for (int pass = 0; finder->starts != NULL && finder->sides != NULL && pass < 2; pass++) {
        for (size_t index = 0; index < 3 * mesh->triangles.count; index++) {
            const struct triangle *triangle = &mesh->triangles.items[index / 3];
            const uint32_t from = triangle->corners[index % 3];
            const uint32_t to = triangle->corners[(index + 1) % 3];
            const uint32_t lower = from < to ? from : to;
            if (pass == 0) {
                finder->starts[lower + 2]++;
            } else {
                finder->sides[finder->starts[lower + 1]++] = (struct side){
                    from < to ? to : from, triangle->corners[(index + 2) % 3], triangle->is_smooth};
            }
        }
        for (size_t vertex = 1; pass == 0 && vertex < mesh->vertices.count + 2; vertex++) {
            finder->starts[vertex] += finder->starts[vertex - 1];
        }
    }
    return finder->starts != NULL && finder->sides != NULL;
}

static bool is_crease(const struct finder *finder, struct border edge, uint32_t other_far)
{
    const struct vector *vertices = finder->scene->mesh->vertices.items;
    const struct vector start = vertices[edge.lower];
    const struct vector along = vector_subtract(vertices[edge.side.higher], start);
    const struct vector first =
        vector_cross(along, vector_subtract(vertices[edge.side.far], start));
    const struct vector second = vector_cross(vector_subtract(vertices[other_far], start), along);
    return !edge.side.is_smooth && vector_dot(first, second) < finder->crease_cosine *
                                                                   vector_length(first) *
                                                                   vector_length(second);
}

/* Both triangles lie on one side of it in the picture, or one does and the other is edge-on. */
static bool is_silhouette(const struct scene *scene, struct border edge, uint32_t other_far)
{
    const struct point start = vector_xy(scene->seen[edge.lower]);
    const struct point along = point_subtract(vector_xy(scene->seen[edge.side.higher]), start);
    const double blur = SCENE_BLUR * scene->size * point_length(along);
    const double first =
        point_cross(along, point_subtract(vector_xy(scene->seen[edge.side.far]), start));
    const double second =
        point_cross(along, point_subtract(vector_xy(scene->seen[other_far]), start));
    return lesser(fabs(first), fabs(second)) > blur ? (first > 0) == (second > 0)
                                                    : greater(fabs(first), fabs(second)) > blur;
}

static bool shows(const struct finder *finder, struct border edge, uint32_t other_far)
{
    return is_crease(finder, edge, other_far) || is_silhouette(finder->scene, edge, other_far);
}

static int compare_sides(const void *first_item, const void *second_item)
{
    const struct side *first = first_item;
    const struct side *second = second_item;
    return first->higher != second->higher
               ? (first->higher > second->higher) * 2 - 1
               : (first->far > second->far) - (first->far < second->far);
}

static void judge_edges_at(struct finder *finder, uint32_t vertex, struct seen_lines *lines)
{
    struct scene *scene = finder->scene;
    struct side *side = finder->sides + finder->starts[vertex];
    const struct side *end = finder->sides + finder->starts[vertex + 1];
    qsort(side, (size_t)(end - side), sizeof *side, compare_sides);
    for (size_t count = 0; side < end; side += count) {
        for (count = 1; side + count < end && side[count].higher == side->higher;) {
            count++;
        }
        const struct border edge = {vertex, *side};
        const struct seen_line line = {scene->seen[vertex], scene->seen[side->higher]};
        if (count == 1) {
            scene->failed = scene->failed || !ARRAY_PUSH(&finder->borders, edge);
            scene_add_line(scene, &finder->border_lines, line);
        } else if (count > 2 || shows(finder, edge, side[1].far)) {
            scene_add_line(scene, lines, line);
        }
    }
}

static void judge_borders(struct finder *finder, struct seen_lines *lines)
{
    struct scene *scene = finder->scene;
    struct box_tree tree = {0};
    (void)scene_index_lines(scene, &finder->border_lines, &tree);
    for (size_t index = 0; !scene->failed && index < finder->borders.count; index++) {
        const struct seen_line line = finder->border_lines.items[index];
        struct box_search search = box_tree_search(&tree, seen_line_box(line));
        for (size_t other = 0; box_search_next(&search, &other) && scene_spend(scene, 1);) {
            const struct interval part = seen_line_overlap(line, finder->border_lines.items[other],
                                                           SEAM_REACH * scene->size);
            if (other != index && part.from < part.to &&
                !shows(finder, finder->borders.items[index],
                       finder->borders.items[other].side.far)) {
                scene_cover(scene, part);
            }
        }
        scene_split(scene, line, lines, NULL);
    }
    box_tree_free(&tree);
}

void find_edges(struct scene *scene, struct seen_lines *lines)
{
    /* A fold of exactly the crease angle, as in a prism of twelve sides, counts whatever its
     * rounding. */
    const double slack = 1e-5;
    struct finder finder = {
        scene, transform_rotation(scene->solid->crease_degrees).x_axis.x + slack, .sides = NULL};
    finder.crease_cosine = lesser(finder.crease_cosine, 1 - slack / 100);
    scene->failed = scene->failed || !file_sides(&finder);
    for (uint32_t vertex = 0; !scene->failed && vertex < scene->mesh->vertices.count; vertex++) {
        judge_edges_at(&finder, vertex, lines);
    }
    judge_borders(&finder, lines);
    free(finder.starts);
    free(finder.sides);
    ARRAY_FREE(&finder.borders);
    ARRAY_FREE(&finder.border_lines);
}
