/* A triangle hides one interval of a line: where the line is inside its three sides and behind its
 * plane. All four conditions are linear along the line. */
#include "solid/scene.h"

/* Tests of a line against a triangle. Some tens of millions take a second. */
#define BASE_WORK 150000000
#define WORK_PER_TRIANGLE 200

/* A line must be this far behind a plane. It is more than the blur of a side, so that a
 * triangle which is seen edge-on hides nothing that is in front of it. */
#define LEAST_DEPTH (4 * SCENE_BLUR)

enum {
    GRAINS_PER_SEARCH = 4,
    MOST_SEARCHES = 256,
    LINE_LIMIT = 10000000
};

struct box scene_triangle_box(const struct scene *scene, size_t triangle)
{
    struct box box = BOX_EMPTY;
    for (size_t corner = 0; corner < 3; corner++) {
        box = box_include(box, vector_xy(scene_corner(scene, triangle, corner)));
    }
    return box_widen(box, SCENE_BLUR * scene->size);
}

bool scene_open(struct scene *scene)
{
    const struct mesh *mesh = scene->mesh = &scene->solid->mesh;
    struct box *boxes = calloc(mesh->triangles.count, sizeof *boxes);
    scene->seen = calloc(mesh->vertices.count, sizeof *scene->seen);
    scene->size = point_length(box_size(scene->solid->picture));
    scene->work_left = BASE_WORK + WORK_PER_TRIANGLE * (int64_t)mesh->triangles.count;
    scene->failed = boxes == NULL || scene->seen == NULL;
    for (size_t index = 0; !scene->failed && index < mesh->vertices.count; index++) {
        scene->seen[index] = camera_project(&scene->solid->camera, mesh->vertices.items[index]);
    }
    for (size_t index = 0; !scene->failed && index < mesh->triangles.count; index++) {
        boxes[index] = scene_triangle_box(scene, index);
        scene->grain += point_length(box_size(boxes[index])) / (double)mesh->triangles.count;
    }
    scene->failed =
        scene->failed || !box_tree_build(&scene->triangles, boxes, mesh->triangles.count);
    free(boxes);
    return !scene->failed;
}

void scene_close(struct scene *scene)
{
    free(scene->seen);
    box_tree_free(&scene->triangles);
    ARRAY_FREE(&scene->covered);
}

bool scene_check(const struct scene *scene, struct diagnostics *diagnostics)
{
    if (scene->work_left < 0) {
        return FAIL(diagnostics, "the solid has too many lines behind too many faces; simplify it, "
                                 "or give it fewer slices, wider shading or a larger \"crease\"");
    }
    return !scene->failed || FAIL_MEMORY(diagnostics);
}

bool scene_spend(struct scene *scene, int64_t work)
{
    scene->work_left -= work;
    scene->failed |= scene->work_left < 0;
    return !scene->failed;
}

void scene_add_line(struct scene *scene, struct seen_lines *lines, struct seen_line line)
{
    scene->work_left = lines->count < LINE_LIMIT ? scene->work_left : -1;
    scene->failed = !scene_spend(scene, 1) || !ARRAY_PUSH(lines, line);
}

void scene_cover(struct scene *scene, struct interval part)
{
    if (part.from < part.to) {
        scene->failed = scene->failed || !ARRAY_PUSH(&scene->covered, part);
    }
}

static int compare_starts(const void *first, const void *second)
{
    const double difference =
        ((const struct interval *)first)->from - ((const struct interval *)second)->from;
    return (difference > 0) - (difference < 0);
}

static void add_part(struct scene *scene, struct seen_lines *lines, struct seen_line line,
                     struct interval part)
{
    if (lines != NULL && part.from < part.to) {
        scene_add_line(scene, lines,
                       (struct seen_line){vector_between(line.from, line.to, part.from),
                                          vector_between(line.from, line.to, part.to)});
    }
}

/* Parts of next to no length are rounding errors, and go to their neighbours. Gaps are closed
 * first, since a line may be covered by many small things. */
void scene_split(struct scene *scene, struct seen_line line, struct seen_lines *bare,
                 struct seen_lines *covered)
{
    const struct interval *parts = scene->covered.items;
    const size_t count = scene->covered.count;
    const double slack = lesser(
        SCENE_SHORTEST * scene->size / vector_length(vector_subtract(line.to, line.from)), 0.25);
    if (count > 1) {
        qsort(scene->covered.items, count, sizeof *parts, compare_starts);
    }
    double done = 0;
    for (size_t index = 0; index < count;) {
        struct interval run = parts[index++];
        for (; index < count && parts[index].from <= run.to + slack; index++) {
            run.to = greater(run.to, parts[index].to);
        }
        if (run.to - run.from >= slack) {
            run =
                (struct interval){run.from < slack ? 0 : run.from, run.to > 1 - slack ? 1 : run.to};
            add_part(scene, bare, line, (struct interval){done, run.from});
            add_part(scene, covered, line, run);
            done = run.to;
        }
    }
    add_part(scene, bare, line, (struct interval){done, 1});
    scene->covered.count = 0;
}

