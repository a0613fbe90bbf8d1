/* Lines where a solid meets a plane: that of a slice, or of another part's face. */
#include "solid/lines.h"

enum {
    SLICE_WORK = 20
};

bool triangle_section(const struct vector corners[3], const double heights[3], double level,
                      struct seen_line *line, double values[3])
{
    struct vector ends[2];
    double end_values[2] = {0, 0};
    size_t count = 0;
    for (size_t index = 0; index < 3; index++) {
        const bool is_below = heights[index] < level;
        const size_t low = is_below ? index : (index + 1) % 3;
        const size_t high = is_below ? (index + 1) % 3 : index;
        if (count < 2 && heights[low] < level && heights[high] >= level) {
            const double fraction = (level - heights[low]) / (heights[high] - heights[low]);
            end_values[count] =
                values != NULL ? values[low] + fraction * (values[high] - values[low]) : 0;
            ends[count++] = vector_between(corners[low], corners[high], fraction);
        }
    }
    if (count < 2) {
        return false;
    }
    *line = (struct seen_line){ends[0], ends[1]};
    for (size_t index = 0; values != NULL && index < 2; index++) {
        values[index] = end_values[index];
    }
    return true;
}

static void get_corners(const struct mesh *mesh, size_t triangle, struct vector corners[3])
{
    for (size_t index = 0; index < 3; index++) {
        corners[index] = mesh_corner(mesh, triangle, index);
    }
}

static void add_projected(struct scene *scene, struct seen_lines *lines, struct seen_line line)
{
    const struct camera *camera = &scene->solid->camera;
    scene_add_line(
        scene, lines,
        (struct seen_line){camera_project(camera, line.from), camera_project(camera, line.to)});
}

/* They count from the bottom, and lie a hair below their heights, so that a level face with a
 * blurred height is not cut. */
void find_slices(struct scene *scene, struct seen_lines *lines)
{
    const double pitch = scene->solid->slice_mm;
    const struct mesh_extent extent = mesh_extent_of(scene->mesh);
    const double base = extent.min.z - 10 * SCENE_BLUR * scene->size;
    for (size_t triangle = 0; triangle < scene->mesh->triangles.count; triangle++) {
        struct vector corners[3];
        get_corners(scene->mesh, triangle, corners);
        const double heights[] = {corners[0].z, corners[1].z, corners[2].z};
        const double first =
            floor((lesser(heights[0], lesser(heights[1], heights[2])) - base) / pitch);
        const double top = greater(heights[0], greater(heights[1], heights[2]));
        for (int64_t index = 0;
             base + (first + (double)index) * pitch <= top && scene_spend(scene, SLICE_WORK);
             index++) {
            struct seen_line line;
            if (triangle_section(corners, heights, base + (first + (double)index) * pitch, &line,
                                 NULL)) {
                add_projected(scene, lines, line);
            }
        }
    }
}

static bool cut_by_plane(const struct scene *scene, size_t triangle, size_t other,
                         struct seen_line *line)
{
    const struct vector normal = vector_normalize(mesh_normal(scene->mesh, other));
    const struct vector origin = mesh_corner(scene->mesh, other, 0);
    struct vector corners[3];
    double heights[3];
    double furthest = 0;
    get_corners(scene->mesh, triangle, corners);
    for (size_t index = 0; index < 3; index++) {
        heights[index] = vector_dot(normal, vector_subtract(corners[index], origin));
        furthest = greater(furthest, fabs(heights[index]));
    }
    return furthest > SCENE_BLUR * scene->size && triangle_section(corners, heights, 0, line, NULL);
}

void find_crossings(struct scene *scene, struct seen_lines *lines)
{
    const struct triangle *triangles = scene->mesh->triangles.items;
    const size_t count = scene->mesh->triangles.count;
    for (size_t first = 0; triangles[first].part != triangles[count - 1].part; first++) {
        struct box_search search =
            box_tree_search(&scene->triangles, scene_triangle_box(scene, first));
        for (size_t second = 0;
             !scene->failed && box_search_next(&search, &second) && scene_spend(scene, 1);) {
            struct seen_line one;
            struct seen_line other;
            if (triangles[second].part <= triangles[first].part ||
                !cut_by_plane(scene, first, second, &one) ||
                !cut_by_plane(scene, second, first, &other)) {
                continue;
            }
            const struct interval part =
                seen_line_overlap(one, other, SCENE_SHORTEST * scene->size);
            if (part.from < part.to) {
                add_projected(scene, lines,
                              (struct seen_line){vector_between(one.from, one.to, part.from),
                                                 vector_between(one.from, one.to, part.to)});
            }
        }
    }
}
