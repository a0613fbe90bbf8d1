/* Each hatch line is where the solid meets a plane through the eye, for as long as the surface
 * there is dark enough for that line. */
#include "solid/lines.h"

/* Light that falls on a face at this cosine or more leaves it bare. */
#define BARE_COSINE 0.8
/* And light from this far behind makes it darkest. */
#define DARKEST_COSINE (-0.35)
#define CROSSING_DARKNESS 0.8

enum {
    LINE_WORK = 20
};

/* Every fourth line comes first, then those between, and then the rest. */
static const double darkness_of_line[] = {0.08, 0.55, 0.3, 0.55};

struct lighting {
    struct scene *scene;
    struct vector *normals; /* at each vertex, by the areas around it, to either side */
    struct vector light;
    double crease_cosine;
};

static void sum_normals(struct lighting *lighting)
{
    const struct mesh *mesh = lighting->scene->mesh;
    for (size_t triangle = 0; triangle < mesh->triangles.count; triangle++) {
        const struct vector normal = mesh_normal(mesh, triangle);
        for (size_t corner = 0; corner < 3; corner++) {
            struct vector *sum =
                &lighting->normals[mesh->triangles.items[triangle].corners[corner]];
            *sum = vector_add(*sum, vector_scale(normal, vector_dot(*sum, normal) < 0 ? -1 : 1));
        }
    }
}

/* Of the side that is seen. Across a gentle fold the tone changes gradually. */
static void darken_corners(const struct lighting *lighting, size_t triangle,
                           const struct vector seen[3], double darkness[3])
{
    const struct mesh *mesh = lighting->scene->mesh;
    const double turn = point_cross(vector_xy(vector_subtract(seen[1], seen[0])),
                                    vector_xy(vector_subtract(seen[2], seen[0])));
    const struct vector face =
        vector_normalize(vector_scale(mesh_normal(mesh, triangle), turn < 0 ? -1 : 1));
    for (size_t corner = 0; corner < 3; corner++) {
        const struct vector mean =
            vector_normalize(lighting->normals[mesh->triangles.items[triangle].corners[corner]]);
        const double agreement = vector_dot(mean, face);
        const bool is_gentle =
            mesh->triangles.items[triangle].is_smooth || fabs(agreement) > lighting->crease_cosine;
        const struct vector normal = is_gentle ? vector_scale(mean, agreement < 0 ? -1 : 1) : face;
        darkness[corner] =
            (BARE_COSINE - vector_dot(normal, lighting->light)) / (BARE_COSINE - DARKEST_COSINE);
    }
}

static void add_dark_part(struct scene *scene, struct seen_line line, const double darkness[2],
                          double least, struct seen_lines *lines)
{
    if (darkness[0] < least && darkness[1] < least) {
        return;
    }
    if (darkness[0] < least || darkness[1] < least) {
        *(darkness[0] < least ? &line.from : &line.to) =
            vector_between(line.from, line.to, (least - darkness[0]) / (darkness[1] - darkness[0]));
    }
    scene_add_line(scene, lines, line);
}

/* `across` is at right angles to the lines, and as long as there are lines in a unit. */
static void hatch_triangle(const struct lighting *lighting, size_t triangle, struct point across,
                           bool is_crossing, struct seen_lines *lines)
{
    struct scene *scene = lighting->scene;
    struct vector seen[3];
    double places[3];
    for (size_t corner = 0; corner < 3; corner++) {
        seen[corner] = scene_corner(scene, triangle, corner);
        places[corner] = point_dot(across, vector_xy(seen[corner])) + M_SQRT1_2;
    }
    const int64_t first = (int64_t)ceil(lesser(places[0], lesser(places[1], places[2])));
    const int64_t last = (int64_t)floor(greater(places[0], greater(places[1], places[2])));
    for (int64_t number = first; number <= last && scene_spend(scene, LINE_WORK); number++) {
        struct seen_line line;
        double darkness[3];
        darken_corners(lighting, triangle, seen, darkness);
        if (triangle_section(seen, places, (double)number, &line, darkness)) {
            add_dark_part(scene, line, darkness,
                          is_crossing
                              ? CROSSING_DARKNESS
                              : darkness_of_line[(uint64_t)number % COUNT_OF(darkness_of_line)],
                          lines);
        }
    }
}

void find_shading(struct scene *scene, double spacing, struct seen_lines *lines)
{
    const struct solid *solid = scene->solid;
    const struct camera *camera = &solid->camera;
    const struct vector light = bearing_direction(solid->shading.light);
    struct lighting lighting = {scene, calloc(scene->mesh->vertices.count, sizeof(struct vector)),
                                vector_add(vector_add(vector_scale(camera->right, light.x),
                                                      vector_scale(camera->up, light.z)),
                                           vector_scale(camera->back, -light.y)),
                                transform_rotation(solid->crease_degrees / 2).x_axis.x};
    const struct transform turn = transform_rotation(solid->shading.angle_degrees);
    if (lighting.normals == NULL) {
        scene->failed = true;
        return;
    }
    if (scene_spend(scene, (int64_t)lesser(scene->size / spacing, 1e15))) {
        sum_normals(&lighting);
    }
    for (size_t triangle = 0; !scene->failed && triangle < scene->mesh->triangles.count;
         triangle++) {
        hatch_triangle(&lighting, triangle, point_scale(turn.y_axis, 1 / spacing), false, lines);
        hatch_triangle(&lighting, triangle, point_scale(turn.x_axis, 0.5 / spacing), true, lines);
    }
    free(lighting.normals);
}