/* Keeps the part where a linear function, with these values at the line's ends, is positive. */
static bool keep_positive(struct interval *part, double at_start, double at_end)
{
    if (at_start < 0 && at_end < 0) {
        return false;
    }
    if (at_start < 0) {
        part->from = greater(part->from, at_start / (at_start - at_end));
    } else if (at_end < 0) {
        part->to = lesser(part->to, at_start / (at_start - at_end));
    }
    return part->from < part->to;
}

/* For a sliver, a line may run along all three sides. */
static bool keep_in_box(struct interval *part, struct seen_line line, struct box box)
{
    return keep_positive(part, line.from.x - box.min.x, line.to.x - box.min.x) &&
           keep_positive(part, box.max.x - line.from.x, box.max.x - line.to.x) &&
           keep_positive(part, line.from.y - box.min.y, line.to.y - box.min.y) &&
           keep_positive(part, box.max.y - line.from.y, box.max.y - line.to.y);
}

/* A line that runs right along a side counts as inside, or it would show between two triangles. */
static bool is_hidden_by(const struct scene *scene, struct seen_line line, size_t triangle,
                         struct interval *part)
{
    const struct vector corners[] = {scene_corner(scene, triangle, 0),
                                     scene_corner(scene, triangle, 1),
                                     scene_corner(scene, triangle, 2)};
    if (greater(corners[0].z, greater(corners[1].z, corners[2].z)) <=
        lesser(line.from.z, line.to.z)) {
        return false;
    }
    const struct vector normal = vector_cross(vector_subtract(corners[1], corners[0]),
                                              vector_subtract(corners[2], corners[0]));
    const double turn = normal.z > 0 ? 1 : -1;
    const double least = LEAST_DEPTH * scene->size * vector_length(normal);
    bool hides =
        normal.z != 0 &&
        keep_positive(part,
                      turn * vector_dot(normal, vector_subtract(corners[0], line.from)) - least,
                      turn * vector_dot(normal, vector_subtract(corners[0], line.to)) - least);
    for (size_t index = 0; hides && index < 3; index++) {
        const struct point start = vector_xy(corners[index]);
        const struct point side =
            point_scale(point_subtract(vector_xy(corners[(index + 1) % 3]), start), turn);
        const double at_start = point_cross(side, point_subtract(vector_xy(line.from), start));
        const double at_end = point_cross(side, point_subtract(vector_xy(line.to), start));
        hides = greater(fabs(at_start), fabs(at_end)) <=
                    SCENE_BLUR * scene->size * point_length(side) ||
                keep_positive(part, at_start, at_end);
    }
    return hides && keep_in_box(part, line, scene_triangle_box(scene, triangle));
}

/* A long line is searched for in pieces, whose boxes hold far fewer triangles than its own. */
void scene_look_at(struct scene *scene, struct seen_line line, struct seen_lines *visible,
                   struct seen_lines *hidden)
{
    const double length = point_distance(vector_xy(line.from), vector_xy(line.to));
    const size_t count =
        (size_t)clamp(ceil(length / (GRAINS_PER_SEARCH * scene->grain)), 1, MOST_SEARCHES);
    if (!(length > SCENE_BLUR * scene->size)) {
        return;
    }
    for (size_t index = 0; index < count; index++) {
        const struct interval piece = {(double)index / (double)count,
                                       (double)(index + 1) / (double)count};
        const struct box box =
            seen_line_box((struct seen_line){vector_between(line.from, line.to, piece.from),
                                             vector_between(line.from, line.to, piece.to)});
        struct box_search search = box_tree_search(&scene->triangles, box);
        for (size_t triangle = 0; box_search_next(&search, &triangle) && scene_spend(scene, 1);) {
            struct interval part = piece;
            if (is_hidden_by(scene, line, triangle, &part)) {
                scene_cover(scene, part);
                if (part.from == piece.from && part.to == piece.to) {
                    break;
                }
            }
        }
    }
    scene_split(scene, line, visible, hidden);
}

bool scene_index_lines(struct scene *scene, const struct seen_lines *lines, struct box_tree *tree)
{
    struct box *boxes = calloc(lines->count + 1, sizeof *boxes);
    for (size_t index = 0; boxes != NULL && index < lines->count; index++) {
        boxes[index] = box_widen(seen_line_box(lines->items[index]), SCENE_SHORTEST * scene->size);
    }
    scene->failed = scene->failed || boxes == NULL || !box_tree_build(tree, boxes, lines->count);
    free(boxes);
    return !scene->failed;
}

struct interval seen_line_overlap(struct seen_line line, struct seen_line other, double reach)
{
    const struct vector along = vector_subtract(line.to, line.from);
    const double squared = vector_dot(along, along);
    const double first = vector_dot(along, vector_subtract(other.from, line.from)) / squared;
    const double second = vector_dot(along, vector_subtract(other.to, line.from)) / squared;
    const double ends[] = {greater(lesser(first, second), 0), lesser(greater(first, second), 1)};
    bool is_near = ends[0] < ends[1];
    for (size_t index = 0; is_near && index < COUNT_OF(ends); index++) {
        const struct vector beside =
            vector_between(other.from, other.to, (ends[index] - first) / (second - first));
        is_near = vector_length(vector_subtract(
                      beside, vector_between(line.from, line.to, ends[index]))) <= reach;
    }
    return is_near ? (struct interval){ends[0], ends[1]} : (struct interval){1, 0};
}
